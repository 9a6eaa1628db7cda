"""The installed lessons, and copying them to where a learner works."""

from pathlib import Path

FIRST_LESSON = "00_start_here.ipynb"


def lesson_files() -> list[Path]:
    """The course's files: inside the installed package, or beside it in a checkout."""
    package = Path(__file__).parent
    folder = package / "lessons" if (package / "lessons").is_dir() else package.parent / "lessons"
    return sorted(path for path in folder.iterdir() if path.suffix in (".ipynb", ".md"))


def copy_lessons(folder: Path) -> list[str]:
    """Copy the files that `folder` lacks, and return their names. Nothing is overwritten."""
    folder.mkdir(parents=True, exist_ok=True)
    return [
        path.name for path in lesson_files() if write_new(folder / path.name, path.read_bytes())
    ]


def write_new(path: Path, content: bytes) -> bool:
    """Write a file unless something has its name. A failed write leaves no half of one."""
    try:
        file = path.open("xb")
    except FileExistsError:
        return False
    try:
        with file:
            file.write(content)
    except OSError:
        path.unlink()
        raise
    return True

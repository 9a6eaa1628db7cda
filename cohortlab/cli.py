"""The `cohortlab` command."""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path

from cohortlab.course import FIRST_LESSON, copy_lessons
from cohortlab.version import __version__
from cohortlab.words import counted


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit code."""
    ours, for_jupyter = _split(list(sys.argv[1:] if argv is None else argv))
    args = _parser().parse_args(ours)
    try:
        copied = copy_lessons(args.dir)
    except OSError as error:
        print(
            f"cohortlab: cannot write to {args.dir}: {error.strerror}. Name a folder that you can "
            "write to, as in `cohortlab start my-lessons`.",
            file=sys.stderr,
        )
        return 1
    print(f"Copied {counted(len(copied), 'file')} to {args.dir}. Files already there are kept.")
    if not args.copy_only:
        _open_jupyterlab(args.dir, for_jupyter)
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="cohortlab", description="A course on counting wild animals from harvest records."
    )
    parser.add_argument("--version", action="version", version=f"cohortlab {__version__}")
    commands = parser.add_subparsers(dest="command", required=True)
    start = commands.add_parser(
        "start",
        help="copy the lessons to a folder and open them in JupyterLab",
        epilog="Any further options, such as --port 9000, go to JupyterLab. Put them after DIR.",
    )
    start.add_argument(
        "dir",
        metavar="DIR",
        nargs="?",
        type=Path,
        default=Path("cohortlab-lessons"),
        help="where your copy lives (default: %(default)s); your files are never overwritten",
    )
    start.add_argument("--copy-only", action="store_true", help="stop after copying")
    return parser


def _split(argv: list[str]) -> tuple[list[str], list[str]]:
    """Our arguments and Jupyter's, which begin at the first option that is not ours.

    argparse alone would take the 9000 of `start --port 9000` for the folder.
    """
    flags = ("--copy-only", "--help", "-h")
    if argv[:1] == ["start"]:
        for place, word in enumerate(argv):
            if word.startswith("-") and word not in flags:
                rest = argv[place:]
                ours = argv[:place] + [word for word in rest if word in flags]
                return ours, [word for word in rest if word not in flags]
    return argv, []


def _open_jupyterlab(folder: Path, options: list[str]) -> None:
    from jupyterlab.labapp import LabApp

    defaults = {
        "--ServerApp.root_dir": str(folder.resolve()),
        "--LabApp.default_url": f"/lab/tree/{FIRST_LESSON}",
    }
    given = {option.split("=")[0] for option in options}
    ours = [f"{name}={value}" for name, value in defaults.items() if name not in given]
    sys.stdout.flush()
    LabApp.launch_instance(argv=[*ours, *options])  # type: ignore[no-untyped-call]

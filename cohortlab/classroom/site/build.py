"""Builds the site in a scratch folder, and then places it."""

import json
import subprocess
import sys
from importlib.metadata import PackageNotFoundError, distribution
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from cohortlab.classroom.course import FIRST_LESSON, learners_copy, lesson_files
from cohortlab.classroom.site import placing, runtime, wheels
from cohortlab.common.words import listing
from cohortlab.errors import DataError

TOOLS = ("jupyterlite-core", "jupyterlite-pyodide-kernel", "openpyxl")
KERNEL = "@jupyterlite/pyodide-kernel-extension"
EXTENSIONS = {  # the browser's half of each package, which must match its Python half
    "jupyterlite-pyodide-kernel": KERNEL,
    "jupyterlab_widgets": "@jupyter-widgets/jupyterlab-manager",
    "anywidget": "anywidget",
}
_ARROWS = {
    "ArrowLeft": "notebook:move-cursor-heading-above-or-collapse",
    "ArrowRight": "notebook:move-cursor-heading-below-or-expand",
    "ArrowUp": "notebook:move-cursor-up",
    "ArrowDown": "notebook:move-cursor-down",
}
_SCOPES = {  # this JupyterLab takes the arrow keys from a focused slider, unless kept to cells
    ".jp-Notebook.jp-mod-commandMode:not(.jp-mod-readWrite) :focus": {"disabled": True},
    ".jp-Notebook.jp-mod-commandMode .jp-Cell:focus": {},
}
_ENTER = """<script>
// This JupyterLab cancels Enter anywhere in a cell, so a widget's box would never send its text.
addEventListener("beforeinput", (event) => {
  const inBox = event.target.matches(".jupyter-widgets input");
  if (inBox && event.inputType === "insertLineBreak") event.stopPropagation();
}, true);
</script>
"""
SETTINGS = {
    "@jupyterlab/shortcuts-extension:shortcuts": {
        "shortcuts": [
            {"command": command, "keys": [key], "selector": selector} | switch
            for key, command in _ARROWS.items()
            for selector, switch in _SCOPES.items()
        ]
    },
    "@jupyterlab/docmanager-extension:plugin": {
        "autosaveInterval": 5,  # seconds: closing a tab is easier than closing a program
        "defaultViewers": {"markdown": "Markdown Preview"},
    },
}


def build(folder: Path, pyodide: Path | None = None) -> list[str]:
    """Write the site into `folder`, with any local copy of Pyodide. Returns what it will lack."""
    _require_tools()
    copy = None if pyodide is None else runtime.LocalCopy(pyodide)
    with TemporaryDirectory() as scratch:
        site = _jupyterlite(Path(scratch))
        _configure_kernel(site, copy)
        _open_on_the_first_lesson(site)
        _let_enter_through(site / "lab" / "index.html")
        (site / ".nojekyll").touch()  # or GitHub Pages leaves out names that start with _
        placing.place(site, folder)
    return [] if copy is None else copy.shortfalls()


def _require_tools() -> None:
    missing = []
    for name in TOOLS:
        try:
            distribution(name)
        except PackageNotFoundError:
            missing.append(name)
    if missing:
        raise DataError(
            f"Building the site needs {listing(missing)}. In the folder that you installed the "
            'course from, run pip install ".[site]" with the same pip, and try again.'
        )


def _jupyterlite(scratch: Path) -> Path:
    """JupyterLab with the lessons and the widgets' extensions, and nothing else installed here."""
    (scratch / "files").mkdir()
    for lesson in lesson_files():
        (scratch / "files" / lesson.name).write_bytes(learners_copy(lesson, kernel="python"))
    options = {
        "apps": ["lab"],
        "contents": ["files"],
        "federated_extensions": [_extension(*pair) for pair in EXTENSIONS.items()],
        "ignore_sys_prefix": True,
        "no_sourcemaps": True,
        "no_unused_shared_packages": True,
    }
    _write_json(scratch / "jupyter_lite_config.json", {"LiteBuildConfig": options})
    _write_json(scratch / "overrides.json", SETTINGS)
    command = [sys.executable, "-m", "jupyterlite_core", "build", "--output-dir", "site"]
    done = subprocess.run(command, cwd=scratch, capture_output=True, text=True, errors="replace")
    if done.returncode:
        raise DataError(
            "JupyterLite could not build the site, and nothing was written. Reinstalling with "
            f'pip install ".[site]" may help. It ended with:\n{(done.stdout + done.stderr)[-1500:]}'
        )
    return scratch / "site"


def _extension(package: str, name: str) -> str:
    installed = distribution(package)
    ending = f"share/jupyter/labextensions/{name}/package.json"
    for file in installed.files or []:
        if file.as_posix().endswith(ending):
            return str(Path(str(installed.locate_file(file))).resolve().parent)
    raise DataError(f"The browser files of {package} are missing. Reinstall it with pip.")


def _configure_kernel(site: Path, copy: runtime.LocalCopy | None) -> None:
    """Have the kernel load every package as it starts, so that no lesson has an install cell."""
    # Pyodide looks for these from the kernel's own script, in extensions/KERNEL/static.
    ours = [f"../../../../wheels/{name}" for name in wheels.write_all(site / "wheels")]
    kernel: dict[str, Any] = {"pyodideUrl": runtime.OFFICIAL}
    packages = [*runtime.NEEDED, *runtime.OPTIONAL]
    if copy is not None:
        copy.bundle(site / "pyodide")
        kernel = {"pyodideUrl": "./pyodide/pyodide.js", "disablePyPIFallback": True}
        packages = copy.packages
    kernel["loadPyodideOptions"] = {"packages": [*packages, *ours]}
    config = json.loads((site / "jupyter-lite.json").read_text(encoding="utf-8"))
    data = config["jupyter-config-data"]
    data["appName"] = "cohortlab"
    data.setdefault("litePluginSettings", {}).setdefault(f"{KERNEL}:kernel", {}).update(kernel)
    _write_json(site / "jupyter-lite.json", config)


def _open_on_the_first_lesson(site: Path) -> None:
    """The front page holds settings that the app reads, so only its redirection is replaced."""
    page = site / "index.html"
    head, _, script = page.read_text(encoding="utf-8").partition('<script type="module">')
    refresh = f'<meta http-equiv="refresh" content="0;url=lab/index.html?path={FIRST_LESSON}">'
    page.write_text(head + refresh + script.partition("</script>")[2], encoding="utf-8")


def _let_enter_through(page: Path) -> None:
    text = page.read_text(encoding="utf-8")
    page.write_text(text.replace("</head>", f"{_ENTER}</head>", 1), encoding="utf-8")


def _write_json(path: Path, content: object) -> None:
    path.write_text(json.dumps(content, indent=1), encoding="utf-8")

"""`cohortlab workbench`: the workbench as a plain page, served by Voilà."""

import webbrowser
from html import escape
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Thread
from typing import Any

from jupyter_server.base.handlers import JupyterHandler
from tornado import web
from voila.app import Voila

from cohortlab.classroom.course import WORKBENCH, learners_copy, lesson_files
from cohortlab.classroom.handouts import html_page


def serve(options: list[str]) -> None:
    """Serve the page on loopback, behind a token, until interrupted. `options` go to Voilà."""
    with TemporaryDirectory(prefix="cohortlab-") as folder:  # empty, so no user's file is served
        notebook = Path(folder, WORKBENCH)
        notebook.write_bytes(learners_copy(_course()[notebook.stem]))
        PageServer.launch_instance(argv=[str(notebook), *options], ip="127.0.0.1", auto_token=True)


def _course() -> dict[str, Path]:
    return {path.stem: path for path in lesson_files()}


class _Lesson(JupyterHandler):
    """The workbench links to lessons. With no notebook to open them in, each is a handout."""

    @web.authenticated
    def get(self, name: str) -> None:
        self.finish(html_page(_course()[name], answers=False))


class PageServer(Voila):  # type: ignore[misc]
    """Voilà with the lessons beside it. Its flags only reach a class with a public name."""

    def init_handlers(self) -> list[Any]:
        names = "|".join(name for name in _course() if name != Path(WORKBENCH).stem)
        return [(rf"{self.server_url}({names})\.\w+", _Lesson), *super().init_handlers()]

    def launch_browser(self) -> None:
        """Voilà's own leaves the token out. A private file keeps it off the command line."""
        address = escape(f"{self.connection_url}?token={self.identity_provider.token}")
        opener = Path(self.notebook_path).with_name("open.html")
        opener.write_text(f'<meta http-equiv="refresh" content="0;url={address}">', "utf-8")
        Thread(target=webbrowser.open, args=[opener.as_uri()], daemon=True).start()

"""The browser-only site on a static server on loopback, and a notebook open in it."""

import json
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from threading import Thread

from cohortlab.classroom.site.build import build
from tests.browser.jupyterlab import READY, Notebook


@contextmanager
def site(folder, pyodide):
    """Gives the site's address, which is in a subfolder as on most hosts, and the files sent."""
    build(folder / "course", pyodide)
    path = folder / "course" / "jupyter-lite.json"
    config = json.loads(path.read_text())
    data = config["jupyter-config-data"]
    data["exposeAppInBrowser"] = True
    data["settingsOverrides"]["@jupyterlab/notebook-extension:tracker"] = {"windowingMode": "none"}
    path.write_text(json.dumps(config))
    sent = {}

    class Handler(SimpleHTTPRequestHandler):
        def copyfile(self, source, target):
            sent[self.path.partition("?")[0]] = target.write(source.read())

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Handler, directory=folder)) as server:
        Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}/course/", sent
        finally:
            server.shutdown()


class LiteNotebook(Notebook):
    """A notebook in a browser that has never seen the site. With no `name`, its front page."""

    def __init__(self, browser, address, name=None):
        self.context = browser.new_context(viewport={"width": 1366, "height": 768})
        self.requests = []
        self.context.on("request", lambda request: self.requests.append(request))
        self.page = self.context.new_page()
        self.page.set_default_timeout(240_000)
        self.page.goto(f"{address}lab/index.html?path={name}" if name else address)
        self.page.wait_for_function(READY)

    def rewrite(self, place, source):
        cell = f"jupyterapp.shell.currentWidget.model.cells.get({place})"
        self.page.evaluate(f"source => {cell}.sharedModel.setSource(source)", source)

    def sent_requests(self):
        """Those that left the page. Its own service worker answers the kernel's file requests."""
        web = [request for request in self.requests if request.url.startswith("http")]
        own = ("/api/drive", "/api/service-worker-heartbeat")
        return [request for request in web if not request.url.endswith(own)]

    def close(self):
        self.context.close()

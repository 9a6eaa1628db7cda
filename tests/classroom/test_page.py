from pathlib import Path
from queue import Queue

from cohortlab import cli
from cohortlab.classroom import page


def test_the_browser_is_sent_to_loopback_with_a_fresh_token(monkeypatch):
    opened, seen = Queue(), {}

    def listen(server):
        server.launch_browser()
        seen.update(ip=server.ip, port=server.port, token=server.identity_provider.token)
        seen["opener"] = Path(server.notebook_path).with_name("open.html").read_text()

    monkeypatch.delenv("JUPYTER_TOKEN", raising=False)
    monkeypatch.setattr("signal.signal", lambda *_: None)
    monkeypatch.setattr("webbrowser.open", opened.put)
    monkeypatch.setattr(page.PageServer, "listen", listen)
    try:
        assert cli.main(["workbench", "--port", "9000"]) == 0
    finally:
        page.PageServer.clear_instance()
    assert (seen["ip"], seen["port"]) == ("127.0.0.1", 9000) and len(seen["token"]) >= 32
    assert f"http://127.0.0.1:9000/?token={seen['token']}" in seen["opener"]
    assert seen["token"] not in opened.get(timeout=30)

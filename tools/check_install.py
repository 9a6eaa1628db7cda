"""Install the course into a clean environment, start it there, and run a lesson.

python tools/check_install.py dist/cohortlab-*.whl
python tools/check_install.py git+file://$PWD
"""

import os
import socket
import subprocess
import sys
import time
import venv
from pathlib import Path
from tempfile import TemporaryDirectory
from urllib.request import ProxyHandler, build_opener


def serves_the_first_lesson(scripts: Path, folder: str) -> None:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port, token = probe.getsockname()[1], os.urandom(16).hex()
    command = [scripts / "cohortlab", "start", "--no-browser", "--allow-root", f"--port={port}"]
    command.append("--log-level=ERROR")
    url = f"http://127.0.0.1:{port}/api/contents/00_start_here.ipynb?token={token}"
    server = subprocess.Popen(command, cwd=folder, env=os.environ | {"JUPYTER_TOKEN": token})
    try:
        for _ in range(120):
            try:
                build_opener(ProxyHandler({})).open(url, timeout=10).close()
                return
            except OSError:
                time.sleep(0.5)
        sys.exit("`cohortlab start` did not serve the first lesson.")
    finally:
        server.terminate()
        server.wait(60)


def main(requirement: str) -> None:
    if Path(requirement).exists():
        requirement = str(Path(requirement).resolve())
    os.environ.pop("PYTHONPATH", None)
    with TemporaryDirectory() as folder:
        venv.create(Path(folder, "env"), with_pip=True)
        scripts = Path(folder, "env", "Scripts" if os.name == "nt" else "bin")
        subprocess.run([scripts / "pip", "install", "-q", requirement], cwd=folder, check=True)
        serves_the_first_lesson(scripts, folder)
        for name in ("04_terminal_f", "workbench"):
            lesson = f"cohortlab-lessons/{name}.ipynb"
            subprocess.run([scripts / "jupyter", "execute", lesson], cwd=folder, check=True)
        Path(folder, "roster.txt").write_text("A student")
        assign = ["assign", "roster.txt", "--out", "class", "--seed", "1"]
        subprocess.run([scripts / "cohortlab", *assign], cwd=folder, check=True)
    print("Installed, started and ran a lesson.")


if __name__ == "__main__":
    main(*sys.argv[1:])

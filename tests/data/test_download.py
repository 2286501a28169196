import hashlib
import io
import json
import socket
import threading
import time
import zipfile
from collections import Counter
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from pricing_kernels.data.download import download
from pricing_kernels.errors import InputError
from running import snakemake

BUFFER = io.BytesIO()
with zipfile.ZipFile(BUFFER, "w") as archive:
    archive.writestr("a.CSV", "Invented, using the 203001 CRSP database.\n,A\n200001,1.0\n")
ZIP = BUFFER.getvalue()
BODIES = {
    "html": b"\n<!DOCTYPE html><html>Sign in</html>",
    "short": ZIP[:-30],
    "USREC": b"observation_date,USREC\n2000-01-01,0\n2000-02-01,1\n",
}


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        name = self.path.strip("/")
        self.server.hits[name] += 1
        if name.isdigit() or (name == "flaky" and self.server.hits[name] < 3):
            self.send_error(int(name) if name.isdigit() else 503)
            return
        if name == "silent":
            time.sleep(1)
            return
        body = BODIES.get(name, ZIP)
        self.send_response(200)
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body[:40] if name == "cut" else body)

    def log_message(self, *_):
        pass


@pytest.fixture
def server(monkeypatch):
    monkeypatch.setenv("NO_PROXY", "127.0.0.1")
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as running:
        running.hits = Counter()
        running.url = f"http://127.0.0.1:{running.server_port}"
        threading.Thread(target=running.serve_forever, args=(0.01,), daemon=True).start()
        yield running
        running.shutdown()


def test_a_busy_server_is_retried_and_the_file_is_recorded(server, tmp_path):
    download(f"{server.url}/flaky", tmp_path / "a.zip", pause=0)
    record = json.loads((tmp_path / "a.zip.json").read_text())
    assert (tmp_path / "a.zip").read_bytes() == ZIP
    assert record["sha256"] == hashlib.sha256(ZIP).hexdigest()
    assert record["vintage"] == "2030-01"


@pytest.mark.parametrize(
    ("name", "file", "cause", "attempts"),
    [
        ("401", "a.zip", "401", 1),
        ("404", "a.csv", "404", 1),
        ("500", "a.zip", "500", 3),
        ("cut", "a.zip", "cut off", 3),
        ("silent", "a.zip", "in time", 3),
        ("html", "a.zip", "web page", 1),
        ("html", "a.csv", "web page", 1),
        ("short", "a.xlsx", "complete zip", 1),
        ("USREC", "a.xls", "not an Excel", 1),
    ],
)
def test_a_failure_names_its_cause_and_leaves_nothing(
    server, tmp_path, name, file, cause, attempts
):
    timeout = 0.2 if name == "silent" else 30
    with pytest.raises(InputError, match=cause) as caught:
        download(f"{server.url}/{name}", tmp_path / file, timeout=timeout, pause=0)
    assert f"save it as {tmp_path / file}" in str(caught.value)
    assert server.hits[name] == attempts or name == "silent"
    assert not list(tmp_path.iterdir())


@pytest.mark.workflow
def test_without_a_network_the_run_says_which_file_to_put_where(tmp_path):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        mirrors = {"fred": f"http://127.0.0.1:{deaf.getsockname()[1]}/{{name}}"}
        config = {"download": True, "download_attempts": 1, "mirrors": mirrors}
        output = snakemake(tmp_path, "results/public/panels/recessions.nc", config=config, ok=False)
    assert "cannot be reached" in output
    assert "save it as resources/raw/fred/USREC.csv" in output


@pytest.mark.workflow
def test_a_file_is_downloaded_once_even_when_forced(server, tmp_path):
    config = {"download": True, "mirrors": {"fred": server.url + "/{name}"}}
    for _ in range(2):
        snakemake(tmp_path, "results/public/panels/recessions.nc", "--forceall", config=config)
    assert server.hits == {"USREC": 1}
    assert (tmp_path / "resources/raw/fred/USREC.csv").read_bytes() == BODIES["USREC"]

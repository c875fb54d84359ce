import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import unquote_plus
from uuid import uuid4

import pytest

from semiloc.osm.extract import download


class Mock(BaseHTTPRequestHandler):
    def do_GET(self):
        sent = self.rfile.read(int(self.headers.get("Content-Length", 0))).decode()
        self.server.seen.append((time.monotonic(), self.headers, unquote_plus(self.path + sent)))
        status, body, headers = self.server.replies.pop(0)
        if status is None:
            time.sleep(0 if body else 0.5)
            return
        self.send_response(status)
        for name, value in headers.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body)
        if "X-Stall" in headers:
            self.wfile.flush()
            time.sleep(0.5)

    do_POST = do_GET

    def log_message(self, *_):
        pass


@pytest.fixture
def server(monkeypatch):
    """Stands in for both services. Queue (status, body, headers) in `replies`.

    With the status None it stalls or, given a body, hangs up. The header X-Stall stalls a reply.
    """
    mock = ThreadingHTTPServer(("127.0.0.1", 0), Mock)
    mock.replies, mock.seen = [], []
    threading.Thread(target=mock.serve_forever, args=(0.01,), daemon=True).start()
    url = f"http://127.0.0.1:{mock.server_port}/{uuid4()}"  # a fresh address misses every cache
    monkeypatch.setenv("SEMILOC_NOMINATIM_URL", f"{url}/search")
    monkeypatch.setenv("SEMILOC_OVERPASS_URL", f"{url}/interpreter")
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setattr(download, "PAUSE_S", 0.1)
    yield mock
    mock.shutdown()
    mock.server_close()

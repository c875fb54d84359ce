"""A visitor without a browser, who speaks Streamlit's protocol to a real server."""

import time
from contextlib import contextmanager

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.sync.client import connect

PATIENCE_SECONDS = 180  # only ever waited out by a test that fails


@contextmanager
def visit(server, page="", query=""):
    """Open this page of the explorer, and yield the client once the page is drawn."""
    address = f"{server.replace('http', 'ws')}/_stcore/stream"
    with connect(address, max_size=None, max_queue=None, proxy=None, compression=None) as socket:
        client = Client(socket, page, query)
        client.request()
        client.wait()
        yield client


class Client:
    """Holds what the server has drawn, as far as its messages have been read."""

    def __init__(self, socket, page, query):
        self._socket, self._hash, self._is_running = socket, "", False
        self.page, self.query = page, query
        self.pages = {}  # address -> Streamlit's name for the page
        self.elements = {}  # place -> kind, content, fragment
        self.polls = set()
        self.faults = []

    def request(self, *widgets, fragment="", page=None):
        """Ask for a run with these states of widgets, and do not wait for it."""
        message = BackMsg()
        run = message.rerun_script
        run.query_string, run.fragment_id = self.query, fragment
        run.page_script_hash = self._hash if page is None else self.pages[page]
        run.page_name = "" if run.page_script_hash else self.page
        run.widget_states.widgets.extend(widgets)
        self._socket.send(message.SerializeToString())
        self._is_running = True

    def go(self, page):
        self.request(page=page)
        self.wait()
        while self.page != page:  # that was the end of an earlier request, for another page
            self._is_running = True
            self.wait()

    def wait(self):
        """Read until a run has drawn the whole page."""
        while self._is_running:
            self._read(PATIENCE_SECONDS)

    def listen(self, seconds):
        """Read what arrives within this time."""
        end = time.monotonic() + seconds
        try:
            while True:
                self._read(max(end - time.monotonic(), 0.001))
        except TimeoutError:
            pass

    def drawn(self, kind):
        return [content for its_kind, content, _ in self.elements.values() if its_kind == kind]

    def text(self):
        parts = (
            part.body for kind in ("heading", "markdown", "alert") for part in self.drawn(kind)
        )
        return " ".join(parts).replace("\\", "")

    def _read(self, seconds):
        message = ForwardMsg.FromString(self._socket.recv(seconds, decode=False))
        match message.WhichOneof("type"):
            case "new_session":
                self._is_running = True
            case "navigation":  # with which every run of a whole page starts
                self.elements, self.polls = {}, set()
                menu = message.navigation
                self.pages = {page.url_pathname: page.page_script_hash for page in menu.app_pages}
                self._hash = menu.page_script_hash
                self.page = next(name for name, its in self.pages.items() if its == self._hash)
            case "page_info_changed":
                self.query = message.page_info_changed.query_string
            case "page_not_found":
                self.faults.append("Page not found")
            case "auto_rerun":
                self.polls.add(message.auto_rerun.fragment_id)
            case "script_finished":
                self._is_running = message.script_finished == message.FINISHED_EARLY_FOR_RERUN
            case "delta" if kind := message.delta.new_element.WhichOneof("type"):
                content = getattr(message.delta.new_element, kind)
                place = tuple(message.metadata.delta_path)
                self.elements[place] = kind, content, message.delta.fragment_id
                if kind == "exception":
                    self.faults.append("\n".join([content.message, *content.stack_trace]))

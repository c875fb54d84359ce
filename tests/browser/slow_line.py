"""A connection between the page and the explorer that a test can hold up."""

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg


class SlowLine:
    """Holds the server's messages back until they are released."""

    def __init__(self, page):
        self.held, self.requests, self._is_last = None, [], lambda message: False
        page.route_web_socket("**/_stcore/stream", self._connect)

    def hold(self):
        self.held = []

    def hold_after(self, is_last):
        self._is_last = is_last

    def finished_runs(self):
        return sum(ForwardMsg.FromString(each).HasField("script_finished") for each in self.held)

    def release(self):
        held, self.held, self._is_last = self.held, None, lambda message: False
        for message in held:
            self._browser.send(message)

    def repeat(self, request):
        """Send what the widgets held at an earlier request, from the page that is open now."""
        late = BackMsg(rerun_script=self.requests[-1]).rerun_script
        late.widget_states.CopyFrom(request.widget_states)
        self.send_again(late)

    def send_again(self, request):
        self._server.send(BackMsg(rerun_script=request).SerializeToString())

    def _connect(self, browser):
        self._browser, self._server = browser, browser.connect_to_server()
        self._server.on_message(self._pass_on)
        browser.on_message(self._note)

    def _note(self, content):
        if (message := BackMsg.FromString(content)).HasField("rerun_script"):
            self.requests.append(message.rerun_script)
        self._server.send(content)

    def _pass_on(self, message):
        if self.held is None:
            self._browser.send(message)
            if self._is_last(ForwardMsg.FromString(message)):
                self.hold()
        else:
            self.held.append(message)

"""A slow connection, on which a click overtakes the answer to the one before."""

from playwright.sync_api import expect
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

from tests.browser.driver import settle, until


class SlowLine:
    """Holds the server's messages back until they are released."""

    def __init__(self, page):
        self.held = None
        page.route_web_socket("**/_stcore/stream", self._connect)

    def hold(self):
        self.held = []

    def finished_runs(self):
        return sum(ForwardMsg.FromString(each).HasField("script_finished") for each in self.held)

    def release(self):
        held, self.held = self.held, None
        for message in held:
            self._browser.send(message)

    def _connect(self, browser):
        self._browser = browser
        browser.connect_to_server().on_message(self._pass_on)

    def _pass_on(self, message):
        if self.held is None:
            self._browser.send(message)
        else:
            self.held.append(message)


def test_going_back_to_a_plan_before_the_last_one_has_arrived(server, page):
    line, cost = SlowLine(page), page.get_by_test_id("stMetricValue").first

    def click(shortcut):
        page.get_by_text(shortcut, exact=True).click()

    page.goto(server)
    expect(page.get_by_text("proven complete")).to_be_visible()
    costs = {}
    for shortcut in ("Most satisfying", "Cheapest", "Balanced"):
        settle(page)
        before = cost.inner_text()
        click(shortcut)
        expect(cost).not_to_have_text(before)
        costs[shortcut] = cost.inner_text()
    settle(page)

    # With a message cache, the first of these runs evicts a view that the second refers to.
    line.hold()
    for runs, shortcut in enumerate(("Most satisfying", "Cheapest"), start=1):
        click(shortcut)
        until(page, lambda runs=runs: line.finished_runs() >= runs)
    line.release()

    error = page.get_by_text("Connection error")
    its_map = page.get_by_role("figure", name=f"cost {costs['Cheapest']} ")
    expect(its_map.or_(error).first).to_be_visible()
    assert not page.get_by_role("dialog").all_inner_texts()
    expect(cost).to_have_text(costs["Cheapest"])

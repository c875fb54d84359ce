"""The plan follows the search until somebody touches the page."""

from playwright.sync_api import expect

from semiloc.work.link_token import decode
from tests.browser.driver import cost, settle, until
from tests.ui.test_result import BEATEN, OLD_LINK

# The polls that would bring in the proof are dropped until the test lets them through.
HOLD_POLLS = """const every = window.setInterval;
window.setInterval = (tick, ms) => every(() => (ms != 1000 || window.polling) && tick(), ms);"""


def test_a_press_holds_the_preview(server, page):
    def linked_plan():
        return decode(page.url.partition("view=")[2]).plan

    page.add_init_script(HOLD_POLLS)
    page.goto(f"{server}/?view={OLD_LINK}")
    expect(page.get_by_text("Preview:")).to_be_visible()
    settle(page)
    preview = cost(page).inner_text()
    assert linked_plan() is None
    cost(page).click()
    until(page, linked_plan)
    page.evaluate("window.polling = true")
    expect(page.get_by_text("proven complete")).to_be_visible()
    expect(cost(page)).to_have_text(preview)
    expect(page.get_by_text(BEATEN)).to_be_visible()

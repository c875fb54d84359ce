"""A real district with a candidate at every kerb."""

import json
import re

from playwright.sync_api import expect

from semiloc.ui.visit import Visit
from tests.browser.driver import settle, until
from tests.browser.main_map import picture, pixel_of


def kotka(**changes):
    visit = Visit.from_token(None)
    visit.open_example("kotka-kerbs")
    visit.change(changes)
    return visit


def test_a_faint_dot_can_be_forced_open(server, page):
    visit = kotka()
    page.goto(f"{server}/?view={visit.token}")
    picture(page)
    sites = iter(visit.study.sites[::-1] * 10)

    def click_a_faint_dot():  # which sites are unused is up to the search
        page.mouse.move(*pixel_of(page, next(sites)))
        page.wait_for_timeout(500)
        tip = re.match(r"Site (\S+): not used", page.locator(".deck-tooltip").text_content())
        if not tip:
            return None
        page.mouse.down()
        page.mouse.up()
        page.wait_for_timeout(2000)
        return page.get_by_text(f"Site {tip[1]}", exact=True).count() and tip[1]

    name = until(page, click_a_faint_dot)
    page.get_by_text("Force open", exact=True).click()
    expect(page.get_by_text(f"forcing {name} open")).to_be_visible()


def test_a_file_is_made_on_request_while_the_search_runs(server, page):
    visit = kotka(max_walk=245)
    page.goto(f"{server}/tables?view={visit.token}")
    page.get_by_role("button", name="GeoJSON").click()
    save = page.get_by_role("button", name=re.compile(r"Save plan-\d+\.geojson"))
    expect(save).to_be_visible()
    page.wait_for_timeout(3000)  # for some polls to redraw the page
    with page.expect_download() as started:
        save.click()
    features = json.loads(started.value.path().read_bytes())["features"]
    assert sum(each["properties"]["kind"] == "site" for each in features) == len(visit.study.sites)
    settle(page)

"""From a fresh visit to a plan for one's own town."""

import pytest
from playwright.sync_api import expect

from tests.browser.driver import (
    cost,
    download,
    go,
    go_to_step,
    new_page,
    open_cell,
    settle,
    until,
    widget,
)
from tests.osm.maps import village
from tests.osm.services import map_services
from tests.server.quick_server import quick_explorer
from tests.support import SHARED, needs_shared

PRICES = """Container\tVolume (m³)\tPrice\tGroundworks\tPer year
Igloo\t2,5\t1.180,00 €\t240,00 €\t310,00 €
Large igloo\t3,3\t1.390,50 €\t240,00 €\t330,00 €"""
# A click, an entry and an upload count as one each. An entry's own click and Enter are part of it.
COUNT_ACTIONS = """
addEventListener("click", ({ target, isTrusted }) => {
  if (isTrusted && !target.closest("input:not([type=radio]), textarea")) noteAction("click");
}, true);
addEventListener("input", ({ target }) => {
  if (target !== window.lastEntry) noteAction(target.type === "file" ? "upload" : "entry");
  window.lastEntry = target;
}, true);
"""


def next_question(page, question):
    widget(page, "step_next").get_by_role("button").click()
    expect(page.get_by_role("heading", name=question)).to_be_visible()


def type_in(page, label, text):
    page.get_by_role("spinbutton", name=label).first.fill(text)


def give_map(page, file):
    page.locator('[class*="st-key-upload_map"] input[type=file]').set_input_files(file)
    expect(page.get_by_text("The plan is for")).to_be_visible()


def small_map():
    name, content = village(120).upload()
    return {"name": name, "mimeType": "text/plain", "buffer": content}


@needs_shared
def test_krems_gets_a_plan_from_its_own_figures_in_25_actions(server, page):
    actions = []
    page.expose_function("noteAction", lambda kind: actions.append(kind))
    page.add_init_script(COUNT_ACTIONS)
    page.set_viewport_size({"width": 1280, "height": 720})
    page.goto(server)
    page.get_by_role("button", name="Plan for your town").click()
    give_map(page, SHARED / "osm/krems.osm.gz")
    next_question(page, "Who lives there?")
    type_in(page, "People who live", "12500")
    next_question(page, "What is collected")
    for other in ("paper", "plastic"):
        widget(page, "collected").get_by_role("button", name=other).click()
    expect(page.get_by_role("spinbutton", name="Kg a resident")).to_have_count(1)
    type_in(page, "Kg a resident", "30")
    next_question(page, "Which containers?")
    expect(widget(page, "step_next")).to_be_in_viewport(ratio=1)
    page.get_by_role("textbox", name="paste your own").fill(PRICES)
    next_question(page, "What stands there today?")
    next_question(page, "What does the town promise?")
    type_in(page, "Target walk", "150")
    type_in(page, "Share to meet", "80")
    next_question(page, "Krems")
    expect(widget(page, "checks")).to_contain_text("Meets the rule of 80%")
    expect(widget(page, "checks")).to_contain_text("within 150 m")
    expect(widget(page, "figures")).to_contain_text("of 12,500 residents")
    expect(widget(page, "figures")).not_to_contain_text("assumed")
    print(len(actions), actions)
    assert 12 <= len(actions) <= 25

    page.get_by_role("button", name="5 things assumed").click()
    for line in (
        "People Partly assumed The total of 12,500 was given. How many live in each home is an",
        "Waste Partly assumed The density of glass is assumed. The days between collections of",
        "Prices The town's own All prices were given. No new truck is paid for.",
        "Heights Assumed The ground counts as level.",
        "From the map Nobody has checked the sites on the ground. A site is assumed to have room",
        "Today Assumed None were entered",
        "What residents mind Assumed",
    ):
        expect(widget(page, "origins")).to_contain_text(line)
    page.keyboard.press("Escape")
    go(page, "What do we pay?")
    expect(page.get_by_test_id("stTable").first).to_contain_text("2,500 L glass Igloo glass")


def test_a_reload_loses_nothing_and_one_can_go_back(server, page):
    def reload_at(question):
        settle(page)
        page.wait_for_timeout(500)  # for the browser's storage, which gives no sign
        page.reload()
        expect(page.get_by_role("heading", name=question)).to_be_visible()
        settle(page)

    page.goto(f"{server}/data")
    give_map(page, small_map())
    reload_at("Where do you plan?")
    next_question(page, "Who lives there?")
    type_in(page, "People who live", "300")
    next_question(page, "What is collected")
    type_in(page, "Kg a resident", "73")
    next_question(page, "Which containers?")
    page.get_by_role("radio", name="Underground", exact=True).click()
    expect(page.get_by_text("Under 3000").first).to_be_attached()
    reload_at("Which containers?")
    expect(page.get_by_role("radio", name="Underground", exact=True)).to_be_checked()

    page.get_by_role("button", name="Back").click()
    expect(page.get_by_role("spinbutton", name="Kg a resident").first).to_have_value("73")
    go_to_step(page, "People")
    expect(page.get_by_role("spinbutton", name="People who live")).to_have_value("300")
    type_in(page, "People who live", "400")  # which needs the map from before the reload
    next_question(page, "What is collected")
    expect(page.get_by_text("400 inhabitants ·")).to_be_visible()
    expect(page.get_by_text("9.3 L each")).to_be_visible()
    page.get_by_role("tab", name="Recent work").click()
    expect(page.locator('[class*="st-key-kept-"]')).to_have_count(1)


def test_a_price_typed_into_the_table_comes_along_to_the_next_question(server, page):
    page.goto(f"{server}/data")
    give_map(page, small_map())
    go_to_step(page, "Containers")
    open_cell(page, widget(page, "question"), 0.55).fill("650.5")
    page.wait_for_timeout(300)
    next_question(page, "What stands there today?")
    go(page, "What do we pay?")
    page.get_by_role("radio", name="Cheapest").click()
    expect(widget(page, "figures")).to_contain_text("€2,401.50")  # 3 × (650.50 + 150)
    expect(widget(page, "figures")).to_contain_text("assumed prices")


def test_from_a_place_name_to_a_report_that_marks_its_assumed_prices(page, port):
    with map_services() as services, quick_explorer(port, **services.settings) as server:
        page.goto(server)
        page.get_by_role("button", name="Plan for your town").click()
        page.get_by_role("textbox", name="A place name").fill("Aldeia")
        page.keyboard.press("Enter")
        expect(page.get_by_text("The plan is for the homes in these")).to_be_visible()
        next_question(page, "Who lives there?")
        go_to_step(page, "Promise")
        next_question(page, "Aldeia")
        expect(widget(page, "figures")).to_contain_text("assumed prices")
        price = cost(page).inner_text()
        go(page, "What do we hand out?")
        report = download(page, "Download the report").path().read_text("utf-8")
        assert f"<dt>Cost once</dt><dd>{price}</dd>" in report and "assumed prices" in report
        assert len(services.queries) == 1


@pytest.mark.parametrize("example", ["", "a town with a rule"])
def test_on_a_phone_the_map_starts_within_600_pixels(server, browser, example):
    with new_page(browser, 390, 844).context as context:
        page = context.pages[0]
        page.goto(server)
        if example:
            page.get_by_role("button", name="Plan for your town").click()
            give_map(page, small_map())
            for question in ("Who lives", "What is collected", "Which containers", "What stands"):
                next_question(page, question)
                expect(page.get_by_role("heading", name=question)).to_be_in_viewport()
            next_question(page, "promise")
            type_in(page, "Share to meet", "80")
            next_question(page, "Town")
        expect(page.get_by_text("proven complete")).to_be_visible()
        settle(page)
        page.locator(".stMain").evaluate("main => main.scrollTo(0, 0)")
        assert until(page, widget(page, "map").bounding_box)["y"] < 600
        assert page.evaluate("document.querySelector('.stMain').scrollWidth") <= 390

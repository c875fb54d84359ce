import json
import re

from playwright.sync_api import expect

from semiloc.files.study.reader import read_study
from semiloc.work.visit import Visit
from tests.browser.driver import (
    choose,
    cost,
    download,
    go,
    hold_slider,
    new_page,
    settle,
    take_the_proven_plan,
    widget,
)
from tests.server.quick_server import quick_explorer


def wait_for_proof_of_plan(page):
    expect(page.get_by_text("proven complete").first).to_be_visible()
    expect(
        page.frame_locator("iframe").get_by_text("This plan is proven efficient.")
    ).to_be_visible()


def test_a_whole_workshop(browser, server, page, tmp_path):
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.goto(f"{server}/compare")
    page.get_by_text("Most satisfying", exact=True).click()
    expect(widget(page, "picker").get_by_text("Plan for €46,550")).to_be_visible()
    settle(page)
    widget(page, "pin_name").get_by_role("textbox").fill("First idea")
    widget(page, "pin_plan").get_by_role("button").click()
    expect(page.get_by_text("Pinned as First idea")).to_be_visible()
    go(page, "What do we hand out?")
    features = json.loads(download(page, "Download the plan").path().read_bytes())["features"]
    banned = next(f["properties"]["id"] for f in reversed(features) if f["properties"].get("open"))

    # Edit the longest walk, and ban a site that the pinned plan uses.
    page.get_by_role("link", name="Where do they go?").click()
    expect(widget(page, "front")).to_be_visible()
    settle(page)
    address = page.url
    hold_slider(page, widget(page, "max_walk"), 0.36)
    page.mouse.up()
    expect(page).not_to_have_url(address)
    settle(page)
    widget(page, "section_Wishes").locator("summary").click()
    choose(page, "wish_closed", banned)
    expect(page.get_by_text(re.compile(f"Smallest repair|Banned: {banned}")).first).to_be_visible()
    page.keyboard.press("Escape")
    take_the_proven_plan(page)
    expect(page.get_by_text(f"Banned: {banned}")).to_be_visible()

    go(page, "Better than today?")
    choose(page, "compare_before", "Pinned: First idea")
    expect(
        page.get_by_text(re.compile(rf"Plans with walks up to .*{banned} banned"))
    ).to_be_visible()
    expect(page.get_by_text(re.compile(rf"Closes: .*{banned}"))).to_be_visible()

    go(page, "What do we hand out?")
    wait_for_proof_of_plan(page)
    price = page.frame_locator("iframe").locator("dd").first.inner_text()
    widget(page, "link").get_by_role("button", name="Copy the link").click()
    link = page.evaluate("navigator.clipboard.readText()")
    scenario = Visit.from_token(link.partition("view=")[2]).scenario
    assert (scenario.closed, scenario.max_walk != 250) == ((banned,), True)
    page.close()

    # Somebody else opens it on a server that has never seen it.
    with quick_explorer() as elsewhere, new_page(browser).context as home:
        reader = home.pages[0]
        reader.goto(link.replace(server, elsewhere))
        expect(cost(reader)).to_have_text(price)
        go(reader, "What do we hand out?")
        wait_for_proof_of_plan(reader)
        study = download(reader, "Download the workshop")
        assert read_study(study.suggested_filename, study.path().read_bytes()).scenario == scenario
        download(reader, "Download the report").save_as(tmp_path / "report.html")

        home.set_offline(True)
        reader.goto((tmp_path / "report.html").as_uri())
        expect(reader.get_by_role("row", name=f"In all {price}")).to_be_visible()
        expect(reader.get_by_role("row", name=f"Banned sites {banned}")).to_be_visible()
        expect(reader.get_by_role("img", name="Map of the plan")).to_be_visible()
        expect(reader.get_by_text("This plan is proven efficient.")).to_be_visible()


def test_a_click_on_a_building_explains_its_sector(server, page):
    page.goto(f"{server}/people")
    sector = widget(page, "sector_in_view").get_by_role("combobox")
    expect(sector).not_to_be_empty()
    worst = sector.input_value()
    canvas = widget(page, "people_map").locator("canvas").first
    box = canvas.bounding_box()
    # The map gives no sign of being drawn, so try spots across the town until one answers.
    for step in [*range(-10, 11)] * 20:
        canvas.click(
            position={"x": box["width"] / 2 + 13 * step, "y": box["height"] / 2}, force=True
        )
        page.wait_for_timeout(400)
        if sector.input_value() != worst:
            break
    settle(page)
    assert sector.input_value() != worst
    expect(page.get_by_text(re.compile(r"for the walk of \d+ m to C\d+"))).to_be_visible()

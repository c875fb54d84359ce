"""From a planner's own files to a front, and out again."""

import json

from playwright.sync_api import expect

from semiloc.files.study_reader import load_study
from semiloc.ui.visit import Visit
from tests.browser.driver import settle
from tests.osm.maps import PLANE, village


def containers():
    """As a spreadsheet saves them, with a title, and with latitude and longitude swapped."""
    lines = ["Ecopontos 2024", "", "Nome;Latitude;Longitude"]
    for name, metres in [("007", 5), ("Praça", 65), ("=Escola", 115)]:
        lon, lat = PLANE.to_degrees((metres, 0))
        lines.append(f"{name};{lon:.6f};{lat:.6f}".replace(".", ","))
    return "\r\n".join(lines).encode("cp1252")


def upload(page, key, name, content):
    chooser = page.locator(f'[class*="st-key-{key}"] input[type=file]')
    chooser.set_input_files({"name": name, "mimeType": "text/plain", "buffer": content})


def download(page, label, folder):
    with page.expect_download() as started:
        page.get_by_role("button", name=label).click()
    path = folder / started.value.suggested_filename
    started.value.save_as(path)
    return path


def click_street(page):
    """The street runs across the map just below its middle; go down until a point answers."""
    box = page.get_by_test_id("stDeckGlJsonChart").last.bounding_box()
    x, middle = box["x"] + 0.33 * box["width"], box["y"] + box["height"] / 2
    for step in range(600):
        spot = x + step // 20 % 10 * 3, middle + step % 20 * 3
        page.mouse.move(*spot)
        page.wait_for_timeout(30)
        if page.get_by_text("Add a site here").is_visible():
            page.mouse.click(*spot)
            return
    raise AssertionError("no street point was found")


def test_a_newcomer_gets_kerb_sites_without_scrolling(server, page):
    page.set_viewport_size({"width": 1280, "height": 720})
    page.goto(f"{server}/data")
    settle(page)
    upload(page, "osm_extract", *village(length=120).upload())
    expect(page.get_by_test_id("stDeckGlJsonChart").first).to_be_visible()
    settle(page)
    build = page.get_by_role("button", name="Build the study")
    expect(build).to_be_in_viewport(ratio=1)
    build.click()
    expect(page.get_by_text("6 sectors · 4 candidate")).to_be_visible()


def test_from_upload_to_front_to_download(server, page, tmp_path):
    page.goto(f"{server}/data")
    settle(page)
    upload(page, "osm_extract", *village(length=120).upload())
    expect(page.get_by_text("Around a point")).to_be_visible()
    page.get_by_label("People who live in the area", exact=True).fill("300")
    page.get_by_text("My own list").click()
    upload(page, "osm_sites", "ecopontos.csv", containers())
    expect(page.get_by_text("latitude and longitude were swapped")).to_be_visible()
    page.get_by_role("button", name="Build the study").click()
    expect(
        page.get_by_text("300 inhabitants (estimated) · 6 sectors · 3 candidate")
    ).to_be_visible()

    page.get_by_text("Click a street to add a site").click()
    settle(page)
    click_street(page)
    expect(page.get_by_text("4 candidate sites")).to_be_visible()
    settle(page)

    page.get_by_role("button", name="Save").click()
    saved = download(page, "Study (.zip)", tmp_path)
    sites = load_study(saved).sites
    assert [site.id for site in sites] == ["007", "Praça", "=Escola", "New 1"]
    assert {site.lat for site in sites} == {PLANE.lat}
    page.keyboard.press("Escape")

    page.get_by_role("button", name="See the plans").click()
    expect(page.locator(".st-key-front").get_by_test_id("stVegaLiteChart")).to_be_visible()
    page.get_by_role("link", name="Plans in tables").click()
    features = json.loads(download(page, "GeoJSON", tmp_path).read_bytes())["features"]
    rows = [feature["properties"] for feature in features]
    open_sites = {row["id"]: row["inhabitants"] for row in rows if row.get("open")}
    assert sum(open_sites.values()) == 300
    assert {row["site"] for row in rows if row["kind"] == "building"} == set(open_sites)

    page.goto(f"{server}/data?view={Visit.from_token(None).token}")
    page.get_by_role("tab", name="Files").click()
    upload(page, "study_files", saved.name, saved.read_bytes())
    page.get_by_role("button", name="Open this study").click()
    expect(page.get_by_text("Click a street to add a site")).to_be_visible()
    settle(page)
    page.get_by_role("button", name="Save").click()
    assert download(page, "Study (.zip)", tmp_path / "again").read_bytes() == saved.read_bytes()

"""The papers as files, in a browser whose network is cut."""

import re
from dataclasses import replace

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from semiloc.report.publishing import paper_files
from tests.browser.driver import new_page
from tests.report.papers import SETTINGS, dorp, papers_for, rows

MARKED = "<img src=x onerror=alert(1)> 24"
OTHER_ADDRESSES = {
    "Kerkstraße 20": "Kerkstraße 2a",
    "Kerkstraße 21": "Boulevard Émile 30-34",
    "Kerkstraße 22": "",
    "Kerkstraße 24": MARKED,
    "Kerkstraße 25": "Kerkstraße 1",
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder, study = tmp_path_factory.mktemp("papers"), dorp()
    doors = (replace(d, address=OTHER_ADDRESSES.get(d.address, d.address)) for d in study.doors)
    settings = replace(SETTINGS, message="You can respond at the town hall. " * 12)
    papers = papers_for("A1", "C1", study=replace(study, doors=tuple(doors)), settings=settings)
    for name, content in paper_files(papers).items():
        (folder / name).write_bytes(content)
    return folder


@pytest.fixture
def phone(browser, folder):
    """The residents' page on a phone. It may request nothing else, and throw no error."""
    page, trouble = new_page(browser, 390, 844), []
    page.context.set_offline(True)
    page.on("request", lambda sent: sent.is_navigation_request() or trouble.append(sent.url))
    page.on("pageerror", lambda error: trouble.append(error))
    page.on("console", lambda message: trouble.append(message.text))
    page.goto((folder / "index.html").as_uri())
    yield page
    page.context.close()
    assert not trouble


def ask(page, typed):
    page.get_by_role("searchbox").fill(typed)
    page.keyboard.press("Enter")
    heading = page.get_by_role("status").get_by_role("heading").all_inner_texts()
    return heading, page.locator("#choices button:visible").all_inner_texts()


def assert_accessible(page):
    assert Axe().run(page).response["violations"] == []
    assert page.evaluate("document.documentElement.scrollWidth") <= 390


def test_a_resident_finds_their_container_by_keyboard(phone):
    assert_accessible(phone)
    phone.keyboard.press("Tab")
    phone.keyboard.type("kerkstrasse 5")
    phone.keyboard.press("Enter")
    answer = phone.get_by_role("status")
    # The door is 7 m from the street, the container 3.6 m, and they are 40 m apart along it.
    expect(answer).to_contain_text("site A1 (Kerkstraße, by no. 3). The walk is 51 m.")
    expect(answer).to_contain_text("use site C1 (Kerkstraße, by no. 23), which is 371 m away")
    for part in (".route:not(.spare)", ".home"):
        expect(phone.locator(f"#map {part}")).to_be_in_viewport()
    assert_accessible(phone)

    assert len(ask(phone, "Kerkstraße 1")[1]) > 1  # two houses have this address
    assert_accessible(phone)
    for key in ("Tab", "Tab", "Tab", "Enter"):
        phone.keyboard.press(key)
    expect(answer).to_contain_text("Kerkstraße 1, 1234 AB Dorp (2)")
    expect(answer).to_be_focused()
    before = phone.locator("#map").get_attribute("viewBox")
    for key in ("Tab", "ArrowRight"):
        phone.keyboard.press(key)
    expect(phone.locator("#map")).not_to_have_attribute("viewBox", before)


def test_the_search_forgives_spelling_and_never_takes_one_house_for_another(phone):
    for typed, line in {
        "2 KERKSTRASSE": "Kerkstraße 2",
        "Kerk Str. 2, Top 4, 1234AB Dorp": "Kerkstraße 2",
        "kerkstraße 2 A": "Kerkstraße 2a",
        "1234 ab 12": "Kerkstraße 12",
        "32 bd emile": "Boulevard Émile 30-34",
        MARKED: MARKED,
    }.items():
        assert ask(phone, typed) == ([f"{line}, 1234 AB Dorp"], [])
    for typed, line in {
        "Kerksrtaße 7": "Kerkstraße 7",
        "Kerkstraße 7b": "Kerkstraße 7",
        "Kerkstraße 7, Elsewhere": "Kerkstraße 7",
        "Kerkstraße 230": "Kerkstraße 23",
        "Boulevard Émile 33": "Boulevard Émile 30-34",
    }.items():
        heading, choices = ask(phone, typed)
        assert (heading, choices[0]) == ([], f"{line}, 1234 AB Dorp")
    assert ask(phone, "Nowhere 7") == ask(phone, "") == ([], [])


def test_the_links_in_the_qr_codes_open_their_address_and_site(phone, folder):
    page, answer = (folder / "index.html").as_uri(), phone.get_by_role("status")
    for row in rows((folder / "letters.xlsx").read_bytes(), "Letters")[:5]:
        phone.goto(row["link"].replace(SETTINGS.web_address, page))
        expect(answer).to_contain_text(row["address"])
        expect(answer).to_contain_text(f"({row['place']}). The walk is {row['walk_m']} m.")
    link = re.findall(r'href="([^"]*#site=[^"]*)"', (folder / "posters.html").read_text("utf-8"))[1]
    phone.goto("about:blank")
    phone.goto(link.replace(SETTINGS.web_address, page))
    expect(answer.get_by_role("heading")).to_have_text("Site C1")
    phone.goto(f"{page}#site=Z9")
    expect(answer).to_contain_text("no site Z9")


def test_a_home_without_an_address_is_found_by_a_tap(phone):
    ask(phone, "Kerkstraße 23")
    home = phone.locator("#map .home").bounding_box()
    metres = float(phone.locator("#map").get_attribute("viewBox").split()[2])
    step = 20 * phone.locator("#map").bounding_box()["width"] / metres
    phone.mouse.click(home["x"] + home["width"] / 2 - step, home["y"] + home["height"] / 2)
    expect(phone.get_by_role("status")).to_contain_text("The home marked on the map")
    expect(phone.get_by_role("status")).to_contain_text("The walk is 31 m.")


@pytest.mark.parametrize(
    "name", ["site-sheets.html", "posters.html", "letters.html", "report.html"]
)
def test_each_sheet_poster_and_letter_and_the_papers_first_page_fill_one_page(page, folder, name):
    page.goto((folder / name).as_uri())
    page.add_style_tag(content="body > :not(.page, .shared) { display: none }")
    pdf = page.pdf(prefer_css_page_size=True)
    assert len(re.findall(rb"/Type /Page\b", pdf)) == page.locator(".page").count()
    assert re.search(rb"/MediaBox \[0 0 59[45]\.\d+ 84[12]\.\d+\]", pdf)  # A4

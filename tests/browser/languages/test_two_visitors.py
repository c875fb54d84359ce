"""Two visitors of one server read two languages, and one of them switches."""

import pytest
from playwright.sync_api import expect

from semiloc.text.languages import load_language
from tests.browser.driver import PATIENCE_MS, open_cell, settle, widget


def word(code, english):
    return load_language(code).template((english,))


@pytest.fixture
def visitor(browser):
    contexts = []

    def arrive(address, locale):
        contexts.append(browser.new_context(locale=locale, viewport={"width": 1280, "height": 720}))
        contexts[-1].set_default_timeout(PATIENCE_MS)
        (page := contexts[-1].new_page()).goto(address)
        settle(page)
        return page

    yield arrive
    for context in contexts:
        context.close()


def figures(page):
    return widget(page, "figures")


def choose_language(page, name):
    widget(page, "language_menu").get_by_role("button").first.click()
    widget(page, "language_choice").get_by_text(name).click()


def test_each_visitor_keeps_their_language_and_their_work(server, visitor):
    german, portuguese = visitor(server, "de-AT"), visitor(server, "pt-PT")
    for page, code in ((german, "de"), (portuguese, "pt")):
        page.get_by_role("radio", name=word(code, "Most satisfying")).click()
    expect(figures(german)).to_contain_text("46.550\xa0€")
    expect(figures(portuguese)).to_contain_text("46\xa0550\xa0€")
    expect(german.locator("html")).to_have_attribute("lang", "de-DE")
    expect(widget(german, "front")).to_contain_text(word("de", "Today"))
    expect(widget(portuguese, "front")).to_contain_text(word("pt", "Today"))

    # A price is work that the switch must keep. Its decimal comma must be read as one.
    prices = widget(german, "section_Prices")
    prices.locator("summary").click()
    settle(german)
    open_cell(german, prices, 0.55).fill("2000,5")
    german.wait_for_timeout(300)
    german.keyboard.press("Enter")
    expect(figures(german)).to_contain_text("38.009,50\xa0€")  # 19 × T1
    settle(german)

    choose_language(german, "Nederlands")
    expect(german.get_by_role("link", name=word("nl", "Where do they go?"))).to_be_visible()
    expect(figures(german)).to_contain_text("€\xa038.009,50")
    expect(prices.locator("details")).to_have_attribute("open", "")
    expect(widget(german, "front")).to_contain_text(word("nl", "Today"))
    settle(german)

    portuguese.get_by_role("radio", name=word("pt", "Cheapest")).click()
    expect(figures(portuguese)).not_to_contain_text("46\xa0550")
    expect(figures(portuguese)).to_contain_text(word("pt", "Average walk"))

    german.reload()
    expect(figures(german)).to_contain_text("€\xa038.009,50")
    german.get_by_role("link", name=word("nl", "What do we know?")).click()
    german.get_by_role("tab").last.click()
    expect(
        german.get_by_text(word("nl", "{size} per file").format(size="50MB")).first
    ).to_be_visible()


def test_a_comma_is_the_decimal_sign_in_an_english_browser_too(server, visitor):
    page = visitor(f"{server}/rules", "en-US")
    choose_language(page, "Français")
    expect(page.get_by_role("heading", name=word("fr", "Who is served?"))).to_be_visible()
    settle(page)
    page.keyboard.press("Escape")
    box = widget(page, "target_walk_number").get_by_role("spinbutton")
    box.select_text()
    box.press_sequentially("120,5")
    box.press("Enter")
    expect(page.get_by_test_id("stMetric").first).to_contain_text("120,5")

"""Work is kept in the visitor's browser, and moves as a file or a link."""

import re

import pytest
from playwright.sync_api import expect

from semiloc.work.document import document_of
from semiloc.work.link_token import decode
from semiloc.work.visit import Visit
from semiloc.work.workshop_file import read_workshop
from tests.browser.driver import (
    cost,
    download,
    go,
    new_page,
    settle,
    titles_by_session,
    until,
    upload_study,
    widget,
)
from tests.browser.facilitator import (
    NAME,
    button,
    everything,
    explore,
    hold_workshop,
    open_district,
    pin,
    recent_work,
    slide,
    slider_value,
    view,
)
from tests.server.quick_server import quick_explorer

IN_STORAGE = """([store, act]) => new Promise((done) => {
  indexedDB.open("semiloc").onsuccess = ({ target: { result: database } }) => {
    const transaction = database.transaction(store, "readwrite"), rows = [];
    transaction.objectStore(store).openCursor().onsuccess = ({ target: { result: cursor } }) => {
      if (!cursor) return;
      if (cursor.key[1] === act) cursor.update("AAAA");
      rows.push(cursor.key);
      cursor.continue();
    };
    transaction.oncomplete = () => done(rows, database.close());
  };
})"""


def stored(page, store="works", spoil=""):
    """The keys in one of the stores. Overwrites the chunks called `spoil`."""
    return page.evaluate(IN_STORAGE, [store, spoil])


def workshop_file(page, menu):
    page.get_by_role("button", name=menu).click()
    file = download(page, "Save our-district-workshop.zip").path().read_bytes()
    page.keyboard.press("Escape")
    return file


def work_in(file):
    """Return all that a workshop file holds, in a form that can be compared."""
    work = read_workshop({"w.zip": file}).work
    return work.study, document_of(work)


def whole_work(page):
    """Return the same for the work on a page. This is far quicker than looking at `everything`."""
    go(page, "What do we hand out?")
    return work_in(workshop_file(page, "Download the workshop"))


def sites_in_report(page):
    go(page, "What do we hand out?")
    report = page.frame_locator("iframe")
    entries = """body => document.readyState === 'complete'
      && [...body.querySelectorAll('.sites tbody tr')].map(site => site.innerText)"""
    figures = report.locator("dl").inner_text()
    return figures, until(page, lambda: report.locator("body").evaluate(entries))


def test_a_workshop_survives_a_reload_a_restart_and_a_closed_tab_and_moves_on(browser, page, port):
    with quick_explorer(port) as server:
        hold_workshop(page, server)
        before = everything(page)
        page.reload()
        assert everything(page) == before
        report = sites_in_report(page)
        link, file = page.url, workshop_file(page, "Download the workshop")

        work = work_in(file)
        with new_page(browser).context as other:
            stranger = other.pages[0]
            stranger.goto(link)
            expect(stranger.get_by_text("not kept in this browser")).to_be_visible()
            recent_work(stranger)
            expect(stranger.get_by_text("Nothing is kept yet")).to_be_visible()
            expect(stranger.get_by_text(NAME)).to_be_hidden()
        explore(page)
        titles = titles_by_session(page)

    # The server was killed. The page finds the next one by itself, as after a long sleep.
    with quick_explorer(port):
        assert until(page, lambda: list(titles.values())) == [NAME]
        settle(page)
        assert whole_work(page) == work
        context = page.context
        page.close()
        tab = context.new_page()
        tab.goto(server)
        expect(tab.get_by_text("Back where you left off")).to_be_visible()
        assert whole_work(tab) == work
        expect(recent_work(tab)).to_have_count(1)

    with quick_explorer() as elsewhere, new_page(browser).context as other:
        laptop = other.pages[0]
        laptop.goto(f"{elsewhere}/data")
        upload_study(laptop, file)
        assert everything(laptop) == before
        assert sites_in_report(laptop) == report


def test_a_link_shows_the_senders_sites_on_a_server_whose_search_differs(browser, page, port):
    visit = Visit.from_token(None)
    visit.open_example("kotka-kerbs")
    visit.change({"max_walk": 230})
    with quick_explorer(port, full_speed=True) as server:
        page.goto(f"{server}/?view={visit.token}")
        cost(page).click()  # an untouched page would follow the search
        until(page, lambda: decode(page.url.partition("view=")[2]).plan)
        held = cost(page).inner_text()
        offer = button(page, "take_offer")
        expect(offer).to_be_visible()
        assert cost(page).inner_text() == held
        address = page.url
        offer.click()
        expect(page).not_to_have_url(address)
        sent = sites_in_report(page)
        link = widget(page, "link").locator("code").inner_text()
    page.close()
    with quick_explorer() as elsewhere, new_page(browser).context as other:
        other.pages[0].goto(link.replace(server, elsewhere))
        assert sites_in_report(other.pages[0]) == sent


def test_storage_that_never_answers_holds_up_neither_the_link_nor_a_click(server, page):
    page.add_init_script("IDBFactory.prototype.open = () => ({});")
    visit = Visit.from_token(None)
    visit.open_example("kotka")
    page.goto(f"{server}/?view={visit.token}")
    page.get_by_role("link", name="What do we know?").click()
    expect(page.get_by_role("tab", name="Files")).to_be_visible()
    expect(page.get_by_text(visit.study.name).first).to_be_visible()
    expect(page.get_by_text("this browser does not let")).to_be_visible()
    settle(page)


def test_a_link_and_a_second_tab_leave_the_work_as_it_is_until_it_is_forgotten(server, page):
    open_district(page, server)
    mine = slide(page, "repulse_reach", 0.3)

    tab = page.context.new_page()
    tab.goto(f"{server}/?view={Visit.from_token(None).token}")
    expect(tab.get_by_text("Synthetic data")).to_be_visible()
    rows = recent_work(tab)
    expect(rows).to_have_count(1)
    rows.get_by_role("button", name="Open").click()
    expect(rows.get_by_text("Currently open")).to_be_visible()
    explore(tab)
    theirs = slide(tab, "repulse_reach", 0.6)
    until(page, lambda: len(stored(page)) == 2)

    for each, value in ((page, mine), (tab, theirs)):
        each.goto(server)  # without the address, which has the value too
        expect(slider_value(each, "repulse_reach")).to_have_text(value)
    tab.close()

    rows = recent_work(page)
    for left in (1, 0):
        rows.first.get_by_role("button", name="Forget this").click()
        page.get_by_role("button", name="Forget it for good").click()
        expect(rows).to_have_count(left)
    assert stored(page) == stored(page, "parcels") == []
    page.goto(server)
    expect(page.get_by_text("Synthetic data")).to_be_visible()


@pytest.mark.parametrize("said", ["does not let", "storage is full"], ids=["blocked", "full"])
def test_storage_that_fails_says_so_and_offers_the_file(server, page, said):
    if said == "storage is full":
        quota = {"origin": server, "quotaSize": 1000}
        page.context.new_cdp_session(page).send("Storage.overrideQuotaForOrigin", quota)
    else:
        page.add_init_script("IDBFactory.prototype.open = () => { throw new DOMException() }")
    open_district(page, server, "alta")
    expect(page.get_by_text(re.compile(f"Your work is not being kept: .*{said}"))).to_be_visible()
    file = download(page, "Save the workshop file").path().read_bytes()
    assert read_workshop({"w.zip": file}).work.study.name == NAME


def test_damaged_storage_says_what_is_lost_and_opens_the_rest(server, page):
    open_district(page, server, "alta")
    go(page, "Better than today?")
    pin(page, "Idea")
    expect(recent_work(page).get_by_text("1 pin")).to_be_visible()
    stored(page, "parcels", spoil="pins")
    page.goto(server)
    expect(page.get_by_text("The pins kept in this browser could not be read")).to_be_visible()
    expect(page.locator("h1")).to_have_text(NAME)
    file = download(page, "Save what is open").path().read_bytes()
    assert read_workshop({"w.zip": file}).is_workshop
    until(page, lambda: len(stored(page)) == 2)
    stored(page, "parcels", spoil="study")
    page.reload()
    expect(page.get_by_text("cannot be opened: it is damaged")).to_be_visible()
    settle(page)


def test_back_forward_and_undo_step_through_what_the_visitor_did(server, page):
    page.goto("data:text/html,<h1>Before</h1>")
    page.goto(server)
    expect(page.get_by_text("proven complete")).to_be_visible()
    settle(page)
    reach = slider_value(page, "repulse_reach")
    steps = [(reach.inner_text(), cost(page).inner_text(), page.url)]
    for share in (0.4, 0.7):
        value = slide(page, "repulse_reach", share)
        expect(page.get_by_text("proven complete")).to_be_visible()  # the plan follows until then
        until(page, lambda: decode(page.url.partition("view=")[2]).plan)
        settle(page)
        steps.append((value, cost(page).inner_text(), page.url))

    def expect_step(number):
        value, price, address = steps[number]
        expect(reach).to_have_text(value)
        expect(cost(page)).to_have_text(price)
        page.wait_for_timeout(1500)  # for the polls, which must not move the address
        expect(page).to_have_url(address)

    go(page, "Who is served?")
    view(page, "Will people go there?")
    for move, number in [("back", 2), ("back", 1), ("back", 0), ("forward", 1)]:
        page.evaluate(f"history.{move}()")
        expect_step(number)
    button(page, "undo").click()
    expect_step(0)
    page.keyboard.press("Control+y")
    expect_step(1)
    for _ in range(4):
        page.evaluate("history.back()")
        page.wait_for_timeout(1000)
    expect(page.locator("h1")).to_have_text("Before")

"""A planner hands out two drafts."""

from playwright.sync_api import expect

from semiloc.files.formats.archives import unpack
from semiloc.files.study.writer import study_zip
from tests.browser.driver import download, go, settle, upload_study, widget
from tests.browser.facilitator import view
from tests.report.papers import Page, dorp


def save_papers(page, number):
    page.get_by_role("button", name="Download the papers").click()
    content = download(page, f"Save dorp-draft-{number}.zip").path().read_bytes()
    settle(page)
    page.keyboard.press("Escape")
    return content


def test_a_saved_draft_is_compared_with_after_a_reload_and_from_its_zip(server, page):
    page.goto(f"{server}/data")
    upload_study(page, study_zip(dorp()))
    go(page, "What do we hand out?")
    expect(page.get_by_text("proven complete")).to_be_visible()
    preview = page.frame_locator("iframe")
    view(page, "Your words")
    page.get_by_role("textbox", name="Title").fill("Glass for Dorp")
    first = save_papers(page, 1)  # the click also ends the typing
    report = unpack("a.zip", first, "report.html".__eq__)["report.html"]
    assert "Glass for Dorp Draft 1" in Page(report).text

    view(page, "Most satisfying")
    expect(page.get_by_text("Draft 2", exact=True)).to_be_visible()
    page.reload()
    view(page, "Changes")
    expect(preview.get_by_text("compares the plan with draft 1")).to_be_visible()
    page.get_by_role("button", name="Forget it").click()
    expect(page.get_by_text("Draft 1", exact=True)).to_be_visible()
    page.get_by_role("button", name="Open an earlier draft").click()
    wrong = {"name": "study.zip", "mimeType": "application/zip", "buffer": study_zip(dorp())}
    page.locator("input[type=file]").set_input_files(wrong)
    expect(page.get_by_text("is no earlier draft")).to_be_visible()
    upload = {"name": "first.zip", "mimeType": "application/zip", "buffer": first}
    page.locator("input[type=file]").set_input_files(upload)
    expect(widget(page, "earlier_draft")).to_be_visible()
    page.keyboard.press("Escape")
    page.get_by_placeholder("Your reason").first.fill("The school asked for it.")
    record = unpack("b.zip", save_papers(page, 2), "changes.html".__eq__)["changes.html"]
    assert "The school asked for it." in Page(record).text

    view(page, "Residents' page")
    preview.get_by_role("searchbox").fill("Kerkstraße 5")
    page.keyboard.press("Enter")
    expect(preview.get_by_role("status")).to_contain_text("Your container is at site")

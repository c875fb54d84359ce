import io
import json
import re
from dataclasses import replace
from datetime import date

import numpy as np
import pytest
from pyogrio.raw import read

from semiloc.analysis.address_search import search_places
from semiloc.files.formats.archives import unpack
from semiloc.text.formatting import money
from semiloc.ui.widgets.hand_edits import focus_of
from semiloc.work.visit import Visit
from tests.report.papers import Page, dorp, page_data, pages, papers_for, rows
from tests.support import lane
from tests.ui.app_driver import figure, finished, open_app, words
from tests.ui.workshop.room import control, enter, go, press, visit


def test_the_link_restores_the_plan_and_says_that_an_own_study_must_travel():
    app = enter(open_app(lane(max_walk=170), "share"), "shortcut", "satisfying")
    assert "file must travel with the link" in words(app)
    assert "Cost once €200" in Page(app.get("iframe")[0].proto.srcdoc).text
    other = Visit.from_token(app.code[0].value.partition("view=")[2])
    other.open_study(lane())
    assert (other.scenario, other.choice) == (visit(app).scenario, visit(app).choice)


def papers_on(app):
    return app.session_state["papers_memo"][1]


def made_files(app):
    """Open the menu, and return the files in the zip that it offers."""
    app.session_state["download_papers_menu"] = True
    _, content, _ = app.run().session_state["download_papers_memo"][1]
    return unpack("papers.zip", content, lambda _: True)


def test_cost_counts_and_walks_agree_between_the_explorer_and_every_paper():
    study = replace(dorp(), today={"A1": {"bin": 1}, "B2": {"bin": 1}})
    rules = {"reuse_today": True, "years": 5, "usual_site_cost": 250, "closed": ["B2"]}
    app = open_app(replace(study, scenario=study.scenario.updated(rules)))
    cost, walk = figure(app, "Cost"), figure(app, "Average walk")
    sites, plan = int(figure(app, "Sites in use").split()[0]), visit(app).work.plan
    cards = {}
    for number in (1, 12, 25):
        found = search_places(study, f"Kerkstraße {number}").matches[0]
        cards[number] = words(app_with_home(app, found))
    go(app, "bill")
    once, yearly = figure(app, "Once"), figure(app, "Per year")
    counts = [int(figure(app, action)) for action in ("Keep", "Add", "Remove")]
    files = made_files(go(app, "share"))

    report = Page(files["report.html"]).text
    assert (
        f"Cost once {once} Cost per year {yearly} In all, over 5 years {cost} Sites {sites} "
        in report
    )
    assert f"who walk {walk} on average" in report
    assert "keeps {}, buys {} and removes {}".format(*counts) in report
    total = rows(files["contractor.xlsx"], "Bill")[-1]
    assert [money(total[key], "EUR") for key in ("once", "yearly")] == [once, yearly]
    _, _, _, columns = read(io.BytesIO(files["contractor.gpkg"]), columns=["keep", "add", "remove"])
    assert [total[key] for key in ("keep", "add", "remove")] == counts == [c.sum() for c in columns]
    draft = json.loads(files["drafts.json"])["drafts"][0]
    assert (money(draft["once"], "EUR"), len(draft["sites"])) == (once, sites)

    data, sheets = page_data(files["index.html"]), pages(files["site-sheets.html"])
    letters, merged = pages(files["letters.html"]), rows(files["letters.xlsx"], "Letters")
    assert [site["code"] for site in data["sites"]] == list(plan.facilities)
    for code, sheet, poster in zip(
        plan.facilities, sheets, pages(files["posters.html"]), strict=True
    ):
        walks = [row["walk_m"] for row in merged if row["site"] == code]
        people, mean = re.search(r"serves (\d+) people, who walk (\d+) m", sheet).groups()
        assert (int(people), int(mean)) == (37 * len(walks), pytest.approx(np.mean(walks), abs=1))
        assert all(f"{mean} m on average and {max(walks)} m at most" in t for t in (sheet, poster))
        assert f" {people} {mean} m {max(walks)} m " in report
    for number, card in cards.items():
        row, entry = merged[number - 1], data["entries"][number - 1]
        (site, metres, _), (other, farther, _) = data["homes"][entry["homes"][0]]["ways"]
        assert re.search(rf"\b{metres} m\b", card) and row["place"] in card
        told = (row["site"], row["walk_m"], row["fallback_site"], row["fallback_walk_m"])
        assert told == (data["sites"][site]["code"], metres, data["sites"][other]["code"], farther)
        assert (
            f"site {row['site']} ({row['place']}). The walk is {metres} m." in letters[number - 1]
        )
        assert f"({row['fallback_place']}), which is {farther} m away" in letters[number - 1]


def app_with_home(app, match):
    focus_of(visit(app)).home = match
    return app.run()


def test_the_planners_words_reach_the_papers_and_a_wrong_web_address_is_kept_for_mending():
    app = enter(open_app(dorp(), "share"), "share_view", "Your words")
    enter(enter(app, "paper_title", "Glass *for* all"), "paper_web_address", "our site")
    assert "is not a web address" in words(app)
    assert control(app, "paper_web_address").value == "our site"
    app.date_input[0].set_value(date(2027, 5, 4)).run()
    files = made_files(enter(app, "paper_web_address", "example.org"))
    assert b"Draft 1 of 4 May 2027" in files["report.html"]
    assert papers_on(app.date_input[0].set_value(None).run()).settings.day is None
    assert b"<h1>Glass *for* all</h1>" in files["report.html"]
    assert b'href="https://example.org#site=' in files["posters.html"]


@pytest.mark.parametrize("paper", ["Site sheets", "Residents' page", "Posters", "Letters"])
def test_every_paper_has_a_preview(paper):
    app = enter(open_app(dorp(), "share"), "preview", paper)
    assert "Kerkstraße" in app.get("iframe")[0].proto.srcdoc
    assert "What is proposed" not in app.get("iframe")[0].proto.srcdoc


def test_the_agreed_sites_can_be_kept_and_freed():
    app = open_app(dorp(), "share")
    visit(app).notebook.drafts = papers_for("A1", "A2", "B1", "C1").history
    visit(app).change({"closed": ["B1"]})
    finished(press(enter(finished(app), "share_view", "Changes"), "keep_agreed"))
    assert visit(app).scenario.open == ("A1", "A2", "C1")
    assert papers_on(app).codes == {"A1": "A1", "A2": "A2", "B2": "B1", "C1": "C1"}
    next(box for box in app.text_input if "Moved: B1" in box.label).set_value("Roots").run()
    assert "Roots" in app.get("iframe")[0].proto.srcdoc
    assert not visit(press(app, "free_agreed")).scenario.open
    assert papers_on(press(app, "forget_draft")).draft.number == 1


def test_a_move_by_hand_counts_as_agreed():
    app = open_app(dorp(), "share")
    visit(app).notebook.drafts = papers_for("A1", "B1", "C1").history
    visit(app).show_own_plan(papers_for("A2", "C1").plan)
    press(enter(app.run(), "share_view", "Changes"), "keep_agreed")
    assert visit(app).scenario.open == ("A2", "C1") == tuple(visit(app).work.plan.facilities)

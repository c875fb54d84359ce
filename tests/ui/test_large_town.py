"""The pages on a study with hundreds of sites and plans."""

from dataclasses import replace
from types import SimpleNamespace

import pytest

from semiloc.model.problem import build_problem
from semiloc.solver.service.pool import shared_service
from semiloc.ui.widgets import solving
from semiloc.ui.workshop import plan_tables
from tests.support import lane
from tests.ui.app_driver import deck, names, open_app, switch, widget, words
from tests.ui.avenue import avenue, avenue_front
from tests.ui.workshop.room import enter


@pytest.fixture
def search(monkeypatch):
    """Hold the snapshot that the pages get, and open one of them on the cheapest plan."""
    study, app = avenue(), open_app(lane())
    small = shared_service().watch("test", build_problem(lane()))
    state = SimpleNamespace(snapshot=replace(small, front=avenue_front(build_problem(study))))
    service = SimpleNamespace(watch=lambda *_, **__: state.snapshot, release=lambda *_: None)
    monkeypatch.setattr(solving, "shared_service", lambda: service)
    app.session_state["visit"].open_study(study)
    widget(app.run(), "shortcut").set_value("cheapest").run()

    def go(page):
        assert not switch(app, page).exception
        return app

    def lose_the_dearest_plan():
        front = state.snapshot.front
        state.snapshot = replace(state.snapshot, front=replace(front, plans=front.plans[:-1]))

    return SimpleNamespace(go=go, lose_the_dearest_plan=lose_the_dearest_plan)


def rows(app, layer):
    return next(each["data"] for each in deck(app)["layers"] if each["id"].startswith(layer))


@pytest.mark.parametrize(
    ("page", "labels"), [("explore", []), ("people", ["K1"]), ("certainty", [])]
)
def test_unused_sites_are_faint_and_a_crowd_has_few_labels(search, page, labels):
    app = search.go(page)
    assert len(rows(app, "faint-sites")) == 200
    assert [row["text"] for row in names(app)["sites"] if row["farthest"] > 1] == labels
    drawn = [row for layer in ("faint-", "crowded-", "") for row in rows(app, f"{layer}sites")]
    assert sorted(row["site"] for row in drawn) == list(range(300))


def test_long_lists_of_sites_are_counted(search):
    app = search.go("certainty")
    assert "Safe bets: 100**" in words(app)
    assert "Not listed" not in words(app)  # every stretch is in some plan
    app = enter(search.go("compare"), "compare_before", "The cheapest plan")
    assert "Opens: 180 sites" in words(widget(app, "shortcut").set_value("satisfying").run())


def test_the_tables_have_a_row_for_each_site_in_use(search):
    *_, plans, sites, _ = (frame.value for frame in search.go("tables").dataframe)
    assert (plans.index[0], len(plans), len(sites)) == (10_000, 181, 280)
    assert sites.loc["K1"].tolist() == ["300\xa0L", 30, 100, 100, 10, 10, 30]
    assert sites.index[100] == "K0"
    assert sites.loc["K0", "Plans that use it (%)"] == round(100 * 180 / 181, 1)


def test_a_file_is_made_when_asked_for_and_holds_still_while_on_offer(search, monkeypatch):
    made = []
    monkeypatch.setattr(plan_tables, "workbook", lambda *shown: len(shown[-1].plans))
    monkeypatch.setattr(plan_tables, "tables_xlsx", lambda plans: made.append(plans) or b"file")
    app = search.go("tables").run()
    assert not made
    for is_open in (True, True, False, True):
        app.session_state["download_workbook_menu"] = is_open
        assert len(app.run().get("download_button")) == is_open
        search.lose_the_dearest_plan()
    assert made == [181, 178]


def test_the_report_follows_the_chosen_plan_but_not_the_others(search):
    def report(app):
        return app.get("iframe")[0].proto.srcdoc

    app = search.go("share")
    first = report(app)
    assert "of 181 plans" in first
    search.lose_the_dearest_plan()
    assert report(app.run()) == first
    assert "of 180 plans" in report(widget(app, "shortcut").set_value("satisfying").run())

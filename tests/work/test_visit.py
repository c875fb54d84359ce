import base64
import json
import zlib
from dataclasses import replace

import pytest

from semiloc.core.errors import InputError
from semiloc.core.scenario import Scenario
from semiloc.model.front import Choice
from semiloc.work.link_token import Link, encode
from semiloc.work.state import Pin
from semiloc.work.study_edits import table_rows, with_table
from semiloc.work.visit import Visit
from tests.analysis.lane_plans import with_people
from tests.support import lane
from tests.work.samples import EAST_ONLY, TWO_SMALL, workshop


def test_a_link_restores_an_example():
    sender = Visit.from_token(None)
    sender.change({"max_walk": 300, "closed": ["C04"]})
    sender.choose(Choice("weight", 40))
    sender.set_today({"C01": {"T1": 2}})
    guest = Visit.from_token(sender.token)
    assert (guest.example, guest.notice) == ("alta", None)
    assert (guest.scenario, guest.choice) == (sender.scenario, sender.choice)
    assert guest.today == sender.today


def test_a_link_waits_for_its_uploaded_study():
    sender = Visit(lane())
    sender.change({"closed": ["East"]})
    guest = Visit.from_token(sender.token)
    guest.open_example("alta")
    assert guest.awaited and not guest.scenario.closed
    guest.open_study(lane())
    assert guest.scenario.closed == ("East",) and not guest.awaited


@pytest.mark.parametrize(
    ("example", "scenario", "cause"),
    [("atlantis", Scenario(), "no example called"), ("alta", Scenario(open=("X",)), "no site")],
)
def test_a_link_that_does_not_fit_says_why(example, scenario, cause):
    visit = Visit.from_token(encode(Link(example=example, scenario=scenario, choice=Choice())))
    assert cause in visit.notice
    assert visit.scenario == visit.study.scenario


@pytest.mark.parametrize(
    "content",
    [
        {"scenario": {"max_walk": "x" * 9999}},
        {"scenario": {"x" * 9999: 1}},
        {"scenario": {"open": [letter * 9999 for letter in "ABCDEFGHIJ"]}},
        {"scenario": {"costs": {"x" * 9999: -1}}},
        {"scenario": {"repulse": [[0] * 9999]}},
        {"choice": ["x" * 9999, 0]},
        {"today": {"x" * 9999: {"y" * 9999: 1}}},
        {"added": [["x" * 9999, 0, 0]] * 2},
    ],
)
def test_a_link_cannot_make_its_notice_long(content):
    text = json.dumps({"example": "alta", "scenario": {}, "choice": ["balanced", 0]} | content)
    token = base64.urlsafe_b64encode(zlib.compress(text.encode())).decode()
    notice = Visit.from_token(f"1.{token}").notice
    assert "…" in notice and len(notice) < 800


def test_a_bad_change_changes_nothing():
    visit = Visit(lane())
    with pytest.raises(InputError, match="North"):
        visit.change({"max_walk": 10, "open": ["North"]})
    assert visit.problem.scenario == lane().scenario


def at_work():
    return Visit.from_token(None, workshop())


def test_undo_and_redo_bring_back_the_assumptions_with_the_plan_then_shown():
    visit = at_work()
    visit.change({"closed": ["West"]})
    visit.change({"closed": ["West"]})
    visit.choose(Choice("cheapest"))
    visit.set_today({})
    visit.undo()
    assert (visit.today, visit.scenario.closed) == (workshop().today, ("West",))
    visit.undo()
    assert (visit.scenario, visit.work.plan) == (workshop().scenario, TWO_SMALL)
    visit.redo()
    assert (visit.scenario.closed, visit.choice) == (("West",), Choice("cheapest"))
    visit.reset()
    visit.redo()
    assert (visit.scenario, visit.today) == (lane().scenario, workshop().today)


def test_undo_holds_many_assumptions_but_few_studies():
    visit = at_work()
    for metres in range(200, 350):
        visit.change({"max_walk": metres})
    assert len(visit.history.past) == 100
    for number in range(15):
        visit.revise(replace(lane(), name=f"Lane {number}"))
    assert len(visit.history.past) == 10


@pytest.mark.parametrize(
    ("table", "old", "facilities", "assignment"),
    [
        ("Sites", "East", {"New": {"large": 1}}, dict.fromkeys("ABC", "New")),
        ("Catalogue", "large", {"East": {"New": 1}}, EAST_ONLY.assignment),
        ("Sectors", "B", EAST_ONLY.facilities, dict.fromkeys(["A", "New", "C"], "East")),
    ],
)
def test_pins_and_the_plan_follow_a_new_id_and_its_undoing(table, old, facilities, assignment):
    visit = Visit.from_token(None, replace(workshop(), plan=EAST_ONLY))
    rows = table_rows(lane(), table)[1:]
    typed = [(row[0], ["New" if row[0] == old else row[0], *row[1:]]) for row in rows]
    visit.revise(with_table(lane(), table, typed))
    (pin,) = visit.notebook.pins.values()
    assert pin.plan == visit.work.plan
    assert (pin.plan.facilities, pin.plan.assignment) == (facilities, assignment)
    visit.undo()
    assert visit.notebook.pins == workshop().notebook.pins


def test_a_pin_does_not_merge_a_deleted_site_with_one_that_took_its_name():
    visit = at_work()
    visit.notebook.pins["Both"] = Pin(lane().scenario, TWO_SMALL)
    east = table_rows(lane(), "Sites")[2]
    visit.revise(with_table(lane(), "Sites", [("East", east)]))
    visit.revise(with_table(visit.study, "Sites", [("East", ["West", *east[1:]])]))
    assert visit.notebook.pins["Both"].plan == TWO_SMALL


def test_a_link_opens_on_a_copy_of_the_kept_work_which_is_kept_only_once_it_is_changed():
    sender, kept = at_work(), workshop()
    sender.open_pin(*sender.notebook.pins.values())
    guest = Visit.from_token(sender.token, kept)
    assert (guest.scenario.closed, guest.work.plan, guest.notice) == (("West",), EAST_ONLY, None)
    assert guest.notebook.pins == kept.notebook.pins and guest.notebook.id != kept.notebook.id
    assert guest.is_untouched
    guest.notebook.pins.clear()
    assert not guest.is_untouched and kept.notebook.pins


@pytest.mark.parametrize(
    ("study", "said"),
    [
        (
            replace(lane(), arrangements=tuple(replace(a, cost=90) for a in lane().arrangements)),
            "chosen with 200 EUR and dissatisfaction 250. This copy of the study differs",
        ),
        (replace(lane(), waste_rates={"mixed": 11}), "does not fit this copy"),
    ],
)
def test_a_links_plan_is_checked_against_the_receivers_copy_of_the_study(study, said):
    guest = Visit.from_token(at_work().token)
    guest.open_study(study)
    assert said in guest.notice


def test_a_link_that_waits_stays_in_the_address_until_the_visitor_acts():
    token = Visit(with_people(lane(), 1, 1, 1)).token
    visit = Visit.from_token(token, workshop())
    assert (visit.study, visit.address) == (lane(), token)
    visit.change({"max_walk": 200})
    assert visit.address == visit.token != token


def test_forgotten_work_cannot_be_undone_to():
    visit = at_work()
    visit.change({"max_walk": 200})
    visit.forget(visit.notebook.id)
    visit.undo()
    assert (visit.example, visit.is_untouched) == ("alta", True)


def test_a_link_to_an_own_plan_with_an_added_site_still_opens():
    visit = Visit.from_token(
        "1.eNqNkctqwzAQRX-lzHoUZkaSDf6IrrozWghbkIBrhzaQgvG_Vy87KdkUycP1mce1mRXCj_-8TgE68NPNA8L3EG"
        "b_dVmgWzeE4bxchpjtYbnPgCK6oRM5hOvk54grQGa2ctJsBHtCi4wSH4M6KYf9Ch8MHW_4LOSF6H_UZOGSDaNipH"
        "wElVR5AD6CxhZVcygTPywGldNcgiTWYpqXmc6iKUyKkUVli8qTdOk0aTQlnYEtTvTsZRM1kT10sX8MTj2SslKauV"
        "4pXpXmFt4r8tteLclesP4T7SkqaT4C_TmKXVymH8cwxm328B7ubwyxOS6VSFvdosmSjDi3_QItsHkR"
    )
    assert (visit.notice, visit.choice.rule, visit.study.sites[-1].id) == (None, "own", "New 1")
    assert (visit.work.plan.cost, "New 1" in visit.work.plan.facilities) == (22_360, True)

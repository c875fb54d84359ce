import pytest

from semiloc.choice import Choice
from semiloc.errors import InputError
from semiloc.link import Link, encode
from semiloc.scenario import Scenario
from semiloc.ui.visit import Visit
from tests.support import lane


def test_a_link_restores_an_example():
    sender = Visit.from_token(None)
    sender.change({"max_walk": 300, "closed": ["C04"]})
    sender.choice, sender.today = Choice("weight", 40), {"C01": {"T1": 2}}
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


def test_a_bad_change_changes_nothing():
    visit = Visit(lane())
    with pytest.raises(InputError, match="North"):
        visit.change({"max_walk": 10, "open": ["North"]})
    assert visit.problem.scenario == lane().scenario

from dataclasses import replace

import pytest

from semiloc import InputError, Scenario, solve
from semiloc.core.study import Sector, Site
from tests.support import lane


def test_every_fault_is_named_at_once():
    study = lane()
    with pytest.raises(InputError) as caught:
        replace(
            study,
            sectors=(Sector("A", 1), Sector("A", 2), Sector("C", -3)),
            sites=(Site("West", 1, arrangements=("huge",)), study.sites[1]),
        )
    assert len(caught.value.faults) == 3
    assert all(cause in str(caught.value) for cause in ["repeat: A", "found -3", "allows huge"])


def test_a_scenario_must_name_what_the_study_has():
    with pytest.raises(InputError, match="no site called North"):
        solve(lane(), Scenario(closed=["North"]))

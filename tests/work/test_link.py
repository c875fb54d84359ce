import base64
import json
import zlib
from dataclasses import replace

import numpy as np
import pytest

from semiloc.core.errors import InputError
from semiloc.core.scenario import Scenario
from semiloc.files.study.reader import load_example, read_study
from semiloc.files.study.writer import study_zip
from semiloc.model.front import Choice
from semiloc.model.plan import PlanRecord
from semiloc.model.problem import build_problem
from semiloc.solver.service.stored import stored_front
from semiloc.work.link_token import Link, LinkedPlan, decode, encode, fingerprint
from tests.files.samples import with_costs_and_rules
from tests.support import lane
from tests.work.samples import TWO_SMALL

# Links like this one are out in the world. It must always open.
FORMAT_1 = (
    "1.eNodjM0KwyAQhN9lzrZofhrwmlfoTaQsRmioqSFamhJ89665LDvDfN8Bv9OyBg8NCpkgkJx_0zZH6AML7Y8vhRd0"
    "K-VVCmx-_YTEa2NqvrR8rTBNz6G-VsDFlFOF7wq66ZjrC7chJj8xh1F2sLV5xtlV00lAqGG4sQs5TvSr_CjVqWlZU0"
    "r5A0EqMfc"
)
WITH_PLAN = (
    "1.eNpNi0EKgzAURO8y69_yIxYxF-lCQvnEqKExSgzYIt69cdfVPJj3Dgw-ji6tyccMjaFl1dvWNXWlQNisi5L8An1g"
    "ls9rl_CGVg3f-STYafHWQXfYnR-nDKrZEPLSy_cqnm7L1wZJY9HUWZo1SCxFxUzVg6ljUoa6A9ssIVwO_XF5FDHdlD"
    "HnD-6fNHE"
)
CHANGES = {
    "max_walk": 300,
    "closed": ["C04"],
    "costs": {"T1": 2400.5},
    "repulse": [[0, -30], [25, 0]],
}
LINK = Link(
    example="alta",
    scenario=Scenario().updated(CHANGES),
    choice=Choice("cost", 17760),
    today={"C01": {"T3": 2}},
)
SOUND = {"example": "alta", "scenario": {}, "choice": ["balanced", 0]}


def packed(text):
    return "1." + base64.urlsafe_b64encode(zlib.compress(text.encode())).decode()


def test_format_1_still_opens():
    assert decode(FORMAT_1) == LINK
    assert fingerprint(lane()) == "f901dc9e7421"


def test_costs_and_rules_travel_too():
    link = replace(LINK, scenario=with_costs_and_rules().scenario)
    assert decode(encode(link)) == link


@pytest.mark.parametrize("today", [None, {}, {"Praça 1": {"T1": 1}}])
def test_round_trip(today):
    link = replace(LINK, example=None, fingerprint="abc", today=today)
    assert decode(encode(link)) == link


def test_no_cut_or_typo_opens_something_else():
    for at in range(len(FORMAT_1) - 1):
        typo = FORMAT_1[:at] + ("A" if FORMAT_1[at] != "A" else "B") + FORMAT_1[at + 1 :]
        for token in (FORMAT_1[:at], typo):
            try:
                assert decode(token) == LINK  # the typo hit bits that only pad
            except InputError as error:
                assert "damaged" in str(error)


@pytest.mark.parametrize(
    ("token", "cause"),
    [
        ("2.abc", "later version"),
        ("1.é", "damaged"),
        ("1." + "A" * 70_000, "longer than"),
        (packed(" " * 5_000_000), "unpacks to more"),
        (packed("[" * 100_000), "damaged"),
        (packed("[]"), "damaged"),
        (packed(json.dumps(SOUND | {"example": 3})), "damaged"),
        (packed(json.dumps(SOUND | {"example": None})), "damaged"),
        (packed(json.dumps(SOUND | {"fingerprint": "abc"})), "damaged"),
        (packed(json.dumps(SOUND | {"choice": ["balanced"]})), "damaged"),
        (packed(json.dumps(SOUND | {"today": {"C01": {"T1": True}}})), "damaged"),
        (packed(json.dumps(SOUND | {"today": {"C01": {"T1": -1}}})), "damaged"),
        (packed(json.dumps(SOUND | {"scenario": {"max_walk": "far"}})), "max_walk"),
        (packed(json.dumps(SOUND | {"plan": [1, 1, [0], [{"T1": 0}], [0]]})), "damaged"),
        (packed(json.dumps(SOUND | {"choice": ["weight", 200]})), "weight"),
    ],
    ids=lambda value: value[:16],
)
def test_names_the_cause(token, cause):
    with pytest.raises(InputError, match=cause):
        decode(token)


def test_fingerprint_survives_saving_with_another_scenario():
    reopened = read_study("lane.zip", study_zip(lane(max_walk=300)))
    assert fingerprint(reopened) == fingerprint(lane())
    moved_in = (replace(lane().sectors[0], inhabitants=11), *lane().sectors[1:])
    assert fingerprint(replace(lane(), sectors=moved_in)) != fingerprint(lane())


def test_a_link_with_a_plan_in_format_1_still_opens():
    assert decode(WITH_PLAN).plan.in_study(lane()) == TWO_SMALL


def test_a_plan_is_found_again_in_a_study_whose_rows_were_sorted():
    study = load_example("alta")
    plan = PlanRecord.of(stored_front(build_problem(study)).plans[20])
    link = decode(encode(replace(LINK, plan=LinkedPlan.of(plan, study))))
    turned = replace(study, sites=study.sites[::-1], sectors=study.sectors[::-1])
    assert link.plan.in_study(turned) == plan
    with pytest.raises(InputError, match="another study"):
        link.plan.in_study(lane())


def test_a_plan_that_no_web_server_would_take_is_left_out():
    noise = np.random.default_rng(0).integers(0, 1000, 10_000).tolist()
    link = replace(LINK, plan=LinkedPlan(1, 1, [0], [{"T1": 1}], noise))
    assert decode(encode(link)) == LINK

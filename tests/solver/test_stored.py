import numpy as np
import pytest

from semiloc import solve
from semiloc.files.study.reader import example_names, load_example
from semiloc.model.problem import build_problem
from semiloc.solver.service.pool import shared_service
from semiloc.solver.service.stored import FRONTS, store_front, stored_front
from tests.solver.test_exactness import assert_exact, points, preview_of
from tests.support import lane


def test_each_example_has_a_stored_front_and_nothing_else_does():
    keys = {build_problem(load_example(name)).key for name in example_names()}
    assert {path.stem for path in FRONTS.iterdir()} == keys, "run scripts/store_fronts.py"


@pytest.mark.parametrize("name", ["alta", "kotka"])
def test_an_example_opens_proven_with_the_front_that_a_fresh_solve_finds(name):
    opened = shared_service().watch("test", build_problem(load_example(name)))
    assert not opened.running
    assert_exact(opened.front, points(solve(load_example(name))))


def test_a_large_example_opens_with_a_gap_that_no_fresh_plan_contradicts():
    study = load_example("kotka-kerbs")
    opened = shared_service().watch("test", build_problem(study))
    assert (opened.running, opened.front.status) == (False, "partial")
    assert not any(plan.proven for plan in opened.front.plans)
    weights = np.linspace(0, 1, 101)
    stored, fresh = (
        (points(front) @ (weights, 1 - weights)).min(axis=0)
        for front in (opened.front, preview_of("kotka-kerbs"))
    )
    assert (stored <= fresh * (1 + opened.front.gap / 100)).all()


@pytest.mark.parametrize(
    "change",
    [{"max_walk": 100}, {"costs": {"small": 100.01}}, {"waste_scale": 0.99}, {"open": ["West"]}],
)
def test_a_change_of_input_misses_the_stored_front(tmp_path, change):
    store_front(build_problem(lane()), solve(lane()), tmp_path)
    assert len(stored_front(build_problem(lane()), tmp_path).plans) == 2
    assert stored_front(build_problem(lane(**change)), tmp_path) is None


def test_a_stored_plan_that_breaks_a_rule_is_not_trusted(tmp_path):
    path = store_front(build_problem(lane()), solve(lane()), tmp_path)
    path.write_text(path.read_text().replace("[0,0,1]}", "[1,1,1]}"))
    assert stored_front(build_problem(lane()), tmp_path) is None

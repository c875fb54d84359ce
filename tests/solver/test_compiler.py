"""A server whose compiled code is not there yet."""

import threading

import pytest

from semiloc import load_study, solve
from semiloc.model.plan import broken_rules
from semiloc.model.problem import build_problem
from semiloc.solver import compiler
from semiloc.solver.proof.lagrange import subgradient_rounds
from semiloc.solver.proof.layouts import find_layouts
from semiloc.solver.search.anneal import anneal
from semiloc.solver.search.packing import packing_sweeps
from semiloc.solver.service.api import solve_problem
from semiloc.solver.service.job import COMPILING, StopRule
from semiloc.solver.service.pool import SolverService
from semiloc.solver.service.stored import stored_front
from tests.solver.test_service import finished, until
from tests.support import STUDIES, lane


@pytest.fixture
def compiled(monkeypatch):
    """Set it to end the compiling."""
    monkeypatch.setattr(compiler, "ready", ready := threading.Event())
    yield ready
    ready.set()


@pytest.mark.parametrize("name", ["alta", "kotka-kerbs"])
def test_an_example_and_its_first_edit_do_not_wait_for_the_compiler(compiled, name):
    pool, study = SolverService(stored=stored_front), load_study(name)
    assert not pool.watch("one", build_problem(study)).running
    edited = build_problem(study, study.scenario.updated({"max_walk": 240}))
    first = pool.watch("one", edited)
    assert (first.running, len(first.front.plans) > 2) == (True, True)
    assert not any(broken_rules(edited, plan) for plan in first.front.plans)
    until(lambda: pool.watch("one", edited).stage == COMPILING)
    pool.release("one")


def test_the_proof_follows_once_the_code_is_there(compiled):
    pool, problem = SolverService(), build_problem(lane())
    assert pool.watch("one", problem).front.status == "preview"
    compiled.set()
    assert finished(pool, "one", problem).front.status == "proven"


def test_compiling_does_not_use_up_a_programs_time_limit(compiled):
    threading.Timer(0.5, compiled.set).start()
    front = solve(lane(), time_limit=0.1)
    assert compiled.is_set()
    assert [plan.cost for plan in front.plans] == [150, 200]


def test_ctrl_c_does_not_wait_for_the_compiler(compiled):
    front = solve_problem(build_problem(lane()), StopRule(interrupted=lambda: True))
    assert (front.status, bool(front.plans)) == ("partial", True)


def test_no_study_makes_it_compile_again():
    solve(load_study(STUDIES / "small-mixed-waste"))
    solve(load_study("kotka-kerbs"), gap=5)
    for kernel in (anneal, packing_sweeps, subgradient_rounds, find_layouts):
        assert len(compiler._dispatcher(kernel.__wrapped__).signatures) == 1

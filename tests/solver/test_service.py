import threading
import time
from dataclasses import replace
from types import SimpleNamespace

import pytest

from semiloc import load_study, solve
from semiloc.model.problem import build_problem
from semiloc.solver.formulation import milp
from semiloc.solver.proof import prover, schedule
from semiloc.solver.service import job
from semiloc.solver.service import pool as service
from semiloc.solver.service.pool import SolverService
from tests.solver.test_exactness import expected_front
from tests.support import STUDIES, lane


def until(condition):
    """Waits for a state, however slow the machine; the deadline only ends a hung test."""
    deadline = time.monotonic() + 120
    while not (result := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.005)
    return result


def finished(pool, visitor, problem):
    until(lambda: not pool.watch(visitor, problem).running)
    return pool.watch(visitor, problem)


def solver_threads():
    return [thread for thread in threading.enumerate() if thread.name == "semiloc-solver"]


class Endless:
    """Stands in for solves that end only when they are cancelled or let through."""

    def __init__(self, monkeypatch):
        self.running, self.let_through = [], False
        run = schedule.Schedule._run

        def slow(owner, task, limits):
            self.running.append(walk := owner.prover.space.problem.scenario.waste_scale)
            until(lambda: self.let_through or limits.reached())
            self.running.remove(walk)
            run(owner, task, limits)

        monkeypatch.setattr(schedule.Schedule, "_run", slow)
        monkeypatch.setattr(prover, "can_screen", lambda _: False)


@pytest.fixture
def endless(monkeypatch):
    milp.finished_solves.clear()
    solves = Endless(monkeypatch)
    yield solves
    solves.let_through = True
    until(lambda: not solver_threads())


def scaled(waste_scale):
    return build_problem(lane(waste_scale=waste_scale))


def test_a_preview_comes_first_and_the_proof_behind_it(endless):
    pool = SolverService()
    first = pool.watch("one", scaled(1))
    assert (first.running, first.front.status, len(first.front.plans)) == (True, "preview", 2)
    assert not first.front.weights_proven
    assert not any(plan.proven for plan in first.front.plans)
    endless.let_through = True
    last = finished(pool, "one", scaled(1))
    assert (last.front.status, last.progress) == ("proven", 1)
    assert last.version > first.version


def test_an_edit_cancels_stale_work_and_going_back_resumes_it(endless):
    pool = SolverService()
    before = pool.watch("one", scaled(1))
    until(lambda: endless.running == [1, 1])
    pool.watch("one", scaled(0.9))
    until(lambda: endless.running == [0.9, 0.9])
    assert pool.watch("one", scaled(1)).front.plans[0].site_of is before.front.plans[0].site_of
    endless.let_through = True
    assert finished(pool, "one", scaled(1)).front.status == "proven"


def test_a_closed_tab_frees_its_threads(endless):
    pool = SolverService(lease=0.3)
    until(lambda: pool.watch("one", scaled(1)) and endless.running)
    until(lambda: not solver_threads())
    assert not endless.running


def test_the_exit_waits_for_the_solver_even_if_a_daemon_started_it(endless):
    page = threading.Thread(target=SolverService().watch, args=("one", scaled(1)), daemon=True)
    page.start()
    until(lambda: len(endless.running) == 2)
    assert [thread.daemon for thread in solver_threads()] == [False, False]


def test_equal_requests_share_a_job_that_outlives_one_visitor(endless):
    pool = SolverService()
    one, two = pool.watch("one", scaled(1)), pool.watch("two", scaled(1))
    assert one.front.plans[0].site_of is two.front.plans[0].site_of
    pool.release("one")
    endless.let_through = True
    assert finished(pool, "two", scaled(1)).front.status == "proven"


def test_visitors_take_turns_on_a_bounded_pool(endless, monkeypatch):
    monkeypatch.setattr(service, "TURN_SECONDS", 0.02)
    pool, scales, served = SolverService(lease=600), [1, 0.9, 0.8, 0.7], set()
    for scale in scales:
        pool.watch(f"visitor {scale}", scaled(scale))

    def everybody_had_a_turn():
        assert len(solver_threads()) <= service.THREADS
        served.update(endless.running)
        return served == set(scales)

    until(everybody_had_a_turn)


def test_advice_is_not_shared_between_problems_that_merely_fail_alike():
    pool = SolverService()
    for metres in (20, 30):
        advice = finished(pool, "one", build_problem(lane(max_walk=metres))).infeasible
        assert f"within {metres} m" in str(advice)


def test_old_jobs_are_forgotten(monkeypatch):
    monkeypatch.setattr(service, "JOB_BYTES", 1e6)
    pool = SolverService()
    for percent in range(50, 70):
        pool.watch("one", scaled(percent / 100), prove=False)
    assert len(pool._jobs) < 6
    assert not solver_threads()


def assert_gap_holds(front, name):
    for weight in [step / 200 for step in range(201)]:
        optimum = (expected_front(name) @ (weight, 1 - weight)).min()
        plan = front.best_for_weight(weight)
        shown = weight * plan.cost + (1 - weight) * plan.dissatisfaction
        assert shown <= optimum * (1 + front.gap / 100) + 1e-3


def test_a_time_limit_keeps_the_plans_and_bounds_the_gap():
    front = solve(load_study(STUDIES / "town-a"), time_limit=1e-6)
    assert (front.status, front.note) == ("partial", job.OUT_OF_TIME)
    assert_gap_holds(front, "town-a")


@pytest.mark.parametrize("screened", [True, False])
def test_a_solver_failure_keeps_the_plans_and_bounds_the_gap(monkeypatch, screened):
    def breaking(*_):
        raise milp.SolverFailure("out of memory")

    milp.finished_solves.clear()
    monkeypatch.setattr(milp.IntegerProgram, "_call_pulp", breaking)
    monkeypatch.setattr(prover, "can_screen", lambda _: screened)
    with pytest.raises(RuntimeError, match="out of memory") as failure:
        solve(load_study(STUDIES / "small-mixed-waste"))
    front = failure.value.front
    assert front.status == "partial"
    assert "out of memory" in front.note
    assert_gap_holds(front, "small-mixed-waste")


def test_a_long_proof_tells_its_gap_on_the_way(monkeypatch):
    monkeypatch.setattr(prover, "can_screen", lambda _: False)
    pool, problem = SolverService(), build_problem(load_study(STUDIES / "town-a"))
    first = pool.watch("one", problem)
    snapshot = until(lambda: (now := pool.watch("one", problem)).gap < 3 and now)
    pool.release("one")
    assert first.gap > snapshot.gap > 0
    assert snapshot.running
    assert_gap_holds(replace(snapshot.front, gap=snapshot.gap), "town-a")


@pytest.mark.parametrize("name", ["town-b", "town-wide", "small-mixed-waste"])
def test_a_gap_ends_the_solve_as_soon_as_it_is_proven(monkeypatch, name):
    monkeypatch.setattr(prover, "can_screen", lambda _: False)
    front = solve(load_study(STUDIES / name), gap=12)
    assert (front.status, front.note, front.gap <= 12) == ("partial", job.CLOSE_ENOUGH, True)
    assert_gap_holds(front, name)


def test_the_explorer_ends_a_hopeless_proof_with_its_gap():
    problem = build_problem(load_study("kotka-kerbs"))
    last = finished(SolverService(job.StopRule(unprovable_seconds=0.5)), "one", problem)
    assert (last.is_provable, last.front.status, last.failure) == (
        False,
        "partial",
        job.OUT_OF_TIME,
    )
    assert last.front.gap > 0


def test_a_search_without_a_limit_ends_when_its_visitor_leaves():
    pool, problem = SolverService(lease=600), build_problem(load_study("kotka-kerbs"))
    until(lambda: pool.watch("one", problem).gap < 20)
    pool.release("one")
    until(lambda: not solver_threads())
    assert pool.watch("one", problem, prove=False).front.status == "preview"


def test_a_plan_marked_proven_on_the_way_is_on_the_final_front():
    marked = set()

    def note(front, _share):
        marked.update((p.cost, p.dissatisfaction) for p in front.plans if p.proven)

    front = solve(load_study(STUDIES / "small-mixed-waste"), on_progress=note)
    assert marked == {(plan.cost, plan.dissatisfaction) for plan in front.plans}


def test_on_a_crowded_server_the_last_plans_come_first_and_the_search_follows(endless, monkeypatch):
    pool, searchers = SolverService(quiet=600), []
    pool.watch("one", build_problem(lane(closed=["West"])))
    pool.watch("two", scaled(0.9))
    monkeypatch.setattr(
        schedule.Schedule, "preview", lambda *_: searchers.append(threading.current_thread().name)
    )
    assert pool.watch("one", scaled(1)).front.plans
    endless.let_through, pool._quiet_until = True, 0
    assert [plan.cost for plan in finished(pool, "one", scaled(1)).front.plans] == [150, 200]
    assert searchers == ["semiloc-solver"]


@pytest.mark.usefixtures("endless")
def test_the_last_plans_are_the_first_answer_after_the_lease_and_an_added_site(monkeypatch):
    study, pool, searchers = load_study("alta"), SolverService(lease=0), []
    known, first = pool.watch("one", build_problem(study)).front.plans, study.sites[0]
    wider = build_problem(replace(study, sites=(*study.sites, replace(first, id="New"))))
    pool.watch("two", scaled(1))  # drops the expired watch, and has no say in the other's plans
    pool._lease = 600
    monkeypatch.setattr(
        schedule.Schedule, "preview", lambda *_: searchers.append(threading.current_thread().name)
    )
    front = pool.watch("one", wider, adapt_first=True).front
    until(lambda: searchers)
    pool.release("one")
    assert searchers == ["semiloc-solver"]
    assert len(known) > 20
    assert all(front.best_within(p.cost).dissatisfaction <= p.dissatisfaction for p in known)


def test_a_pause_holds_the_search_but_never_twice_running(monkeypatch):
    now, slept = [100.0], []
    monkeypatch.setattr(
        service, "time", SimpleNamespace(monotonic=lambda: now[0], sleep=slept.append)
    )
    pool, work = SolverService(quiet=1), job.Job(scaled(1), job.StopRule())
    for now[0] in (100, 100.75, 101.5, 102.5):
        pool.pause()
        pool._should_yield(work, now[0])
    assert slept == [1, 0.25, 1]

"""What a user gets when numba does not work, or when a worker fails."""

import json
import os
import subprocess
import sys
import threading

import pytest

from semiloc import load_study, save_study, solve
from semiloc.cli import main
from semiloc.model.problem import build_problem
from semiloc.solver import compiler
from semiloc.solver.formulation import milp
from semiloc.solver.formulation.space import SearchSpace
from semiloc.solver.proof import prover, schedule
from semiloc.solver.proof.evidence import Evidence
from semiloc.solver.search import searcher, tactics
from semiloc.solver.search.archive import Archive
from semiloc.solver.service.pool import SolverService
from tests.solver.brute_force import random_study
from tests.solver.test_exactness import SEEDS, points, truth
from tests.solver.test_service import finished, solver_threads, until
from tests.support import ROOT, STUDIES, lane

OPTIONS = [[], ["--preview"], ["--weight", "0.5"], ["--time-limit", "600"]]
SMALL = str(STUDIES / "small-rules")


def raising(error):
    def fail(*_, **__):
        raise error

    return fail


@pytest.fixture
def cold(monkeypatch):
    """A compiler that has loaded nothing yet."""
    for name in ("ready", "failed", "_cache_checked"):
        monkeypatch.setattr(compiler, name, threading.Event())
    yield
    until(lambda: not solver_threads())


@pytest.fixture
def plain(cold):
    for event in (compiler.failed, compiler.ready, compiler._cache_checked):
        event.set()


@pytest.mark.parametrize("error", ["ImportError", "OSError"])
def test_the_command_warns_and_proves_the_front_if_numba_cannot_be_imported(tmp_path, error):
    (tmp_path / "numba.py").write_text(f"raise {error}('no llvmlite')")
    save_study(lane(), tmp_path / "lane")
    ran = subprocess.run(
        [sys.executable, "-m", "semiloc", "solve", tmp_path / "lane", "--json"],
        env=os.environ | {"PYTHONPATH": os.pathsep.join([str(tmp_path), str(ROOT)])},
        capture_output=True,
        text=True,
        check=True,
    )
    result = json.loads(ran.stdout)
    assert (result["status"], [plan["cost"] for plan in result["plans"]]) == ("proven", [150, 200])
    assert f"{error}('no llvmlite')" in ran.stderr
    assert "Traceback" not in ran.stderr


@pytest.mark.usefixtures("cold")
@pytest.mark.parametrize(("status", "cause"), [(1, "cannot type"), (-9, "died with status -9")])
def test_plain_python_takes_over_if_compiling_fails(monkeypatch, caplog, status, cause):
    monkeypatch.setattr(compiler, "_load_cached", lambda _: False)
    monkeypatch.setattr(compiler.subprocess, "call", lambda *_, **__: status)
    monkeypatch.setattr(compiler, "_dispatcher", raising(TypeError("cannot type")))
    loader = threading.Thread(target=compiler._load, args=(lambda: compiler._dispatcher(None),))
    loader.start()
    loader.join()
    assert cause in caplog.text
    assert [plan.cost for plan in solve(lane()).plans] == [150, 200]


@pytest.mark.usefixtures("plain")
def test_fronts_are_exact_without_numba():
    for seed in list(filter(truth, SEEDS))[:3]:
        front = solve(random_study(seed))
        assert front.status == "proven"
        assert points(front).ravel() == pytest.approx(sum(truth(seed), ()), abs=1e-4)


@pytest.mark.usefixtures("plain")
def test_the_explorer_answers_without_numba():
    pool, problem = SolverService(), build_problem(lane())
    assert pool.watch("one", problem).front.plans
    assert finished(pool, "one", problem).front.status == "proven"


@pytest.mark.usefixtures("plain")
def test_a_town_gets_plans_within_a_time_limit_without_numba():
    front = solve(load_study("kotka-kerbs"), time_limit=0.1)
    assert (front.status, bool(front.plans)) == ("partial", True)


@pytest.mark.parametrize("options", OPTIONS)
def test_a_kernel_that_raises_is_an_error_with_no_output(monkeypatch, capsys, caplog, options):
    monkeypatch.setattr(searcher, "anneal", raising(ZeroDivisionError("in a kernel")))
    assert main(["solve", SMALL, "--json", *options]) == 4
    printed = capsys.readouterr()
    assert (printed.out, caplog.text) == ("", "")
    assert "ZeroDivisionError('in a kernel')" in printed.err


@pytest.mark.parametrize("options", OPTIONS)
@pytest.mark.parametrize("error", [MemoryError, SystemExit])
def test_plans_found_before_a_failure_are_printed_unproven(monkeypatch, capsys, options, error):
    monkeypatch.setattr(schedule, "screen_open_sites", raising(error()))
    assert main(["solve", SMALL, "--json", *options]) == 4
    printed = capsys.readouterr()
    result = json.loads(printed.out)
    assert (result["status"], {plan["proven"] for plan in result["plans"]}) == ("partial", {False})
    assert error.__name__ in printed.err


@pytest.mark.parametrize(
    ("owner", "name"),
    [(SearchSpace, "of"), (prover, "screen"), (schedule.Schedule, "take"), (Evidence, "front")],
)
def test_a_program_gets_an_exception_wherever_the_solver_fails(monkeypatch, owner, name):
    monkeypatch.setattr(owner, name, raising(cause := MemoryError()))
    with pytest.raises(RuntimeError, match="out of memory") as failure:
        solve(lane())
    assert (failure.value.__cause__, failure.value.front.status) == (cause, "partial")


def test_a_thread_that_cannot_start_is_a_failure_of_the_solver(monkeypatch, capsys):
    monkeypatch.setattr(threading.Thread, "start", raising(RuntimeError("can't start new thread")))
    assert main(["solve", SMALL]) == 4
    assert "can't start new thread" in capsys.readouterr().err


def test_a_screen_that_failed_does_not_count_as_complete(monkeypatch):
    def failing(_archive):
        yield []
        raise MemoryError

    monkeypatch.setattr(prover, "screen", failing)
    tactics.greedy_plans(archive := Archive(SearchSpace.of(build_problem(lane()))))
    steps = prover.Prover(evidence := Evidence(archive))
    for _ in range(2):
        with pytest.raises(MemoryError):
            steps.screen_on(milp.NO_LIMITS)
    assert evidence.front()[0].status != "proven"

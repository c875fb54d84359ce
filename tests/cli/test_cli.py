import json
import signal
import subprocess
import sys

import pytest
from tqdm import tqdm

from semiloc import save_study
from semiloc.cli.commands import main
from semiloc.cli.solving import HOW_TO_STOP
from semiloc.solver.proof import prover
from tests.support import ROOT, STUDIES, lane


@pytest.fixture
def study(tmp_path):
    save_study(lane(), tmp_path / "lane")
    return str(tmp_path / "lane")


def solved(capsys, *words):
    assert main(["solve", *words, "--json"]) == 0
    return json.loads(capsys.readouterr().out)


def scenario(tmp_path, text):
    (tmp_path / "scenario.toml").write_text(text)
    return str(tmp_path / "scenario.toml")


def test_json_follows_the_contract(capsys, study):
    result = solved(capsys, study)
    assert (result["status"], "gap" in result) == ("proven", False)
    assert result["plans"][0] == {
        "cost": 150,
        "dissatisfaction": 310,
        "average_walk": 66.67,
        "within_target": pytest.approx(100 * 50 / 60),
        "meets_target_share": None,
        "sent_past_nearest": 0,
        "overflowing_if_nearest": [],
        "spare_waste": 0,
        "proven": True,
        "weight_range": [pytest.approx(100 * 60 / 110), 100],
        "l1": 24,
        "l2": 24,
        "linf": 24,
        "facilities": {"East": {"large": 1}},
        "assignment": {"A": "East", "B": "East", "C": "East"},
    }


def test_a_plan_says_whom_it_sends_past_and_whether_it_meets_the_share(capsys, study, tmp_path):
    file = scenario(tmp_path, "target_share = 90\ntarget_walk = 60")
    plans = solved(capsys, study, "--scenario", file)["plans"]
    assert [plan["meets_target_share"] for plan in plans] == [False, False]
    assert (plans[1]["sent_past_nearest"], plans[1]["overflowing_if_nearest"]) == (20, ["East"])
    assert main(["solve", study, "--scenario", file]) == 0
    printed = capsys.readouterr()
    assert "meets target_share" in printed.out and "sent past nearest" in printed.out
    assert 'goal = "target"' in printed.err


def test_a_goal_is_printed_in_its_own_terms(capsys, study, tmp_path):
    (file := tmp_path / "goal.toml").write_text(
        'goal = "target"\ntarget_walk = 60\nstep_free = true'
    )
    assert main(["solve", study, "--scenario", str(file)]) == 0
    printed = capsys.readouterr()
    assert "within 60 m" in printed.out and "83.3%" in printed.out
    assert "step_free has no effect" in printed.err


def test_a_weight_gives_one_plan_with_its_range_on_the_whole_front(capsys, study):
    assert solved(capsys, study, "--weight", "0.5")["plans"] == solved(capsys, study)["plans"][1:]


@pytest.mark.parametrize("path", [[], ["--preview"], ["--weight", "1"], ["--time-limit", "900"]])
def test_a_scenario_file_holds_on_every_path(capsys, study, tmp_path, path):
    file = scenario(tmp_path, 'open = ["West"]\nclosed = ["East"]\ncosts = {large = 149.99}')
    (plan,) = solved(capsys, study, "--scenario", file, *path)["plans"]
    assert (plan["cost"], plan["facilities"]) == (149.99, {"West": {"large": 1}})


def test_a_partial_result_has_a_gap(capsys):
    result = solved(capsys, str(STUDIES / "town-a"), "--time-limit", "0.000001")
    assert result["status"] == "partial"
    assert result["gap"] > 0


@pytest.mark.parametrize("path", [[], ["--weight", "0.5"]])
def test_ctrl_c_prints_the_plans_so_far(capsys, monkeypatch, path):
    def start_and_interrupt(self, archive):
        start(self, archive)
        signal.raise_signal(signal.SIGINT)

    start, handler = prover.Prover.__init__, signal.getsignal(signal.SIGINT)
    monkeypatch.setattr(prover.Prover, "__init__", start_and_interrupt)
    assert main(["solve", str(STUDIES / "town-wide"), "--json", *path]) == 0
    printed = capsys.readouterr()
    result = json.loads(printed.out)
    assert (result["status"], "interrupted" in printed.err) == ("partial", True)
    assert result["plans"] and result["gap"] > 0
    assert signal.getsignal(signal.SIGINT) is handler


@pytest.mark.parametrize("path", [[], ["--weight", "0.3"]])
def test_a_gap_ends_a_solve_that_has_no_time_limit(capsys, path):
    result = solved(capsys, "kotka-kerbs", "--gap", "8", *path)
    assert (result["status"], 0 < result["gap"] <= 8) == ("partial", True)


def test_a_gap_of_0_still_ends(capsys, study):
    result = solved(capsys, study, "--gap", "0")
    assert [plan["cost"] for plan in result["plans"]] == [150, 200]
    assert result.get("gap", 0) == 0


def test_a_solve_that_may_never_end_says_how_to_stop(capsys, monkeypatch):
    def follow_the_advice(text, **_):
        if text == HOW_TO_STOP:
            signal.raise_signal(signal.SIGINT)

    monkeypatch.setattr(tqdm, "write", staticmethod(follow_the_advice))
    result = solved(capsys, "kotka-kerbs")
    assert (result["status"], bool(result["plans"])) == ("partial", True)


def test_the_table_says_what_is_synthetic_and_what_is_unproven(capsys, study):
    assert main(["solve", study, "--preview"]) == 0
    printed = capsys.readouterr().out
    assert all(words in printed for words in ["synthetic", "not proven", "provisional", "310.00"])


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["nowhere"], "nowhere"),
        (["alta", "--weight", "2"], "between 0 and 1"),
        (["alta", "--time-limit", "nan"], "time limit"),
        (["alta", "--gap", "-1"], "the gap must be a percentage"),
    ],
)
def test_bad_input_exits_with_2(capsys, words, cause):
    assert main(["solve", *words]) == 2
    assert cause in capsys.readouterr().err


@pytest.mark.parametrize("path", [[], ["--preview"], ["--weight", "0.5"]])
def test_no_feasible_plan_exits_with_3_and_a_fix(capsys, study, tmp_path, path):
    assert main(["solve", study, "--scenario", scenario(tmp_path, "max_walk = 59"), *path]) == 3
    printed = capsys.readouterr()
    assert (printed.out, "Raise the longest walk to 60 m" in printed.err) == ("", True)


def test_the_module_prints_distances(study):
    command = [sys.executable, "-m", "semiloc", "distances", study]
    printed = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True).stdout
    assert printed.splitlines()[:2] == ["sector,site,street_m,walk_m", "A,West,10,10"]

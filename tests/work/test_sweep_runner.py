import time
from dataclasses import replace
from types import SimpleNamespace

from semiloc.analysis.certainty import Sweep, price_steps, restored_label, walk_steps, waste_steps
from semiloc.core.messages import Message
from semiloc.model.front import Front
from semiloc.model.problem import build_problem
from semiloc.solver.service.pool import SolverService
from semiloc.text.languages import in_language
from semiloc.text.translation import translate
from semiloc.work.chunks import unpack_work
from semiloc.work.document import SavedStep
from semiloc.work.state import Notebook, Work
from semiloc.work.sweep_runner import CHANNEL, advance_sweep, cancel_sweep
from semiloc.work.workshop_file import read_workshop, workshop_zip
from tests.analysis.lane_plans import east_only
from tests.languages.pseudo import CODE, pseudo_on_offer
from tests.network.towns import grid_town
from tests.support import lane
from tests.work.samples import contents
from tests.work.test_chunks import stored


def sweep_of(study, steps, prove):
    return Sweep("Anything", study.scenario, "", tuple(steps), prove)


def completed(study, steps):
    sweep, service = sweep_of(study, steps, prove=True), SolverService()
    while sweep.current:
        advance_sweep(sweep, study, {}, service, "visitor")
        time.sleep(0.005)
    assert sweep.progress == 1
    return sweep.steps


def points(step):
    return [(plan.cost, plan.dissatisfaction) for plan in step.plans]


class EndlessService:
    """Previews the given plans, and never finishes a proof."""

    def __init__(self, *plans):
        self.front, self.calls = Front(plans, "preview"), []

    def watch(self, visitor, problem, *, channel, prove):
        self.calls.append((channel, problem.scenario.max_walk, prove))
        return SimpleNamespace(
            front=self.front, running=prove, progress=0.5, infeasible=None, failure=None
        )

    def release(self, visitor, channel):
        self.calls.append((channel, "released"))


def test_a_sweep_over_the_longest_walk():
    # B needs 60 m. At 60 m it must use East, which then needs the large bin beside C.
    too_short, tight, loose = completed(lane(), walk_steps(lane().scenario, [50, 60, 160]))
    assert (too_short.label, too_short.proof_status, too_short.plans) == ("50 m", "infeasible", ())
    assert "B" in " ".join(too_short.obstacles)
    assert (tight.proof_status, points(tight)) == ("proven", [(250, 250)])
    assert points(loose) == [(150, 310), (200, 250)]


def test_a_sweep_is_saved_in_english_and_read_in_any_language():
    with pseudo_on_offer(), in_language(CODE):
        (step,) = completed(lane(), walk_steps(lane().scenario, [50.5]))
        restored = SavedStep.of(step).restored()
        assert restored.obstacles[0].startswith("No usable site")
        assert "No usable site" not in translate(step.reasons[0])
        assert translate(restored_label(str(restored.label))) == "50,5 ｍ"


def test_waste_grows_from_the_scenarios_own_amount():
    # 720 L need both sites, and C's 360 L the large bin; 1,260 L exceed two large bins.
    study = lane(waste_scale=0.6)
    grown, flooded = completed(study, waste_steps(study.scenario, [100, 250]))
    assert (grown.label, points(grown)) == ("+100%", [(250, 250)])
    assert flooded.proof_status == "infeasible"


def test_only_the_named_prices_rise():
    # A large bin at 225 loses to two small ones at the scenario's 90 each.
    study = replace(lane(costs={"small": 90}), classes={"truck": 1000})
    steps = price_steps(study, study.scenario, [0, 50], ["large"], ["truck"])
    now, dearer = completed(study, steps)
    assert (now.label, points(now)) == ("As now", [(150, 310), (180, 250)])
    assert points(dearer) == [(180, 250)]
    assert dearer.scenario.class_costs == {"truck": 1500}


def test_previews_come_first_and_cancelling_keeps_them_as_previews():
    service = EndlessService(east_only(build_problem(lane())))
    sweep = sweep_of(lane(), walk_steps(lane().scenario, [200, 300]), prove=True)
    progress = []
    for _ in range(3):
        advance_sweep(sweep, lane(), {}, service, "visitor")
        progress.append(sweep.progress)
    cancel_sweep(sweep, service, "visitor")
    advance_sweep(sweep, lane(), {}, service, "visitor")
    assert progress == [1 / 8, 2 / 8, 3.5 / 8]
    assert service.calls == [
        (CHANNEL, 200, False),
        (CHANNEL, 300, False),
        (CHANNEL, 200, True),
        (CHANNEL, "released"),
    ]
    assert [step.proof_status for step in sweep.steps] == ["preview", "preview"]


def test_a_preview_without_plans_asks_the_solver_and_claims_nothing():
    service = EndlessService()
    sweep = sweep_of(lane(), walk_steps(lane().scenario, [200]), prove=False)
    for _ in range(2):
        advance_sweep(sweep, lane(), {}, service, "visitor")
    assert service.calls[-1] == (CHANNEL, 200, True)
    assert sweep.current.proof_status == "unsolved"


def test_a_step_with_too_many_pairs_in_reach_says_so(monkeypatch):
    monkeypatch.setattr("semiloc.network.street_ways.MAX_PAIRS", 10)
    study = grid_town(2)
    (step,) = completed(study, walk_steps(study.scenario, [400]))
    assert step.proof_status == "unsolved"
    assert "max_walk" in step.failure


def test_a_workshop_with_an_infeasible_and_a_failed_step_saves_and_reopens(monkeypatch):
    (infeasible,) = completed(lane(), walk_steps(lane().scenario, [50]))
    with monkeypatch.context() as patch:
        patch.setattr("semiloc.network.street_ways.MAX_PAIRS", 10)
        (failed,) = completed(grid_town(2), walk_steps(lane().scenario, [401]))
    assert infeasible.obstacles and failed.failure
    text = Message("{walk} m", walk=60)
    in_messages = replace(failed, label=text, obstacles=(text,), failure=text)
    sweep = Sweep(
        Message("Longest walk"), lane().scenario, "", (infeasible, failed, in_messages), True
    )
    work = replace(Work.on(lane()), notebook=Notebook(sweep=sweep))
    assert contents(read_workshop({"w.zip": workshop_zip(work)}).work) == contents(work)
    assert contents(unpack_work(*stored(work))[0]) == contents(work)

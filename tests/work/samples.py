"""A workshop on the lane, whose figures are in tests/analysis/lane_plans.py."""

from dataclasses import replace

from semiloc.analysis.certainty import Sweep, SweepPlan, SweepStep
from semiloc.analysis.groups import Group
from semiloc.model.front import Choice
from semiloc.model.plan import PlanRecord
from semiloc.work.state import Notebook, Pin, Work
from tests.support import lane

EAST_ONLY = PlanRecord(150, 310, {"East": {"large": 1}}, dict.fromkeys("ABC", "East"))
TWO_SMALL = PlanRecord(
    200, 250, {"West": {"small": 1}, "East": {"small": 1}}, {"A": "West", "B": "West", "C": "East"}
)


def workshop():
    study, scenario = lane(), lane(max_walk=170).scenario
    steps = (
        SweepStep(
            "50 m", lane(max_walk=50).scenario, (), "preview", ("B is too far",), None, True, True
        ),
        SweepStep(
            "170 m",
            scenario,
            (SweepPlan(150, 310, True, ("East",)),),
            "proven",
            (),
            None,
            True,
            True,
        ),
    )
    notebook = Notebook(
        {"Só *este*": Pin(lane(closed=["West"]).scenario, EAST_ONLY)},
        {1: Group("=Shops", "weight", 10), 2: Group("Côuncil", "budget", 180.5)},
        Sweep("Longest walk", scenario, "0123", steps, prove=True),
    )
    return Work(
        study, None, scenario, {"West": {"large": 1}}, Choice("weight", 40), TWO_SMALL, notebook
    )


def contents(work):
    """All that must be saved, in a form that compares."""
    notes, sweep = work.notebook, work.notebook.sweep
    swept = sweep and (sweep.subject, sweep.base, sweep.basis, sweep.prove, sweep.cancelled)
    steps = sweep and [vars(step) | {"reasons": ()} for step in sweep.steps]
    return vars(replace(work, notebook=None)), notes.pins, notes.groups, swept, steps

"""The places around a container or a home, each with what a click on it would do."""

from dataclasses import dataclass

import numpy as np

from semiloc.analysis.kerbs import kerbs_of, spots_around
from semiloc.arrays import Floats
from semiloc.display.changes import cost_change, local_walk_change, score_change
from semiloc.display.places import how_far
from semiloc.errors import InputError
from semiloc.network.street_lines import street_lines
from semiloc.plan import Plan
from semiloc.plan_record import PlanRecord, recheck
from semiloc.problem import Problem
from semiloc.solver.editing.editor import PlanEditor, EditRefusal
from semiloc.study import Position
from semiloc.ui.explore.hand_edits import refusal_text
from semiloc.ui.session import session_memo
from semiloc.ui.shown import Result
from semiloc.ui.visit import Visit
from semiloc.work.added_sites import sites_at

KERBS_M, SPOTS_M = 110, 65
MAX_KERBS = 50


@dataclass(frozen=True)
class KerbOption:
    target: str | Position  # a candidate's id, or a spot where there is none yet
    where: str  # such as "30 m north"
    is_possible: bool | None = None  # `None` until it is tried
    price: tuple[str, ...] = ()  # in money, metres and the goal's terms; or why it is not possible
    dearer: float = 0.0
    worse: float = 0.0


def options_around(
    visit: Visit, result: Result, source: int | None, place: Floats
) -> list[KerbOption]:
    """For moving the containers of `source` or, without one, for adding some. The nearest first."""
    made_from = (result.problem, visit.work.plan, source, tuple(place))
    return session_memo("options", made_from, lambda: _options(visit, result, source, place))


def _options(visit: Visit, result: Result, source: int | None, place: Floats) -> list[KerbOption]:
    study, problem, kerbs = result.study, result.problem, kerbs_of(result.study)
    gaps, is_free = kerbs.gaps(place), ~result.plan.is_open & (problem.max_facilities > 0)
    near = [s for s in np.argsort(gaps).tolist() if is_free[s] and gaps[s] <= KERBS_M][:MAX_KERBS]
    pricer = _Pricer(problem, result.plan, source, study.currency)
    found = [
        (gaps[site], pricer.option(study.sites[site].id, site, kerbs.xy[site] - place))
        for site in near
    ]
    spots = spots_around(study, place, SPOTS_M, problem.scenario.closed)
    # Measuring the walks to a spot takes too long in a town, which has its kerbs to show.
    wider = _with_spots(visit, result, source, spots) if spots and not kerbs.are_dense else None
    for site, spot in enumerate(spots, len(study.sites)):
        offset = street_lines(study).plane.to_metres(spot) - place
        option = wider.option(spot, site, offset) if wider else KerbOption(spot, how_far(offset))
        found.append((np.hypot(*offset), option))
    return [option for _, option in sorted(found, key=lambda each: each[0])]


class _Pricer:
    def __init__(self, problem: Problem, plan: Plan, source: int | None, currency: str) -> None:
        self._problem, self._plan, self._source, self._currency = problem, plan, source, currency
        self._editor = PlanEditor(problem, plan)

    def option(self, target: str | Position, site: int, offset: Floats) -> KerbOption:
        problem, before = self._problem, self._plan
        after = self._editor.change(self._source, site)
        if isinstance(after, EditRefusal):
            return KerbOption(target, how_far(offset), False, (refusal_text(after, problem),))
        price = (
            cost_change(before, after, self._currency),
            local_walk_change(problem, before, after),
            score_change(problem, before, after),
        )
        worse = after.dissatisfaction - before.dissatisfaction
        return KerbOption(target, how_far(offset), True, price, after.cost - before.cost, worse)


def _with_spots(
    visit: Visit, result: Result, source: int | None, spots: list[Position]
) -> _Pricer | None:
    try:
        problem = visit.problem_with(sites_at(result.study, spots))
    except InputError:  # at the limits of a study
        return None
    plan = recheck(PlanRecord.of(result.plan), problem).plan
    return _Pricer(problem, plan, source, result.study.currency) if plan else None

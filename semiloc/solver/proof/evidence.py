"""What has been proven about a problem so far, and the gap that remains."""

import math
import threading
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from semiloc.core.arrays import Bools
from semiloc.model.front import Front
from semiloc.model.plan import Plan
from semiloc.model.tradeoffs import Point, edge_weights, lower_hull
from semiloc.solver.proof.screen import CandidateLayout
from semiloc.solver.search.archive import Archive, Staircase, just_below


def best_value(points: Sequence[Point], weight: float) -> float:
    return min(weight * cost + (1 - weight) * score for cost, score in points)


def gaps(
    points: Sequence[Point], bounds: Mapping[float, float], also: Sequence[float] = ()
) -> dict[float, float]:
    """Return the gap in percent at every weight where it can peak, and `also` at some others.

    `bounds` are proven lower bounds on the optimum at some weights, 0 and 1 among them. The
    optimum is concave in the weight, so the chord between two bounds is a bound too.
    """
    negated = sorted((weight, -bound) for weight, bound in bounds.items())
    known, floors = np.array([negated[n] for n in lower_hull(negated)]).T
    weights = np.array([*known, *edge_weights(points), *also])
    floor = -np.interp(weights, known, floors)
    value = (np.array(points) @ (weights, 1 - weights)).min(axis=0)
    nearest_zero = np.where(floor * value <= 0, 0, np.minimum(abs(floor), abs(value)))
    with np.errstate(divide="ignore", invalid="ignore"):
        percent = 100 * (value - floor) / nearest_zero
    percent[value - floor <= 1e-9 * np.maximum(abs(value), 1)] = 0
    return dict(zip(weights.tolist(), percent.tolist(), strict=True))


class Evidence:
    """Collects bounds. The front is complete once every corner of its staircase is proven empty."""

    def __init__(self, archive: Archive) -> None:
        self.archive = archive
        self.lock = threading.RLock()  # hold it to read or to write
        space = archive.space
        self.candidates: list[CandidateLayout] = []
        self.candidates_complete = False
        self.settled_weights: set[float] = set()  # those whose optimum is in the archive
        self._weight_bounds = {0.0: space.score_range[0], 1.0: space.least_cost}
        # By budget, a lower bound on the dissatisfaction of the plans within it.
        self._floors = {
            math.inf: space.score_range[0],
            space.least_cost - space.cost_step: math.inf,
        }

    @property
    def points(self) -> list[Point]:
        return [(plan.cost, plan.dissatisfaction) for plan in self.archive.plans]

    def note_floor(self, budget: float, bound: float) -> None:
        self._floors[budget] = max(bound, self._floors.get(budget, -math.inf))

    def note_weight(self, weight: float, bound: float, *, settled: bool = False) -> None:
        if settled:
            self.settled_weights.add(weight)
            bound = best_value(self.points, weight)
        with self.lock:
            if bound > self._weight_bounds.get(weight, -math.inf):
                self._weight_bounds[weight] = bound
        if settled and weight == 0:
            self.note_floor(math.inf, bound)
        if settled and weight == 1:
            self.note_floor(bound - self.archive.space.cost_step, math.inf)

    def live_candidates(self) -> list[CandidateLayout]:
        """Return the candidates, after dropping those that newer plans have ruled out."""
        targets = self.archive.stairs.target([candidate.cost for candidate in self.candidates])
        self.candidates = [c for c, t in zip(self.candidates, targets, strict=True) if c.bound < t]
        return self.candidates

    def open_corners(self, plans: tuple[Plan, ...]) -> Bools:
        stairs = Staircase.under(self.archive.space, plans)
        budgets, targets = stairs.budgets, stairs.targets
        slack = self.archive.space.cost_step / 4
        within, floors = np.array(list(self._floors.items())).T
        is_open = ~((budgets[:, None] <= within + slack) & (targets[:, None] <= floors)).any(axis=1)
        if self.candidates_complete:
            costs, bounds = np.array([(c.cost, c.bound) for c in self.candidates]).reshape(-1, 2).T
            could_fill = (costs <= budgets[:, None] + slack) & (bounds < targets[:, None])
            is_open &= could_fill.any(axis=1)
        return np.asarray(is_open)

    def _marked(self, plans: tuple[Plan, ...], open_corners: Bools) -> tuple[Plan, ...]:
        """Mark a plan as proven if the corners beside it are empty, or it is best for a weight."""
        proven = ~(open_corners[:-1] | open_corners[1:])
        points = np.array([(plan.cost, plan.dissatisfaction) for plan in plans]).reshape(-1, 2)
        for weight in self.settled_weights - {0.0, 1.0}:
            proven |= just_below(points @ (weight, 1 - weight)) <= self._weight_bounds[weight]
        return tuple(
            replace(p, proven=flag) for p, flag in zip(plans, proven.tolist(), strict=True)
        )

    def unsettled_weights(self, plans: tuple[Plan, ...]) -> list[float]:
        """Return the weights of the two ends and of the hull's edges that still lack a proof."""
        points = [(plan.cost, plan.dissatisfaction) for plan in plans]
        weights = [1.0, 0.0, *(edge_weights(points) if points else ())]
        return [weight for weight in weights if weight not in self.settled_weights]

    def gaps(self, *also: float) -> dict[float, float]:
        points, bounds = self.points, dict(self._weight_bounds)
        if self.candidates_complete:  # every plan is at best a known one or a candidate's bound
            best_cases = np.array([*points, *((c.cost, c.bound) for c in self.candidates)])
            for weight in (0.0, 1.0, *edge_weights(points), *also):
                bound = float((best_cases @ (weight, 1 - weight)).min())
                bounds[weight] = max(bound, bounds.get(weight, -math.inf))
        return gaps(points, bounds, also)

    def gap(self, weight: float | None = None) -> float | None:
        """Return the gap in percent, at one weight or the worst; `None` if it is unbounded."""
        if not self.archive.plans:
            return None
        gap = max(self.gaps().values()) if weight is None else self.gaps(weight)[weight]
        return gap if math.isfinite(gap) else None

    def front(self) -> tuple[Front, float]:
        """Return the plans with their proof marks, and the share of the proof that is done."""
        plans = self.archive.plans
        open_corners = self.open_corners(plans)
        marked = self._marked(plans, open_corners)
        complete = bool(plans) and not open_corners.any()
        weights = complete or not self.unsettled_weights(plans)
        share = sum(plan.proven for plan in marked) / max(len(plans), 1)
        return Front(marked, "proven" if complete else "preview", weights_proven=weights), share

"""The order of a proof: tasks that can run side by side, stop and resume."""

import math
from collections import Counter
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from semiloc.solver.milp import Limits
from semiloc.solver.prover import Prover
from semiloc.solver.scouting import scouting_weights
from semiloc.solver.staircase import Staircase
from semiloc.tradeoffs import lower_hull

SCREEN_HEAD_START = 8  # seconds; past them the screen shares the threads with the weighted sums
EXPLORING_AFTER = 3  # seconds of screening
SLICE_SECONDS = 8  # a solve that runs out gets three times as long when its turn returns
SCOUTING_SECONDS = 36
MOST_PAIRS_WHOLE = 4000  # in reach; with more, the solver is slow to find a first plan
GOOD_GAP = 0.5  # percent; below it, scouting gives way to proving
EXPLORED_PLANS, PACKED_NEIGHBOURS = 4, 40
NEAR = 3  # plans on either side of the chosen one

SEARCHING = "Looking for better plans"
FIRST = "Looking for a first plan"
SCOUTING = "Narrowing down the best plans"
SCREENING = "Ruling out plans that cannot be efficient"
ENDS = "Proving the cheapest and the most satisfying plan"
SUPPORTED = "Proving the best plan for each weight"
NEARBY = "Proving the plans around the chosen one"
REST = "Proving the remaining plans"
_URGENCY = {SCREENING: 0.5, ENDS: 1, SUPPORTED: 2, NEARBY: 3, REST: 4}


@dataclass(frozen=True)
class Task:
    key: Hashable
    stage: str
    run: Callable[[Limits], None]
    order: tuple[float, ...] = ()  # within its stage, lowest first
    seconds: float = SLICE_SECONDS


class Proof:
    """Small problems are screened down to a few layouts, each settled by the solver. Others go
    to the solver whole: weighted sums for the supported plans, then the constraint method.
    """

    def __init__(self, prover: Prover) -> None:
        self.prover, self.evidence = prover, prover.evidence
        self._busy: set[Hashable] = set()
        self._timeouts: Counter[Hashable] = Counter()
        self._weights: list[float] = []

    def take(self, focus: float | None = None, *, hurry: bool = False) -> Task | None:
        """The most urgent task that nobody is running; it must be run.

        In a `hurry`, bounds for the gap come before proofs.
        """
        with self.prover.lock:
            free = (task for task in self._tasks(focus, hurry) if task.key not in self._busy)
            task = min(free, key=self._rank, default=None)
            if task is None:
                return None
            self._busy.add(task.key)
        return replace(task, run=partial(self._run, task))

    def _rank(self, task: Task) -> tuple[float, ...]:
        return (_URGENCY.get(task.stage, 0) + self._timeouts[task.key], *task.order)

    def _run(self, task: Task, limits: Limits) -> None:
        allowed = limits.within(task.seconds * 3 ** self._timeouts[task.key])
        try:
            task.run(allowed)
        finally:
            with self.prover.lock:
                self._busy.remove(task.key)
                if allowed.seconds_left <= 0:
                    self._timeouts[task.key] += 1

    def _tasks(self, focus: float | None, hurry: bool) -> Iterator[Task]:
        prover = self.prover
        if prover.infeasible:
            return
        if not prover.searched:
            yield Task("search", SEARCHING, prover.search, seconds=math.inf)
            return
        if not prover.archive.plans:
            yield from (Task(w, FIRST, partial(prover.solve_weight, w)) for w in (0.0, 1.0))
            return
        yield from self._candidate_tasks(focus)
        if self.evidence.candidates_complete:
            return
        if prover.screening and prover.polishing <= self._busy | self._timeouts.keys():
            yield Task("screen", SCREENING, prover.screen_on)
        slow = not prover.screening or prover.screen_seconds > SCREEN_HEAD_START
        if slow or hurry:
            yield from self._scouting_tasks()
        if slow:
            yield from self._weight_tasks()
        if not prover.screening:
            yield from self._corner_tasks(focus)
        tight = slow or prover.screen_seconds > EXPLORING_AFTER
        if tight and (plans := prover.neighbours.unexplored()):
            few = plans[:: 1 + len(plans) // EXPLORED_PLANS]
            run = partial(prover.neighbours.explore, few, PACKED_NEIGHBOURS)
            yield Task("neighbours", SEARCHING, run, (1.5,))

    def _candidate_tasks(self, focus: float | None) -> Iterator[Task]:
        candidates = self.evidence.live_candidates()
        points = self.evidence.points
        ends, hull = {0, len(points) - 1}, set(lower_hull(points))
        corners = self.prover.archive.stairs.corner([candidate.cost for candidate in candidates])
        chosen = self._chosen(focus)
        for candidate, corner in zip(candidates, corners.tolist(), strict=True):
            beside, distance = {corner - 1, corner}, abs(corner - chosen)
            others = NEARBY if focus is not None and distance < NEAR else REST
            stage = ENDS if beside & ends else SUPPORTED if beside & hull else others
            run = partial(self.prover.settle, candidate)
            yield Task(candidate, stage, run, (distance, candidate.cost, candidate.bound))

    def _scouting_tasks(self) -> Iterator[Task]:
        """Bounds for the gap and, on a large problem, the plans that they point to."""
        prover, gaps = self.prover, self.evidence.gaps()
        self._weights = self._weights or scouting_weights(self.evidence.points)
        if max(gaps.values()) <= GOOD_GAP:
            return
        small = np.isfinite(prover.space.harm).sum() <= MOST_PAIRS_WHOLE
        large = not (small or prover.screening) and prover.space.all_mixes_listed
        scout = prover.solve_roughly if small else prover.scout_weight if large else None
        if large and 1.0 not in prover.scouted:
            run = partial(prover.scout_cheap_end, self._weights[-1])
            yield Task("cheap end", SCOUTING, run, (0,), SCOUTING_SECONDS)
        for weight in [*self._weights, *([] if large else [1.0])]:
            if weight not in prover.openness:
                run = partial(prover.relax, weight)
                yield Task(("relax", weight), SCOUTING, run, (1, -weight), SCOUTING_SECONDS)
            elif scout and weight not in prover.scouted and gaps.get(weight, 0) > GOOD_GAP:
                run, order = partial(scout, weight), (2, -gaps[weight])
                seconds = SLICE_SECONDS if small else SCOUTING_SECONDS
                yield Task(("scout", weight), SCOUTING, run, order, seconds)

    def _weight_tasks(self) -> Iterator[Task]:
        gaps = self.evidence.gaps()
        for weight in self.evidence.unsettled_weights(self.prover.archive.plans):
            run = partial(self.prover.solve_weight, weight)
            yield Task(
                weight, ENDS if weight in (0, 1) else SUPPORTED, run, (-gaps.get(weight, 0),)
            )

    def _corner_tasks(self, focus: float | None) -> Iterator[Task]:
        plans, chosen = self.prover.archive.plans, self._chosen(focus)
        stairs = Staircase.under(self.prover.space, plans)
        for corner in np.flatnonzero(self.evidence.open_corners(plans)).tolist():
            budget, distance = float(stairs.budgets[corner]), abs(corner - chosen)
            run = partial(self.prover.solve_corner, budget, float(stairs.targets[corner]))
            stage = NEARBY if focus is not None and distance < NEAR else REST
            yield Task(("corner", budget), stage, run, (distance,))

    def _chosen(self, focus: float | None) -> float:
        """Halfway between the two corners beside the chosen plan."""
        return float(self.prover.archive.stairs.corner(focus or 0)) - 0.5

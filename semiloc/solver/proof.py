"""The proof of a front, cut into tasks that can run side by side, stop and resume."""

import math
import threading
from collections import Counter
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from semiloc.analysis.tradeoffs import lower_hull
from semiloc.arrays import Floats
from semiloc.front import Front
from semiloc.solver.archive import Archive
from semiloc.solver.evidence import Evidence
from semiloc.solver.gap import best_value
from semiloc.solver.milp import Limits
from semiloc.solver.model import Answer, Model, best_assignment
from semiloc.solver.preview import improve_from
from semiloc.solver.scouting import scout_cheap_end, scout_weight, scouting_weights
from semiloc.solver.screen import Candidate, can_screen, screen
from semiloc.solver.staircase import Staircase, just_below

SCREEN_STEP_WORK = 5e6  # about 20 ms
SCREEN_HEAD_START = 5e8  # past this the screen shares the threads with the weighted sums
MOST_SCREEN_WORK = 2e10
MOST_CANDIDATES = 5000
FIRST_SLICE_SECONDS = 8  # a solve that runs out gets three times as long when its turn returns
SCOUTING_SECONDS = 36
GOOD_GAP = 0.5  # percent; below it, scouting gives way to proving

SCOUTING = "Narrowing down the best plans"
ENDS = "Proving the cheapest and the most satisfying plan"
SUPPORTED = "Proving the best plan for each weight"
NEARBY = "Proving the plans around the chosen one"
REST = "Proving the remaining plans"
_URGENCY = {ENDS: 1, SUPPORTED: 2, NEARBY: 3, REST: 4}


@dataclass(frozen=True)
class Task:
    key: Hashable
    stage: str
    rank: tuple[float, ...]  # lowest first
    run: Callable[[Limits], None]
    seconds: float = FIRST_SLICE_SECONDS


class Proof:
    """Small problems are screened down to a few layouts, each settled by the solver. Others go
    to the solver whole: weighted sums for the supported plans, then the constraint method.
    """

    def __init__(self, archive: Archive) -> None:
        self.archive, self.space = archive, archive.space
        self.evidence = Evidence(archive)
        self.infeasible = False
        self.wants_gap = False  # time is running out, so bounds come before proofs
        self._lock = threading.RLock()
        self._busy: set[Hashable] = set()
        self._attempts: Counter[Hashable] = Counter()
        self._screen = screen(archive) if can_screen(self.space) else None
        self._screen_work = 0
        self._weights: list[float] = []
        self._openness: dict[float, Floats] = {}
        self._scouted: set[Hashable] = set()

    def front(self) -> tuple[Front, float]:
        """The plans with their proof marks, and the share of the proof that is done."""
        with self._lock:
            plans = self.archive.plans
            open_corners = self.evidence.open_corners(plans)
            marked = self.evidence.marked(plans, open_corners)
            complete = bool(plans) and not open_corners.any()
            weights = complete or not self.evidence.unsettled_weights()
        done = (1 - open_corners.mean() + sum(p.proven for p in marked) / max(len(plans), 1)) / 2
        return Front(marked, "proven" if complete else "preview", weights_proven=weights), float(
            done
        )

    def gap(self, weight: float | None = None) -> float | None:
        """In percent, at one weight or at the worst; `None` if no percentage bounds it."""
        with self._lock:
            gaps = self.evidence.gaps() if self.archive.plans else {0.0: math.inf}
        gap = gaps.get(weight, max(gaps.values())) if weight is not None else max(gaps.values())
        return gap if math.isfinite(gap) else None

    def take(self, focus: float | None = None) -> Task | None:
        """The most urgent task that nobody is running. It must be run."""
        with self._lock:
            free = (task for task in self._tasks(focus) if task.key not in self._busy)
            task = min(free, key=lambda task: task.rank, default=None)
            if task is None:
                return None
            self._busy.add(task.key)
        return replace(task, run=partial(self._run, task))

    def _run(self, task: Task, limits: Limits) -> None:
        allowed = limits.within(task.seconds * 3 ** self._attempts[task.key])
        try:
            task.run(allowed)
        finally:
            with self._lock:
                self._busy.remove(task.key)
                if allowed.seconds_left <= 0:
                    self._attempts[task.key] += 1

    def _tasks(self, focus: float | None) -> Iterator[Task]:
        if self.infeasible:
            return
        if not self.archive.plans:
            for weight in (0.0, 1.0):
                run = partial(self.solve_weight, weight)
                yield Task(weight, "Looking for a first plan", (0,), run)
            return
        if self._screen is not None:
            yield Task(
                "screen", "Ruling out layouts that cannot be efficient", (0.5,), self._screen_on
            )
        yield from self._candidate_tasks(focus)
        unscreened = self._screen is None and not self.evidence.candidates_complete
        slow = unscreened or self._screen_work > SCREEN_HEAD_START
        if not self.evidence.candidates_complete and (slow or self.wants_gap):
            yield from self._scouting_tasks(unscreened)
        if not self.evidence.candidates_complete and slow:
            yield from self._weight_tasks()
        if unscreened:
            yield from self._corner_tasks(focus)

    def _task(self, key: Hashable, stage: str, tie: float, run: Callable[[Limits], None]) -> Task:
        return Task(key, stage, (_URGENCY[stage] + self._attempts[key], tie), run)

    def _corner_stages(self, focus: float | None) -> list[tuple[str, float]]:
        """Each corner's stage, and its distance in plans from the chosen one."""
        points = self.evidence.points
        chosen = int(np.searchsorted([cost for cost, _ in points], focus or 0))
        last, hull = len(points) - 1, set(lower_hull(points))
        stages = []
        for corner in range(last + 2):
            beside, distance = {corner - 1, corner}, abs(corner - chosen - 0.5)
            nearby = NEARBY if focus is not None and distance < 3 else REST
            stage = ENDS if beside & {0, last} else SUPPORTED if beside & hull else nearby
            stages.append((stage, distance))
        return stages

    def _candidate_tasks(self, focus: float | None) -> Iterator[Task]:
        candidates = self.evidence.live_candidates()
        if candidates:
            stages = self._corner_stages(focus)
            corners = self.archive.stairs.corner([candidate.cost for candidate in candidates])
            for candidate, corner in zip(candidates, corners.tolist(), strict=True):
                stage, distance = stages[min(corner, len(stages) - 1)]
                task = self._task(candidate, stage, distance, partial(self._settle, candidate))
                yield replace(task, rank=(*task.rank, candidate.bound))

    def _scouting_tasks(self, unscreened: bool) -> Iterator[Task]:
        """Bounds for the gap and, on a large problem, the plans that they point to."""
        self._weights = self._weights or scouting_weights(self.evidence.points)
        gaps = self.evidence.gaps()
        large = unscreened and self.space.all_mixes_listed and max(gaps.values()) > GOOD_GAP
        if large and "cheap end" not in self._scouted:
            yield Task("cheap end", SCOUTING, (0.3,), self._scout_cheap_end, SCOUTING_SECONDS)
        for weight in self._weights[: -1 if large else None]:
            key = ("scout", weight)
            if weight not in self._openness:
                rank = (0.4 + self._attempts[key], -weight)
                yield Task(key, SCOUTING, rank, partial(self._relax, weight), SCOUTING_SECONDS)
            elif large and key not in self._scouted and gaps.get(weight, 0) > GOOD_GAP:
                run = partial(self._scout_weight, weight)
                yield Task(key, SCOUTING, (0.45, -gaps[weight]), run, SCOUTING_SECONDS / 2)

    def _weight_tasks(self) -> Iterator[Task]:
        gaps = self.evidence.gaps()
        for weight in self.evidence.unsettled_weights():
            stage = ENDS if weight in (0, 1) else SUPPORTED
            run = partial(self.solve_weight, weight)
            yield self._task(weight, stage, -gaps.get(weight, 0), run)

    def _corner_tasks(self, focus: float | None) -> Iterator[Task]:
        plans = self.archive.plans
        stairs = Staircase.under(self.space, plans)
        stages = self._corner_stages(focus)
        for corner in np.flatnonzero(self.evidence.open_corners(plans)).tolist():
            budget, (stage, distance) = (
                float(stairs.budgets[corner]),
                stages[min(corner, len(stages) - 1)],
            )
            run = partial(self._solve_corner, budget, float(stairs.targets[corner]))
            # The weighted sums prove the supported plans; corners only fill in between.
            stage = NEARBY if focus is not None and distance < 3 else REST
            yield self._task(("corner", budget), stage, distance, run)

    def _screen_on(self, limits: Limits) -> None:
        assert self._screen is not None
        until = self._screen_work + SCREEN_STEP_WORK
        for candidates, work in self._screen:
            with self._lock:
                self.evidence.candidates += candidates
                self._screen_work += work + 20_000
                crowded = (
                    bool(candidates) and len(self.evidence.live_candidates()) > MOST_CANDIDATES
                )
                if crowded or self._screen_work > MOST_SCREEN_WORK:
                    self._screen, self.evidence.candidates = None, []
                    return
            if self._screen_work > until:
                return
        with self._lock:
            self._screen, self.evidence.candidates_complete = None, True

    def _settle(self, candidate: Candidate, limits: Limits) -> None:
        if candidate.tolls is None:
            finished = self._settle_set(candidate, limits)
        else:
            cutoff = float(self.archive.stairs.target(candidate.cost))
            answer = best_assignment(self.space, candidate.layout, candidate.tolls, limits, cutoff)
            self._keep(answer)
            finished = answer.finished
        with self._lock:
            if finished and candidate in self.evidence.candidates:
                self.evidence.candidates.remove(candidate)

    def _settle_set(self, candidate: Candidate, limits: Limits) -> bool:
        """The constraint method with the open sites fixed, over the corners that it could reach."""
        space = self.space.narrowed(candidate.layout > 0, candidate.layout > 0)
        budget, bound = math.inf, candidate.bound
        while True:
            stairs = self.archive.stairs
            reachable = stairs.budgets[stairs.targets > bound]
            budget = min(budget, reachable.max(initial=-math.inf))
            if budget < candidate.cost - space.cost_step / 2:
                return True
            answer = Model(space, 0, 1, budget).solve(limits, float(stairs.target(candidate.cost)))
            self._keep(answer)
            if not answer.finished or answer.plan is None:
                return answer.finished
            if answer.plan.dissatisfaction >= stairs.target(candidate.cost):
                return True
            budget, bound = answer.plan.cost - space.cost_step, answer.plan.dissatisfaction

    def _relax(self, weight: float, limits: Limits) -> None:
        bound, openness = Model(self.space, weight, 1 - weight).relax(limits)
        if openness is not None:
            with self._lock:
                self.evidence.note_weight(weight, bound)
                self._openness[weight] = openness

    def _scout_weight(self, weight: float, limits: Limits) -> None:
        scout_weight(self.archive, weight, self._openness[weight], limits)
        if not limits.was_cancelled():
            self._scouted.add(("scout", weight))

    def _scout_cheap_end(self, limits: Limits) -> None:
        bound = scout_cheap_end(self.archive, self._weights[-2], limits)
        with self._lock:
            self.evidence.note_weight(1.0, bound)
            if not limits.was_cancelled():
                self._scouted.add("cheap end")

    def solve_weight(self, weight: float, limits: Limits) -> None:
        """Minimise one weighted sum, scaled so that neither objective drowns in tolerances."""
        scale = 1.0 if weight in (0, 1) else min(1 / min(weight, 1 - weight), 1e4)
        points = self.evidence.points
        cutoff = float(just_below(scale * best_value(points, weight))) if points else math.inf
        if points and weight == 1:
            cutoff = points[0][0] - self.space.cost_step / 2
        model = Model(self.space, scale * weight, scale * (1 - weight))
        answer = model.solve(limits, cutoff, searching=not points or not can_screen(self.space))
        if answer.plan is not None and weight == 1:  # its assignment is arbitrary
            improve_from(self.archive, answer.plan.is_open * 1.0, limits)
        with self._lock:
            self._keep(answer)
            if self.archive.plans:
                self.evidence.note_weight(weight, answer.bound / scale, settled=answer.finished)
            elif answer.finished:
                self.infeasible = True

    def _solve_corner(self, budget: float, target: float, limits: Limits) -> None:
        answer = Model(self.space, 0, 1, budget).solve(limits, target)
        bound = answer.bound
        if answer.finished and answer.plan is not None:
            bound = min(answer.plan.dissatisfaction, target)
        with self._lock:
            self._keep(answer)
            self.evidence.note_floor(budget, bound)

    def _keep(self, answer: Answer) -> None:
        if answer.plan is not None:
            with self._lock:
                self.archive.add(answer.plan)

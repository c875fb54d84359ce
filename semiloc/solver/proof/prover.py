"""The steps of a proof. Each asks one question and files the answer as evidence."""

import math
import time
from collections.abc import Iterator

import numpy as np

from semiloc.solver.compiler import is_fast
from semiloc.solver.formulation.equations import CheckedSolve, SitingModel, best_assignment
from semiloc.solver.formulation.milp import Limits
from semiloc.solver.proof.bounds import fewest_sites
from semiloc.solver.proof.evidence import Evidence, best_value
from semiloc.solver.proof.screen import CandidateLayout, can_screen, screen
from semiloc.solver.search.archive import just_below
from semiloc.solver.search.tactics import grow_from

MAX_SCREEN_SECONDS, MAX_CANDIDATES = 90, 5000  # beyond either, the solver takes over


class Prover:
    """Runs the steps of a proof, which may run side by side."""

    def __init__(self, evidence: Evidence) -> None:
        self.evidence, self.lock = evidence, evidence.lock
        self.archive, self.space = evidence.archive, evidence.archive.space
        self.infeasible = False
        self.screening = can_screen(self.space)
        self._screen: Iterator[list[CandidateLayout]] | None = None
        self._screen_seconds = 0.0

    def screen_on(self, limits: Limits) -> None:
        """Screen for a moment, and leave the rest for the next call."""
        began, evidence = time.thread_time(), self.evidence
        # A screen that raises is dropped: taken up again, it would look complete.
        steps, self._screen = self._screen or screen(self.archive), None
        for candidates in steps:
            with self.lock:
                evidence.candidates += candidates
            if time.thread_time() - began > 0.05 or limits.seconds_left <= 0:
                self._screen = steps
                break
        else:
            with self.lock:
                self.screening, evidence.candidates_complete = False, True
            return
        self._screen_seconds += time.thread_time() - began
        with self.lock:
            crowded = len(evidence.live_candidates()) > MAX_CANDIDATES
            if crowded or self._screen_seconds > MAX_SCREEN_SECONDS * (1 if is_fast() else 4):
                self._screen, self.screening, evidence.candidates = None, False, []

    def settle(self, candidate: CandidateLayout, limits: Limits) -> None:
        if (multipliers := candidate.multipliers) is None:
            finished = self._settle_set(candidate, limits)
        else:
            cutoff = float(self.archive.stairs.target(candidate.cost))
            answer = best_assignment(self.space, candidate.layout, multipliers, limits, cutoff)
            self._keep(answer)
            finished = answer.finished
        with self.lock:
            if finished and candidate in self.evidence.candidates:
                self.evidence.candidates.remove(candidate)

    def _settle_set(self, candidate: CandidateLayout, limits: Limits) -> bool:
        """Run the constraint method with the open sites fixed. Return whether it finished."""
        space = self.space.narrowed(candidate.layout > 0, candidate.layout > 0)
        bound, within = candidate.bound, math.inf  # nothing within that budget scores less
        while True:
            stairs = self.archive.stairs
            reachable = np.flatnonzero(stairs.targets > bound)
            if not len(reachable):
                return True
            budget = min(float(stairs.budgets[reachable[-1]]), within)
            cutoff = float(stairs.targets[reachable[-1]])
            if budget < candidate.cost - space.cost_step / 2:
                return True
            answer = SitingModel(space, 0, 1, budget).solve(limits, cutoff)
            self._keep(answer)
            if not answer.finished:
                return False
            bound, within = answer.floor(cutoff), budget

    def cover(self, limits: Limits) -> None:
        """Find a plan on few sites, or show that too few are allowed to reach everybody."""
        fewest, sites = fewest_sites(self.space, limits)
        if fewest > (self.space.problem.site_limit or fewest):
            self.infeasible = True
        else:
            grow_from(self.archive, sites, Limits(cancelled=limits.cancelled))

    def solve_weight(self, weight: float, limits: Limits) -> None:
        """Minimise one weighted sum, scaled so that neither objective drowns in tolerances."""
        scale = 1.0 if weight in (0, 1) else min(1 / min(weight, 1 - weight), 1e4)
        points = self.evidence.points
        cutoff = float(just_below(scale * best_value(points, weight))) if points else math.inf
        if points and weight == 1:
            cutoff = points[0][0] - self.space.cost_step / 2
        model = SitingModel(self.space, scale * weight, scale * (1 - weight))
        answer = model.solve(limits, cutoff, searching=not points or not can_screen(self.space))
        self._keep(answer)
        with self.lock:
            if self.archive.plans:
                self.evidence.note_weight(weight, answer.bound / scale, settled=answer.finished)
            elif answer.finished:
                self.infeasible = True

    def solve_corner(self, budget: float, target: float, limits: Limits) -> None:
        """Find the most satisfying plan within a budget, by the constraint method."""
        answer = SitingModel(self.space, 0, 1, budget).solve(limits, target)
        self._keep(answer)
        with self.lock:
            self.evidence.note_floor(budget, answer.floor(target))

    def _keep(self, answer: CheckedSolve) -> None:
        if answer.plan is not None:
            self.archive.add(answer.plan)

"""The steps of a proof. Each asks one question and files the answer as evidence."""

import math
import threading
import time
from collections.abc import Iterator

import numpy as np

from semiloc.arrays import Floats
from semiloc.solver.archive import Archive
from semiloc.solver.assignment import best_assignment
from semiloc.solver.checking import Answer
from semiloc.solver.evidence import Evidence
from semiloc.solver.gap import best_value
from semiloc.solver.milp import Limits
from semiloc.solver.model import Model
from semiloc.solver.neighbours import Neighbours
from semiloc.solver.preview import improve_from, preview
from semiloc.solver.scouting import scout_cheap_end, scout_weight
from semiloc.solver.screen import Candidate, can_screen, own_candidates, screen
from semiloc.solver.staircase import just_below

SCREEN_STEP_SECONDS = 0.03
MOST_SCREEN_SECONDS = 90
MOST_CANDIDATES = 5000
ROUGH_GAP = 0.02  # as a share


class Prover:
    """Steps may run side by side. Hold `lock` to read the evidence."""

    def __init__(self, archive: Archive) -> None:
        self.archive, self.space = archive, archive.space
        self.evidence = Evidence(archive)
        self.lock = threading.RLock()
        self.searched = self.infeasible = False
        self.screening = can_screen(self.space)
        self.screen_seconds = 0.0
        self.openness: dict[float, Floats] = {}  # by weight, from the relaxations
        self.scouted: set[float] = set()
        self._screen: Iterator[list[Candidate]] | None = None
        self._first: list[Candidate] = []
        self._enlisted: set[bytes] = set()
        self.neighbours = Neighbours(archive)

    def search(self, limits: Limits) -> None:
        preview(self.archive, limits)
        self.searched = not limits.was_cancelled()

    def screen_on(self, _limits: Limits) -> None:
        if self._screen is None:
            self._screen, self._first = screen(self.archive), own_candidates(self.archive)
            self._enlist(self._first)
            return
        began, evidence = time.thread_time(), self.evidence
        for candidates in self._screen:
            self._enlist(candidates)
            if time.thread_time() - began > SCREEN_STEP_SECONDS:
                break
        else:
            with self.lock:
                self._screen, self.screening, evidence.candidates_complete = None, False, True
            return
        self.screen_seconds += time.thread_time() - began
        with self.lock:
            crowded = len(evidence.live_candidates()) > MOST_CANDIDATES
            if crowded or self.screen_seconds > MOST_SCREEN_SECONDS:
                self.forget_screen()
                self.screening = False

    def _enlist(self, candidates: list[Candidate]) -> None:
        with self.lock:
            for candidate in candidates:
                if candidate.tolls is None or candidate.layout.tobytes() not in self._enlisted:
                    self.evidence.candidates.append(candidate)
                if candidate.tolls is not None:
                    self._enlisted.add(candidate.layout.tobytes())

    @property
    def polishing(self) -> set[Candidate]:
        """The candidates that are best settled before the screen goes on."""
        return set(self._first) & set(self.evidence.candidates)

    def forget_screen(self) -> None:
        """Free an unfinished screen's memory. Plans and finished solves stay."""
        with self.lock:
            if self.screening:
                self._screen, self.screen_seconds, self.evidence.candidates = None, 0.0, []
                self._enlisted.clear()

    def settle(self, candidate: Candidate, limits: Limits) -> None:
        if candidate.tolls is None:
            finished = self._settle_set(candidate, limits)
        else:
            cutoff = float(self.archive.stairs.target(candidate.cost))
            answer = best_assignment(self.space, candidate.layout, candidate.tolls, limits, cutoff)
            self._keep(answer)
            finished = answer.finished
        with self.lock:
            if finished and candidate in self.evidence.candidates:
                self.evidence.candidates.remove(candidate)

    def _settle_set(self, candidate: Candidate, limits: Limits) -> bool:
        """The constraint method with the open sites fixed, over the corners that it could reach."""
        space = self.space.narrowed(candidate.layout > 0, candidate.layout > 0)
        bound, within = candidate.bound, math.inf  # nothing within that budget harms less
        while True:
            stairs = self.archive.stairs
            reachable = np.flatnonzero(stairs.targets > bound)
            if not len(reachable):
                return True
            budget, cutoff = (
                float(stairs.budgets[reachable[-1]]),
                float(stairs.targets[reachable[-1]]),
            )
            budget = min(budget, within)
            if budget < candidate.cost - space.cost_step / 2:
                return True
            answer = Model(space, 0, 1, budget).solve(limits, cutoff)
            self._keep(answer)
            if not answer.finished:
                return False
            bound, within = answer.floor(cutoff), budget

    def relax(self, weight: float, limits: Limits) -> None:
        bound, openness = Model(self.space, weight, 1 - weight).relax(limits)
        if openness is not None:
            with self.lock:
                self.evidence.note_weight(weight, bound)
                self.openness[weight] = openness

    def solve_roughly(self, weight: float, limits: Limits) -> None:
        """The solver's first good plan for a weight comes far sooner than its proof."""
        answer = Model(self.space, weight, 1 - weight).solve(limits, searching=True, gap=ROUGH_GAP)
        self._keep_best_for(weight, answer, limits)
        with self.lock:
            self.evidence.note_weight(weight, answer.bound)
        if not limits.was_cancelled():
            self.scouted.add(weight)

    def scout_weight(self, weight: float, limits: Limits) -> None:
        scout_weight(self.archive, weight, self.openness[weight], limits)
        if not limits.was_cancelled():
            self.scouted.add(weight)

    def scout_cheap_end(self, near_weight: float, limits: Limits) -> None:
        bound = scout_cheap_end(self.archive, near_weight, limits)
        with self.lock:
            self.evidence.note_weight(1.0, bound)
        if not limits.was_cancelled():
            self.scouted.add(1.0)

    def solve_weight(self, weight: float, limits: Limits) -> None:
        """Minimise one weighted sum, scaled so that neither objective drowns in tolerances."""
        scale = 1.0 if weight in (0, 1) else min(1 / min(weight, 1 - weight), 1e4)
        points = self.evidence.points
        cutoff = float(just_below(scale * best_value(points, weight))) if points else math.inf
        if points and weight == 1:
            cutoff = points[0][0] - self.space.cost_step / 2
        model = Model(self.space, scale * weight, scale * (1 - weight))
        answer = model.solve(limits, cutoff, searching=not points or not can_screen(self.space))
        self._keep_best_for(weight, answer, limits)
        with self.lock:
            if self.archive.plans:
                self.evidence.note_weight(weight, answer.bound / scale, settled=answer.finished)
            elif answer.finished:
                self.infeasible = True

    def solve_corner(self, budget: float, target: float, limits: Limits) -> None:
        """The constraint method: the most satisfying plan within a budget."""
        answer = Model(self.space, 0, 1, budget).solve(limits, target)
        self._keep(answer)
        with self.lock:
            self.evidence.note_floor(budget, answer.floor(target))

    def _keep_best_for(self, weight: float, answer: Answer, limits: Limits) -> None:
        self._keep(answer)
        if answer.plan is not None and weight == 1:  # its assignment is arbitrary
            improve_from(self.archive, answer.plan.is_open, limits)

    def _keep(self, answer: Answer) -> None:
        if answer.plan is not None:
            self.archive.add(answer.plan)

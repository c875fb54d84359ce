"""The order of the work: tasks that can run side by side, stop and resume."""

import math
import time
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import groupby

import numpy as np

from semiloc.core.messages import Message
from semiloc.model.front import Front, Status
from semiloc.model.tradeoffs import edge_weights, lower_hull
from semiloc.solver import compiler
from semiloc.solver.formulation.milp import Limits
from semiloc.solver.formulation.space import SearchSpace
from semiloc.solver.proof.evidence import Evidence
from semiloc.solver.proof.gap_reducer import MAX_OPTIONS, GapReducer
from semiloc.solver.proof.prover import Prover
from semiloc.solver.proof.screen import can_screen, screen_open_sites
from semiloc.solver.search import tactics
from semiloc.solver.search.archive import Archive, Staircase

SLICE_SECONDS = 8  # a solve that runs out gets three times as long at its next attempt
HEAD_START = 3  # seconds in which the screen has the threads to itself
PLAIN_HEAD_START = 400  # the same without machine code, where a search would hold up the proof
PLAIN_FEW_SITES = 12  # with no more, PuLP alone is faster than the screen in plain Python
MAX_PAIRS = 5000  # in reach. With more, and too many sites to screen, a proof is unlikely

FIRST: str = Message("Looking for a first plan")
SEARCHING: str = Message("Looking for better plans")
BOUNDING: str = Message("Working out how much better a plan could be")
POLISHING: str = Message("Polishing the plans")
SCREENING: str = Message("Ruling out plans that cannot be efficient")
ENDS: str = Message("Proving the cheapest and the most satisfying plan")
SUPPORTED: str = Message("Proving the best plan for each weight")
NEARBY: str = Message("Proving the plans around the chosen one")
REST: str = Message("Proving the remaining plans")
_PROOF = [FIRST, SCREENING, ENDS, SUPPORTED, NEARBY, REST]  # by urgency
_SHARES = {BOUNDING: 0.4, SEARCHING: 1.0, POLISHING: 0.4}  # of the time


@dataclass(frozen=True)
class Task:
    key: Hashable
    stage: str
    run: Callable[[Limits], None]
    order: tuple[float, ...] = ()  # within its stage, lowest first
    seconds: float = SLICE_SECONDS


def is_provable(space: SearchSpace) -> bool:
    """Return whether a problem is small enough for a complete proof to be likely."""
    return len(space.reach.site) <= MAX_PAIRS or can_screen(space)


class Schedule:
    """Shares the time between narrowing the gap and the proof.

    Small problems are screened down to a few layouts, each settled by the solver. Others go to
    the solver whole: weighted sums for the supported plans, then the constraint method.
    """

    weight: float | None = None  # the only one that matters

    def __init__(self, archive: Archive, *, patient: bool) -> None:
        """Plan the work. If `patient`, it has no time limit and in the end tries any proof."""
        self.archive, self.evidence = archive, Evidence(archive)
        self.prover, self._reducer = Prover(self.evidence), GapReducer(self.evidence)
        pairs = len(archive.space.reach.site)
        self.is_provable = is_provable(archive.space)
        self._patient = patient and pairs <= 3 * MAX_PAIRS  # beyond, it only takes gigabytes
        self._head_start = HEAD_START * self.prover.screening
        # Choosing mixes for the cheap end is quick in a small town, and starves a larger one.
        options = np.isfinite(archive.space.price).sum()
        self._covering_wait = 1.5 * SLICE_SECONDS * min(options / MAX_OPTIONS, 1)
        self._running: dict[Hashable, tuple[str, float]] = {}  # its stage, and since when
        self._spent: dict[Hashable, float] = defaultdict(float)  # by stage, and by task
        self._spent[BOUNDING] = self._spent[POLISHING] = -1  # the search needs their hints
        self._attempts: Counter[Hashable] = Counter()
        self._timeouts: Counter[Hashable] = Counter()

    def preview(self, limits: Limits) -> None:
        """Find good plans at once. Equal problems get equal ones."""
        if self.prover.screening and not compiler.is_fast():
            self._head_start = PLAIN_HEAD_START
            self.prover.screening = bool(self.archive.space.can_open.sum() > PLAIN_FEW_SITES)
        tactics.preview(self.archive, limits, is_small=self.is_provable)
        can_pack = self.is_provable and not self.archive.space.problem.uses_nearest
        for _ in screen_open_sites(self.archive, 0.004, 1e6 * can_pack):
            if limits.reached():
                break

    def front(self, *, final: bool = False) -> tuple[Front, float]:
        """Return the plans so far, and the share of the proof that is done."""
        return self.evidence.front()

    def take(self, focus: float | None = None) -> Task | None:
        """Return the most urgent task that nobody is running. The caller must run it."""
        with self.evidence.lock:
            spent = {stage: self._spent[stage] for stage in (*_PROOF, *_SHARES)}
            for stage, since in self._running.values():
                spent[stage] += time.monotonic() - since + 0.2
            # The longer a proof takes, the more of the time it gets.
            proving = sum(spent[stage] for stage in _PROOF) - self._head_start
            queues = [(max(proving, 0) ** 0.5, self._proof_tasks(focus, spent))]
            if proving >= 0 or not self.archive.plans:
                queues += [(spent[s] / share, self._gap_tasks(s)) for s, share in _SHARES.items()]
            for _, tasks in sorted(queues, key=lambda queue: queue[0]):
                free = (task for task in tasks if task.key not in self._running)
                if not self.prover.infeasible and (task := min(free, key=self._rank, default=None)):
                    self._running[task.key] = task.stage, time.monotonic()
                    return replace(task, run=partial(self._run, task))
        return None

    def _rank(self, task: Task) -> tuple[float, ...]:
        urgency = _PROOF.index(task.stage) + self._timeouts[task.key] if task.stage in _PROOF else 0
        return (urgency, *task.order)

    def _run(self, task: Task, limits: Limits) -> None:
        allowed = limits.within(task.seconds * 3 ** self._timeouts[task.key])
        try:
            task.run(allowed)
        finally:
            was_not_cancelled = not limits.was_cancelled()  # asks the pool, so not under the lock
            with self.evidence.lock:
                seconds = max(time.monotonic() - self._running.pop(task.key)[1], 0.01)
                self._spent[task.stage] += seconds
                self._spent[task.key] += seconds
                self._attempts[task.key] += was_not_cancelled
                self._timeouts[task.key] += allowed.seconds_left <= 0

    def _gap_tasks(self, stage: str) -> Iterator[Task]:
        """Yield a stage's tasks, ranked by how wide their gap is and how little time they had."""
        reducer, attempts = self._reducer, self._attempts
        if not self.archive.plans:
            if stage == SEARCHING:
                yield Task("start", stage, partial(reducer.improve, 0.0, attempts["start"]))
            return
        if self.weight is None:
            gaps = self.evidence.gaps()
        else:
            gaps = {self.weight: self.evidence.gaps(self.weight)[self.weight]}
        if stage == POLISHING and attempts["cover"] < self._covering_steps(gaps):
            yield Task("cover", stage, partial(reducer.cover, attempts["cover"]), (0,), math.inf)
        if stage == POLISHING and (self.weight is None or not reducer.openness):
            return  # over a whole front, the search gains more with the time
        if stage == SEARCHING and self.weight is None:
            run = partial(tactics.fill_front, self.archive, attempts["fill"])
            yield Task("fill", stage, run, (self._spent["fill"] + 0.2,))
        step = {BOUNDING: reducer.bound, SEARCHING: reducer.improve, POLISHING: reducer.polish}
        most_attempts = 2 if stage == BOUNDING and len(gaps) == 1 else math.inf
        for bucket, group in groupby(sorted(gaps), reducer.bucket):
            weights, key = sorted(group, key=gaps.__getitem__, reverse=True), (stage, bucket)
            gap, weight, attempt = gaps[weights[0]], weights[0], attempts[key]
            if stage == SEARCHING:  # a wide gap may be the bound's fault, so all take turns
                weight = sorted(weights)[int(len(weights) * ((0.5 + 0.618 * attempt) % 1))]
            elif not gap or attempt >= most_attempts:
                continue
            # Beyond 1 % a gap says little about the plans. The cheapest are slowest to find.
            is_cheap = tactics.cost_emphasis(self.archive.space, weight) > 1
            need = min(gap, 1 + 1.5 * is_cheap if stage == SEARCHING and weight < 1 else 4) + 1e-3
            order = (self._spent[key] + 0.1) / need, -gap
            yield Task(key, stage, partial(step[stage], weight, attempt), order, math.inf)

    def _covering_steps(self, gaps: dict[float, float]) -> int:
        """Return how many steps are due of: fewest sites, a short choice of mixes, a long one."""
        waited = self._spent[SEARCHING] / self._covering_wait if self.weight is None else math.inf
        if max(gaps) <= 0.9:
            return 0
        return 3 if waited > 1 else 2 if waited > 1 / 3 and gaps[max(gaps)] > 1.2 else 1

    def _proof_tasks(self, focus: float | None, spent: dict[str, float]) -> Iterator[Task]:
        if not self.archive.plans:
            yield from self._first_tasks()
            return
        gap = 0 if self.is_provable else self.evidence.gap(self.weight)
        if (gap is not None and gap < 0.1) or (self._patient and spent[SEARCHING] > 20):
            yield from self._exact_tasks(focus, spent[SCREENING] > 2 * HEAD_START)

    def _first_tasks(self) -> Iterator[Task]:
        """Yield the tasks that find a first plan, or prove that there is none."""
        prover, problem = self.prover, self.archive.space.problem
        weights: tuple[float, ...] = (0.0, 1.0)
        if len(problem.pairs.site) > 3 * MAX_PAIRS:  # each such model takes 300 MB
            weights = () if problem.site_limit else (0.0,) if problem.uses_nearest else weights
        if problem.site_limit and not self._attempts["few"]:
            yield Task("few", FIRST, prover.cover)
        else:
            yield from (Task(w, FIRST, partial(prover.solve_weight, w)) for w in weights)

    def _exact_tasks(self, focus: float | None, is_slow: bool) -> Iterator[Task]:
        prover, plans, points = self.prover, self.archive.plans, self.evidence.points
        stairs = Staircase.under(prover.space, plans)
        chosen = math.inf if focus is None else float(stairs.corner(focus)) - 0.5
        ends, hull = {0, len(points) - 1}, set(lower_hull(points))
        candidates = self.evidence.live_candidates()
        corners = stairs.corner([candidate.cost for candidate in candidates]).tolist()
        for candidate, corner in zip(candidates, corners, strict=True):
            beside, distance = {corner - 1, corner}, abs(corner - chosen)
            others = NEARBY if distance < 3 else REST
            stage = ENDS if beside & ends else SUPPORTED if beside & hull else others
            run = partial(prover.settle, candidate)
            yield Task(candidate, stage, run, (distance, candidate.cost, candidate.bound), 3)
        if self.evidence.candidates_complete:
            return
        if prover.screening:
            yield Task("screen", SCREENING, prover.screen_on)
        if is_slow or not prover.screening:
            yield from map(self._weight_task, self.evidence.unsettled_weights(plans))
        if not prover.screening:
            for corner in np.flatnonzero(self.evidence.open_corners(plans)).tolist():
                budget, distance = float(stairs.budgets[corner]), abs(corner - chosen)
                run = partial(prover.solve_corner, budget, float(stairs.targets[corner]))
                yield Task(("corner", budget), NEARBY if distance < 3 else REST, run, (distance,))

    def _weight_task(self, weight: float) -> Task:
        run = partial(self.prover.solve_weight, weight)
        return Task(weight, ENDS if weight in (0, 1) else SUPPORTED, run)


class OneWeight(Schedule):
    """Finds the plan that is best for one weight, without proving the whole front.

    The front's status speaks of that plan alone, and `weights_proven` of its range and the ideal.
    """

    weight: float

    def __init__(self, weight: float, archive: Archive, *, patient: bool) -> None:
        super().__init__(archive, patient=patient)
        self.weight, self._head_start = weight, 0
        self._context_until = math.inf

    def front(self, *, final: bool = False) -> tuple[Front, float]:
        front, proven = self.evidence.front()[0], not self._unsettled(context=False)
        if proven:
            self._context_until = min(self._context_until, time.monotonic() + SLICE_SECONDS)
        in_context = proven and not self._unsettled(context=True)
        ended = in_context or final or time.monotonic() > self._context_until
        status: Status = "proven" if proven and ended else "preview"
        return Front(front.plans, status, weights_proven=in_context), proven / 2

    def _exact_tasks(self, focus: float | None, is_slow: bool) -> Iterator[Task]:
        weights = self._unsettled(context=False) or self._unsettled(context=True)
        yield from map(self._weight_task, weights)

    def _unsettled(self, *, context: bool) -> list[float]:
        """Return the weights left to prove. At 0 and 1, the next edge's weight breaks ties."""
        edges = edge_weights(self.evidence.points)
        above, below = [w for w in edges if w >= self.weight], [w for w in edges if w < self.weight]
        wanted = [self.weight, *([0.0, 1.0] * context)]
        wanted += [*above[-1:], *below[:1]] * (context or self.weight in (0, 1))
        return [weight for weight in wanted if weight not in self.evidence.settled_weights]

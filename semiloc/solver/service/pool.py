"""A bounded pool of solver threads that all visitors share."""

import logging
import math
import threading
import time
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from semiloc.core.cache import BoundedCache
from semiloc.model.front import Front
from semiloc.model.plan import Plan, carry_over_plans
from semiloc.model.problem import Problem
from semiloc.solver.proof.schedule import Task
from semiloc.solver.service.job import Job, Snapshot, StopRule
from semiloc.solver.service.stored import stored_front
from semiloc.solver.service.warming import warm_up

THREADS = 2
EXPLORER_STOP_RULE = StopRule(
    seconds=300,
    unprovable_seconds=60,
    on_error=lambda error: logging.getLogger(__name__).error("Solving failed", exc_info=error),
)
JOB_BYTES = 48e6
LAST_PLANS_BYTES = 32e6
TURN_SECONDS = 2.0  # how long work waits for previews, or keeps a thread that another visitor needs


@dataclass
class _Watch:
    job: Job
    focus: float | None
    prove: bool
    expires: float

    @property
    def wants_work(self) -> bool:
        unfinished = not self.job.done and (self.prove or not self.job.previewed)
        return unfinished and time.monotonic() < self.expires


class SolverService:
    """Solves the problems that visitors watch. Equal problems share one job.

    A job runs only while it is watched. The visitor whose jobs have had the least time goes first.
    """

    def __init__(
        self,
        rule: StopRule = StopRule(),  # noqa: B008
        *,
        lease: float = 15.0,
        quiet: float = 0.0,
        stored: Callable[[Problem], Front | None] = lambda _: None,
    ) -> None:
        """Set how long a watch lasts (`lease`) and work rests after a preview (`quiet`)."""
        self._rule, self._lease, self._stored = rule, lease, stored
        self._quiet, self._quiet_until, self._last_visitor = quiet, 0.0, ""
        self._jobs: BoundedCache[Job] = BoundedCache(JOB_BYTES, weigh=_bytes_of_job)
        # By visitor and channel, the plans last returned. They outlive the watch.
        self._last_plans = BoundedCache[Sequence[Plan]](LAST_PLANS_BYTES, weigh=_bytes_of_plans)
        self._watches: dict[tuple[str, str], _Watch] = {}
        self._changed = threading.Condition()
        self._preview_slots = threading.Semaphore(THREADS)
        self._previews = self._threads = 0
        self._running: Counter[Job] = Counter()
        self._paused_until = -math.inf

    def watch(
        self,
        visitor: str,
        problem: Problem,
        *,
        channel: str = "main",
        focus: float | None = None,
        prove: bool = True,
        adapt_first: bool = False,
    ) -> Snapshot:
        """Return how the problem stands, and watch it instead of the channel's last one.

        A new job also adapts the plans last returned on the channel. With `adapt_first`, or on a
        crowded or cold server, it answers with those at once and previews later.
        """
        key = problem.job_key
        with self._changed:
            watched = (w.job for w in self._watches.values() if w.job.problem.job_key == key)
            job = self._jobs.get(key) or next(watched, None) or Job(problem, self._rule)
            self._jobs.put(key, job)
            now = time.monotonic()
            self._watches = {name: w for name, w in self._watches.items() if w.expires > now}
            watch = self._watches[visitor, channel] = _Watch(job, focus, prove, math.inf)
        try:
            with job.starting:
                if not job.started:
                    self._start(job, visitor, channel, prove, adapt_first)
        finally:
            watch.expires = time.monotonic() + self._lease
        with self._changed:
            while watch.wants_work and self._threads < THREADS:
                # A daemon that is inside HiGHS at the exit would abort the process.
                threading.Thread(target=self._serve, name="semiloc-solver", daemon=False).start()
                self._threads += 1
            self._changed.notify_all()
        snapshot = job.snapshot(proving=prove)
        self._last_plans.put((visitor, channel), snapshot.front.plans)
        return snapshot

    def release(self, visitor: str, channel: str = "main") -> None:
        with self._changed:
            self._watches.pop((visitor, channel), None)
            self._changed.notify_all()

    def pause(self) -> None:
        """Leave the cores to a page for `quiet` seconds, but for no more than half of the time."""
        if (now := time.monotonic()) > self._paused_until + self._quiet:
            self._paused_until = now + self._quiet

    def _start(self, job: Job, visitor: str, channel: str, prove: bool, adapt_first: bool) -> None:
        if (front := self._stored(job.problem)) is not None:
            job.adopt(front)
            timer = threading.Timer(TURN_SECONDS, warm_up)  # once the page is drawn
            timer.daemon = True
            return timer.start()
        warm_up()
        seeds = carry_over_plans(self._last_plans.get((visitor, channel)) or (), job.problem.ids)
        with self._changed:
            just_served = self._last_visitor != visitor and time.monotonic() < self._quiet_until
            adapt_first |= prove and (self._previews > 0 or just_served)
            self._previews += 1
        try:
            with self._preview_slots:
                job.start(seeds, partial(self._is_unwatched, job), adapt_first=adapt_first)
        finally:
            with self._changed:
                self._previews -= 1
                self._last_visitor, self._quiet_until = visitor, time.monotonic() + self._quiet
                self._changed.notify_all()

    def _is_unwatched(self, job: Job) -> bool:
        with self._changed:
            return all(watch.job is not job for watch in self._watches.values())

    def _serve(self) -> None:
        while (taken := self._next_task()) is not None:
            job, task = taken
            job.work(task, partial(self._should_yield, job, time.monotonic()))
            with self._changed:
                self._running -= Counter([job])
                self._changed.notify_all()

    def _next_task(self) -> tuple[Job, Task] | None:
        """Wait for a task. Return `None`, which ends the thread, if nobody wants work."""
        with self._changed:
            while True:
                self._wait_for_previews()
                queue = self._queue()
                if not queue:
                    self._threads -= 1
                    return None
                for _, watch in queue:
                    if (task := watch.job.take(watch.focus)) is not None:
                        self._running[watch.job] += 1
                        return watch.job, task
                self._changed.wait(0.5)

    def _wait_for_previews(self) -> None:
        """Let previews finish and their pages be drawn, but do not wait for ever."""
        patience = time.monotonic() + TURN_SECONDS
        while (now := time.monotonic()) < patience and (self._previews or now < self._quiet_until):
            self._changed.wait(0.05)

    def _queue(self) -> list[tuple[float, _Watch]]:
        """Return the watches that want work, with their visitor's seconds so far, least first."""
        if not threading.main_thread().is_alive():  # the program is exiting
            return []
        wanted = [(name[0], watch) for name, watch in self._watches.items() if watch.wants_work]
        used: dict[str, float] = defaultdict(float)
        for visitor, watch in wanted:
            used[visitor] += watch.job.seconds
        ranked = [(used[visitor], watch) for visitor, watch in wanted]
        return sorted(ranked, key=lambda entry: (entry[0], entry[1].job.seconds))

    def _should_yield(self, job: Job, began: float) -> bool:
        if (pause := self._paused_until - time.monotonic()) > 0:
            time.sleep(pause)
        with self._changed:
            queue = self._queue()
            used = next((seconds for seconds, watch in queue if watch.job is job), None)
            if used is None:
                return True
            if time.monotonic() - began < TURN_SECONDS or self._running.total() < THREADS:
                return False
            waiting = (s for s, w in queue if w.job.started and w.job not in self._running)
            least = next(waiting, math.inf)
            holds_both = self._running[job] > 1 and math.isfinite(least)
            return holds_both or 2 * least < used


def _bytes_of_job(job: Job) -> float:
    """Estimate a job's memory. An unfinished one keeps its pairs, mixes and half-done screen."""
    places = len(job.problem.ids.sectors) + len(job.problem.ids.sites)
    return 4e5 + 1000 * places + (not job.done) * (3e6 + 100 * len(job.problem.pairs.site))


def _bytes_of_plans(plans: Sequence[Plan]) -> float:
    return 1000 + sum(1000 + plan.site_of.nbytes + plan.purchases.nbytes for plan in plans)


_shared = SolverService(EXPLORER_STOP_RULE, quiet=0.6, stored=stored_front)


def shared_service() -> SolverService:
    """Return the explorer's service, of which a process has one."""
    return _shared

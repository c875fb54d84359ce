"""Runs of the local search, and the plans that they leave in the archive."""

import math
import time
from collections.abc import Callable
from functools import partial
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from semiloc.core.arrays import Bools, int_zeros
from semiloc.model.plan import Plan
from semiloc.solver import compiler
from semiloc.solver.formulation.milp import Limits
from semiloc.solver.formulation.space import SearchSpace, SiteOptions
from semiloc.solver.search.anneal import OUT, WARM, AnnealParams, AnnealState, BestPlans, anneal
from semiloc.solver.search.archive import Archive, UncheckedPlan
from semiloc.solver.search.nearest import NearestState, WalkOrder, anneal_nearest

COST_BUCKETS = 600
CHUNK = 2000  # steps between two looks at the clock
NEAREST_STEPS = 7  # of `anneal_nearest` take as long as one of `anneal`
_orders: WeakKeyDictionary[SearchSpace, WalkOrder] = WeakKeyDictionary()


class Start(NamedTuple):
    """The assignment that a run starts from, and the classes that it pays for."""

    site_of: NDArray[np.integer]  # it need not keep the rules
    paid: Bools  # [class]

    @classmethod
    def of(cls, plan: Plan, space: SearchSpace) -> "Start":
        paid = space.problem.in_class[plan.purchases[:, 1]].any(axis=0)
        return cls(plan.site_of, np.asarray(paid))

    @classmethod
    def empty(cls, space: SearchSpace, *, paid: bool | Bools) -> "Start":
        return cls(np.full(len(space.load), OUT), np.full(len(space.problem.class_prices), paid))


class _Settings(NamedTuple):
    options: SiteOptions
    rate: float
    budget: float
    site_limit: int
    params: AnnealParams
    scale: float


class Searcher:
    """Runs the annealing in one thread. Equal seeds and equal calls find equal plans."""

    def __init__(self, archive: Archive, seed: int, limits: Limits) -> None:
        self.space = space = archive.space
        self.rng, self._limits = np.random.default_rng(seed), limits
        self._options_by_classes: dict[bytes, SiteOptions] = {}
        self._bests: list[UncheckedPlan] = []
        most = archive.plans[-1].cost if archive.plans else space.typical_price * len(space.sites)
        least = max(space.least_cost, space.cost_step, most / 1000)  # a plan may cost nothing
        edges, rows = np.geomspace(least, 1.2 * max(most, least), COST_BUCKETS), COST_BUCKETS + 1
        self._found = BestPlans(
            edges,
            np.full(rows, np.inf),
            np.append(archive.stairs.target(np.append(0, edges[:-1])), np.inf),
            np.zeros((rows, len(space.sites)), dtype=np.int16),
            np.zeros((rows, len(space.load)), dtype=np.int32),
        )

    def drafts(self) -> list[UncheckedPlan]:
        rows = np.flatnonzero(self._found.cost[:-1] < np.inf).tolist()
        return [*self._bests, *map(self._draft, rows)]

    def run(
        self,
        start: Start,
        rate: float,
        steps: int,
        params: AnnealParams = WARM,
        budget: float = math.inf,
        sites: Bools | None = None,
    ) -> UncheckedPlan | None:
        """Return the best plan met for `score + rate * cost`, within `sites` where they reach."""
        space, found = self.space, self._found
        paid = start.paid | (space.problem.class_prices == 0)
        if paid.tobytes() not in self._options_by_classes:
            self._options_by_classes[paid.tobytes()] = SiteOptions.of(space, paid)
        options = self._options_by_classes[paid.tobytes()]
        if not options.allows_forced_sites:
            return None
        scale = max(rate * space.typical_price + space.score_scale / 50, space.site_worth)
        limit = space.problem.site_limit or len(space.sites)
        settings = _Settings(options, float(rate), float(budget), limit, params, float(scale))
        cost, found.cost[-1] = space.problem.class_prices @ paid, np.inf
        if space.problem.uses_nearest:
            steps = NEAREST_STEPS * steps + 2 * len(space.load)
            opening = _nearest_state(space, settings, steps, cost, start, sites)
            self._take_steps(partial(anneal_nearest, opening), steps, NEAREST_STEPS * CHUNK)
        else:
            assigning = _anneal_state(space, settings, steps, cost, start, sites)
            self._take_steps(partial(anneal, assigning), steps, CHUNK)
        if found.cost[-1] == np.inf:
            return None
        self._bests.append(self._draft(-1))
        return self._bests[-1]

    def _take_steps(self, kernel: Callable[..., None], steps: int, chunk: int) -> None:
        """Run in chunks. Before a deadline some are skipped, since a run that ends hot is lost."""
        first, chunk, chunks, began = 0, compiler.scaled(chunk), 0, time.monotonic()
        while first < steps:
            kernel(self._found, self.rng, first, min(first + chunk, steps))
            if self._limits.reached():
                return
            chunks += 1
            needed = (time.monotonic() - began) / chunks * (steps - first - chunk) / chunk
            first += int(chunk * max(needed / max(self._limits.seconds_left - 0.1, 0.01), 1))

    def _draft(self, row: int) -> UncheckedPlan:
        layout, site_of = self._found.layout[row].copy(), self._found.site_of[row].copy()
        cost = float(self.space.costs(layout))
        return UncheckedPlan(cost, self._found.score[row], layout, site_of)


def _anneal_state(
    space: SearchSpace, run: _Settings, steps: int, cost: float, start: Start, sites: Bools | None
) -> AnnealState:
    reach, options = space.reach, run.options
    sectors, site_count = len(space.load), len(space.sites)
    if sites is not None:
        stranded = np.bincount(reach.sector, sites[reach.site]) == 0
        reach = reach.only(sites[reach.site] | stranded[reach.sector])
    if not space.problem.site_limit:
        welcome = options.nuisance + run.rate * options.price[:, 1] < 0
        options = options._replace(least=options.least | welcome)
    rooms = options.room[options.option_count > 1, 1, 0].clip(1).tolist()
    state = AnnealState(
        *(reach, options, run.rate, run.budget, run.site_limit, int(steps), run.params, run.scale),
        totals=np.array([cost, 0, sectors, 0, space.site_worth, np.inf]),
        pair=np.full(sectors, OUT),
        penalty=run.scale * run.params.penalty * (1 + 6 * (options.size / np.median(rooms or [1]))),
        used=np.zeros((site_count, options.load.shape[1])),
        key=np.zeros(sectors),
        members=int_zeros(site_count),
        option=int_zeros(site_count),
        touched=int_zeros(site_count + 1),
        taken=int_zeros(sectors + 1),
        is_touched=int_zeros(site_count),
        is_taken=int_zeros(sectors),
        paid=int_zeros(site_count),
        before=int_zeros(sectors),
    )
    kept = np.flatnonzero(reach.site == start.site_of[reach.sector])
    state.pair[reach.sector[kept]] = kept
    return state


def _nearest_state(
    space: SearchSpace, run: _Settings, steps: int, cost: float, start: Start, sites: Bools | None
) -> NearestState:
    """Open the sites that `start` uses. If it is empty, open `sites`, or else all."""
    options, sectors, places = run.options, len(space.load), len(space.sites) + 1
    if (order := _orders.get(space)) is None:
        order = _orders[space] = WalkOrder.of(space.reach)
    is_open = np.isin(space.sites, start.site_of)
    if not is_open.any():
        is_open = space.can_open if sites is None else sites
    is_open = is_open & (options.option_count > 1) | (options.least > 0)
    nowhere, fine = order.starts[1:] - np.uint32(1), run.scale * max(run.params.penalty, 0.25)
    used, option = np.zeros((places, options.load.shape[1] + 1)), np.zeros(places, np.uint32)
    used[-1, -1], option[-1] = sectors, 1
    totals = [cost, order.score[nowhere].sum(), sectors, 0, space.site_worth, np.inf, 0, 0]
    return NearestState(
        *(order, options, run.rate, run.budget, run.site_limit, int(steps)),
        hot=0.6 * run.params.hot,
        scale=run.scale,
        totals=np.array(totals),
        is_open=np.append(is_open, True),
        pair=nowhere,
        penalty=np.full(sectors, 2.4 * fine),
        fine=np.full(places, fine),
        used=used,
        option=option,
        excess=np.zeros(places),
        counts=np.zeros(2, np.uint32),
        touched=np.zeros(places, np.uint32),
        moved=np.zeros(len(order.site) + 3 * sectors, np.uint32),
        before=np.zeros(len(order.site) + 3 * sectors, np.uint32),
        is_touched=np.zeros(places, bool),
        extra=np.zeros_like(used),
        new_option=option.copy(),
        new_excess=np.zeros(places),
    )

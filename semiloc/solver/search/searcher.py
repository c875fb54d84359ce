"""Runs of the local search, and the plans that they leave in the archive."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from semiloc.core.arrays import Bools, int_zeros
from semiloc.model.plan import Plan
from semiloc.solver import compiler
from semiloc.solver.formulation.milp import Limits
from semiloc.solver.formulation.space import SearchSpace, SiteOptions
from semiloc.solver.search.anneal import OUT, WARM, AnnealParams, AnnealState, BestPlans, anneal
from semiloc.solver.search.archive import Archive, UncheckedPlan

COST_BUCKETS = 600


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
        space, reach, found = self.space, self.space.reach, self._found
        paid = start.paid | (space.problem.class_prices == 0)
        if paid.tobytes() not in self._options_by_classes:
            self._options_by_classes[paid.tobytes()] = SiteOptions.of(space, paid)
        options = self._options_by_classes[paid.tobytes()]
        if not options.allows_forced_sites:
            return None
        if sites is not None:
            stranded = np.bincount(reach.sector, sites[reach.site]) == 0
            reach = reach.only(sites[reach.site] | stranded[reach.sector])
        welcome = options.nuisance + rate * options.price[:, 1] < 0
        options = options._replace(least=options.least | welcome)
        sectors, site_count = len(space.load), len(space.sites)
        scale = rate * space.typical_price + space.score_scale / 50
        rooms = options.room[options.option_count > 1, 1, 0].clip(1).tolist()
        run = AnnealState(
            *(reach, options, float(rate), float(budget), int(steps), params, float(scale)),
            totals=np.array([space.problem.class_prices @ paid, 0, sectors, np.inf]),
            pair=np.full(sectors, OUT),
            penalty=scale * params.penalty * (1 + 6 * (options.size / np.median(rooms or [1]))),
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
        run.pair[reach.sector[kept]] = kept
        found.cost[-1] = np.inf
        for first in range(0, steps, chunk := compiler.scaled(2000)):
            anneal(run, found, self.rng, first, min(first + chunk, steps))
            if self._limits.reached():
                break
        if found.cost[-1] == np.inf:
            return None
        self._bests.append(self._draft(-1))
        return self._bests[-1]

    def _draft(self, row: int) -> UncheckedPlan:
        layout, site_of = self._found.layout[row].copy(), self._found.site_of[row].copy()
        cost = float(self.space.costs(layout))
        return UncheckedPlan(cost, self._found.score[row], layout, site_of)

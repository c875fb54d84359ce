"""Runs of the local search, and the plans that they leave in the archive."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from semiloc.core.arrays import Bools, int_zeros
from semiloc.model.plan import Plan
from semiloc.solver import compiler
from semiloc.solver.formulation.milp import Limits
from semiloc.solver.formulation.space import ReachablePairs, SiteOptions
from semiloc.solver.search.anneal import OUT, AnnealParams, AnnealState, BestPlans, anneal
from semiloc.solver.search.archive import Archive, UncheckedPlan

BANDS = 600
FRESH = AnnealParams()  # forgets its start
LOOSE = AnnealParams(
    hot=0.1, fine=0.05
)  # lets sectors stay out for long, which squeezes out a facility
TIGHT = AnnealParams(hot=0.06, cold=0.003, fine=0.05, bans=0.35)  # the same, cooler, for full sites
ROVING = AnnealParams(fine=2.0)  # meets many plans on its way
WARM = AnnealParams(hot=0.05, fine=2.0)  # stays near its start
STRICT = AnnealParams(fine=1e4)  # leaves nobody out who fits somewhere


class Start(NamedTuple):
    site_of: NDArray[np.integer]  # it need not keep the rules
    paid: Bools  # [class]

    @classmethod
    def of(cls, plan: Plan, in_class: Bools) -> "Start":
        return cls(plan.site_of, np.asarray(in_class[plan.purchases[:, 1]].any(axis=0)))


class Searcher:
    """For one thread. Equal seeds and equal calls find equal plans."""

    def __init__(self, archive: Archive, seed: int, limits: Limits) -> None:
        self.space = space = archive.space
        self.rng, self._limits = np.random.default_rng(seed), limits
        self._offers: dict[bytes, SiteOptions] = {}
        self._bests: list[UncheckedPlan] = []
        most = archive.plans[-1].cost if archive.plans else space.typical_price * len(space.sites)
        least = max(space.least_cost, space.cost_step, most / 1000)  # a plan may cost nothing
        edges, rows = np.geomspace(least, 1.2 * max(most, least), BANDS), BANDS + 1
        self._finds = BestPlans(
            edges,
            np.full(rows, np.inf),
            np.append(archive.stairs.target(np.append(0, edges[:-1])), np.inf),
            np.zeros((rows, len(space.sites)), dtype=np.int16),
            np.zeros((rows, len(space.load)), dtype=np.int32),
        )

    def drafts(self) -> list[UncheckedPlan]:
        rows = np.flatnonzero(self._finds.cost[:-1] < np.inf).tolist()
        return [*self._bests, *map(self._draft, rows)]

    def run(
        self,
        start: Start,
        rate: float,
        steps: int,
        tuning: AnnealParams = WARM,
        budget: float = math.inf,
        sites: Bools | None = None,
    ) -> UncheckedPlan | None:
        """The best plan met for `harm + rate * cost`, among these sites if they reach everybody."""
        space, reach, finds = self.space, self.space.reach, self._finds
        paid = start.paid | (space.problem.class_prices == 0)
        if paid.tobytes() not in self._offers:
            self._offers[paid.tobytes()] = SiteOptions.of(space, paid)
        offer = self._offers[paid.tobytes()]
        if not offer.keeps_wishes:
            return None
        if sites is not None:
            stranded = np.bincount(reach.sector, sites[reach.site]) == 0
            reach = reach.only(sites[reach.site] | stranded[reach.sector])
        welcome = offer.nuisance + rate * offer.price[:, 1] < 0
        offer = offer._replace(least=offer.least | welcome)
        run = self._new_run(reach, offer, rate, budget, steps, tuning)
        run.totals[0] = space.problem.class_prices @ paid
        kept = np.flatnonzero(reach.site == start.site_of[reach.sector])
        run.pair[reach.sector[kept]] = kept
        finds.cost[-1] = np.inf
        for first in range(0, steps, chunk := compiler.scaled(2000)):
            anneal(run, finds, self.rng, first, min(first + chunk, steps))
            if self._limits.reached():
                break
        if finds.cost[-1] == np.inf:
            return None
        self._bests.append(self._draft(-1))
        return self._bests[-1]

    def _new_run(
        self,
        reach: ReachablePairs,
        offer: SiteOptions,
        rate: float,
        budget: float,
        steps: int,
        tuning: AnnealParams,
    ) -> AnnealState:
        sectors, sites = len(offer.load), len(offer.options)
        scale = rate * self.space.typical_price + self.space.typical_regret / 50
        share = offer.size / np.median(offer.room[offer.options > 1, 1, 0].clip(1).tolist() or [1])
        return AnnealState(
            *(reach, offer, float(rate), float(budget), int(steps), tuning, float(scale)),
            totals=np.array([0, 0, sectors, np.inf]),
            pair=np.full(sectors, OUT),
            fine=scale * tuning.fine * (1 + 6 * share),
            used=np.zeros((sites, offer.load.shape[1])),
            key=np.zeros(sectors),
            members=int_zeros(sites),
            option=int_zeros(sites),
            touched=int_zeros(sites + 1),
            taken=int_zeros(sectors + 1),
            is_touched=int_zeros(sites),
            is_taken=int_zeros(sectors),
            paid=int_zeros(sites),
            before=int_zeros(sectors),
        )

    def _draft(self, row: int) -> UncheckedPlan:
        layout, site_of = self._finds.layout[row].copy(), self._finds.site_of[row].copy()
        return UncheckedPlan(
            float(self.space.costs(layout)), self._finds.harm[row], layout, site_of
        )

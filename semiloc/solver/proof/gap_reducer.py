"""Steps that narrow the gap at any size: a bound from below, or a better plan from above."""

import math
from dataclasses import replace

import numpy as np

from semiloc.core.arrays import Bools, Floats
from semiloc.model.front import Front
from semiloc.model.plan import Plan
from semiloc.solver.formulation.equations import SitingModel
from semiloc.solver.formulation.milp import Limits
from semiloc.solver.proof import bounds
from semiloc.solver.proof.bounds import lower_bound
from semiloc.solver.proof.evidence import Evidence
from semiloc.solver.search import tactics

MAX_OPTIONS = 6000  # over all sites. With more, choosing mixes takes 300 MB and gains nothing


class GapReducer:
    """Steps may run side by side. Each does more with each `turn` that a weight gets."""

    def __init__(self, evidence: Evidence) -> None:
        self.evidence, self.archive = evidence, evidence.archive
        self.space = self.archive.space
        self.openness: dict[int, Floats] = {}  # by band of weights, from the bounds
        self._fewest_sites = 1
        self._suggested: list[Bools] = []  # open sites; only a single weight is ever polished

    def band(self, weight: float) -> int:
        """Equal for weights that lead to much the same plans."""
        space, rate = self.space, tactics.rate_for(self.space, weight)
        facilities = space.least_cost / space.typical_price + 1
        sharing = len(space.load) / facilities  # sectors; beyond so many, cost rules anyway
        depth = math.log1p(sharing * space.typical_rate / rate)
        return 1 if weight == 1 else -int(9 * math.log1p(depth / 1.5))

    def bound(self, weight: float, turn: int, limits: Limits) -> None:
        effort, plan = min(1 + turn, 5), self._best(weight)
        bound, openness = lower_bound(self.space, weight, plan, self._fewest_sites, effort, limits)
        self.evidence.note_weight(weight, bound)
        if not limits.reached():
            self.openness = {**self.openness, self.band(weight): openness}

    def improve(self, weight: float, turn: int, limits: Limits) -> None:
        """Mostly among the sites that the nearest bound has opened."""
        openness = self._openness_near(weight) if turn % 3 < 2 else None
        core = None if openness is None else openness > (0.1, 0.03)[turn % 3]
        tactics.improve(self.archive, weight, core, turn, limits)

    def polish(self, weight: float, turn: int, limits: Limits) -> None:
        """Let the solver choose among the likeliest sites, as if sectors could be split."""
        space, openness = self.space, self._openness_near(weight)
        tried = self._suggested
        if openness is None or not space.listed.all():
            return
        is_open = self._best(weight).is_open
        likeliest = np.isin(space.sites, np.argsort(-openness)[: is_open.sum() + 4 + 6 * turn])
        part = space.narrowed(openness > 0.9 + turn / 20, likeliest | is_open * (turn > 0))
        rank = np.arange(len(part.reach.site)) - part.reach.starts[part.reach.sector]
        part, rate = replace(part, reach=part.reach.only(rank < 8)), tactics.rate_for(space, weight)
        layout = SitingModel(part, rate, 1, split=True).suggest(
            limits.within(1.5 * (1 + turn)), tried
        )
        if layout is not None:
            tried.append(layout > 0)
            tactics.try_layout(self.archive, layout, rate, 1000, limits)

    def cover(self, turn: int, limits: Limits) -> None:
        """The cheap end: first the fewest sites, then the cheapest mixes with room enough."""
        space, archive = self.space, self.archive
        if not turn:
            self._fewest_sites, sites = bounds.fewest_sites(space, limits.within(2))
            tactics.grow_from(archive, sites, limits)
        elif space.listed.all() and np.isfinite(space.price).sum() <= MAX_OPTIONS:
            ceiling, rate = archive.plans[0].cost, tactics.rate_for(space, 1)
            allowed = limits.within(2 if turn == 1 else 20)
            for layout, bound in bounds.cheap_layouts(space, ceiling, allowed):
                self.evidence.note_weight(1.0, bound)
                tactics.try_layout(archive, layout, rate, 100, limits)
                if space.costs(layout) < archive.plans[0].cost:
                    tactics.try_sites(archive, layout, turn, limits)

    def _best(self, weight: float) -> Plan:
        return Front(self.archive.plans, "preview").best_for_weight(weight)

    def _openness_near(self, weight: float) -> Floats | None:
        """From the bounds on either side."""
        known, band = self.openness, self.band(weight)
        below = max((each for each in known if each <= band), default=None)
        above = min((each for each in known if each >= band), default=None)
        return None if below is None or above is None else np.maximum(known[below], known[above])

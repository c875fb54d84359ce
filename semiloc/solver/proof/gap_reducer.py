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
from semiloc.solver.proof.evidence import Evidence
from semiloc.solver.search import tactics

MAX_OPTIONS = 6000  # over all sites. With more, choosing mixes takes 300 MB and gains nothing


class GapReducer:
    """Narrows the gap in steps that may run side by side. Each does more at a later `attempt`."""

    def __init__(self, evidence: Evidence) -> None:
        self.evidence, self.archive = evidence, evidence.archive
        self.space = self.archive.space
        self.openness: dict[int, Floats] = {}  # by bucket of weights, from the bounds
        self._fewest_sites = 1
        self._suggested: list[Bools] = []  # open sites; only a single weight is ever polished

    def bucket(self, weight: float) -> int:
        """Return a number that is equal for weights that lead to much the same plans."""
        space, rate = self.space, tactics.rate_for(self.space, weight)
        facilities = space.least_cost / space.typical_price + 1
        sharing = len(space.load) / facilities  # sectors; beyond so many, cost rules anyway
        depth = math.log1p(sharing * space.typical_rate / rate)
        return 1 if weight == 1 else -int(9 * math.log1p(depth / 1.5))

    def bound(self, weight: float, attempt: int, limits: Limits) -> None:
        effort, plan = min(1 + attempt, 5), self._best(weight)
        space, fewest = self.space, self._fewest_sites
        bound, openness = bounds.lower_bound(space, weight, plan, fewest, effort, limits)
        self.evidence.note_weight(weight, bound)
        if not limits.reached():
            self.openness = {**self.openness, self.bucket(weight): openness}

    def improve(self, weight: float, attempt: int, limits: Limits) -> None:
        """Search for a better plan, mostly among the sites that the nearest bounds have opened."""
        openness = self._openness_near(weight) if attempt % 3 < 2 else None
        core = None if openness is None else openness > (0.1, 0.03)[attempt % 3]
        tactics.improve(self.archive, weight, core, attempt, limits)

    def polish(self, weight: float, attempt: int, limits: Limits) -> None:
        """Let the solver choose among the likeliest sites, as if sectors could be split."""
        space, openness = self.space, self._openness_near(weight)
        if openness is None or not space.listed.all() or space.problem.uses_nearest:
            return
        is_open = self._best(weight).is_open
        likeliest = np.isin(space.sites, np.argsort(-openness)[: is_open.sum() + 4 + 6 * attempt])
        part = space.narrowed(openness > 0.9 + attempt / 20, likeliest | is_open * (attempt > 0))
        rank = np.arange(len(part.reach.site)) - part.reach.starts[part.reach.sector]
        part, rate = replace(part, reach=part.reach.only(rank < 8)), tactics.rate_for(space, weight)
        model, seconds = SitingModel(part, rate, 1, split=True), 1.5 * (1 + attempt)
        if (layout := model.suggest(limits.within(seconds), self._suggested)) is not None:
            self._suggested.append(layout > 0)
            tactics.try_layout(self.archive, layout, rate, 1000, limits)

    def cover(self, attempt: int, limits: Limits) -> None:
        """Work on the cheap end: first the fewest sites, then the cheapest mixes that suffice."""
        space, archive = self.space, self.archive
        if not attempt:
            self._fewest_sites, sites = bounds.fewest_sites(space, limits.within(2))
            tactics.grow_from(archive, sites, limits)
        elif space.listed.all() and np.isfinite(space.price).sum() <= MAX_OPTIONS:
            ceiling, rate = archive.plans[0].cost, tactics.rate_for(space, 1)
            allowed = limits.within(2 if attempt == 1 else 20)
            for layout, bound in bounds.cheap_layouts(space, ceiling, allowed):
                self.evidence.note_weight(1.0, bound)
                tactics.try_layout(archive, layout, rate, 100, limits)
                if space.costs(layout) < archive.plans[0].cost:
                    tactics.try_sites(archive, layout, attempt, limits)

    def _best(self, weight: float) -> Plan:
        return Front(self.archive.plans, "preview").best_for_weight(weight)

    def _openness_near(self, weight: float) -> Floats | None:
        """Return each site's facilities as the bounds on either side of the weight suggest."""
        known, bucket = self.openness, self.bucket(weight)
        below = max((each for each in known if each <= bucket), default=None)
        above = min((each for each in known if each >= bucket), default=None)
        return None if below is None or above is None else np.maximum(known[below], known[above])

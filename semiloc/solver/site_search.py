"""A quick search for good sets of open sites, of every size, that ignores tight capacity."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from semiloc.arrays import Bools, Floats
from semiloc.solver.choices import Choices, by_site, set_keys
from semiloc.solver.space import Space

COVER_ATTEMPTS = 2  # swaps per site while looking for a set that serves everybody


@dataclass(frozen=True)
class Level:
    """Equally large sets that serve everybody, by rising harm with unlimited room."""

    sets: Bools  # [set, site]
    harm: Floats

    @classmethod
    def of(cls, space: Space, sets: Bools, choices: Choices) -> "Level":
        harm = choices.harm[..., 0].sum(axis=1) + sets @ space.problem.site_nuisance
        order = np.argsort(harm, kind="stable")
        return cls(sets[order], harm[order])

    @property
    def size(self) -> int:
        return int(self.sets[0].sum())


def good_sets(space: Space, width: int) -> Iterator[Level]:
    """Beam search from all sites open, closing one at a time."""
    problem = space.problem
    unserved = _unserved_harm(space)
    most_room = space.room.max(axis=1)
    cheapest = space.least_price
    needed = space.load.sum(axis=0)
    beam = space.can_open[None]
    while True:
        two = Choices.of(space, beam, 2)
        first, second = two.harm[..., 0], np.minimum(two.harm[..., 1], unserved)
        harm = first.sum(axis=1) + (beam * problem.site_nuisance).sum(axis=1)
        yield Level.of(space, beam, two)

        loss = by_site(two.site[..., 0], second - first, len(space.sites)) - problem.site_nuisance
        row, site = np.nonzero(beam & ~problem.must_open)
        if not len(row) or beam[0].sum() == 1:
            return
        harm, served = harm[row] + loss[row, site], loss[row, site] < unserved / 2
        children = beam[row]
        children[np.arange(len(row)), site] = False
        swapped = _swap_sites(space, children[harm.argmin()])
        keep = np.flatnonzero(served & (children @ most_room >= needed).all(axis=1))
        keep = keep[np.unique(set_keys(children[keep]), return_index=True)[1]]
        # Where prices or room differ by site, the least harm is not all that counts.
        by_harm = keep[np.argsort(harm[keep], kind="stable")]
        by_price = by_harm[np.argsort((children[by_harm] * cheapest).sum(axis=1), kind="stable")]
        blend = harm[keep] + space.exchange_rates[4] * (children[keep] * cheapest).sum(axis=1)
        ranked = np.column_stack([by_harm, keep[np.argsort(blend, kind="stable")], by_price])
        beam = np.vstack([*swapped, children[ranked.ravel()[: 3 * width]]])
        beam = beam[np.sort(np.unique(set_keys(beam), return_index=True)[1])][:width]
        beam = beam[(beam @ most_room >= needed).all(axis=1)]
        if not len(beam):
            return


def _unserved_harm(space: Space) -> float:
    return 2 * abs(space.harm_range[1]) + 2 * abs(space.harm_range[0]) + 1


def _swap_sites(space: Space, start: Bools) -> list[Bools]:
    """Swap open for closed sites while it helps. Empty if no set served everybody.

    A sector that stays unserved weighs more each turn, which shakes the search loose.
    """
    is_open, sites, unserved = start.copy(), len(start), _unserved_harm(space)
    penalty = np.full(len(space.harm), unserved)
    resting_until = np.zeros(sites)
    for turn in range(COVER_ATTEMPTS * sites):
        two = Choices.of(space, is_open[None], 2)
        missed = np.isinf(two.harm[0, :, 0])
        change = _swap_changes(space, two, penalty)
        blocked = (resting_until > turn) & missed.any()
        change[~is_open | space.problem.must_open | blocked] = np.inf
        change[:, is_open | ~space.can_open | blocked] = np.inf
        closes, opens = divmod(int(change.argmin()), sites)
        if not missed.any() and change[closes, opens] > -1e-6 * space.typical_regret:
            return [is_open]
        if np.isfinite(change[closes, opens]):
            is_open[closes], is_open[opens] = False, True
            resting_until[[closes, opens]] = turn + 3
        penalty[missed] += unserved
    return []


def _swap_changes(space: Space, two: Choices, penalty: Floats) -> Floats:
    """[site to close, site to open] the change in dissatisfaction."""
    sites, nuisance = len(space.sites), space.problem.site_nuisance
    home = two.site[0, :, 0]
    first, second = np.minimum(two.harm[0], penalty[:, None]).T
    sector, rank = np.nonzero(space.ranked_harm < second[:, None])
    other, harm = space.ranked_sites[sector, rank], space.ranked_harm[sector, rank]
    gain = np.bincount(other, np.maximum(first[sector] - harm, 0), sites) - nuisance
    loss = np.bincount(home, second - first, sites) - nuisance
    spared = second[sector] - np.maximum(harm, first[sector])
    overlap = np.bincount(home[sector] * sites + other, spared, sites * sites)
    return np.asarray(loss[:, None] - gain - overlap.reshape(sites, sites))

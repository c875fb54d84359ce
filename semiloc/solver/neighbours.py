"""Better plans from small changes to the plans in hand, where room is too tight for bounds."""

from collections.abc import Iterator, Sequence

import numpy as np

from semiloc.arrays import Bools, Floats, Ints
from semiloc.plan import Plan
from semiloc.solver.archive import Archive
from semiloc.solver.choices import by_site
from semiloc.solver.milp import Limits
from semiloc.solver.packing import BATCH_CELLS, try_layouts
from semiloc.solver.space import CLOSED, Space
from semiloc.solver.tolls import toll_bounds
from semiloc.tradeoffs import lower_hull

MOST_PAIRS = 60_000  # sectors × sites; beyond it the time is better spent on scouting
RIVALS = 3  # per site, among the open and among the closed
RANKS = 4
PARENT_ROUNDS, CHILD_ROUNDS = 12, 8
SIFTED_PER_PACKED = 6

Move = tuple[Ints, Ints, Ints, Ints]  # sites and their new options, twice


class Neighbours:
    """Explores each plan once, and tries no layout twice."""

    def __init__(self, archive: Archive) -> None:
        self.archive, self.space = archive, archive.space
        self._explored: set[bytes] = set()
        self._tried: set[int] = set()  # hashes, which take far less memory than layouts

    def unexplored(self) -> list[Plan]:
        """The next plans to explore: those best for some weight have the best neighbours."""
        if self.space.harm.size > MOST_PAIRS:
            return []
        plans = [p for p in self.archive.plans if p.purchases.tobytes() not in self._explored]
        return [plans[n] for n in lower_hull([(p.cost, p.dissatisfaction) for p in plans])]

    def explore(
        self, plans: Sequence[Plan], packings: int, limits: Limits, margin: float = 0
    ) -> None:
        """Try up to `packings` neighbours a plan, of those that could gain more than `margin`."""
        space, stairs = self.space, self.archive.stairs.by_a_margin(margin)
        self._explored.update(plan.purchases.tobytes() for plan in plans)
        parents = space.layouts_of(plans)
        if not len(parents):
            return
        layouts, tolls = self._children(parents)
        # The parent's tolls sift cheaply; the best children then get tolls of their own.
        for rounds, kept in ((1, SIFTED_PER_PACKED * packings), (CHILD_ROUNDS, packings)):
            if not len(layouts):
                return
            targets = stairs.target(space.costs(layouts))
            bounds, tolls = _estimates(space, layouts, targets, rounds, tolls)
            self._tried.update(_hashes(layouts[bounds >= targets]))
            best = np.argsort(bounds - targets)[
                : min(kept * len(parents), (bounds < targets).sum())
            ]
            layouts, tolls = layouts[best], tolls[best]
        self._tried.update(_hashes(layouts))
        try_layouts(self.archive, layouts, tolls, limits)

    def _children(self, parents: Ints) -> tuple[Ints, Floats]:
        """Untried layouts, each with its parent's tolls."""
        space = self.space
        above = self.archive.stairs.target(space.costs(parents)) + space.typical_regret
        tolls = toll_bounds(space, parents, above, PARENT_ROUNDS, ranks=RANKS)[1]
        broods = [changed_layouts(space, parent) for parent in parents]
        layouts = np.vstack(broods)
        tolls = tolls.repeat([len(brood) for brood in broods], axis=0) * (layouts > 0)[..., None]
        distinct = {key: row for row, key in enumerate(_hashes(layouts))}
        rows = [row for key, row in distinct.items() if key not in self._tried]
        return layouts[rows], tolls[rows]


def _hashes(layouts: Ints) -> list[int]:
    return [hash(layout.tobytes()) for layout in layouts]


def _estimates(
    space: Space, layouts: Ints, targets: Floats, rounds: int, tolls: Floats
) -> tuple[Floats, Floats]:
    """`toll_bounds` over each sector's first few sites, in batches that keep the memory small."""
    batches = np.array_split(range(len(layouts)), -(-len(layouts) * len(space.harm) // BATCH_CELLS))
    found = [
        toll_bounds(space, layouts[rows], targets[rows], rounds, start=tolls[rows], ranks=RANKS)
        for rows in batches
    ]
    return np.concatenate([f[0] for f in found]), np.concatenate([f[1] for f in found])


def changed_layouts(space: Space, layout: Ints) -> Ints:
    """The layouts one move away that reach everybody and have room enough in all."""
    first, first_option, second, second_option = map(
        np.concatenate, zip(*_moves(space, layout), strict=True)
    )
    layouts, rows = np.tile(layout, (len(first), 1)), np.arange(len(first))
    layouts[rows, first], layouts[rows, second] = first_option, second_option
    layouts = layouts.clip(0, space.price.shape[1] - 1)
    allowed = np.isfinite(space.costs(layouts)) & layouts[:, space.problem.must_open].all(axis=1)
    return space.reaching_all(layouts[allowed & space.has_room(layouts)])


def _moves(space: Space, layout: Ints) -> Iterator[Move]:
    """Another mix or none at one site, or a shift of money from one site to a rival."""
    is_open, spent = layout > 0, space.price[space.sites, layout]

    def costing(sites: Ints, money: Floats) -> Ints:
        return np.asarray(np.abs(space.price[sites] - money[:, None]).argmin(axis=1))

    near = np.abs(np.arange(space.price.shape[1]) - layout[:, None]) <= 4 - 2 * is_open[:, None]
    near[:, CLOSED] = True
    site, option = np.nonzero(near)
    yield site, option, site, option

    pull = _pull(space, is_open)
    for among in (is_open, ~is_open):
        giver, taker = _rivals(pull * among)
        closed, merged = np.full(len(giver), CLOSED), costing(taker, spent[giver] + spent[taker])
        yield from ((giver, closed, taker, merged + step) for step in (-1, 0, 1))
        if among is is_open:
            yield from ((giver, closed, taker, layout[taker] + step) for step in (1, 2))
            yield giver, layout[giver] - 1, taker, layout[taker] + 1
            yield giver, layout[taker], taker, layout[giver]
        else:
            for small in {1, min(3, space.price.shape[1] - 1)}:
                rest = costing(giver, spent[giver] - space.price[taker, small])
                yield giver, rest, taker, np.full(len(taker), small)


def _pull(space: Space, is_open: Bools) -> Floats:
    """[site, other site] how readily the first one's sectors would use the other."""
    harm = np.where(is_open, space.harm, np.inf)
    regret = (space.harm - harm.min(axis=1, keepdims=True)).clip(0) / space.typical_regret
    homes = np.tile(harm.argmin(axis=1), (len(is_open), 1))
    pull = by_site(homes, np.exp(-3 * regret).T, len(is_open)).T
    np.fill_diagonal(pull, 0)
    return pull


def _rivals(pull: Floats) -> tuple[Ints, Ints]:
    """Pairs of a site and one of those that pull hardest on it."""
    strongest = np.argsort(-pull, axis=1)[:, :RIVALS]
    site, rank = np.nonzero(np.take_along_axis(pull, strongest, axis=1))
    return site, strongest[site, rank]

"""The cheapest plan of a small study, found by listing cheaper layouts and packing them.

Annealing buys facilities for the assignment in hand, so it misses a layout that only a nearly
exact fit can use. Here the layout comes first.
"""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from semiloc.core.arrays import Bools, Floats, Ints, int_zeros
from semiloc.solver.compiler import kernel
from semiloc.solver.formulation.milp import Limits
from semiloc.solver.formulation.space import CLOSED, SLACK, SearchSpace
from semiloc.solver.search.archive import Archive

MAX_SITES, MAX_SECTORS = 16, 100  # the work doubles with each site
MARGIN = 0.005  # the share of the cost that a layout must save
LAYOUTS, MOVES = 512, 25  # at first; then the best quarter of them get four times the moves
NEAR_MISS, MAX_MOVES = 0.005, 25_600  # the best goes on while less of the load overflows
LISTING_WORK, ALL_WORK = 6_000_000, 60_000_000  # in steps of the innermost loops
CELLS = 500  # into which the whole load is divided


class LayoutListing(NamedTuple):
    """The search's arrays, for the sites that can open. A set is a bit mask with site 0 highest.

    Load and room are shares of the whole load. The fields from `work` on are the search's state.
    """

    price: Floats  # [site, option]
    room: Floats  # [site, option, measure]
    classes: Bools  # [site, option, class]
    class_prices: Floats
    load: Floats  # [sector, measure]
    reaches: Bools  # [sector, site]
    least: Floats  # [site, measure, cell] the least price of so much room, from this site on
    most: Floats  # [set, measure] the most room that it can have
    lacking: Floats  # [site, set, measure] the room that a set needs, given the earlier sites
    work: Ints  # [0] done so far
    layout: Ints  # [site]
    spent: Floats  # [site] on the earlier sites
    paid: Bools  # [site, class] by the earlier sites
    site_of: Ints  # [sector]
    tabu_until: Ints  # [sector] until which move it stays where it is
    excess: Floats  # [site, measure] load less room
    penalty: Floats  # [site, measure]


def find_cheapest(archive: Archive, limits: Limits) -> Ints | None:
    """Add ever cheaper plans to the archive if the study is small, and return the last layout."""
    space, rng, layout = archive.space, np.random.default_rng(0), None
    sites = np.flatnonzero(space.can_open)
    if len(sites) > MAX_SITES or len(space.load) > MAX_SECTORS:
        return None
    state, cost = _new_listing(space, sites), archive.plans[0].cost if archive.plans else 1e300
    while cost > 0 and not limits.reached():
        if (found := _fitting_layout(state, cost * (1 - MARGIN), rng)) is None:
            break
        layout = int_zeros(len(space.sites))
        layout[sites] = found
        archive.add(space.plan(layout, sites[state.site_of]))
        cost = float(space.costs(layout))
    return layout


def _fitting_layout(state: LayoutListing, ceiling: float, rng: Generator) -> Ints | None:
    """Return a layout within the ceiling that `state.site_of` fits, if one is found."""
    layouts, spare = int_zeros(LAYOUTS, len(state.price)), np.zeros(LAYOUTS)
    count, moves = list_layouts(state, ceiling, layouts, spare), MOVES
    layouts = layouts[np.argsort(-spare[:count], kind="stable")]
    while len(layouts) and state.work[0] < ALL_WORK and moves <= MAX_MOVES:
        overflow = np.zeros(len(layouts))
        if (row := first_fit(state, layouts, moves, rng, overflow)) >= 0:
            return np.asarray(layouts[row])
        moves *= 4
        kept = MOVES * LAYOUTS // moves or int(overflow.min() < NEAR_MISS)
        layouts = layouts[np.argsort(overflow, kind="stable")[:kept]]
    return None


def _new_listing(space: SearchSpace, sites: Ints) -> LayoutListing:
    count, (sectors, measures) = len(sites), space.load.shape
    total = np.maximum(space.load.sum(axis=0), SLACK)
    load, room = space.load / total, (space.room[sites] + SLACK) / total
    price, classes = space.price[sites], space.classes[sites]
    price[space.problem.must_open[sites], CLOSED] = np.inf
    room[:, CLOSED] = 0
    reaches = np.zeros((sectors, len(space.sites)), dtype=bool)
    reaches[space.reach.sector, space.reach.site] = True
    reaches = np.ascontiguousarray(reaches[:, sites])
    lacking, most = np.zeros((count + 1, 2**count, measures)), np.zeros((2**count, measures))
    np.add.at(lacking[0], reaches @ 2 ** np.arange(count)[::-1], load)
    least = np.full((count + 1, measures, CELLS + 1), np.inf)
    least[count, :, 0] = 0
    for site in reversed(range(count)):
        halves = (-1, 2, 2 ** (count - 1 - site), measures)  # the sets without and with the site
        lacking[0].reshape(halves)[:, 1] += lacking[0].reshape(halves)[:, 0]
        most.reshape(halves)[:, 1] += room[site].max(axis=0)
        cells = np.ceil(room[site] * CELLS).astype(np.int64)
        left = np.maximum(np.arange(CELLS + 1) - cells[..., None], 0)
        later = least[site + 1, np.arange(measures)[:, None], left]
        least[site] = (price[site, :, None, None] + later).min(axis=0)
    return LayoutListing(
        *(price, room, classes, space.problem.class_prices, load, reaches, least, most, lacking),
        work=int_zeros(1),
        layout=int_zeros(count + 1),
        spent=np.zeros(count + 1),
        paid=np.zeros((count + 1, classes.shape[2]), dtype=bool),
        site_of=int_zeros(sectors),
        tabu_until=int_zeros(sectors),
        excess=np.zeros((count, measures)),
        penalty=np.zeros((count, measures)),
    )


@kernel
def list_layouts(state: LayoutListing, ceiling: float, layouts: Ints, spare: Floats) -> int:
    """List layouts within the ceiling that would fit if sectors could be split; return how many.

    Of too many, those with the most spare room stay.
    """
    layout, sites, options = state.layout, state.price.shape[0], state.price.shape[1]
    site, count, wanted, limit = 0, 0, -1.0, state.work[0] + LISTING_WORK
    layout[0] = -1
    while site >= 0 and state.work[0] < limit:
        layout[site] += 1
        if layout[site] == options:
            site -= 1
        elif not _is_promising(state, site, ceiling, wanted):
            continue
        elif site + 1 < sites:
            site += 1
            layout[site] = -1
        elif _spare(state) > wanted:
            row = count if count < len(spare) else _lowest(spare)
            spare[row], count = _spare(state), min(count + 1, len(spare))
            for each in range(sites):
                layouts[row, each] = layout[each]
            if count == len(spare):
                wanted = spare[_lowest(spare)]
                state.work[0] += 2 * count
    return count


def _lowest(values: Floats) -> int:
    lowest = 0
    for row in range(len(values)):
        lowest = row if values[row] < values[lowest] else lowest
    return lowest


def _is_promising(state: LayoutListing, site: int, ceiling: float, wanted: float) -> bool:
    """Buy the site's option, and return whether the later sites could complete the layout.

    By Hall's theorem, each set of sites needs room for the sectors that reach no other site.
    """
    option, lacking = state.layout[site], state.lacking
    cost = state.spent[site] + state.price[site, option]
    state.work[0] += 4
    for name in range(len(state.class_prices)):
        needs, paid = state.classes[site, option, name], state.paid[site, name]
        state.paid[site + 1, name] = needs or paid
        cost += state.class_prices[name] * (needs and not paid)
    state.spent[site + 1], sets = cost, 1 << (len(state.price) - 1 - site)
    for m in range(lacking.shape[2]):
        lack = 1 + max(wanted, 0.0) - _room(state, site + 1, m)
        lack = max(lack, lacking[site, 2 * sets - 1, m] - state.room[site, option, m])
        if cost + state.least[site + 1, m, min(max(int(lack * CELLS), 0), CELLS)] > ceiling:
            return False
    for later in range(sets):
        state.work[0] += lacking.shape[2]
        for m in range(lacking.shape[2]):
            with_site = lacking[site, sets + later, m] - state.room[site, option, m]
            lacking[site + 1, later, m] = max(lacking[site, later, m], with_site)
            if lacking[site + 1, later, m] > state.most[later, m] + 1e-12:
                return False
    return True


def _room(state: LayoutListing, sites: int, measure: int) -> float:
    """Return the room that the first sites have bought."""
    room = 0.0
    for site in range(sites):
        room += state.room[site, state.layout[site], measure]
    return room


def _spare(state: LayoutListing) -> float:
    """Return the room beyond the load, in the scarcest measure."""
    least = np.inf
    for m in range(state.load.shape[1]):
        least = min(least, _room(state, len(state.price), m) - 1)
    return least


@kernel
def first_fit(
    state: LayoutListing, layouts: Ints, moves: int, rng: Generator, overflow: Floats
) -> int:
    """Return the row of the first layout that the sectors were packed into, or -1.

    `overflow` gets the least that was reached with each of the earlier ones.
    """
    excess, measures = state.excess, state.load.shape[1]
    for row in range(len(layouts)):
        overflow[row] = np.inf
        for move in range(moves if _assign_all(state, layouts[row]) else 0):
            total, crowded, seen = 0.0, -1, 0
            for site in range(len(excess)):
                for m in range(measures):
                    if excess[site, m] > 0:
                        total, seen = total + excess[site, m], seen + 1
                        crowded = site if rng.random() * seen < 1 else crowded
            if crowded < 0:
                return row
            overflow[row] = min(overflow[row], total)
            _unload_site(state, layouts[row], crowded, move, rng)
    return -1


def _assign_all(state: LayoutListing, layout: Ints) -> bool:
    """Send each sector to an open site, if possible its last one. Return whether all have one."""
    excess, site_of = state.excess, state.site_of
    for site in range(len(layout)):
        for m in range(excess.shape[1]):
            excess[site, m], state.penalty[site, m] = -state.room[site, layout[site], m], 1.0
    for sector in range(len(site_of)):
        state.tabu_until[sector] = 0
        if layout[site_of[sector]] and state.reaches[sector, site_of[sector]]:
            _add_load(state, sector, site_of[sector], 1)
    for sector in range(len(site_of)):
        if not (layout[site_of[sector]] and state.reaches[sector, site_of[sector]]):
            least = np.inf
            for site in range(len(layout)):
                if layout[site] and state.reaches[sector, site] and excess[site, 0] < least:
                    site_of[sector], least = site, excess[site, 0]
            if least == np.inf:
                return False
            _add_load(state, sector, site_of[sector], 1)
    return True


def _add_load(state: LayoutListing, sector: int, site: int, sign: int) -> None:
    for m in range(state.load.shape[1]):
        state.excess[site, m] += sign * state.load[sector, m]


def _unload_site(state: LayoutListing, layout: Ints, home: int, move: int, rng: Generator) -> None:
    """Make the best move or swap out of a site. If that gains nothing, raise the site's penalty."""
    site_of, sectors, excess = state.site_of, len(state.site_of), state.excess
    least, leaving, entering, to = np.inf, -1, -1, -1
    for sector in range(sectors):
        if site_of[sector] != home or state.tabu_until[sector] > move:
            continue
        state.work[0] += (sectors + len(layout)) * excess.shape[1]
        for other in range(-len(layout), sectors):  # below 0, a site and nobody in exchange
            site = site_of[other] if other >= 0 else -1 - other
            if site == home or not layout[site] or not state.reaches[sector, site]:
                continue
            if other >= 0 and (state.tabu_until[other] > move or not state.reaches[other, home]):
                continue
            change = 0.0
            for m in range(excess.shape[1]):
                load = state.load[sector, m] - (state.load[other, m] if other >= 0 else 0.0)
                here, there = excess[home, m], excess[site, m]
                change += state.penalty[home, m] * (max(here - load, 0.0) - max(here, 0.0))
                change += state.penalty[site, m] * (max(there + load, 0.0) - max(there, 0.0))
            if change < least:
                least, leaving, entering, to = change, sector, other, site
    state.work[0] += 2 * sectors
    for m in range(excess.shape[1] if least >= 0 else 0):
        state.penalty[home, m] += 0.3 * (excess[home, m] > 0)
    for sector, start, end in ((leaving, home, to), (entering, to, home)):
        if sector >= 0:
            site_of[sector], state.tabu_until[sector] = end, move + 2 + int(4 * rng.random())
            _add_load(state, sector, start, -1)
            _add_load(state, sector, end, 1)

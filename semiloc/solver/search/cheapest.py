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
LISTING_WORK, ALL_WORK = 6_000_000, 60_000_000  # in steps of the innermost loops
CELLS = 500  # into which the whole load is divided


class LayoutListing(NamedTuple):
    """Sites are those that can open, and a set of them is a bit mask with site 0 highest.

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
    rests: Ints  # [sector] until which move it stays where it is
    excess: Floats  # [site, measure] load less room
    fine: Floats  # [site, measure]


def find_cheapest(archive: Archive, limits: Limits) -> Ints | None:
    """Add ever cheaper plans to the archive if the study is small, and return the last layout."""
    space, rng, layout = archive.space, np.random.default_rng(0), None
    sites = np.flatnonzero(space.can_open)
    if len(sites) > MAX_SITES or len(space.load) > MAX_SECTORS:
        return None
    choices, cost = _choices(space, sites), archive.plans[0].cost if archive.plans else 1e300
    while cost > 0 and not limits.reached():
        if (found := _fitting_layout(choices, cost * (1 - MARGIN), rng)) is None:
            break
        layout = int_zeros(len(space.sites))
        layout[sites] = found
        archive.add(space.plan(layout, sites[choices.site_of]))
        cost = float(space.costs(layout))
    return layout


def _fitting_layout(choices: LayoutListing, ceiling: float, rng: Generator) -> Ints | None:
    """Return a layout within the ceiling that `choices.site_of` fits, if one is found."""
    layouts, spare = int_zeros(LAYOUTS, len(choices.price)), np.zeros(LAYOUTS)
    count, moves = list_layouts(choices, ceiling, layouts, spare), MOVES
    layouts = layouts[np.argsort(-spare[:count], kind="stable")]
    while len(layouts) and choices.work[0] < ALL_WORK:
        overflow = np.zeros(len(layouts))
        if (row := first_fit(choices, layouts, moves, rng, overflow)) >= 0:
            return np.asarray(layouts[row])
        moves *= 4
        layouts = layouts[np.argsort(overflow, kind="stable")[: MOVES * LAYOUTS // moves]]
    return None


def _choices(space: SearchSpace, sites: Ints) -> LayoutListing:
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
        rests=int_zeros(sectors),
        excess=np.zeros((count, measures)),
        fine=np.zeros((count, measures)),
    )


@kernel
def list_layouts(choices: LayoutListing, ceiling: float, layouts: Ints, spare: Floats) -> int:
    """List layouts within the ceiling that would fit if sectors could be split; return how many.

    Of too many, those with the most spare room stay.
    """
    layout, sites, options = choices.layout, choices.price.shape[0], choices.price.shape[1]
    site, count, wanted, limit = 0, 0, -1.0, choices.work[0] + LISTING_WORK
    layout[0] = -1
    while site >= 0 and choices.work[0] < limit:
        layout[site] += 1
        if layout[site] == options:
            site -= 1
        elif not _is_hopeful(choices, site, ceiling, wanted):
            continue
        elif site + 1 < sites:
            site += 1
            layout[site] = -1
        elif _spare(choices) > wanted:
            row = count if count < len(spare) else _lowest(spare)
            spare[row], count = _spare(choices), min(count + 1, len(spare))
            for each in range(sites):
                layouts[row, each] = layout[each]
            if count == len(spare):
                wanted = spare[_lowest(spare)]
                choices.work[0] += 2 * count
    return count


def _lowest(values: Floats) -> int:
    lowest = 0
    for row in range(len(values)):
        lowest = row if values[row] < values[lowest] else lowest
    return lowest


def _is_hopeful(choices: LayoutListing, site: int, ceiling: float, wanted: float) -> bool:
    """Buy the site's option, and return whether the later sites could complete the layout.

    By Hall's theorem, each set of sites needs room for the sectors that reach no other site.
    """
    option, lacking = choices.layout[site], choices.lacking
    cost = choices.spent[site] + choices.price[site, option]
    choices.work[0] += 4
    for name in range(len(choices.class_prices)):
        needs, paid = choices.classes[site, option, name], choices.paid[site, name]
        choices.paid[site + 1, name] = needs or paid
        cost += choices.class_prices[name] * (needs and not paid)
    choices.spent[site + 1], sets = cost, 1 << (len(choices.price) - 1 - site)
    for m in range(lacking.shape[2]):
        lack = 1 + max(wanted, 0.0) - _room(choices, site + 1, m)
        lack = max(lack, lacking[site, 2 * sets - 1, m] - choices.room[site, option, m])
        if cost + choices.least[site + 1, m, min(max(int(lack * CELLS), 0), CELLS)] > ceiling:
            return False
    for later in range(sets):
        choices.work[0] += lacking.shape[2]
        for m in range(lacking.shape[2]):
            with_site = lacking[site, sets + later, m] - choices.room[site, option, m]
            lacking[site + 1, later, m] = max(lacking[site, later, m], with_site)
            if lacking[site + 1, later, m] > choices.most[later, m] + 1e-12:
                return False
    return True


def _room(choices: LayoutListing, sites: int, measure: int) -> float:
    """Return the room that the first sites have bought."""
    room = 0.0
    for site in range(sites):
        room += choices.room[site, choices.layout[site], measure]
    return room


def _spare(choices: LayoutListing) -> float:
    """Return the room beyond the load, in the scarcest measure."""
    least = np.inf
    for m in range(choices.load.shape[1]):
        least = min(least, _room(choices, len(choices.price), m) - 1)
    return least


@kernel
def first_fit(
    choices: LayoutListing, layouts: Ints, moves: int, rng: Generator, overflow: Floats
) -> int:
    """Return the row of the first layout that the sectors were packed into, or -1.

    `overflow` gets the least that was reached with each of the earlier ones.
    """
    excess, measures = choices.excess, choices.load.shape[1]
    for row in range(len(layouts)):
        overflow[row] = np.inf
        for move in range(moves if _settle(choices, layouts[row]) else 0):
            total, crowded, seen = 0.0, -1, 0
            for site in range(len(excess)):
                for m in range(measures):
                    if excess[site, m] > 0:
                        total, seen = total + excess[site, m], seen + 1
                        crowded = site if rng.random() * seen < 1 else crowded
            if crowded < 0:
                return row
            overflow[row] = min(overflow[row], total)
            _relieve(choices, layouts[row], crowded, move, rng)
    return -1


def _settle(choices: LayoutListing, layout: Ints) -> bool:
    """Send each sector to an open site, if possible its last one. Return whether all have one."""
    excess, site_of = choices.excess, choices.site_of
    for site in range(len(layout)):
        for m in range(excess.shape[1]):
            excess[site, m], choices.fine[site, m] = -choices.room[site, layout[site], m], 1.0
    for sector in range(len(site_of)):
        choices.rests[sector] = 0
        if layout[site_of[sector]] and choices.reaches[sector, site_of[sector]]:
            _add_load(choices, sector, site_of[sector], 1)
    for sector in range(len(site_of)):
        if not (layout[site_of[sector]] and choices.reaches[sector, site_of[sector]]):
            least = np.inf
            for site in range(len(layout)):
                if layout[site] and choices.reaches[sector, site] and excess[site, 0] < least:
                    site_of[sector], least = site, excess[site, 0]
            if least == np.inf:
                return False
            _add_load(choices, sector, site_of[sector], 1)
    return True


def _add_load(choices: LayoutListing, sector: int, site: int, sign: int) -> None:
    for m in range(choices.load.shape[1]):
        choices.excess[site, m] += sign * choices.load[sector, m]


def _relieve(choices: LayoutListing, layout: Ints, home: int, move: int, rng: Generator) -> None:
    """Make the best move or swap out of a site. If that gains nothing, the site's fine rises."""
    site_of, sectors, excess = choices.site_of, len(choices.site_of), choices.excess
    least, leaver, comer, to = np.inf, -1, -1, -1
    for sector in range(sectors):
        if site_of[sector] != home or choices.rests[sector] > move:
            continue
        choices.work[0] += (sectors + len(layout)) * excess.shape[1]
        for other in range(-len(layout), sectors):  # below 0, a site and nobody in exchange
            site = site_of[other] if other >= 0 else -1 - other
            if site == home or not layout[site] or not choices.reaches[sector, site]:
                continue
            if other >= 0 and (choices.rests[other] > move or not choices.reaches[other, home]):
                continue
            change = 0.0
            for m in range(excess.shape[1]):
                load = choices.load[sector, m] - (choices.load[other, m] if other >= 0 else 0.0)
                here, there = excess[home, m], excess[site, m]
                change += choices.fine[home, m] * (max(here - load, 0.0) - max(here, 0.0))
                change += choices.fine[site, m] * (max(there + load, 0.0) - max(there, 0.0))
            if change < least:
                least, leaver, comer, to = change, sector, other, site
    choices.work[0] += 2 * sectors
    for m in range(excess.shape[1] if least >= 0 else 0):
        choices.fine[home, m] += 0.3 * (excess[home, m] > 0)
    for sector, start, end in ((leaver, home, to), (comer, to, home)):
        if sector >= 0:
            site_of[sector], choices.rests[sector] = end, move + 2 + int(4 * rng.random())
            _add_load(choices, sector, start, -1)
            _add_load(choices, sector, end, 1)

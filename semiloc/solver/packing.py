"""A quick, inexact assignment of sectors to given facilities, for many layouts at once."""

import numpy as np

from semiloc.arrays import Bools, Floats, Ints
from semiloc.solver.archive import Archive
from semiloc.solver.choices import Choices, loads_by_site
from semiloc.solver.milp import NO_LIMITS, Limits
from semiloc.solver.space import CLOSED, SLACK, Space

RANKS = 6  # a sector is seldom worth sending further down its list
BATCH_CELLS = 100_000  # layouts × sectors


def try_layouts(
    archive: Archive,
    layouts: Ints,
    tolls: Floats | None = None,
    limits: Limits = NO_LIMITS,
    rounds: int = 55,
) -> None:
    """Pack the sectors into each layout, buy what then fits, and offer the plans."""
    space = archive.space
    batch = max(1, BATCH_CELLS // len(space.harm))
    for start in range(0, len(layouts), batch):
        rows = slice(start, start + batch)
        site_of = pack(archive, layouts[rows], None if tolls is None else tolls[rows], rounds)
        fitted, fits = refit(space, layouts[rows], site_of)
        archive.add_layouts(fitted[fits], site_of[fits])
        if limits.reached():
            break


def pack(archive: Archive, layouts: Ints, tolls: Floats | None, rounds: int) -> Ints:
    """[layout, sector] sites. Some may still overflow when the search gives up.

    Overflow carries a fine, which rises at a site until moving a sector away pays. A layout with
    `tolls` ([layout, site, measure], from its bound) starts from them and stays as it is. One
    without is only a guess: its sites buy a larger mix once that is cheaper than the fine.
    """
    space, may_grow = archive.space, tolls is None
    choices = Choices.for_layouts(space, layouts, RANKS)
    site, harm = choices.site, choices.harm
    base_fine = 0.1 * space.typical_regret / np.maximum(space.load.mean(axis=0), SLACK)
    room, rank = space.room[space.sites, layouts], np.zeros((*site.shape[:2], 1), dtype=np.int64)
    fines = np.zeros(room.shape) + base_fine
    if tolls is not None:
        paid = tolls[np.arange(len(site))[:, None, None], site] * space.load[:, None]
        rank, fines = (harm + paid.sum(axis=-1)).argmin(axis=2)[..., None], fines + tolls
    site_of = np.take_along_axis(site, rank, axis=2)[..., 0]
    current = np.take_along_axis(harm, rank, axis=2)[..., 0]
    spare, bought = room - loads_by_site(space, site_of), layouts.copy()

    result, alive = site_of.copy(), np.arange(len(layouts))
    hopeless = archive.stairs.target(space.costs(layouts)) + 2 * space.typical_regret
    hopeless -= (layouts > 0) @ space.problem.site_nuisance
    for _ in range(rounds):
        moved, stuck = _move_sectors(space, site, harm, site_of, current, spare, fines)
        fines = np.where(stuck, 1.4 * fines + base_fine, fines)
        if may_grow:
            fines[_grow(space, bought, spare, fines * stuck)] = base_fine
        result[alive] = site_of
        busy = (moved | stuck.any(axis=(1, 2))) & (current.sum(axis=1) < hopeless[alive])
        if not busy.any():
            break
        if busy.mean() < 0.8:
            state = (alive, site, harm, site_of, current, spare, fines, bought)
            alive, site, harm, site_of, current, spare, fines, bought = (s[busy] for s in state)
    return result


def _grow(space: Space, bought: Ints, spare: Floats, fines: Floats) -> tuple[Ints, Ints]:
    """Buy, in place, larger mixes where the fine has outgrown their price. Returns where."""
    worth = fines @ space.load.mean(axis=0) / space.exchange_rates[4]
    row, site = np.nonzero(worth)
    now = bought[row, site]
    load = space.room[site, now] - spare[row, site]
    wanted = np.minimum(load, space.room[site, space.roomiest[site]]) - SLACK
    price = np.where((space.room[site] >= wanted[:, None]).all(axis=2), space.price[site], np.inf)
    price += (space.classes[site] & ~space.classes[site, now, None]) @ space.problem.class_prices
    larger = price.argmin(axis=1)
    pays = (price.min(axis=1) - space.price[site, now] < worth[row, site]) & (larger > now)
    row, site, larger = row[pays], site[pays], larger[pays]
    bought[row, site], spare[row, site] = larger, space.room[site, larger] - load[pays]
    return row, site


def _move_sectors(
    space: Space,
    site: Ints,
    harm: Floats,
    site_of: Ints,
    current: Floats,
    spare: Floats,
    fines: Floats,
) -> tuple[Bools, Bools]:
    """Make, in place, the best moves that share no site. Returns who moved and what is stuck."""
    count, sites, measures = spare.shape
    offset = sites * np.arange(count)[:, None]
    flat_spare, flat_fines = spare.reshape(-1, measures), fines.reshape(-1, measures)
    home = site_of + offset
    relief = (flat_fines[home] * np.clip(-flat_spare[home], 0, space.load)).sum(axis=2)
    # Only a sector at an overflowing site, or away from its best one, can gain.
    row, sector = np.nonzero(relief + current > harm[:, :, 0] + SLACK)
    source, load = home[row, sector], space.load[sector]
    targets, harms = site[row, sector] + offset[row], harm[row, sector]
    free = np.maximum(flat_spare, 0)
    change = harms.copy()
    for m in range(measures):
        excess = np.maximum(load[:, m, None] - free[:, m].take(targets), 0)
        change += excess * flat_fines[:, m].take(targets)
    change[targets == source[:, None]] = np.inf
    rank = change.argmin(axis=1)
    pick = np.arange(len(rank))
    gain = relief[row, sector] + current[row, sector] - change[pick, rank]
    good = np.flatnonzero(gain > SLACK)
    good = good[np.argsort(-gain[good], kind="stable")]
    leaves, enters = source[good], targets[good, rank[good]]

    stuck = flat_spare < -SLACK
    stuck[leaves] = False
    turn = np.arange(len(good))
    first_turn = np.full(count * sites, len(good))
    np.minimum.at(first_turn, leaves, turn)
    np.minimum.at(first_turn, enters, turn)
    wins = (first_turn[leaves] == turn) & (first_turn[enters] == turn)
    good, leaves, enters = good[wins], leaves[wins], enters[wins]
    flat_spare[leaves] += load[good]
    flat_spare[enters] -= load[good]
    site_of[row[good], sector[good]] = enters % sites
    current[row[good], sector[good]] = harms[good, rank[good]]
    return np.bincount(row[good], minlength=count) > 0, stuck.reshape(spare.shape)


def refit(space: Space, layouts: Ints, site_of: Ints) -> tuple[Ints, Bools]:
    """The cheapest layouts that hold what arrives, and for which rows there is one.

    Classes are taken as they stand: those that a layout pays for are free, others cost in full.
    """
    loads = loads_by_site(space, site_of)
    fits = (space.room >= loads[:, :, None] - SLACK).all(axis=3)
    unpaid = space.problem.class_prices * ~space.classes[space.sites, layouts].any(axis=1)
    price = np.where(fits, space.price + np.einsum("sot,lt->lso", space.classes, unpaid), np.inf)
    needed = np.zeros(layouts.shape, dtype=bool)
    needed[np.arange(len(layouts))[:, None], site_of] = True
    needed |= space.problem.must_open | ((layouts > 0) & (space.problem.site_nuisance < 0))
    price[:, :, CLOSED] = np.where(needed, np.inf, -1)
    return price.argmin(axis=2), np.asarray(np.isfinite(price.min(axis=2)).all(axis=1))

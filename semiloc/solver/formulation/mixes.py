"""The mixes of arrangements that are worth buying at a site."""

import itertools
import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from semiloc.core.arrays import Bools, Floats, Ints, digest
from semiloc.core.cache import BoundedCache
from semiloc.model.problem import LITRE_TOLERANCE, Problem
from semiloc.solver.formulation.milp import STRICT, IntegerProgram

MAX_MIXES = 80


class _Mixes(NamedTuple):
    units: Ints  # [mix, arrangement]
    complete: bool


@dataclass(frozen=True, eq=False)
class MixList:
    """Undominated mixes by rising price. An incomplete list serves the search only."""

    units: Ints  # [mix, arrangement]
    price: Floats  # [mix], without groundworks and class costs
    room: Floats  # [mix, measure]
    classes: Bools  # [mix, class] the priced classes that it needs
    complete: bool

    def only(self, keep: Ints) -> "MixList":
        kept = self.units[keep], self.price[keep], self.room[keep], self.classes[keep]
        return MixList(*kept, self.complete)


_mix_lists = BoundedCache[MixList](8e6, weigh=lambda mixes: 1000 + 2 * mixes.units.nbytes)


@dataclass(frozen=True, eq=False)
class LoadUnits:
    """Counts load in whole people where waste is proportional to them, and otherwise in litres."""

    load: Floats  # [sector, measure]
    kinds: Bools  # [waste type] those that anybody produces
    litres_per_person: Floats | None

    @classmethod
    def of(cls, problem: Problem) -> "LoadUnits":
        kinds = np.asarray(problem.waste.any(axis=0))
        waste, people = problem.waste[:, kinds], problem.inhabitants[:, None].astype(float)
        rates = waste.sum(axis=0) / max(people.sum(), 1)
        if np.allclose(waste, people * rates, rtol=1e-12, atol=0):
            return cls(people, kinds, rates)
        return cls(np.ascontiguousarray(waste), kinds, None)

    def room(self, litres: Floats) -> Floats:
        """Return the room [mix, measure] that capacities by waste type amount to."""
        litres = litres[:, self.kinds]
        if self.litres_per_person is None:
            return litres
        people = np.floor((litres + LITRE_TOLERANCE / 2) / self.litres_per_person)
        return np.asarray(people.min(axis=1, keepdims=True, initial=self.load.sum()))

    def unrounded_room(self, litres: Floats) -> Floats:
        """Return room [arrangement, waste type] that adds up over units, in the load's unit."""
        rates = 1.0 if self.litres_per_person is None else self.litres_per_person
        return np.asarray(litres[:, self.kinds] / rates)


def _new_mixes(problem: Problem, measures: LoadUnits, allowed: Bools, most: int) -> _Mixes:
    """Return the mixes of 1 to `most` allowed units that no mix of as few units beats in litres.

    Whole people do not add up (1.9 + 1.9 holds 3), so growth must compare litres.
    """
    singles = np.eye(len(allowed), dtype=np.int64)[allowed & (most > 0)]
    grown = newest = singles = _undominated_in_litres(problem, measures, singles)
    for count in range(2, most + 1):
        if len(grown) > 8 * MAX_MIXES or count > MAX_MIXES:
            return _Mixes(np.vstack([grown, _stacks(problem, singles, most)]), False)
        larger = np.unique((newest[:, None] + singles).reshape(-1, len(allowed)), axis=0)
        grown = _undominated_in_litres(problem, measures, np.vstack([grown, larger]), by_count=True)
        newest = grown[grown.sum(axis=1) == count]
        if not len(newest):
            break
    return _Mixes(grown, True)


def _kept_mixes(stock: Ints) -> _Mixes:
    """Return every part of the stock, even the empty one, or a sample if there are too many."""
    kinds = np.flatnonzero(stock)
    singles = np.eye(len(stock), dtype=np.int64)[kinds]
    if math.prod((stock[kinds] + 1).tolist()) > MAX_MIXES:
        ladder = np.linspace(0, 1, 9)[:, None] * stock
        return _Mixes(np.vstack([ladder.astype(np.int64), singles]), False)
    counts = itertools.product(*map(range, stock[kinds] + 1))
    return _Mixes(np.array(list(counts), dtype=np.int64) @ singles, True)


def _combine(problem: Problem, measures: LoadUnits, new: _Mixes, stock: Ints, most: int) -> MixList:
    """Combine any part of the stock with any new mix. Ties keep the most and buy the fewest."""
    kept = _kept_mixes(stock)
    units = (kept.units[:, None] + np.vstack([0 * stock, new.units])).reshape(-1, len(stock))
    units = units[units.any(axis=1) & (units.sum(axis=1) <= most)]
    units = units[np.lexsort((units.sum(axis=1), -np.minimum(units, stock).sum(axis=1)))]
    room, price = measures.room(units @ problem.capacity), problem.unit_prices(units, stock)
    complete = new.complete and kept.complete
    mixes = MixList(units, price, room, _priced_classes(problem, units), complete)
    mixes = _useful(mixes, measures.load.sum(axis=0))
    return mixes if mixes.complete else _thinned(mixes)


def site_mix_lists(
    problem: Problem, measures: LoadUnits, arriving: Floats
) -> Iterator[tuple[Ints, MixList]]:
    """Yield groups of sites with the mixes that they share. None gets more than `arriving`."""
    catalogue = (problem.capacity, problem.prices, problem.in_class, problem.class_prices > 0)
    common = digest(*catalogue, problem.upkeep, problem.waste, problem.inhabitants)
    rules = np.column_stack([problem.allowed, problem.max_facilities])
    for roomy in _equal_rows(rules):
        allowed, most = problem.allowed[roomy[0]], int(problem.max_facilities[roomy[0]])
        new = cache(partial(_new_mixes, problem, measures, allowed, most))
        for alike in (roomy[rows] for rows in _equal_rows(problem.stock[roomy])):
            stock = np.minimum(problem.stock[alike[0]], most)
            key = (common, allowed.tobytes(), most, stock.tobytes())
            if (listed := _mix_lists.get(key)) is None:
                _mix_lists.put(key, listed := _combine(problem, measures, new(), stock, most))
            for group in _equal_rows((listed.room >= arriving[alike, None]).sum(axis=1)):
                yield alike[group], _thinned(_useful(listed, arriving[alike[group[0]]]))


def _priced_classes(problem: Problem, units: Ints) -> Bools:
    return np.asarray((units @ problem.in_class > 0) & (problem.class_prices > 0))


def _equal_rows(table: Ints) -> Iterator[Ints]:
    groups = defaultdict(list)
    for number, row in enumerate(table):
        groups[row.tobytes()].append(number)
    return map(np.array, groups.values())


def _useful(mixes: MixList, load: Floats) -> MixList:
    """Drop the mixes that only add room beyond the load."""
    criteria = np.column_stack([mixes.price, -np.minimum(mixes.room, load), mixes.classes])
    return mixes.only(_undominated_rows(criteria))


def _undominated_in_litres(
    problem: Problem, measures: LoadUnits, units: Ints, *, by_count: bool = False
) -> Ints:
    litres = np.minimum(units @ problem.capacity, problem.waste.sum(axis=0))[:, measures.kinds]
    classes, count = _priced_classes(problem, units), units.sum(axis=1) * by_count
    criteria = np.column_stack([units @ problem.prices, -litres, classes, count])
    return units[_undominated_rows(criteria)]


def _undominated_rows(criteria: Floats) -> Ints:
    """Return the rows that no other matches or beats in every column, by rising first column."""
    order = np.lexsort(criteria.T[::-1])
    kept = order[:0]
    for start in range(0, len(order), 256):
        rows = np.concatenate([kept, order[start : start + 256]])
        beats = np.tri(len(rows) - len(kept), len(rows), len(kept) - 1, dtype=bool)
        for column in criteria[rows].T:
            beats &= column <= column[len(kept) :, None]
        kept = np.concatenate([kept, rows[len(kept) :][~beats.any(axis=1)]])
    return kept


def _stacks(problem: Problem, singles: Ints, most: int) -> Ints:
    """Return mixes of many units of one arrangement, alone or with one other unit."""
    held = singles @ problem.capacity
    needed = problem.waste.sum(axis=0) / np.where(held > 0, held, np.inf)
    top = int(min(most, np.ceil(needed.max(initial=1)) + 1))
    counts = np.unique(np.geomspace(1, top, MAX_MIXES).round().astype(np.int64))
    stacks = (counts[:, None, None] * singles).reshape(-1, singles.shape[1])
    topped = (stacks[:, None] + singles).reshape(-1, singles.shape[1])
    return np.vstack([stacks, topped[topped.sum(axis=1) <= most][: 40 * MAX_MIXES]])


def _thinned(mixes: MixList) -> MixList:
    if len(mixes.price) <= MAX_MIXES:
        return mixes
    spread = np.linspace(0, 1, MAX_MIXES) ** 1.5 * (len(mixes.price) - 1)
    keep = np.unique(np.concatenate([spread.round().astype(np.int64), mixes.room.argmax(axis=0)]))
    return replace(mixes.only(keep), complete=False)


def cheapest_mix(
    problem: Problem, site: int, litres: Floats, *, paid_classes: Bools | None = None
) -> Ints | None:
    """Return the units of the cheapest non-empty mix that holds `litres` at a site, if any does."""
    most = int(problem.max_facilities[site])
    unpaid = problem.class_prices if paid_classes is None else problem.class_prices * ~paid_classes
    program, lots = IntegerProgram(), problem.purchase_options(site)
    units = [program.variable(price, count) for _, price, count in lots]
    kinds = np.array([kind for kind, _, _ in lots], dtype=np.int64)
    program.require([(unit, 1) for unit in units], ">=", 1)
    program.require([(unit, 1) for unit in units], "<=", most)  # Eq. (8)
    for held, needed in zip(problem.capacity[kinds].T, litres - LITRE_TOLERANCE / 2, strict=True):
        program.require(zip(units, held, strict=True), ">=", needed)  # Eq. (10)
    for members, price in zip(problem.in_class[kinds].T.tolist(), unpaid.tolist(), strict=True):
        terms = [*zip(units, map(float, members), strict=True), (program.variable(price), -most)]
        program.require(terms, "<=", 0)  # Eq. (12)-(13)
    if (values := program.solve(options=STRICT).values) is None:
        return None
    return np.bincount(kinds, np.rint(values[: len(units)]), len(problem.prices)).astype(np.int64)

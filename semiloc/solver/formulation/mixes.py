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
    """Undominated mixes by rising price. An incomplete menu serves the search only."""

    units: Ints  # [mix, arrangement]
    price: Floats  # [mix], without groundworks and class costs
    room: Floats  # [mix, measure]
    classes: Bools  # [mix, class] the priced classes that it needs
    complete: bool

    def only(self, keep: Ints) -> "MixList":
        kept = self.units[keep], self.price[keep], self.room[keep], self.classes[keep]
        return MixList(*kept, self.complete)


_menus: BoundedCache[MixList] = BoundedCache(8e6, weigh=lambda menu: 1000 + 2 * menu.units.nbytes)


@dataclass(frozen=True, eq=False)
class LoadUnits:
    """How load is counted: in whole people where waste is proportional to them, else in litres."""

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
        """[mix, measure] what capacities by waste type amount to."""
        litres = litres[:, self.kinds]
        if self.litres_per_person is None:
            return litres
        people = np.floor((litres + LITRE_TOLERANCE / 2) / self.litres_per_person)
        return np.asarray(people.min(axis=1, keepdims=True, initial=self.load.sum()))

    def unrounded_room(self, litres: Floats) -> Floats:
        """[arrangement, waste type] room that adds up over units, in the unit of the load."""
        rates = 1.0 if self.litres_per_person is None else self.litres_per_person
        return np.asarray(litres[:, self.kinds] / rates)


def _new_mixes(problem: Problem, measures: LoadUnits, allowed: Bools, most: int) -> _Mixes:
    """Of 1 to `most` allowed arrangements, all that no mix of as few units beats in litres.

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
    """Every part of the stock, the empty one included. Of very many, a ladder up to the whole."""
    kinds = np.flatnonzero(stock)
    singles = np.eye(len(stock), dtype=np.int64)[kinds]
    if math.prod((stock[kinds] + 1).tolist()) > MAX_MIXES:
        ladder = np.linspace(0, 1, 9)[:, None] * stock
        return _Mixes(np.vstack([ladder.astype(np.int64), singles]), False)
    counts = itertools.product(*map(range, stock[kinds] + 1))
    return _Mixes(np.array(list(counts), dtype=np.int64) @ singles, True)


def _menu(problem: Problem, measures: LoadUnits, new: _Mixes, stock: Ints, most: int) -> MixList:
    """Any part of the stock with any new mix. On a tie, keep the most and buy the fewest."""
    kept = _kept_mixes(stock)
    units = (kept.units[:, None] + np.vstack([0 * stock, new.units])).reshape(-1, len(stock))
    units = units[units.any(axis=1) & (units.sum(axis=1) <= most)]
    units = units[np.lexsort((units.sum(axis=1), -np.minimum(units, stock).sum(axis=1)))]
    room, price = measures.room(units @ problem.capacity), problem.unit_prices(units, stock)
    classes = (units @ problem.in_class > 0) & (problem.class_prices > 0)
    menu = MixList(units, price, room, classes, new.complete and kept.complete)
    menu = _useful(menu, measures.load.sum(axis=0))
    return menu if menu.complete else _thinned(menu)


def site_mix_lists(
    problem: Problem, measures: LoadUnits, arriving: Floats
) -> Iterator[tuple[Ints, MixList]]:
    """Groups of sites with the menu that they share. None receives more than `arriving`."""
    catalogue = (problem.capacity, problem.prices, problem.in_class, problem.class_prices > 0)
    common = digest(*catalogue, problem.upkeep, problem.waste, problem.inhabitants)
    rules = np.column_stack([problem.allowed, problem.max_facilities])
    for roomy in _equal_rows(rules):
        allowed, most = problem.allowed[roomy[0]], int(problem.max_facilities[roomy[0]])
        new = cache(partial(_new_mixes, problem, measures, allowed, most))
        for alike in (roomy[rows] for rows in _equal_rows(problem.stock[roomy])):
            stock = np.minimum(problem.stock[alike[0]], most)
            key = (common, allowed.tobytes(), most, stock.tobytes())
            if (listed := _menus.get(key)) is None:
                _menus.put(key, listed := _menu(problem, measures, new(), stock, most))
            for group in _equal_rows((listed.room >= arriving[alike, None]).sum(axis=1)):
                yield alike[group], _thinned(_useful(listed, arriving[alike[group[0]]]))


def _equal_rows(table: Ints) -> Iterator[Ints]:
    groups = defaultdict(list)
    for number, row in enumerate(table):
        groups[row.tobytes()].append(number)
    return map(np.array, groups.values())


def _useful(menu: MixList, load: Floats) -> MixList:
    """Without the mixes that only add room beyond the load."""
    keep = _survivors(np.column_stack([menu.price, -np.minimum(menu.room, load), menu.classes]))
    return menu.only(keep)


def _undominated_in_litres(
    problem: Problem, measures: LoadUnits, units: Ints, *, by_count: bool = False
) -> Ints:
    litres = np.minimum(units @ problem.capacity, problem.waste.sum(axis=0))[:, measures.kinds]
    classes = (units @ problem.in_class > 0) & (problem.class_prices > 0)
    count = units.sum(axis=1) * by_count
    return units[_survivors(np.column_stack([units @ problem.prices, -litres, classes, count]))]


def _survivors(criteria: Floats) -> Ints:
    """Rows that no other row matches or beats in every column, sorted by the first column."""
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
    """Many units of one arrangement, alone or with one other unit."""
    held = singles @ problem.capacity
    needed = problem.waste.sum(axis=0) / np.where(held > 0, held, np.inf)
    top = int(min(most, np.ceil(needed.max(initial=1)) + 1))
    counts = np.unique(np.geomspace(1, top, MAX_MIXES).round().astype(np.int64))
    stacks = (counts[:, None, None] * singles).reshape(-1, singles.shape[1])
    topped = (stacks[:, None] + singles).reshape(-1, singles.shape[1])
    return np.vstack([stacks, topped[topped.sum(axis=1) <= most][: 40 * MAX_MIXES]])


def _thinned(menu: MixList) -> MixList:
    if len(menu.price) <= MAX_MIXES:
        return menu
    spread = np.linspace(0, 1, MAX_MIXES) ** 1.5 * (len(menu.price) - 1)
    keep = np.unique(np.concatenate([spread.round().astype(np.int64), menu.room.argmax(axis=0)]))
    return replace(menu.only(keep), complete=False)


def cheapest_mix(
    problem: Problem, site: int, litres: Floats, *, paid_classes: Bools | None = None
) -> Ints | None:
    """Units of the cheapest non-empty mix that holds `litres` at a site; `None` if none does."""
    most = int(problem.max_facilities[site])
    unpaid = problem.class_prices if paid_classes is None else problem.class_prices * ~paid_classes
    program, lots = IntegerProgram(), problem.lots(site)
    units = [program.variable(price, count) for _, price, count in lots]
    kinds = np.array([kind for kind, _, _ in lots], dtype=np.int64)
    program.require([(unit, 1) for unit in units], ">=", 1)
    program.require([(unit, 1) for unit in units], "<=", most)
    for held, needed in zip(problem.capacity[kinds].T.tolist(), litres.tolist(), strict=True):
        program.require(zip(units, held, strict=True), ">=", needed - LITRE_TOLERANCE / 2)
    for members, price in zip(problem.in_class[kinds].T.tolist(), unpaid.tolist(), strict=True):
        terms = [*zip(units, map(float, members), strict=True), (program.variable(price), -most)]
        program.require(terms, "<=", 0)
    if (values := program.solve(options=STRICT).values) is None:
        return None
    return np.bincount(kinds, np.rint(values[: len(units)]), len(problem.prices)).astype(np.int64)

"""The paper's model, tightened: each site takes at most one mix, so no big-M is needed."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from semiloc.arrays import Bools, Floats, Ints
from semiloc.plan import Plan, score_plan
from semiloc.solver.model.assignment import AssignmentVariables
from semiloc.solver.model.checking import CheckedSolve, solve_checked
from semiloc.solver.model.milp import PROVING, Limits, IntegerProgram
from semiloc.solver.model.space import SearchSpace

TermList = list[tuple[int, float]]


@dataclass(frozen=True)
class _Site:
    is_open: int  # y'_j
    groundworks: float  # unless the prices include them
    buys: list[tuple[int, Ints, float]]  # variable, the units that it stands for, their price
    room: list[TermList]  # by measure, or by waste type where units are counted


class SitingModel:
    """Minimise `money * cost + harm * dissatisfaction`, Eq. (5)-(6), under Eq. (7)-(14)."""

    def __init__(
        self,
        space: SearchSpace,
        money: float,
        harm: float,
        budget: float = math.inf,
        *,
        split: bool = False,
    ) -> None:
        """With `split` a sector may be shared between sites, which serves `suggest` only."""
        self.space, self._budget = space, budget
        problem = space.problem
        self._program = program = IntegerProgram()
        self._classes = [program.variable(money * price) for price in problem.class_prices.tolist()]
        self._sites = {
            site: self._add_site(site, money, harm)
            for site in np.flatnonzero(space.can_open | problem.must_open).tolist()
        }
        # Eq. (14): a pair beyond D has no variable.
        self._pairs = AssignmentVariables(program, space.reach, harm, split=split)
        for site, parts in self._sites.items():
            for pair in () if problem.must_open[site] else self._pairs.at(site):  # Eq. (9)
                program.require([(pair, 1), (parts.is_open, -1)], "<=", 0)
            for column, room in enumerate(parts.room):  # Eq. (10)
                supply = [(variable, -amount) for variable, amount in room]
                load = space.load[:, min(column, space.load.shape[1] - 1)]
                program.require([*self._pairs.load(site, load), *supply], "<=", 0)
        # Implied by Eq. (10), but the solver draws strong cuts from the total.
        for measure, total in enumerate(space.load.sum(axis=0).tolist()):
            if all(site.room for site in self._sites.values()):
                supply = [term for site in self._sites.values() for term in site.room[measure]]
                program.require(supply, ">=", total)
        if math.isfinite(budget):
            self._add_budget(budget)

    def _add_site(self, site: int, money: float, harm: float) -> _Site:
        program, space, problem = self._program, self.space, self.space.problem
        groundworks = 0.0 if space.listed[site] else float(problem.groundworks[site])
        is_open = program.variable(harm * float(problem.site_nuisance[site]) + money * groundworks)
        if problem.must_open[site]:
            program.require([(is_open, 1)], "==", 1)
        if space.listed[site]:
            mixes = site, 1 + np.flatnonzero(np.isfinite(space.price[site, 1:]))
            most, units, room = 1, space.units[space.mix[mixes]], space.room[mixes]
            offers = [(price, 1) for price in space.price[mixes].tolist()]
        else:  # too many mixes to list: count units of each arrangement, as printed
            most, lots = int(problem.max_facilities[site]), problem.lots(site)
            units = np.eye(len(problem.prices), dtype=np.int64)[[kind for kind, _, _ in lots]]
            room = space.measures.unrounded_room(units @ problem.capacity)
            offers = [(price, count) for _, price, count in lots]
        buys = [program.variable(money * price, count) for price, count in offers]
        ones = [(buy, 1.0) for buy in buys]
        program.require([*ones, (is_open, -most)], "==" if most == 1 else "<=", 0)  # Eq. (8), (11)
        if most > 1:
            program.require([*ones, (is_open, -1)], ">=", 0)
        for paid, members in zip(self._classes, (units @ problem.in_class > 0).T, strict=True):
            if members.any():  # Eq. (12)-(13)
                program.require([*zip(buys, members * 1.0, strict=True), (paid, -most)], "<=", 0)
        supply = [list(zip(buys, column, strict=True)) for column in room.T.tolist()]
        prices = [price for price, _ in offers]
        return _Site(is_open, groundworks, list(zip(buys, units, prices, strict=True)), supply)

    def _add_budget(self, budget: float) -> None:
        problem, limit = self.space.problem, budget + self.space.cost_step / 2
        buys = [buy for site in self._sites.values() for buy in site.buys]
        classes = zip(self._classes, problem.class_prices.tolist(), strict=True)
        works = [(site.is_open, site.groundworks) for site in self._sites.values()]
        spent = [*((variable, price) for variable, _, price in buys), *classes, *works]
        self._program.require(spent, "<=", limit)
        cheapest = float(problem.prices[problem.allowed.any(axis=0)].min())
        if cheapest > 0:  # money left over after the last whole facility buys no fraction of one
            count = [(variable, float(units.sum())) for variable, units, _ in buys]
            self._program.require(count, "<=", math.floor(limit / cheapest) + problem.stock.sum())

    def solve(
        self, limits: Limits, cutoff: float = math.inf, *, searching: bool = False
    ) -> CheckedSolve:
        """`searching` lets the solver spend time on finding plans, not only on the proof."""
        options = {} if searching else PROVING
        return solve_checked(
            self.space, self._program, self._read, limits, cutoff, options, self._budget
        )

    def suggest(self, limits: Limits, unlike: Iterable[Bools] = ()) -> Ints | None:
        """A good layout, unchecked, with other open sites than these. All mixes must be listed."""
        for is_open in unlike:
            signs = [(parts.is_open, 1 - 2 * is_open[site]) for site, parts in self._sites.items()]
            self._program.require(signs, ">=", 1 - is_open.sum())
        values = self._program.solve(limits, options={"gapRel": 0.001}).values
        if values is None:
            return None
        layout = np.zeros(len(self.space.sites), dtype=np.int64)
        for site, parts in self._sites.items():
            layout[site] = np.argmax([0.5, *(values[variable] for variable, _, _ in parts.buys)])
        return layout

    def _read(self, values: Floats) -> Plan:
        units = np.zeros(self.space.problem.allowed.shape, dtype=np.int64)
        for site, parts in self._sites.items():
            for variable, mix, _ in parts.buys:
                units[site] += round(values[variable]) * mix
        return score_plan(self.space.problem, units, self._pairs.read(values))

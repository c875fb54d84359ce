"""The paper's equations for PuLP, and the independent check of all that the solver returns."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from semiloc.core.arrays import Bools, Floats, Ints
from semiloc.core.messages import Message
from semiloc.model.plan import Plan, broken_rules, score_plan
from semiloc.model.problem import Problem
from semiloc.solver.formulation import milp
from semiloc.solver.formulation.milp import IntegerProgram, Limits, SolverFailure, SolveStatus
from semiloc.solver.formulation.space import SLACK, ReachablePairs, SearchSpace

TermList = list[tuple[int, float]]


@dataclass(frozen=True)
class CheckedSolve:
    """The result of a solve. `bound` holds for all plans that the model allowed."""

    finished: bool
    plan: Plan | None
    bound: float

    def floor(self, cutoff: float) -> float:
        """Return the bound on dissatisfaction, free of the solver's rounding if it finished."""
        if not self.finished:
            return self.bound
        return min(self.plan.dissatisfaction, cutoff) if self.plan else cutoff


def solve_checked(
    space: SearchSpace,
    program: IntegerProgram,
    read: Callable[[Floats], Plan],
    limits: Limits,
    cutoff: float,
    options: dict[str, object],
    budget: float = math.inf,
) -> CheckedSolve:
    """Solve, round, and check outside the solver. Its tolerances are tightened if that fails."""
    faults: list[Message] = []
    for tolerances in ({}, milp.STRICT):
        outcome = program.solve(limits, cutoff=cutoff, options={**options, **tolerances})
        finished = outcome.status is not SolveStatus.STOPPED
        if outcome.values is None:
            return CheckedSolve(finished, None, outcome.bound)
        plan = read(outcome.values)
        faults = broken_rules(space.problem, plan)
        if plan.cost > budget + space.cost_step / 2:
            faults.append(Message("It is over the budget."))
        if not faults:
            return CheckedSolve(finished, plan, outcome.bound)
    raise SolverFailure(
        Message("the solver's plan failed the independent check ({faults})", faults=faults)
    )


class AssignmentVariables:
    """The variables x_ij, with Eq. (7): one site for every sector that has pairs."""

    def __init__(
        self, program: IntegerProgram, reach: ReachablePairs, weight: float, *, split: bool = False
    ) -> None:
        costs = (weight * reach.score).tolist()
        self._reach = reach
        self._variable = np.array([program.variable(c, whole=not split) for c in costs], dtype=int)
        for pairs in np.split(self._variable, reach.starts[1:-1]):
            if len(pairs):
                program.require([(pair, 1) for pair in pairs.tolist()], "==", 1)

    def at(self, site: int) -> list[int]:
        return list(self._variable[self._reach.at(site)].tolist())

    def load(self, site: int, load: Floats) -> TermList:
        loads = load[self._reach.sector[self._reach.at(site)]]
        return list(zip(self.at(site), loads.tolist(), strict=True))

    def require_rules(
        self, program: IntegerProgram, problem: Problem, is_open: Mapping[int, int]
    ) -> None:
        """Add the rules that the paper lacks, given each site's variable y'_j."""
        if problem.uses_nearest:
            self._require_nearest(program, is_open)
        if problem.site_limit:
            program.require([(each, 1) for each in is_open.values()], "<=", problem.site_limit)

    def _require_nearest(self, program: IntegerProgram, is_open: Mapping[int, int]) -> None:
        """Add the rows of Wagner and Falkson (1975): nobody goes past an open site.

        For each pair, the sector's strictly further sites plus "this site is open" are at most 1.
        By Eq. (7), the same is said by the sites that are no further, if they are fewer.
        """
        reach = self._reach
        for pairs in np.split(np.arange(len(reach.site)), reach.starts[1:-1]):
            pairs = pairs[np.argsort(reach.walk[pairs], kind="stable")]
            goes = [(variable, 1) for variable in self._variable[pairs].tolist()]
            ends = reach.walk[pairs].searchsorted(reach.walk[pairs], side="right").tolist()
            for site, end in zip(reach.site[pairs].tolist(), ends, strict=True):
                if 2 * end < len(goes):
                    program.require([*goes[:end], (is_open[site], -1)], ">=", 0)
                elif end < len(goes):
                    program.require([*goes[end:], (is_open[site], 1)], "<=", 1)

    def read(self, values: Floats) -> Ints:
        """Return each sector's site, or 0 if it has no pair."""
        site_of, chosen = np.zeros(len(self._reach.starts) - 1, int), values[self._variable] > 0.5
        site_of[self._reach.sector[chosen]] = self._reach.site[chosen]
        return site_of


def best_assignment(
    space: SearchSpace, layout: Ints, multipliers: Floats, limits: Limits, cutoff: float
) -> CheckedSolve:
    """Solve Eq. (6), (7), (10) and (14) for fixed facilities, looking only below `cutoff`."""
    room, reach = space.room[space.sites, layout], space.reach.only(layout[space.reach.site] > 0)
    nuisance = float(space.problem.site_nuisance[layout > 0].sum())
    adjusted = reach.score + (space.load[reach.sector] * multipliers[reach.site]).sum(axis=1)
    best = reach.least(adjusted)
    bound = best.sum() - (multipliers * room).sum() + nuisance
    if bound >= cutoff + 1e-6 * space.score_scale:
        return CheckedSolve(True, None, cutoff)
    # A pair that would lift the Lagrangian bound past the cutoff is in no better plan.
    usable = bound + (adjusted - best[reach.sector]) < cutoff + 1e-6 * space.score_scale
    reach = _without_detours(reach.only(usable), space.load, room)

    first, settled = reach.starts[:-1], np.diff(reach.starts) == 1
    constant = nuisance + float(reach.score[first[settled]].sum())
    left = room - reach.only(settled[reach.sector]).arriving(space.load) + SLACK
    if space.measures.litres_per_person is not None:
        left = np.floor(left)
    program = IntegerProgram()
    pairs = AssignmentVariables(program, reach.only(~settled[reach.sector]), 1.0)
    for site in np.flatnonzero(layout).tolist():
        for load, amount in zip(space.load.T, left[site].tolist(), strict=True):
            program.require(pairs.load(site, load), "<=", amount)  # Eq. (10)

    def read(values: Floats) -> Plan:
        return space.plan(layout, np.where(settled, reach.site[first], pairs.read(values)))

    answer = solve_checked(space, program, read, limits, cutoff - constant, milp.PROVING)
    return CheckedSolve(answer.finished, answer.plan, answer.bound + constant)


def _without_detours(reach: ReachablePairs, load: Floats, room: Floats) -> ReachablePairs:
    """Drop the pairs that pass by a better site which has room for everybody in its reach."""
    while True:
        rank, roomy = np.arange(len(reach.site)), np.asarray((reach.arriving(load) <= room).all(1))
        useful = rank <= reach.least(np.where(roomy[reach.site], rank, np.inf))[reach.sector]
        if useful.all():
            return reach
        reach = reach.only(useful)


@dataclass(frozen=True)
class _Site:
    is_open: int  # y'_j
    groundworks: float  # unless the prices include them
    buys: list[tuple[int, Ints, float]]  # variable, the units that it stands for, their price
    room: list[TermList]  # by measure, or by waste type where units are counted


class SitingModel:
    """Minimises a weighted sum of cost, Eq. (5), and dissatisfaction, Eq. (6), under (7)-(14)."""

    def __init__(
        self,
        space: SearchSpace,
        cost_weight: float,
        score_weight: float,
        budget: float = math.inf,
        *,
        split: bool = False,
    ) -> None:
        """Build the model. With `split`, sites may share a sector, which only `suggest` allows."""
        self.space, self._budget = space, budget
        problem = space.problem
        self._program = program = IntegerProgram()
        # Eq. (5) prices the classes here and the mixes in `_add_site`.
        self._classes = [program.variable(cost_weight * price) for price in problem.class_prices]
        self._sites = {
            site: self._add_site(site, cost_weight, score_weight)
            for site in np.flatnonzero(space.can_open | problem.must_open).tolist()
        }
        # Eq. (6) and (7). For Eq. (14), a pair beyond D has no variable.
        self._pairs = AssignmentVariables(program, space.reach, score_weight, split=split)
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
        is_open = {site: parts.is_open for site, parts in self._sites.items()}
        self._pairs.require_rules(program, problem, is_open)
        if math.isfinite(budget):
            self._add_budget(budget)

    def _add_site(self, site: int, cost_weight: float, score_weight: float) -> _Site:
        program, space, problem = self._program, self.space, self.space.problem
        groundworks = 0.0 if space.listed[site] else float(problem.groundworks[site])
        nuisance = float(problem.site_nuisance[site])
        is_open = program.variable(score_weight * nuisance + cost_weight * groundworks)
        if problem.must_open[site]:
            program.require([(is_open, 1)], "==", 1)
        if space.listed[site]:
            mixes = site, 1 + np.flatnonzero(np.isfinite(space.price[site, 1:]))
            most, units, room = 1, space.units[space.mix[mixes]], space.room[mixes]
            price_and_limit = [(price, 1) for price in space.price[mixes].tolist()]
        else:  # too many mixes to list: count units of each arrangement, as the paper does
            most, lots = int(problem.max_facilities[site]), problem.purchase_options(site)
            units = np.eye(len(problem.prices), dtype=np.int64)[[kind for kind, _, _ in lots]]
            room = space.measures.unrounded_room(units @ problem.capacity)
            price_and_limit = [(price, count) for _, price, count in lots]
        buys = [program.variable(cost_weight * price, count) for price, count in price_and_limit]
        ones = [(buy, 1.0) for buy in buys]
        program.require([*ones, (is_open, -most)], "==" if most == 1 else "<=", 0)  # Eq. (8), (11)
        if most > 1:
            program.require([*ones, (is_open, -1)], ">=", 0)
        for paid, members in zip(self._classes, (units @ problem.in_class > 0).T, strict=True):
            if members.any():  # Eq. (12)-(13)
                program.require([*zip(buys, members * 1.0, strict=True), (paid, -most)], "<=", 0)
        supply = [list(zip(buys, column, strict=True)) for column in room.T.tolist()]
        prices = [price for price, _ in price_and_limit]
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
        """Solve below the cutoff. If `searching`, time also goes into heuristics for plans."""
        options = {} if searching else milp.PROVING
        return solve_checked(
            self.space, self._program, self._read, limits, cutoff, options, self._budget
        )

    def suggest(self, limits: Limits, unlike: Iterable[Bools] = ()) -> Ints | None:
        """Return an unchecked layout whose open sites differ from these. Needs all mixes listed."""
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

"""The exact assignment of sectors to given facilities."""

import numpy as np

from semiloc.arrays import Floats, Ints
from semiloc.plan import Plan
from semiloc.solver.model.checking import CheckedSolve, solve_checked
from semiloc.solver.model.milp import PROVING, Limits, IntegerProgram
from semiloc.solver.model.space import SLACK, ReachablePairs, SearchSpace


class AssignmentVariables:
    """The variables x_ij, with Eq. (7): one site for every sector that has pairs."""

    def __init__(
        self, program: IntegerProgram, reach: ReachablePairs, weight: float, *, split: bool = False
    ) -> None:
        costs = (weight * reach.harm).tolist()
        self._reach = reach
        self._variable = np.array([program.variable(c, whole=not split) for c in costs], dtype=int)
        for pairs in np.split(self._variable, reach.starts[1:-1]):
            if len(pairs):
                program.require([(pair, 1) for pair in pairs.tolist()], "==", 1)

    def at(self, site: int) -> list[int]:
        return list(self._variable[self._reach.at(site)].tolist())

    def load(self, site: int, load: Floats) -> list[tuple[int, float]]:
        loads = load[self._reach.sector[self._reach.at(site)]]
        return list(zip(self.at(site), loads.tolist(), strict=True))

    def read(self, values: Floats) -> Ints:
        """[sector] its site; 0 if it has no pair."""
        site_of, chosen = np.zeros(len(self._reach.starts) - 1, int), values[self._variable] > 0.5
        site_of[self._reach.sector[chosen]] = self._reach.site[chosen]
        return site_of


def best_assignment(
    space: SearchSpace, layout: Ints, tolls: Floats, limits: Limits, cutoff: float
) -> CheckedSolve:
    """Eq. (6), (7), (10) and (14) for fixed facilities, looking only below `cutoff`."""
    room, reach = space.room[space.sites, layout], space.reach.only(layout[space.reach.site] > 0)
    nuisance = float(space.problem.site_nuisance[layout > 0].sum())
    tolled = reach.harm + (space.load[reach.sector] * tolls[reach.site]).sum(axis=1)
    best = reach.least(tolled)
    bound = best.sum() - (tolls * room).sum() + nuisance
    if bound >= cutoff + 1e-6 * space.typical_regret:
        return CheckedSolve(True, None, cutoff)
    # A pair that would lift the toll bound past the cutoff is in no better plan.
    usable = bound + (tolled - best[reach.sector]) < cutoff + 1e-6 * space.typical_regret
    reach = _without_detours(reach.only(usable), space.load, room)

    first, settled = reach.starts[:-1], np.diff(reach.starts) == 1
    constant = nuisance + float(reach.harm[first[settled]].sum())
    left = room - reach.only(settled[reach.sector]).arriving(space.load) + SLACK
    if space.measures.litres_per_person is not None:
        left = np.floor(left)
    program = IntegerProgram()
    pairs = AssignmentVariables(program, reach.only(~settled[reach.sector]), 1.0)
    for site in np.flatnonzero(layout).tolist():
        for load, amount in zip(space.load.T, left[site].tolist(), strict=True):
            program.require(pairs.load(site, load), "<=", amount)

    def read(values: Floats) -> Plan:
        return space.plan(layout, np.where(settled, reach.site[first], pairs.read(values)))

    answer = solve_checked(space, program, read, limits, cutoff - constant, PROVING)
    return CheckedSolve(answer.finished, answer.plan, answer.bound + constant)


def _without_detours(reach: ReachablePairs, load: Floats, room: Floats) -> ReachablePairs:
    """Nobody need pass a site that could take everyone who might come."""
    while True:
        rank, roomy = np.arange(len(reach.site)), np.asarray((reach.arriving(load) <= room).all(1))
        useful = rank <= reach.least(np.where(roomy[reach.site], rank, np.inf))[reach.sector]
        if useful.all():
            return reach
        reach = reach.only(useful)

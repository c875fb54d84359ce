"""The exact assignment of sectors to given facilities."""

import numpy as np

from semiloc.arrays import Floats, Ints
from semiloc.plan import Plan
from semiloc.solver.checking import Answer, solve_checked
from semiloc.solver.milp import PROVING, Limits, Program
from semiloc.solver.space import SLACK, Space


class Pairs:
    """The variables x_ij where `harm` is finite, with Eq. (7): one site for every sector."""

    def __init__(
        self, program: Program, harm: Floats, load: Floats, weight: float, *, split: bool = False
    ) -> None:
        self._load, self._variable = load, np.full(harm.shape, -1)
        costs = (weight * harm[np.isfinite(harm)]).tolist()
        self._variable[np.isfinite(harm)] = [program.variable(c, whole=not split) for c in costs]
        for row in self._variable.tolist():
            program.require([(pair, 1) for pair in row if pair >= 0], "==", 1)

    def at(self, site: int) -> list[int]:
        column = self._variable[:, site]
        return list(column[column >= 0].tolist())

    def load(self, site: int, measure: int) -> list[tuple[int, float]]:
        loads = self._load[self._variable[:, site] >= 0, measure]
        return list(zip(self.at(site), loads.tolist(), strict=True))

    def read(self, values: Floats) -> Ints:
        return np.asarray(np.append(values, -1)[self._variable].argmax(axis=1))


def best_assignment(
    space: Space, layout: Ints, tolls: Floats, limits: Limits, cutoff: float
) -> Answer:
    """Eq. (6), (7), (10) and (14) for fixed facilities, looking only below `cutoff`."""
    room = space.room[space.sites, layout]
    nuisance = float(space.problem.site_nuisance[layout > 0].sum())
    tolled = np.where(layout > 0, space.harm + space.load @ tolls.T, np.inf)
    best = tolled.min(axis=1, keepdims=True)
    bound = best.sum() - (tolls * room).sum() + nuisance
    # A pair that would lift the toll bound past the cutoff is in no better plan.
    usable = bound + (tolled - best) < cutoff + 1e-6 * space.typical_regret
    harm = _without_detours(np.where(usable, space.harm, np.inf), space.load, room)

    site_of, settled = harm.argmin(axis=1), np.isfinite(harm).sum(axis=1) == 1
    constant = nuisance + float(harm[settled].min(axis=1).sum())
    left = room - np.isfinite(harm[settled]).T @ space.load[settled] + SLACK
    if space.measures.litres_per_person is not None:
        left = np.floor(left)
    program = Program()
    pairs = Pairs(program, harm[~settled], space.load[~settled], 1.0)
    for site in np.flatnonzero(layout).tolist():
        for measure, amount in enumerate(left[site].tolist()):
            program.require(pairs.load(site, measure), "<=", amount)

    def read(values: Floats) -> Plan:
        site_of[~settled] = pairs.read(values)
        return space.plan(layout, site_of)

    answer = solve_checked(space, program, read, limits, cutoff - constant, PROVING)
    return Answer(answer.finished, answer.plan, answer.bound + constant)


def _without_detours(harm: Floats, load: Floats, room: Floats) -> Floats:
    """Nobody need pass a site that could take everyone who might come."""
    sectors = np.arange(len(harm))
    while True:
        roomy = np.where((np.isfinite(harm).T @ load <= room).all(axis=1), harm, np.inf)
        haven = roomy.argmin(axis=1)
        shorter = np.where(harm < roomy.min(axis=1, keepdims=True), harm, np.inf)
        shorter[sectors, haven] = harm[sectors, haven]
        if np.array_equal(shorter, harm):
            return harm
        harm = shorter

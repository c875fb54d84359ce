"""The cheap end with the assignment left out: whole facilities, which dual prices do not see."""

import math
from collections.abc import Iterator

import numpy as np

from semiloc.arrays import Bools, Floats, Ints
from semiloc.solver.model.milp import SolveStatus, Limits, IntegerProgram
from semiloc.solver.model.space import CLOSED, SLACK, ReachablePairs, SearchSpace


def fewest_sites(space: SearchSpace, limits: Limits) -> tuple[int, Bools]:
    """No fewer reach everybody; and the fewest found that do."""
    program = IntegerProgram()
    opens = np.array([program.variable(1) for _ in space.sites])
    for near in _reaches(space.reach):
        program.require([(each, 1) for each in opens[near].tolist()], ">=", 1)
    outcome = program.solve(limits)
    found = space.can_open if outcome.values is None else outcome.values > 0.5
    return math.ceil(max(outcome.bound, 1) - 1e-4), found


def cheap_layouts(
    space: SearchSpace, ceiling: float, limits: Limits
) -> Iterator[tuple[Ints, float]]:
    """Ever more workable layouts, each with a bound on the cost of any plan below the ceiling.

    Wherever a group of sectors finds too little room, even with its load split freely, require
    that room and buy again (Benders' method).
    """
    problem, program = space.problem, IntegerProgram()
    offered = np.isfinite(space.price)
    offered &= space.classes @ problem.class_prices + space.least_cost <= ceiling
    offered[problem.must_open, CLOSED] = False
    buys = np.full(offered.shape, -1)
    buys[offered] = [program.variable(price) for price in space.price[offered].tolist()]
    paid = [program.variable(price) for price in problem.class_prices.tolist()]
    for options, classes in zip(buys, space.classes, strict=True):
        program.require([(buy, 1) for buy in options[options >= 0].tolist()], "==", 1)
        for name, members in zip(paid, classes.T & (options >= 0), strict=True):
            program.require([*((buy, 1) for buy in options[members].tolist()), (name, -1)], "<=", 0)
    for near in _reaches(space.reach):  # they cannot all stay closed
        if not problem.must_open[near].any():
            program.require([(buy, 1) for buy in buys[near, CLOSED].tolist()], "<=", len(near) - 1)
    groups = [(np.ones(len(space.load), dtype=bool), m) for m in range(space.load.shape[1])]
    while groups:
        for sectors, measure in groups:
            load = space.load[:, [measure]] * sectors[:, None]
            room = np.minimum(space.room[:, :, measure], space.reach.arriving(load))
            terms = zip(buys[offered].tolist(), room[offered].tolist(), strict=True)
            program.require(terms, ">=", float(load.sum()) - SLACK * len(room))
        outcome = program.solve(limits, options={"gapRel": 0.008})
        if outcome.values is None:
            return
        layout = np.where(offered, outcome.values[buys], -math.inf).argmax(axis=1)
        yield layout, min(outcome.bound, ceiling)
        groups = [
            (sectors, measure)
            for measure, load in enumerate(space.load.T)
            for sectors in _crowded(space.reach, load, space.room[space.sites, layout, measure])
            if outcome.ending is SolveStatus.OPTIMAL
        ]


def _reaches(reach: ReachablePairs) -> list[list[int]]:
    near = np.split(reach.site, reach.starts[1:-1])
    return list(map(list, sorted({tuple(sorted(sites.tolist())) for sites in near})))


def _crowded(reach: ReachablePairs, load: Floats, room: Floats) -> Iterator[Bools]:
    """Groups of sectors whose load exceeds all the room in their reach, by a minimum cut."""
    from scipy.sparse import csgraph, csr_array  # slow to import

    sectors, sites, reach = len(load), len(room), reach.only(room[reach.site] > 0)
    source, sink = sectors + sites, sectors + sites + 1
    scale = 2.0 ** math.floor(math.log2(2**29 / max(load.sum(), SLACK)))  # for 32-bit integers
    starts = np.concatenate([np.full(sectors, source), reach.sector, sectors + np.arange(sites)])
    ends = np.concatenate([np.arange(sectors), sectors + reach.site, np.full(sites, sink)])
    widths = [np.floor(load * scale), np.full(len(reach.site), 2**30), np.ceil(room * scale)]
    arcs = np.concatenate(widths).astype(np.int32), (starts, ends)
    graph = csr_array(arcs, shape=(sink + 1, sink + 1))
    spare = (graph - csgraph.maximum_flow(graph, source, sink).flow) > 0
    stuck = np.sort(csgraph.breadth_first_order(spare, source, return_predecessors=False))[:-1]
    if len(stuck):
        count, part = csgraph.connected_components(graph[stuck][:, stuck], directed=False)
        yield from (np.isin(np.arange(sectors), stuck[part == label]) for label in range(count))

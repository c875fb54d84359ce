"""The cheap end of a large problem, with the assignment left out.

Buy mixes so that every sector has a site in reach. Wherever a group of sectors then finds too
little room, even with its load split freely, require that room and buy again (Benders' method).
"""

import math
from collections.abc import Iterator

import numpy as np

from semiloc.arrays import Bools, Floats, Ints
from semiloc.solver.milp import Ending, Limits, Program
from semiloc.solver.space import CLOSED, SLACK, Space

FLOW_UNITS = 2**29  # the maximum flow works in 32-bit integers
CLOSE_ENOUGH = 0.008


def cheap_layouts(space: Space, limits: Limits) -> Iterator[tuple[Ints, float]]:
    """Ever more workable layouts, each with a bound on the cost of any plan."""
    reach, program = np.isfinite(space.harm), Program()
    offered = np.isfinite(space.price)
    buys = np.full(offered.shape, -1)
    buys[offered] = [program.variable(price) for price in space.price[offered].tolist()]
    for options, forced in zip(buys, space.problem.must_open.tolist(), strict=True):
        program.require(
            [(buy, 1) for buy in options[options >= 0][int(forced) :].tolist()], "==", 1
        )
    for members, price in zip(
        np.moveaxis(space.classes, 2, 0), space.problem.class_prices, strict=True
    ):
        paid = program.variable(float(price))
        for options in (buys[site, members[site]] for site in space.sites if members[site].any()):
            program.require([*((buy, 1) for buy in options.tolist()), (paid, -1)], "<=", 0)
    for near in np.unique(reach, axis=0):  # they cannot all take the option of staying closed
        program.require(
            [(closed, 1) for closed in buys[near, CLOSED].tolist()], "<=", near.sum() - 1
        )

    chosen_from = offered.copy()
    chosen_from[space.problem.must_open, CLOSED] = False
    groups = [(np.ones(len(reach), dtype=bool), m) for m in range(space.load.shape[1])]
    while groups:
        for sectors, measure in groups:
            load = space.load[:, measure] * sectors
            room = np.minimum(space.room[:, :, measure], (load @ reach)[:, None])
            terms = zip(buys[offered].tolist(), room[offered].tolist(), strict=True)
            program.require(terms, ">=", float(load.sum()) - SLACK * len(room))
        outcome = program.solve(limits, options={"gapRel": CLOSE_ENOUGH})
        if outcome.values is None:
            return
        layout = np.where(chosen_from, outcome.values[buys], -math.inf).argmax(axis=1)
        yield layout, outcome.bound
        if outcome.ending is not Ending.OPTIMAL:
            return
        groups = [
            (sectors, measure)
            for measure, load in enumerate(space.load.T)
            for sectors in _crowded(reach, load, space.room[space.sites, layout, measure])
        ]


def _crowded(reach: Bools, load: Floats, room: Floats) -> Iterator[Bools]:
    """Groups of sectors whose load exceeds all the room in their reach, by a minimum cut."""
    from scipy.sparse import csgraph, csr_array  # slow to import

    sectors, sites = reach.shape
    source, sink = sectors + sites, sectors + sites + 1
    scale = 2.0 ** math.floor(math.log2(FLOW_UNITS / max(load.sum(), SLACK)))
    sector, site = np.nonzero(reach & (room > 0))
    starts = np.concatenate([np.full(sectors, source), sector, sectors + np.arange(sites)])
    ends = np.concatenate([np.arange(sectors), sectors + site, np.full(sites, sink)])
    widths = [np.floor(load * scale), np.full(len(site), 2 * FLOW_UNITS), np.ceil(room * scale)]
    graph = csr_array(
        (np.concatenate(widths).astype(np.int32), (starts, ends)), shape=(sink + 1, sink + 1)
    )
    spare = (graph - csgraph.maximum_flow(graph, source, sink).flow) > 0
    stuck = np.sort(csgraph.breadth_first_order(spare, source, return_predecessors=False))[:-1]
    if len(stuck):
        count, part = csgraph.connected_components(graph[stuck][:, stuck], directed=False)
        for label in range(count):
            yield np.isin(np.arange(sectors), stuck[part == label])

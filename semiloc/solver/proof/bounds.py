"""Lower bounds: for any weight over every set of classes, and for the cheapest plan."""

import itertools
import math
from bisect import insort
from collections.abc import Iterator
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from semiloc.core.arrays import Bools, Floats, Ints, int_zeros
from semiloc.model.plan import Plan, new_facilities
from semiloc.model.problem import LITRE_TOLERANCE
from semiloc.solver.compiler import scaled
from semiloc.solver.formulation.milp import IntegerProgram, Limits, SolveStatus
from semiloc.solver.formulation.space import CLOSED, SLACK, ReachablePairs, SearchSpace, SiteOptions
from semiloc.solver.proof.lagrange import SubgradientState, Tolls, subgradient_rounds
from semiloc.solver.proof.screen import MAX_FREE_SITES
from semiloc.solver.search.searcher import Start

PRICED_CLASSES = 4  # the dearest; a bound that takes the others as free still holds


class _Node(NamedTuple):
    """A subproblem: the plans with some classes paid for and facilities between limits."""

    options: SiteOptions
    price: float  # of the classes
    fewest: int
    most: int
    counted: Ints  # [site, option] the facilities that count towards the limits
    most_at: Ints  # [site]


def lower_bound(
    space: SearchSpace, weight: float, plan: Plan, fewest_sites: int, effort: int, limits: Limits
) -> tuple[float, Floats]:
    """Return a bound on the weighted sum, and the facilities per site that it suggests.

    The bound holds however soon it stops, as the least over subproblems that cover all plans.
    With few sites, the subproblem with the weakest bound is split again and again.
    """
    ceiling = weight * plan.cost + (1 - weight) * plan.dissatisfaction
    can_split = space.listed.all() and space.can_open.sum() <= MAX_FREE_SITES
    rounds, splits = (400, 6 * effort) if can_split else (400 * effort, 0)
    leaves: list[tuple[float, _Node, SubgradientState]] = []

    def add(part: _Node, start: Floats, rounds: int, value: float, enough: float) -> None:
        state = _new_state(space, weight, part, start)
        for first in range(0, rounds, chunk := scaled(20)):
            bound = subgradient_rounds(state, first, first + chunk, rounds)
            value = max(value, weight * part.price + bound)
            if value >= enough or limits.reached():
                break
        insort(leaves, (value, part, state), key=itemgetter(0))

    for part in _root_nodes(space, plan, fewest_sites):
        start = leaves[0][2].prices[:-1] if leaves else _initial_prices(space, weight, plan)
        enough = leaves[0][0] if leaves and not can_split else ceiling
        add(part, np.append(start, 0), rounds, -math.inf, enough)
    suggested = leaves[0][2].openness
    while (splits := splits - 1) >= 0 and leaves[0][0] < ceiling and not limits.reached():
        value, part, state = leaves.pop(0)
        for half in _branch(part, state.openness):
            add(half, state.prices.copy(), rounds // 2, value, ceiling)
    return min(leaves[0][0], ceiling) - 1e-10 * abs(ceiling), suggested


def _root_nodes(space: SearchSpace, plan: Plan, fewest_sites: int) -> Iterator[_Node]:
    """Yield for each set of classes the plans that buy fewer facilities than this, and the rest."""
    problem, stock = space.problem, space.problem.stock
    bought, most = new_facilities(problem, plan), int(problem.max_facilities.sum())
    for paid, price in _class_sets(space, Start.of(plan, space).paid):
        sold = problem.allowed & ~problem.in_class[:, ~paid].any(axis=1) & space.can_open[:, None]
        options = _one_measure(space, SiteOptions.of(space, paid), sold)
        fewest = max(fewest_sites, _fewest_facilities(space, sold))
        fewest, counted = max(fewest - int(stock.sum()), 0), options.units.copy()
        for site in np.flatnonzero(stock.any(axis=1) & space.listed).tolist():
            mixes = space.units[space.mix[site, options.origin[site]]]
            counted[site] = np.maximum(mixes - stock[site], 0).sum(axis=1)
        spans = [(max(bought, fewest), most), (fewest, bought - 1)]
        if not space.listed.all() or bought > 40:  # one facility more or less tells little
            spans = [(fewest * int(space.listed.all()), most)]
        for span in spans:
            if span[0] <= span[1] and options.allows_forced_sites:
                yield _Node(options, price, *span, counted, problem.max_facilities)


def _branch(part: _Node, facilities: Floats) -> tuple[_Node, _Node]:
    """Split into fewer and more facilities at the site whose number is most fractional."""
    least, most_at = part.options.least.copy(), part.most_at.copy()
    site = np.where(least < most_at, np.abs(facilities - facilities.round()), -1).argmax()
    most_at[site] = max(min(int(facilities[site]), most_at[site] - 1), least[site])
    least[site] = most_at[site] + 1
    return part._replace(most_at=most_at), part._replace(options=part.options._replace(least=least))


def _class_sets(space: SearchSpace, likeliest: Bools) -> list[tuple[Bools, float]]:
    """Return sets of classes with prices. Any plan's classes lie in one, and cost no less."""
    prices = space.problem.class_prices
    dearest = np.argsort(-prices, kind="stable")[: min(PRICED_CLASSES, np.count_nonzero(prices))]
    sets = []
    for choice in itertools.product((False, True), repeat=len(dearest)):
        paid = np.ones(len(prices), dtype=bool)
        paid[dearest] = choice
        sets.append((paid, float(prices[dearest] @ paid[dearest])))
    return sorted(sets, key=lambda each: (each[0] != likeliest).sum())


def _fewest_facilities(space: SearchSpace, sold: Bools) -> int:
    litres = space.problem.waste.sum(axis=0) - LITRE_TOLERANCE * len(space.sites)
    largest = space.problem.capacity[sold.any(axis=0)].max(axis=0, initial=LITRE_TOLERANCE)
    return math.ceil(float((litres / largest).max(initial=0)) - 1e-9)


def _one_measure(space: SearchSpace, options: SiteOptions, sold: Bools) -> SiteOptions:
    """Keep only the scarcest measure. Unlisted mixes become steps below their price per load."""
    problem = space.problem
    room = space.measures.unrounded_room(problem.capacity) / space.load_unit
    room = room if room.size else np.ones((len(room), 1))  # nobody has any waste
    prices = problem.prices[:, None] + np.zeros(room.shape)
    per_load = np.divide(prices, room, out=np.full(room.shape, 1e30), where=room > 0)
    kind = int(per_load[sold.any(axis=0)].min(axis=0, initial=1e30).argmax())
    measure = [min(kind, options.load.shape[1] - 1)]
    load = np.ascontiguousarray(options.load[..., measure])
    held = np.ascontiguousarray(options.room[..., measure])
    for site in np.flatnonzero(~space.listed & sold.any(axis=1)).tolist():
        arriving = load[space.reach.sector[space.reach.at(site)]].sum() + 1e-6
        steps = arriving * np.linspace(0, 1, options.price.shape[1]) ** 2
        least = min(price for item, price, _ in problem.purchase_options(site) if sold[site, item])
        anew = (1 - 1e-6) * per_load[sold[site], kind].min() * steps[:-1]
        units = np.maximum(least, anew - problem.stock[site] @ problem.purchase)
        options.price[site, 1:] = problem.groundworks[site] + units
        held[site, :, 0], options.option_count[site], options.units[site] = steps, len(steps), 1
    return options._replace(load=load, room=held)


def _initial_prices(space: SearchSpace, weight: float, plan: Plan) -> Floats:
    """Return each sector's share of the plan's weighted sum."""
    problem, size = space.problem, space.load[:, 0] / space.load_unit[0] + 0.1
    price, sharing = problem.site_prices(plan.units), np.bincount(plan.site_of, size)
    per_size = price[plan.site_of] / sharing[plan.site_of]
    score = problem.inhabitants * problem.trip_scores(plan.site_of)
    return np.asarray((1 - weight) * score + weight * per_size * size)


def _new_state(space: SearchSpace, weight: float, part: _Node, start: Floats) -> SubgradientState:
    sectors, reach, options = len(space.load), space.reach, part.options
    site = weight * space.typical_price + (1 - weight) * space.score_scale / 50
    least = (1 - weight) * reach.score[reach.starts[:-1]]
    above = np.abs(start[:-1] - least).mean() + site / sectors
    facilities = part.fewest + int(space.problem.stock.sum()) + 1
    for_facilities = 0.4 * site / facilities * space.listed.all()
    step_size = np.append(0.45 * above * np.sqrt(options.size + 0.1), for_facilities)
    return SubgradientState(
        *(reach, options, float(weight), part.fewest, part.most, part.counted, part.most_at),
        tolerance=1e-4 * site,
        step_size=step_size,
        prices=start,
        openness=np.zeros(len(space.sites)),
        direction=np.zeros(sectors + 1),
        served=np.zeros(sectors + 1),
        tolls=_new_tolls(space, weight, step_size[:-1], site),
        gain=np.zeros(sectors),
        items=int_zeros(sectors),
        taken=int_zeros(sectors),
        best=int_zeros(sectors + 1),
    )


def _new_tolls(space: SearchSpace, weight: float, sector_steps: Floats, site_price: float) -> Tolls:
    reach, sites, limit = space.reach, len(space.sites), space.problem.site_limit
    by_walk = (
        np.lexsort((-reach.walk, reach.sector)) if space.problem.uses_nearest else int_zeros(0)
    )
    for_sites = 0.4 * max(site_price, space.site_worth * (1 - weight)) / limit if limit else 0
    # Where money counts for little, the tolls must grow as large as the nuisance at the door.
    for_people = (1 - weight) * space.score_scale
    share = 0.25 + 0.5 * for_people / (for_people + weight * space.typical_price)
    step_size = np.append(share * sector_steps[reach.sector], for_sites)
    return Tolls(
        *(limit or sites, by_walk, np.zeros(len(step_size)), step_size, np.zeros(len(step_size))),
        score=(1 - weight) * reach.score,
        for_opening=np.zeros(sites),
        is_open=np.zeros(sites, dtype=bool),
        is_used=np.zeros(len(reach.site), dtype=bool),
        pair_of=int_zeros(len(space.load)),
    )


def fewest_sites(space: SearchSpace, limits: Limits) -> tuple[int, Bools]:
    """Return a lower bound on the sites that reach everybody, and the smallest such set found."""
    program = IntegerProgram()
    opens = np.array([program.variable(1) for _ in space.sites])
    forced = [[site] for site in np.flatnonzero(space.problem.must_open).tolist()]
    for near in (*_site_sets_in_reach(space.reach), *forced):
        program.require([(each, 1) for each in opens[near].tolist()], ">=", 1)
    outcome = program.solve(limits)
    found = space.can_open if outcome.values is None else outcome.values > 0.5
    return math.ceil(max(outcome.bound, 1) - 1e-4), found


def cheap_layouts(
    space: SearchSpace, ceiling: float, limits: Limits
) -> Iterator[tuple[Ints, float]]:
    """Yield ever more workable layouts, each with a bound on any plan's cost below the ceiling.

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
    for row, classes in zip(buys, space.classes, strict=True):
        program.require([(buy, 1) for buy in row[row >= 0].tolist()], "==", 1)  # Eq. (8)
        for name, members in zip(paid, classes.T & (row >= 0), strict=True):  # Eq. (12)-(13)
            program.require([*((buy, 1) for buy in row[members].tolist()), (name, -1)], "<=", 0)
    for near in _site_sets_in_reach(space.reach):  # they cannot all stay closed
        if not problem.must_open[near].any():
            program.require([(buy, 1) for buy in buys[near, CLOSED].tolist()], "<=", len(near) - 1)
    groups = [(np.ones(len(space.load), dtype=bool), m) for m in range(space.load.shape[1])]
    while groups:
        for sectors, measure in groups:
            load = space.load[:, [measure]] * sectors[:, None]
            room = np.minimum(space.room[:, :, measure], space.reach.arriving(load))
            terms = zip(buys[offered].tolist(), room[offered].tolist(), strict=True)
            program.require(terms, ">=", float(load.sum()) - SLACK * len(room))  # Eq. (10), summed
        outcome = program.solve(limits, options={"gapRel": 0.008})
        if outcome.values is None:
            return
        layout = np.where(offered, outcome.values[buys], -math.inf).argmax(axis=1)
        yield layout, min(outcome.bound, ceiling)
        if outcome.status is not SolveStatus.OPTIMAL:
            return
        bought = space.room[space.sites, layout]
        groups = [
            (sectors, measure)
            for measure, load in enumerate(space.load.T)
            for sectors in _overloaded_groups(space.reach, load, bought[:, measure])
        ]


def _site_sets_in_reach(reach: ReachablePairs) -> list[list[int]]:
    near = np.split(reach.site, reach.starts[1:-1])
    return list(map(list, sorted({tuple(sorted(sites.tolist())) for sites in near})))


def _overloaded_groups(reach: ReachablePairs, load: Floats, room: Floats) -> Iterator[Bools]:
    """Yield groups of sectors whose load exceeds all the room in their reach, by a minimum cut."""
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

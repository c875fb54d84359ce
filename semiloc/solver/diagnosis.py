"""Explains why no plan fits, and finds the smallest changes that mend it."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import compress

import numpy as np

from semiloc.core.arrays import Floats, Ints
from semiloc.core.errors import Fix, InputError, NoFeasiblePlan
from semiloc.core.messages import KeyHint, Message, SiteId, WalkLimit, plural, sector_ids, site_ids
from semiloc.core.waste import waste_name
from semiloc.model.plan import broken_rules, score_plan, site_loads
from semiloc.model.problem import LITRE_TOLERANCE, Problem
from semiloc.network.ways import StepFreeWays
from semiloc.solver import compiler
from semiloc.solver.formulation.equations import AssignmentVariables
from semiloc.solver.formulation.milp import IntegerProgram, Limits, SolveStatus
from semiloc.solver.formulation.space import ReachablePairs, SearchSpace
from semiloc.solver.proof.bounds import fewest_sites
from semiloc.solver.search.archive import Archive
from semiloc.solver.search.tactics import greedy_plans, grow_from, improve

SECONDS_PER_QUESTION = 3
MAX_NEAREST_PAIRS = 3000  # with more, the rows take too long, and only "all sites open" is tried
_ROOM = KeyHint("max_facilities")


def diagnose(problem: Problem, limits: Limits) -> NoFeasiblePlan:
    """Explain a problem that is known to have no plan. Every fix offered has been tried."""
    ids = problem.ids
    if (no_space := problem.must_open & (problem.max_facilities == 0)).any():
        names = site_ids(compress(ids.sites, no_space))
        still_open = [site for site in problem.scenario.open if site not in names]
        return NoFeasiblePlan(
            [
                plural(
                    "{sites} must be open, but nothing fits there{key}.",
                    "{sites} must be open, but nothing fits there{key}.",
                    len(names),
                    sites=names,
                    key=_ROOM,
                )
            ],
            [Fix(Message("Stop forcing {sites} open", sites=names), {"open": still_open})],
        )
    if (stranded := np.diff(problem.pairs.starts) == 0).any():
        reasons, sectors = _reach_reasons(problem), list(compress(ids.sectors, stranded))
        finders = [_longer_walk, _fewer_bans, _with_stairs]
        advice = Message("Add a candidate site within reach of {ids}", ids=sector_ids(sectors))
    elif problem.site_limit and _has_feasible_plan(problem.with_rules(max_sites=None), limits):
        reasons, sectors = _limit_reasons(problem, limits), []
        finders = [_more_sites, _fewer_forced, _fuller]
        advice = Message("Allow more sites")
    else:
        reasons, sectors = _capacity_reasons(problem.with_rules(max_sites=None), limits)
        finders = [_fuller, _fewer_forced, _longer_walk, _fewer_bans, _more_facilities]
        finders += [_less_waste, _with_stairs, _assigned]
        advice = Message("Add candidate sites, or allow larger arrangements")
    fixes = [fix for find in finders if (fix := find(problem, limits))]
    return NoFeasiblePlan(reasons, fixes or [Fix(advice)], sectors)


def _reach_reasons(problem: Problem) -> list[Message]:
    nearest = _nearest_walks(problem)
    reasons = []
    if (cut_off := np.isinf(nearest)).any():
        sectors = sector_ids(compress(problem.ids.sectors, cut_off))
        reasons.append(Message("No way leads to any usable site from {sectors}.", sectors=sectors))
    if (far := ~cut_off & (nearest > problem.walk_limits)).any():
        reasons.append(
            plural(
                "No usable site lies within {limit:g} m of {sectors} ({count} inhabitant). "
                "The least longest walk{key} that reaches them is {least:.10g} m.",
                "No usable site lies within {limit:g} m of {sectors} ({count} inhabitants). "
                "The least longest walk{key} that reaches them is {least:.10g} m.",
                int(problem.inhabitants[far].sum()),
                limit=problem.scenario.max_walk,
                sectors=sector_ids(compress(problem.ids.sectors, far)),
                key=KeyHint("max_walk"),
                least=WalkLimit(_rounded_up(nearest[far].max())),
            )
        )
    return reasons


def _limit_reasons(problem: Problem, limits: Limits) -> list[Message]:
    """Say why the limit on sites is too low, as far as counting shows it."""
    space, limit = SearchSpace.of(problem), problem.site_limit or 0
    reasons = [
        plural(
            "No plan serves everybody with only {count} site{key}.",
            "No plan serves everybody with at most {count:,} sites{key}.",
            limit,
            key=KeyHint("max_sites"),
        )
    ]
    if (forced := int(problem.must_open.sum())) > limit:
        reasons.append(Message("{count:,} sites are forced open.", count=forced))
    elif (fewest := fewest_sites(space, limits.within(SECONDS_PER_QUESTION))[0]) > limit:
        walk = problem.scenario.max_walk
        reasons.append(
            Message(
                "It takes at least {count:,} to give everybody one within {walk:g} m.",
                count=fewest,
                walk=walk,
            )
        )
    else:
        reasons.append(Message("So few have no room for the waste of the people who would come."))
    return reasons


def _capacity_reasons(problem: Problem, limits: Limits) -> tuple[list[Message], list[str]]:
    found = _solve(problem, limits.within(3 * SECONDS_PER_QUESTION), may_overflow=True)
    if found is None:
        return [Message("The sites within reach lack the capacity for all the waste.")], []
    units, site_of, is_least = found
    overflow = np.maximum(site_loads(problem, site_of) - units @ problem.capacity, 0)
    reasons = [
        Message("The sites within reach lack capacity. Even with the least overflow possible:")
        if is_least
        else Message("The sites within reach lack capacity. With the least overflow found:")
    ]
    if (fill := problem.scenario.max_fill) < 100:
        key = KeyHint("max_fill")
        reasons.insert(0, Message("Containers may be {fill:g}% full{key}.", fill=fill, key=key))
    if problem.uses_nearest:
        key = KeyHint("residents_go")
        reasons.insert(0, Message("Everybody uses the nearest site{key}, however full.", key=key))
    ids = problem.ids
    for kind, litres in zip(ids.waste_types, overflow.T, strict=True):
        sites = [
            Message(
                "{site} by {litres:,.10g} L", site=SiteId(ids.sites[s]), litres=_litres(litres[s])
            )
            for s in np.argsort(-litres)
            if litres[s] > LITRE_TOLERANCE
        ]
        if sites:
            shortage = Message(
                "Capacity for {kind} is short by {litres:,.10g} L: at {sites}.",
                kind=waste_name(kind),
                litres=_litres(litres.sum()),
                sites=sites,
            )
            reasons.append(shortage)
    affected = np.asarray((overflow[site_of] > LITRE_TOLERANCE).any(axis=1))
    return reasons, list(compress(ids.sectors, affected))


def _longer_walk(problem: Problem, limits: Limits) -> Fix | None:
    tried, nearest = problem.scenario.max_walk, _nearest_walks(problem)
    least = nearest[nearest > problem.exception_walk].max(initial=0)
    with suppress(InputError):  # so many pairs would not fit in memory
        for most in (1.5 * max(least, tried), math.inf) if math.isfinite(least) else ():
            near = problem.within(most)
            walks = np.unique(near.walk_m[problem.max_facilities[near.site] > 0])
            steps = [_rounded_up(walk) for walk in walks[(walks > tried) & (walks >= least)]]
            if (metres := _first_that_fits(steps, problem.with_max_walk, limits)) is not None:
                label = Message("Raise the longest walk to {walk:.10g} m", walk=WalkLimit(metres))
                return Fix(label, {"max_walk": metres})
            tried = most
    return None


def _nearest_walks(problem: Problem) -> Floats:
    usable = problem.max_facilities > 0
    return problem.nearest(usable)[1] if usable.any() else np.full(len(problem.waste), np.inf)


def _less_waste(problem: Problem, limits: Limits) -> Fix | None:
    scale = problem.scenario.waste_scale
    steps = [percent / 100 for percent in range(min(math.ceil(scale * 100) - 1, 10_000), 0, -1)]
    found = _first_that_fits(
        steps, lambda less: replace(problem, waste=problem.waste * less / scale), limits
    )
    if found is None:
        return None
    label = Message(
        "Plan for {share:.0%} of the study's waste, for instance by collecting more often",
        share=found,
    )
    return Fix(label, {"waste_scale": found})


def _fewer_bans(problem: Problem, limits: Limits) -> Fix | None:
    def works(banned: list[str]) -> bool:
        most = np.where(np.isin(problem.ids.sites, banned), 0, problem.space_for)
        return _has_feasible_plan(replace(problem, max_facilities=most), limits)

    if (kept := _most_that_can_stay(problem.scenario.closed, works)) is None:
        return None
    lifted = site_ids(site for site in problem.scenario.closed if site not in kept)
    return Fix(Message("Lift the ban on {sites}", sites=lifted), {"closed": kept})


def _most_that_can_stay(
    wishes: Sequence[str], works: Callable[[list[str]], bool]
) -> list[str] | None:
    """Return the wishes that leave a plan; `None` if dropping them all does not help."""
    if not wishes or not works([]):
        return None
    alone = ([other for other in wishes if other != site] for site in wishes)
    kept = next(filter(works, alone), None)
    if kept is None:  # no single site does it: put back every wish that can stay
        kept = []
        for site in wishes:
            kept += [site] if works([*kept, site]) else []
    return kept


def _more_sites(problem: Problem, limits: Limits) -> Fix | None:
    fewest = fewest_sites(SearchSpace.of(problem), limits.within(SECONDS_PER_QUESTION))[0]
    steps = range(max(fewest, (problem.site_limit or 0) + 1), len(problem.ids.sites) + 1)
    found = _first_that_fits(steps, lambda count: problem.with_rules(max_sites=count), limits)
    if found is None:
        return None
    return Fix(Message("Allow {count:,} sites", count=found), {"max_sites": found})


def _fuller(problem: Problem, limits: Limits) -> Fix | None:
    steps = range(math.floor(problem.scenario.max_fill) + 1, 101)
    found = _first_that_fits(steps, lambda fill: problem.with_rules(max_fill=fill), limits)
    if found is None:
        return None
    return Fix(Message("Let containers get {fill}% full", fill=found), {"max_fill": found})


def _fewer_forced(problem: Problem, limits: Limits) -> Fix | None:
    """Stop forcing sites. One can draw too many people, or use up the limit on sites."""
    if not (problem.uses_nearest or problem.site_limit):
        return None

    def works(forced: list[str]) -> bool:
        must_open = np.isin(problem.ids.sites, forced)
        return _has_feasible_plan(replace(problem, must_open=must_open), limits)

    if (kept := _most_that_can_stay(problem.scenario.open, works)) is None:
        return None
    freed = site_ids(site for site in problem.scenario.open if site not in kept)
    return Fix(Message("Stop forcing {sites} open", sites=freed), {"open": kept})


def _assigned(problem: Problem, limits: Limits) -> Fix | None:
    changes = {"residents_go": "assigned"}
    if not problem.uses_nearest or not _has_feasible_plan(problem.with_rules(**changes), limits):
        return None
    return Fix(Message("Give each home a container, for instance with a pass"), changes)


def _with_stairs(problem: Problem, limits: Limits) -> Fix | None:
    if not isinstance(problem.ways, StepFreeWays):
        return None
    if not _has_feasible_plan(replace(problem, ways=problem.ways.ordinary), limits):
        return None
    return Fix(Message("Allow stairs and steep slopes again"), {"step_free": False})


def _more_facilities(problem: Problem, limits: Limits) -> Fix | None:
    found = _solve(problem, limits.within(SECONDS_PER_QUESTION), may_add=True)
    if found is None:
        return None
    extra = np.maximum(found[0].sum(axis=1) - problem.max_facilities, 0)
    if not extra.any():
        return None
    sites = [
        Message("{count} at {site}", count=int(extra[site]), site=SiteId(problem.ids.sites[site]))
        for site in np.flatnonzero(extra)
    ]
    return Fix(Message("Make space for more facilities{key}: {sites}", key=_ROOM, sites=sites))


def _first_that_fits(
    steps: Sequence[float], changed: Callable[[float], Problem], limits: Limits
) -> float | None:
    """Return the first step that has a plan. Steps rise, and small ones are tried first."""

    def works(index: int) -> bool:
        return _has_feasible_plan(changed(steps[index]), limits)

    fails, passes = -1, 0
    while steps and not works(passes):
        if passes == len(steps) - 1:
            return None
        fails, passes = passes, min(4 * passes + 3, len(steps) - 1)
    while passes - fails > 1:
        middle = (fails + passes) // 2
        fails, passes = (fails, middle) if works(middle) else (middle, passes)
    return steps[passes] if steps else None


def _has_feasible_plan(problem: Problem, limits: Limits) -> bool:
    """Return whether a plan was found and checked. Running out of time counts as no."""
    limits, space = limits.within(SECONDS_PER_QUESTION), SearchSpace.of(problem)
    if space.is_plainly_infeasible or limits.reached():
        return False
    greedy_plans(archive := Archive(space))
    if not archive.plans and problem.site_limit:
        fewest, sites = fewest_sites(space, limits.within(SECONDS_PER_QUESTION / 2))
        if fewest > problem.site_limit:
            return False
        grow_from(archive, sites, limits)
    if not archive.plans and compiler.is_fast():
        improve(archive, 0, None, 0, limits)
    if archive.plans:
        return True
    found = _solve(problem, limits)
    return found is not None and not broken_rules(problem, score_plan(problem, *found[:2]))


def _solve(
    problem: Problem, limits: Limits, *, may_overflow: bool = False, may_add: bool = False
) -> tuple[Ints, Ints, bool] | None:
    """Return the units, each sector's site and whether they are optimal, with money no object.

    It minimises the litres beyond Eq. (10) or the facilities beyond Eq. (8), if they are allowed.
    """
    if limits.reached():
        return None
    program, near = IntegerProgram(), problem.pairs
    reach = ReachablePairs.of(near.sector, near.site, near.score, near.walk_m, *near.shape)
    may_close = bool(problem.uses_nearest or problem.site_limit)  # or one more site does no harm
    if opens_all := problem.uses_nearest and len(reach.site) > MAX_NEAREST_PAIRS:
        reach, may_close = reach.only(reach.walk == reach.least(reach.walk)[reach.sector]), False
    pairs, in_reach = AssignmentVariables(program, reach, 0), reach.arriving(problem.waste)
    buys, is_open = np.full(problem.allowed.shape, -1), {}
    for site in np.flatnonzero(problem.max_facilities).tolist():
        most, allowed = int(problem.max_facilities[site]), problem.allowed[site]
        extra = 1000 * may_add
        units = [program.variable(0, most + extra) for _ in range(allowed.sum())]
        buys[site, allowed] = units
        count = [(unit, 1.0) for unit in units]
        is_open[site] = opens = program.variable()
        program.require([(opens, 1)], ">=", bool(problem.must_open[site]) or not may_close)
        program.require([*count, (opens, -1)], ">=", 0)  # Eq. (11)
        program.require([*count, (opens, -most - extra)], "<=", 0)
        for pair in pairs.at(site) if may_close else ():  # Eq. (9)
            program.require([(pair, 1), (opens, -1)], "<=", 0)
        program.require([*count, (program.variable(1, extra), -1)], "<=", most)  # Eq. (8)
        for kind, held in enumerate(problem.capacity[allowed].T):
            overflow = program.variable(1, in_reach[site, kind] * may_overflow, whole=False)
            load = pairs.load(site, problem.waste[:, kind])
            room = zip(units, (-held).tolist(), strict=True)
            program.require([*load, *room, (overflow, -1)], "<=", 0)  # Eq. (10)
    pairs.require_rules(program, problem, is_open)
    outcome = program.solve(limits)
    if outcome.values is None:
        return None
    values = np.append(np.rint(outcome.values).astype(np.int64), 0)  # position -1 reads as 0
    is_optimal = outcome.status is SolveStatus.OPTIMAL and not opens_all
    return values[buys], pairs.read(outcome.values), is_optimal


def _rounded_up(metres: float) -> float:
    rounded = round(float(metres), 2)
    return rounded if rounded >= metres else round(rounded + 0.01, 2)


def _litres(amount: float) -> float:
    """Round to whole litres, or to two digits below ten."""
    return round(amount) if amount >= 10 else float(f"{amount:.2g}")

"""Explains why no plan fits, and finds the smallest changes that mend it."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import compress

import numpy as np

from semiloc.core.arrays import Floats, Ints
from semiloc.core.errors import Fix, InputError, NoFeasiblePlan
from semiloc.core.messages import KeyHint, Message, SiteId, WalkLimit, sector_ids, site_ids
from semiloc.model.plan import broken_rules, score_plan, site_loads
from semiloc.model.problem import LITRE_TOLERANCE, Problem
from semiloc.network.ways import StepFreeWays
from semiloc.solver import compiler
from semiloc.solver.formulation.equations import AssignmentVariables
from semiloc.solver.formulation.milp import IntegerProgram, Limits, SolveStatus
from semiloc.solver.formulation.space import ReachablePairs, SearchSpace
from semiloc.solver.search.archive import Archive
from semiloc.solver.search.tactics import greedy_plans, improve

SECONDS_PER_QUESTION = 3
_ROOM = KeyHint("max_facilities")


def diagnose(problem: Problem, limits: Limits) -> NoFeasiblePlan:
    """Explain a problem that is known to have no plan. Every fix offered has been tried."""
    ids = problem.ids
    if (no_space := problem.must_open & (problem.max_facilities == 0)).any():
        names = site_ids(compress(ids.sites, no_space))
        still_open = [site for site in problem.scenario.open if site not in names]
        return NoFeasiblePlan(
            [Message("{sites} must be open, but nothing fits there{key}.", sites=names, key=_ROOM)],
            [Fix(Message("Stop forcing {sites} open", sites=names), {"open": still_open})],
        )
    if (stranded := np.diff(problem.pairs.starts) == 0).any():
        reasons, sectors = _reach_reasons(problem), list(compress(ids.sectors, stranded))
        finders = [_longer_walk, _fewer_bans, _with_stairs]
        advice = Message("Add a candidate site within reach of {ids}", ids=sector_ids(sectors))
    else:
        reasons, sectors = _capacity_reasons(problem, limits)
        finders = [_longer_walk, _fewer_bans, _more_facilities, _less_waste, _with_stairs]
        advice = Message("Add candidate sites, or allow larger arrangements")
    fixes = [fix for find in finders if (fix := find(problem, limits))]
    return NoFeasiblePlan(reasons, fixes or [Fix(advice)], sectors)


def _reach_reasons(problem: Problem) -> list[Message]:
    nearest = _nearest_walks(problem)
    reasons = []
    if (cut_off := np.isinf(nearest)).any():
        sectors = sector_ids(compress(problem.ids.sectors, cut_off))
        reasons.append(Message("No way leads to any usable site from {sectors}.", sectors=sectors))
    if (far := ~cut_off & (nearest > problem.scenario.max_walk)).any():
        reasons.append(
            Message(
                "No usable site lies within {limit:g} m of {sectors} ({people} inhabitants). "
                "The least longest walk{key} that reaches them is {least:.10g} m.",
                limit=problem.scenario.max_walk,
                sectors=sector_ids(compress(problem.ids.sectors, far)),
                people=int(problem.inhabitants[far].sum()),
                key=KeyHint("max_walk"),
                least=WalkLimit(_rounded_up(nearest[far].max())),
            )
        )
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
    ids = problem.ids
    for kind, litres in zip(ids.waste_types, overflow.T, strict=True):
        sites = [
            Message("{site} by {litres} L", site=SiteId(ids.sites[s]), litres=_litres(litres[s]))
            for s in np.argsort(-litres)
            if litres[s] > LITRE_TOLERANCE
        ]
        if sites:
            shortage = Message(
                "Capacity for {kind} is short by {litres} L: at {sites}.",
                kind=kind,
                litres=_litres(litres.sum()),
                sites=sites,
            )
            reasons.append(shortage)
    affected = np.asarray((overflow[site_of] > LITRE_TOLERANCE).any(axis=1))
    return reasons, list(compress(ids.sectors, affected))


def _longer_walk(problem: Problem, limits: Limits) -> Fix | None:
    tried, least = problem.scenario.max_walk, _nearest_walks(problem).max()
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
    closed = problem.scenario.closed
    if not closed:
        return None

    def works(banned: list[str]) -> bool:
        most = np.where(np.isin(problem.ids.sites, banned), 0, problem.space_for)
        return _has_feasible_plan(replace(problem, max_facilities=most), limits)

    if not works([]):
        return None
    alone = ([other for other in closed if other != site] for site in closed)
    kept = next(filter(works, alone), None)
    if kept is None:  # no single site does it: put back every ban that can stay
        kept = []
        for site in closed:
            kept += [site] if works([*kept, site]) else []
    lifted = site_ids(site for site in closed if site not in kept)
    return Fix(Message("Lift the ban on {sites}", sites=lifted), {"closed": kept})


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
    pairs, in_reach = AssignmentVariables(program, reach, 0), reach.arriving(problem.waste)
    buys = np.full(problem.allowed.shape, -1)
    for site in np.flatnonzero(problem.max_facilities):
        most, allowed = int(problem.max_facilities[site]), problem.allowed[site]
        extra = 1000 * may_add
        units = [program.variable(0, most + extra) for _ in range(allowed.sum())]
        buys[site, allowed] = units
        count = [(unit, 1.0) for unit in units]
        program.require(count, ">=", 1)  # money is no object, so every site opens
        program.require([*count, (program.variable(1, extra), -1)], "<=", most)  # Eq. (8)
        for kind, held in enumerate(problem.capacity[allowed].T):
            overflow = program.variable(1, in_reach[site, kind] * may_overflow, whole=False)
            load = pairs.load(int(site), problem.waste[:, kind])
            room = zip(units, (-held).tolist(), strict=True)
            program.require([*load, *room, (overflow, -1)], "<=", 0)  # Eq. (10)
    outcome = program.solve(limits)
    if outcome.values is None:
        return None
    values = np.append(np.rint(outcome.values).astype(np.int64), 0)  # position -1 reads as 0
    return values[buys], pairs.read(outcome.values), outcome.status is SolveStatus.OPTIMAL


def _rounded_up(metres: float) -> float:
    rounded = round(float(metres), 2)
    return rounded if rounded >= metres else round(rounded + 0.01, 2)


def _litres(amount: float) -> str:
    return f"{amount:,.0f}" if amount >= 10 else f"{amount:.2g}"

"""Works out what only the council paper says: the alternatives, who loses, and the exceptions."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from semiloc.analysis.comparison import Comparison, compare_plans
from semiloc.analysis.target_rule import breaks_rule
from semiloc.analysis.walks import door_walks, sector_walks
from semiloc.model.plan import Plan
from semiloc.report.addresses import Trip, home_address
from semiloc.report.listings import natural_order
from semiloc.report.paper_set import PaperSet, PlanFigures
from semiloc.report.town_shapes import shapes_of
from semiloc.text.addresses import split_address

PRICE_STEP = 0.15  # the alternatives cost about this share less and more
MAX_ROWS = 10
FARTHER_M = 10


@dataclass
class StreetHomes:
    """Some of the homes in one street."""

    street: str
    numbers: list[str] = field(default_factory=list)
    unnumbered: int = 0
    longest: float = 0.0


@dataclass(frozen=True)
class LosingHomes:
    """The home that loses most in a stretch of street."""

    where: str
    neighbours: int
    before_m: float
    after_m: float
    is_for_walk: bool  # or else for a container near the door


def alternatives(papers: PaperSet) -> tuple[PlanFigures | None, PlanFigures | None]:
    """Return a cheaper and a dearer plan. One that breaks the town's rule is the last resort."""
    problem, plan, plans = papers.problem, papers.plan, papers.front.plans

    def nearest(among: Iterable[Plan], cost: float) -> PlanFigures | None:
        ranked = sorted(among, key=lambda other: abs(other.cost - cost))
        found = next((p for p in ranked if not breaks_rule(problem, p)), ranked and ranked[0])
        return PlanFigures.of(problem, found) if found else None

    cheaper = (other for other in plans if other.cost < plan.cost)
    dearer = (p for p in plans if p.cost > plan.cost and p.dissatisfaction < plan.dissatisfaction)
    return (
        nearest(cheaper, (1 - PRICE_STEP) * plan.cost),
        nearest(dearer, (1 + PRICE_STEP) * plan.cost),
    )


def against_today(papers: PaperSet) -> Comparison | None:
    today = papers.today
    return compare_plans(papers.problem, today.plan, papers.plan) if today else None


def people_walking_farther(papers: PaperSet) -> int:
    """Return how many people walk at least `FARTHER_M` more than today."""
    problem, today = papers.problem, papers.today
    if today is None:
        return 0
    before, after = (door_walks(problem, plan) for plan in (today.plan, papers.plan))
    return int(problem.doors.people[after >= before + FARTHER_M].sum())


def losing_homes(papers: PaperSet, change: Comparison | None) -> list[LosingHomes]:
    """Return the stretches that lose most against today or, without today, that walk farthest."""
    problem, today, by_sector = papers.problem, papers.today, defaultdict(list)
    before, is_for_walk = (
        np.zeros(len(problem.doors.people)),
        np.ones(len(papers.study.sectors), dtype=bool),
    )
    if today:
        before = door_walks(problem, today.plan)
    if today and problem.scenario.goal == "satisfaction":
        was, now = (problem.attraction(sector_walks(problem, p)) for p in (today.plan, papers.plan))
        is_for_walk = now < was
    for trip in papers.trips:
        if trip.home.inhabitants and (not change or change.score_change[trip.home.sector] > 0):
            by_sector[trip.home.sector].append(trip)
    rows = []
    for sector, trips in by_sector.items():
        worst = max(trips, key=lambda trip: trip.walk_m - before[trip.home.row])
        where = home_address(worst.home) or papers.stretch_name(worst)
        was_m = before[worst.home.row]
        loss = change.score_change[sector] if change else 0, worst.walk_m - was_m
        row = LosingHomes(where, len(trips) - 1, was_m, worst.walk_m, bool(is_for_walk[sector]))
        rows.append((loss, row))
    return [row for _, row in sorted(rows, key=lambda pair: pair[0], reverse=True)[:MAX_ROWS]]


def homes_by_street(papers: PaperSet, trips: Iterable[Trip]) -> list[StreetHomes]:
    trips = list(trips)
    homes, has_map = [trip.home for trip in trips], papers.study.has_map
    names = shapes_of(papers.study).street_names(homes) if has_map else [""] * len(homes)
    found: dict[str, StreetHomes] = {}
    for trip, name in zip(trips, names, strict=True):
        street, number = split_address(trip.home.address)
        name = name or street or papers.stretch_name(trip)
        row = found.setdefault(name, StreetHomes(name))
        row.longest = max(row.longest, trip.walk_m)
        number = number or (street if street != name else "")  # such as a house's name
        row.numbers += [number] if number and number not in row.numbers else []
        row.unnumbered += not number
    for row in found.values():
        row.numbers.sort(key=natural_order)
    return sorted(found.values(), key=lambda row: natural_order(row.street))


def exceptions(papers: PaperSet) -> dict[str, list[StreetHomes]]:
    """Return the homes beyond the longest walk, beyond the target, and without a step-free way."""
    problem, scenario = papers.problem, papers.problem.scenario
    cut_off = problem.cut_off
    trips = {
        "beyond_limit": (t for t in papers.trips if t.walk_m > scenario.max_walk),
        "beyond_target": (
            trip
            for trip in papers.trips
            if scenario.target_share is not None and trip.walk_m > scenario.target_walk
        ),
        "cut_off": (trip for trip in papers.trips if cut_off[trip.home.sector]),
    }
    return {kind: homes_by_street(papers, own) for kind, own in trips.items()}

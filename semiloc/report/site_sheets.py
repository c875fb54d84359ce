"""Works out what a site's sheet says: the rules checked, and why it stands there."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from semiloc.analysis.alternatives import TIE_DECIMALS, Alternative, best_alternatives
from semiloc.analysis.kerbs import kerbs_of
from semiloc.analysis.residents import nuisance_distance, people_bothered
from semiloc.analysis.walks import fill_shares
from semiloc.core.messages import Message
from semiloc.core.origins import has_assumed_room, has_heights, origins_of
from semiloc.core.study import LeftOut, Site, SiteCheck, Study, positions_of
from semiloc.display.changes import refusal_text
from semiloc.display.places import how_far
from semiloc.report.listings import SiteEntry
from semiloc.report.maps import PaperMap, close_map
from semiloc.report.paper_set import PaperSet
from semiloc.report.town_shapes import shapes_of
from semiloc.solver.editing import EditRefusal, PlanEditor
from semiloc.text.formatting import money, unbroken_metres
from semiloc.text.site_rules import why_left_out

BARRED_M, MAX_BARRED = 40, 2
MAKESHIFT = Message(
    "No kerb that keeps every rule is in reach of some homes, so this site lies on a footway or "
    "lane, or may break the rule on slopes or facades. Visit it first."
)
_NEVER_CHECKED = (
    Message("Cables, pipes and trees, unless a layer to keep clear shows them"),
    Message("Room for the crane, parking and the width of the pavement"),
    Message("Who owns the ground"),
)


@dataclass(frozen=True)
class SiteRules:
    kept: list[Message]
    unchecked: list[Message]
    warnings: list[Message]


@dataclass(frozen=True)
class SiteSheet:
    entry: SiteEntry
    fills: dict[str, float]  # the share in use, by waste type
    rules: SiteRules
    reasons: list[Message]
    barred: list[Message]
    change: list[Message]  # since the earlier draft
    map: PaperMap | None


def site_sheets(papers: PaperSet, entries: Sequence[SiteEntry]) -> Iterator[SiteSheet]:
    study, problem, plan = papers.study, papers.problem, papers.plan
    editor, fills = PlanEditor(problem, plan), fill_shares(problem, plan)
    alternatives = best_alternatives(problem, plan, editor.move, [e.position for e in entries])
    for entry in entries:
        site, other = entry.site, alternatives[entry.position]
        barred = _barred_near(papers, site)
        spot = study.sites[other.site] if other else None
        reasons = _against(papers, entry, other) if other else _only_spot(papers, entry, editor)
        yield SiteSheet(
            entry=entry,
            fills={
                k: f for k, f in zip(study.waste_rates, fills[entry.position], strict=True) if f
            },
            rules=_rules(papers, entry),
            reasons=[*_wishes(papers, entry), *reasons],
            barred=list(barred.values()),
            change=list(_change(papers, site)),
            map=close_map(papers, site, spot, list(barred)) if study.has_map else None,
        )


def _rules(papers: PaperSet, entry: SiteEntry) -> SiteRules:
    study, scenario = papers.study, papers.problem.scenario
    check = papers.check_of(entry.site) or SiteCheck(0, 0)
    rules = SiteRules([], [], [MAKESHIFT] * check.is_makeshift)
    for kept, unchecked in _street_rules(study, check):
        (rules.kept if kept else rules.unchecked).append(kept or unchecked)
    if check.keep_clear:
        rules.kept.append(Message("It keeps clear of {layers}.", layers=check.keep_clear))
    limit = unbroken_metres(scenario.max_walk)
    if entry.longest_walk <= scenario.max_walk:
        rules.kept.append(Message("Nobody walks more than {limit} to it.", limit=limit))
    else:
        rules.warnings.append(Message("As an exception, some walk over {limit}.", limit=limit))
    rules.kept.append(Message("No container is over {fill:g}% full.", fill=scenario.max_fill))
    if has_assumed_room(origins_of(study), entry.site.id):
        rules.unchecked.append(Message("Whether the containers fit; the room is assumed"))
    else:
        rules.kept.append(Message("The containers fit the room that the study gives."))
    rules.unchecked.extend(_NEVER_CHECKED)
    return rules


def _street_rules(study: Study, check: SiteCheck) -> Iterator[tuple[Message | None, Message]]:
    """Yield each rule as it was kept, if that was checked, and by its name."""

    def kept(template: str, **limits: float | None) -> Message | None:
        return None if None in limits.values() else Message(template, **limits)

    truck = kept(
        "By the map, a truck of {width:g} × {height:g} m and {tonnes:g} t can stop there.",
        width=check.truck_width_m,
        height=check.truck_height_m,
        tonnes=check.truck_tonnes,
    )
    yield truck, Message("Whether a truck can get there")
    junction = kept(
        "It is {far:g} m or more from a junction, and on no bridge, tunnel or roundabout.",
        far=check.junction_m,
    )
    yield junction, Message("Junctions, bridges, tunnels and roundabouts")
    clearance = check.clearance_m if study.buildings else None
    facade = kept("It is {far:g} m or more from any mapped building.", far=clearance)
    yield facade, Message("The distance from facades")
    slope = check.max_slope if has_heights(study) else None
    yield kept("The street's slope is at most {slope:g}%.", slope=slope), Message("The slope")


def _wishes(papers: PaperSet, entry: SiteEntry) -> Iterator[Message]:
    if entry.site.id in papers.problem.scenario.open:
        yield Message("The planners have fixed this site.")
    if any(line.keep for line in papers.lines[entry.site.id]):
        yield Message("Containers stand here today, and need not be bought again.")


def _spot(papers: PaperSet, entry: SiteEntry, other: int) -> str:
    study, site = papers.study, papers.study.sites[other]
    if not study.has_map:
        return papers.name(site.id)
    here, there = shapes_of(study).metres([entry.site, site])
    return Message("{spot}, {far}", spot=papers.name(site.id), far=how_far(there - here))


def _against(papers: PaperSet, entry: SiteEntry, other: Alternative) -> Iterator[Message]:
    """Compare the site with the best other spot, while all other containers stay."""
    problem, currency = papers.problem, papers.study.currency
    yield Message("The best other spot is {spot}.", spot=_spot(papers, entry, other.site))
    longer = round(other.mean_walk) - round(entry.mean_walk)
    if longer:
        yield Message(
            "With the containers there, these people would walk {there} on average, not {here}.",
            there=unbroken_metres(other.mean_walk),
            here=unbroken_metres(entry.mean_walk),
        )
    if other.people_elsewhere:
        yield Message(
            "Of those it serves, {count:,} would go elsewhere.", count=other.people_elsewhere
        )
    near_m = nuisance_distance(problem.scenario)
    bothered = people_bothered(problem, other.plan) - papers.figures.bothered
    if bothered and math.isfinite(near_m):
        values = {"near": unbroken_metres(near_m), "count": abs(bothered)}
        more = Message("People within {near} of a container would rise by {count:,}.", **values)
        fewer = Message("People within {near} of a container would fall by {count:,}.", **values)
        yield more if bothered > 0 else fewer
    if amount := abs(other.cost_change) and money(abs(other.cost_change), currency):
        dearer = Message("It would cost {amount} more.", amount=amount)
        yield dearer if other.cost_change > 0 else Message("It would save {amount}.", amount=amount)
    worse = round(other.dissatisfaction_change, TIE_DECIMALS)
    if other.is_better:
        yield Message("A move there would improve the plan, and is worth a look on the visit.")
    elif worse < 0:
        yield Message("That spot serves residents better, but this one is cheaper.")
    elif not worse and other.cost_change:
        yield Message("Both spots serve residents equally well, and this one is cheaper.")
    elif not worse:
        yield Message("Both spots serve residents equally well, so that one can stand in.")
    elif longer > 0 or (bothered > 0 and problem.scenario.goal == "satisfaction"):
        yield Message("On balance, this spot serves residents better.")
    else:
        yield Message(
            "This spot still serves residents better by the method in the council paper, which "
            "counts each home's walk and not just the average."
        )


def _only_spot(papers: PaperSet, entry: SiteEntry, editor: PlanEditor) -> Iterator[Message]:
    """Say that no other spot was found, and what speaks against the nearest."""
    problem, kerbs = papers.problem, kerbs_of(papers.study)
    yield Message("No other spot was found that can take its place while the other sites stay.")
    free = np.flatnonzero(~papers.plan.is_open & (problem.max_facilities > 0))
    if not (papers.study.has_map and len(free)):
        return
    nearest = int(free[kerbs.gaps(kerbs.xy[entry.position])[free].argmin()])
    yield Message("The nearest is {spot}.", spot=_spot(papers, entry, nearest))
    if isinstance(moved := editor.move(entry.position, nearest), EditRefusal):
        yield refusal_text(moved, problem)
    elif entry.people:
        yield Message("A move there would need changes at other sites, or break the town's rule.")


def _barred_near(papers: PaperSet, site: Site) -> dict[LeftOut, Message]:
    """Return the nearest places that the import ruled out, each with the reason."""
    study, found = papers.study, dict[LeftOut, Message]()
    if not (study.left_out and study.has_map):
        return found
    shapes = shapes_of(study)
    offsets = shapes.plane.to_metres(positions_of(study.left_out)) - shapes.metres([site])
    gaps = np.hypot(*offsets.T)
    for at in np.argsort(gaps)[:MAX_BARRED].tolist():
        if gaps[at] <= BARRED_M and (place := study.left_out[at]).rule != "no homes":
            far, why = how_far(offsets[at]), why_left_out(place)
            found[place] = Message("A place {far} is ruled out. {why}", far=far, why=why)
    return found


def _change(papers: PaperSet, site: Site) -> Iterator[Message]:
    for change in papers.changes.sites if papers.changes else ():
        if papers.changes and change.site.id == site.id and change.kind in ("added", "moved"):
            number, was = papers.changes.earlier.number, change.before
            if was:
                place = was.place or was.id
                yield Message("In draft {n}, this site was at {place}.", n=number, place=place)
            else:
                yield Message("This site is new since draft {n}.", n=number)
            if reason := papers.settings.reasons.get(change.key):
                yield Message("The planners' reason: {reason}", reason=reason)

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
from semiloc.text.translation import _, ngettext, translate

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
    kept: list[str]
    unchecked: list[str]
    warnings: list[str]


@dataclass(frozen=True)
class SiteSheet:
    entry: SiteEntry
    fills: dict[str, float]  # the share in use, by waste type
    rules: SiteRules
    reasons: list[str]
    barred: list[str]
    change: list[str]  # since the earlier draft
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
    rules = SiteRules([], [], [translate(MAKESHIFT)] * check.is_makeshift)
    for is_checked, rule in _street_rules(study, check):
        (rules.kept if is_checked else rules.unchecked).append(rule)
    if check.keep_clear:
        rules.kept.append(_("It keeps clear of {layers}.", layers=check.keep_clear))
    limit = unbroken_metres(scenario.max_walk)
    if entry.longest_walk <= scenario.max_walk:
        rules.kept.append(_("Nobody walks more than {limit} to it.", limit=limit))
    else:
        rules.warnings.append(_("As an exception, some walk over {limit}.", limit=limit))
    rules.kept.append(_("No container is over {fill:g}% full.", fill=scenario.max_fill))
    if has_assumed_room(origins_of(study), entry.site.id):
        rules.unchecked.append(_("Whether the containers fit; the room is assumed"))
    else:
        rules.kept.append(_("The containers fit the room that the study gives."))
    rules.unchecked.extend(map(translate, _NEVER_CHECKED))
    return rules


def _street_rules(study: Study, check: SiteCheck) -> Iterator[tuple[bool, str]]:
    """Yield whether each rule was checked, and then how it was kept, or else its name."""
    width, height, tonnes = check.truck_width_m, check.truck_height_m, check.truck_tonnes
    if None in (width, height, tonnes):
        yield False, _("Whether a truck can get there")
    else:
        truck = _(
            "By the map, a truck of {width:g} × {height:g} m and {tonnes:g} t can stop there.",
            width=width,
            height=height,
            tonnes=tonnes,
        )
        yield True, truck
    if check.junction_m is None:
        yield False, _("Junctions, bridges, tunnels and roundabouts")
    else:
        junction = _(
            "It is {far:g} m or more from a junction, and on no bridge, tunnel or roundabout.",
            far=check.junction_m,
        )
        yield True, junction
    if check.clearance_m is None or not study.buildings:
        yield False, _("The distance from facades")
    else:
        yield True, _("It is {far:g} m or more from any mapped building.", far=check.clearance_m)
    if check.max_slope is None or not has_heights(study):
        yield False, _("The slope")
    else:
        yield True, _("The street's slope is at most {slope:g}%.", slope=check.max_slope)


def _wishes(papers: PaperSet, entry: SiteEntry) -> Iterator[str]:
    if entry.site.id in papers.problem.scenario.open:
        yield _("The planners have fixed this site.")
    if any(line.keep for line in papers.lines[entry.site.id]):
        yield _("Containers stand here today, and need not be bought again.")


def _spot(papers: PaperSet, entry: SiteEntry, other: int) -> str:
    study, site = papers.study, papers.study.sites[other]
    if not study.has_map:
        return papers.name(site.id)
    here, there = shapes_of(study).metres([entry.site, site])
    return _(
        "{spot}, {distance_and_direction}",
        spot=papers.name(site.id),
        distance_and_direction=how_far(there - here),
    )


def _against(papers: PaperSet, entry: SiteEntry, other: Alternative) -> Iterator[str]:
    """Compare the site with the best other spot, while all other containers stay."""
    problem, currency = papers.problem, papers.study.currency
    yield _("The best other spot is {spot}.", spot=_spot(papers, entry, other.site))
    longer = round(other.mean_walk) - round(entry.mean_walk)
    if longer:
        yield _(
            "With the containers there, these people would walk {there} on average, not {here}.",
            there=unbroken_metres(other.mean_walk),
            here=unbroken_metres(entry.mean_walk),
        )
    if other.people_elsewhere:
        yield ngettext(
            "Of those it serves, {count:,} person would go elsewhere.",
            "Of those it serves, {count:,} people would go elsewhere.",
            other.people_elsewhere,
        )
    near_m = nuisance_distance(problem.scenario)
    bothered = people_bothered(problem, other.plan) - papers.figures.bothered
    if bothered and math.isfinite(near_m):
        values = {"near": unbroken_metres(near_m), "count": abs(bothered)}
        more = _("People within {near} of a container would rise by {count:,}.", **values)
        fewer = _("People within {near} of a container would fall by {count:,}.", **values)
        yield more if bothered > 0 else fewer
    if amount := abs(other.cost_change) and money(abs(other.cost_change), currency):
        dearer = _("It would cost {amount} more.", amount=amount)
        yield dearer if other.cost_change > 0 else _("It would save {amount}.", amount=amount)
    worse = round(other.dissatisfaction_change, TIE_DECIMALS)
    if other.is_better:
        yield _("A move there would improve the plan, and is worth a look on the visit.")
    elif worse < 0:
        yield _("That spot serves residents better, but this one is cheaper.")
    elif not worse and other.cost_change:
        yield _("Both spots serve residents equally well, and this one is cheaper.")
    elif not worse:
        yield _("Both spots serve residents equally well, so that one can stand in.")
    elif longer > 0 or (bothered > 0 and problem.scenario.goal == "satisfaction"):
        yield _("On balance, this spot serves residents better.")
    else:
        yield _(
            "This spot still serves residents better by the method in the council paper, which "
            "counts each home's walk and not just the average."
        )


def _only_spot(papers: PaperSet, entry: SiteEntry, editor: PlanEditor) -> Iterator[str]:
    """Say that no other spot was found, and what speaks against the nearest."""
    problem, kerbs = papers.problem, kerbs_of(papers.study)
    yield _("No other spot was found that can take its place while the other sites stay.")
    free = np.flatnonzero(~papers.plan.is_open & (problem.max_facilities > 0))
    if not (papers.study.has_map and len(free)):
        return
    nearest = int(free[kerbs.gaps(kerbs.xy[entry.position])[free].argmin()])
    yield _("The nearest is {spot}.", spot=_spot(papers, entry, nearest))
    if isinstance(moved := editor.move(entry.position, nearest), EditRefusal):
        yield translate(refusal_text(moved, problem))
    elif entry.people:
        yield _("A move there would need changes at other sites, or break the town's rule.")


def _barred_near(papers: PaperSet, site: Site) -> dict[LeftOut, str]:
    """Return the nearest places that the import ruled out, each with the reason."""
    study, found = papers.study, dict[LeftOut, str]()
    if not (study.left_out and study.has_map):
        return found
    shapes = shapes_of(study)
    offsets = shapes.plane.to_metres(positions_of(study.left_out)) - shapes.metres([site])
    gaps = np.hypot(*offsets.T)
    for at in np.argsort(gaps)[:MAX_BARRED].tolist():
        if gaps[at] <= BARRED_M and (place := study.left_out[at]).rule != "no homes":
            far, why = how_far(offsets[at]), why_left_out(place)
            found[place] = _(
                "A place {distance_and_direction} is ruled out. {why}",
                distance_and_direction=far,
                why=why,
            )
    return found


def _change(papers: PaperSet, site: Site) -> Iterator[str]:
    for change in papers.site_changes:
        if papers.changes and change.site.id == site.id and change.kind in ("added", "moved"):
            number, was = papers.changes.earlier.number, change.before
            if was:
                place = was.place or was.id
                yield _("In draft {n}, this site was at {place}.", n=number, place=place)
            else:
                yield _("This site is new since draft {n}.", n=number)
            if reason := papers.settings.reasons.get(change.key):
                yield _("The planners' reason: {reason}", reason=reason)

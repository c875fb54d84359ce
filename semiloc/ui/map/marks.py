"""How a plan and a home's routes look on the map (the paper's Fig. 4), with their legend."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal, NamedTuple

import numpy as np
import pydeck as pdk
from pydeck.types import String

from semiloc.analysis.residents import resident_scores
from semiloc.analysis.walks import fill_shares, people_by_site, sector_walks, site_fills
from semiloc.core.arrays import Floats
from semiloc.core.cache import BoundedCache
from semiloc.core.scenario import Scenario
from semiloc.core.study import Door, Position, Study
from semiloc.core.waste import waste_name
from semiloc.display import palette
from semiloc.display.places import Places, places_of
from semiloc.model.plan import Plan
from semiloc.model.problem import Problem
from semiloc.network.routes import Line, route
from semiloc.text.facilities import Mix, describe_mix
from semiloc.text.formatting import digits, metres, number, people
from semiloc.text.languages import Language, current_language
from semiloc.text.translation import _, ngettext, translate
from semiloc.ui.charts.legend import LegendKey, gradient
from semiloc.ui.map.geometry import map_geometry, round_positions, site_places
from semiloc.ui.map.layers import SectorMark, SiteMark, can_draw_large, faint_site, line_layer
from semiloc.ui.state.result import Result
from semiloc.ui.state.session import current_visit
from semiloc.work.visit import Visit

ColourBy = Literal["site", "dissatisfaction", "walk", "fill"]
SENT_PAST = "#E69F00"
MAX_TIPS = 20_000

# Writing all of a town's tips anew would slow a slider down, so they are kept for each language.
_titles: BoundedCache[list[str]] = BoundedCache(16)
_mixes: BoundedCache[str] = BoundedCache(1000)
_unused: BoundedCache[list[SiteMark]] = BoundedCache(16)


@dataclass(frozen=True)
class PlanMarks:
    sectors: list[SectorMark]
    sites: list[SiteMark]
    keys: list[LegendKey]


def kept_colours(visit: Visit) -> dict[str, str]:
    """Return, by id, the colour of every site that this visitor has seen open."""
    colours: dict[str, str] = visit.notebook.settings.setdefault("site_colours", {})
    return colours


def plan_marks(result: Result, colour_by: ColourBy = "site") -> PlanMarks:
    if colour_by == "fill":
        return _fill_marks(result)
    study, problem, plan = result.study, result.problem, result.plan
    walk, scores = sector_walks(problem, plan), resident_scores(problem, plan)
    if colour_by == "site":
        kept = kept_colours(current_visit())
        site_colours = palette.site_colours(study, plan.is_open, kept)
        kept |= {problem.ids.sites[at]: site_colours[at] for at in np.flatnonzero(plan.is_open)}
        colours = [site_colours[site] for site in plan.site_of.tolist()]
        key = LegendKey(_("Homes, in their site's colour"), gradient(palette.SITES[:3]))
    else:
        site_colours = [palette.PLAN] * len(study.sites)
        values = walk if colour_by == "walk" else scores
        # The scale spans every allowed trip, so that it holds still from plan to plan.
        possible = problem.pairs.walk_m if colour_by == "walk" else problem.pairs.score
        top = max(possible.max(initial=0), values[np.isfinite(values)].max(initial=0))
        low = min(values.min(), 0)
        colours = palette.ramp(values, low, top)
        ends = {"low": number(low), "high": number(top)}
        span = (
            _("{low} to {high} m", **ends)
            if colour_by == "walk"
            else _("{low} to {high} points each", **ends)
        )
        key = LegendKey(span, gradient(palette.RAMP), "ramp")
    sectors = list(map(SectorMark, colours, _home_tips(result, walk, scores)))
    is_large = can_draw_large(study, int(plan.is_open.sum()))
    keys = [
        key,
        LegendKey(_("Open site, % full") if is_large else _("Open site"), palette.PLAN, "dot"),
        LegendKey(_("Unused"), palette.CANDIDATE, "speck"),
        *ban_keys(problem),
        *stairs_keys(study),
    ]
    return PlanMarks(sectors, _site_marks(result, site_colours), keys)


def _home_tips(result: Result, walks: Floats, scores: Floats) -> list[str]:
    study, problem, places = result.study, result.problem, result.places
    language, in_points = current_language(), result.goal_metric.in_points
    titles = _titles.fetch(
        (study.key, language), lambda: [places.sector_title(each.id) for each in study.sectors]
    )

    tips = []
    for at, sector in enumerate(study.sectors):
        site = "" if places.sites else problem.ids.sites[result.plan.site_of[at]]
        is_shared, walk = problem.doors.has_several(at), round(float(walks[at]), 0)
        tip = _walk_tip(language, sector.inhabitants, walk, site, is_shared)
        if in_points:
            tip += ", " + _points_tip(language, float(scores[at]))
        tips.append(f"{titles[at]}\n{tip}")
    return tips


@lru_cache(MAX_TIPS)
def _points_tip(_language: Language, score: float) -> str:
    return _("{points} points each", points=number(score))


@lru_cache(MAX_TIPS)
def _walk_tip(
    _language: Language, inhabitants: int, walk: float, site: str, is_shared: bool
) -> str:
    """Say how far a sector's people walk, and to which site if one is named."""
    values = {"people": people(inhabitants), "walk": metres(walk), "site": site}
    if is_shared and site:
        return _("{people}: walk up to {walk} to {site}", **values)
    if is_shared:
        return _("{people}: walk up to {walk}", **values)
    if site:
        return _("{people}: walk {walk} to {site}", **values)
    return _("{people}: walk {walk}", **values)


def _fill_marks(result: Result) -> PlanMarks:
    """Mark how full each site gets if all use the nearest, and whom the plan sends past it."""
    study, problem, places, use = result.study, result.problem, result.places, result.nearest_use
    planned, nearest = result.plan.assignment, use.plan.assignment
    was, now = site_fills(problem, result.plan), site_fills(problem, use.plan)
    is_open, overflowing = result.plan.is_open, set(use.overflowing_sites)
    shades = palette.ramp(now, 0, 1, palette.FILLS)
    served, unused = people_by_site(problem, use.plan), _unused_sites(result)

    def home(name: str, inhabitants: int) -> SectorMark:
        tip = f"{places.sector_title(name)}: {people(inhabitants)}"
        tip += "\n" + _("Nearest: {site}", site=places.site(nearest[name]))
        if planned[name] == nearest[name] or not inhabitants:
            return SectorMark(palette.MUTED, tip, 0.35)
        tip += "\n" + _("Planned: {site}", site=places.site(planned[name]))
        return SectorMark(SENT_PAST, tip)

    def site(position: int, name: str) -> SiteMark:
        if not is_open[position]:
            return unused[position]
        if np.isfinite(now[position]):
            share = digits(now[position], ".0%")
            tip = _("{site}: {share} full", site=places.site_title(name), share=share)
        else:
            share, tip = _("overfull"), _("{site}: overfull", site=places.site_title(name))
        if was[position] != now[position]:
            tip += "\n" + _("Planned: {share:.0%}", share=was[position])
        tip += "\n" + ngettext(
            "Serves {count:,} person if all use the nearest",
            "Serves {count:,} people if all use the nearest",
            int(served[position]),
        )
        label = share if name in places.sites else f"{name}\n{share}"
        if name in overflowing:
            return SiteMark(palette.WORSE, tip, label, 12)
        return SiteMark(shades[position], tip, label, 8, now[position])

    keys = [LegendKey(_("Overflows"), palette.WORSE, "dot")] * bool(overflowing)
    keys.append(LegendKey(_("0 to 100% full"), gradient(palette.FILLS), "ramp"))
    keys += [LegendKey(_("Sent past a nearer site"), SENT_PAST)] * bool(use.people_moved)
    return PlanMarks(
        [home(sector.id, sector.inhabitants) for sector in study.sectors],
        [site(position, name) for position, name in enumerate(problem.ids.sites)],
        [*keys, *ban_keys(problem)],
    )


def trip_layer(study: Study, plan: Plan, marks: PlanMarks) -> pdk.Layer:
    """Return a thin line from each sector to its site, which tells them apart without colour."""
    geometry, sites = map_geometry(study), site_places(study)
    trips = [
        {"a": start, "b": sites[site], "c": palette.rgba(marks.sites[site].colour, 0.55)}
        for start, site in zip(geometry.sectors, plan.site_of.tolist(), strict=True)
    ]
    return pdk.Layer(
        "LineLayer",
        trips,
        id="trips",
        get_source_position="a",
        get_target_position="b",
        get_color="c",
        get_width=2,
        width_units=String("meters"),  # so that they fade from a whole town
        width_max_pixels=1,
    )


def unused_site(problem: Problem, places: Places, site: int) -> SiteMark:
    name = problem.ids.sites[site]
    if name in problem.scenario.closed:
        tip = _("{site}: banned", site=places.site_title(name))
        label = "" if places.sites else f"{name}\n{_('banned')}"
        return SiteMark(palette.WORSE, tip, label, 6, 0, "kerb")
    return faint_site(_("{site}: not used", site=places.site_title(name)))


def _unused_sites(result: Result) -> list[SiteMark]:
    """Return every site's mark for when it is not used, which no change of plan alters."""
    problem, places, sites = result.problem, result.places, range(len(result.study.sites))
    key = (result.study.key, problem.scenario.closed, current_language())
    return _unused.fetch(key, lambda: [unused_site(problem, places, site) for site in sites])


def plain_homes(study: Study) -> list[SectorMark]:
    """Return grey marks for the homes, for a map that is about the sites."""
    title = places_of(study).sector_title
    return [SectorMark(palette.MUTED, title(sector.id), 0.35) for sector in study.sectors]


def stairs_keys(study: Study) -> list[LegendKey]:
    has_stairs = any(street.stairs for street in study.streets)
    return [LegendKey(_("Stairs"), palette.STAIRS, "line")] if has_stairs else []


def ban_keys(problem: Problem) -> list[LegendKey]:
    """Return the legend's keys for a map that draws `unused_site`."""
    return [LegendKey(_("Banned"), palette.WORSE, "ring")] if problem.scenario.closed else []


def _site_marks(result: Result, colours: list[str]) -> list[SiteMark]:
    study, problem, plan, places = result.study, result.problem, result.plan, result.places
    facilities, shares = plan.facilities, fill_shares(problem, plan)
    served, unused = people_by_site(problem, plan), _unused_sites(result)
    marks, planned = [], problem.scenario.streams or problem.ids.waste_types
    language = current_language()
    kinds = {kind: translate(waste_name(kind)) for kind in planned}

    def described(mix: Mix) -> str:
        key = (study.key, tuple(mix.items()), language)
        return _mixes.fetch(key, lambda: describe_mix(study, mix))

    for site, name in enumerate(problem.ids.sites):
        if name not in facilities:
            marks.append(unused[site])
            continue
        fullest = float(shares[site].max(initial=0))
        title, label = places.site_title(name), places.on_map(name)
        if problem.must_open[site]:
            title, label = (_("{site} forced", site=each) for each in (title, label))
        by_type = zip(problem.ids.waste_types, shares[site].tolist(), strict=True)
        full = (
            f"{kinds[kind]} {language.number(share, '.0%')}"
            for kind, share in by_type
            if kind in planned
        )
        lines = [
            title,
            described(facilities[name]),
            ngettext("Serves {count:,} person", "Serves {count:,} people", int(served[site])),
            _("Full: {shares}", shares=", ".join(full)),
        ]
        if can_draw_large(study, len(facilities)):
            label += f" · {digits(fullest, '.0%')}"
        marks.append(SiteMark(colours[site], "\n".join(lines), label, fill=fullest))
    return marks


class RouteMark(NamedTuple):
    label: str
    line: Line
    colour: str

    @property
    def key(self) -> LegendKey:
        return LegendKey(self.label, self.colour, "line")


def route_marks(
    study: Study,
    scenario: Scenario,
    sector: int,
    site: int,
    label: str,
    colour: str,
    door: Door | None = None,
) -> list[RouteMark]:
    """Return the way there and any different way back, or a straight line if there is no route."""
    found = route(study, scenario, sector, site, door)
    if found is None:
        ends = tuple(map_geometry(study).sectors[sector]), tuple(site_places(study)[site])
        return [RouteMark(_("{way}, as the crow flies", way=label), ends, colour)]
    there = RouteMark(label, found.there, colour)
    back = RouteMark(_("The way back"), found.back, palette.GAIN)
    return [there] if found.there == found.back[::-1] else [there, back]


def route_layers(ways: Sequence[RouteMark], home: Position) -> list[pdk.Layer]:
    """Return the routes and the home. The first way is on top, and the others show at its edges."""
    widths = [4 + 3 * turn for turn in range(len(ways))]
    lines = [
        line_layer(f"way-{width}", [way.line], way.colour, width)
        for way, width in zip(ways, widths, strict=True)
    ]
    spot = pdk.Layer(
        "ScatterplotLayer",
        [{"p": round_positions([home])[0]}],
        id="home",
        get_position="p",
        get_fill_color=palette.rgba(palette.INK),
        get_line_color=palette.rgba(palette.PAPER),
        stroked=True,
        radius_min_pixels=7,
        line_width_min_pixels=2.5,
        line_width_max_pixels=2.5,
    )
    casing = line_layer("way-casing", [w.line for w in ways], palette.PAPER, 4 + 3 * len(ways))
    return [casing, *reversed(lines), spot]

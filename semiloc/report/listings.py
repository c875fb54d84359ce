"""The lists that go with a decision: the sites, the addresses with their walks, and GeoJSON."""

import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from semiloc.analysis.bill import ACTIONS, lines_by_site
from semiloc.analysis.homes import NO_SITE, Home, fallback_sites, homes_of, people_by_building
from semiloc.analysis.residents import resident_scores
from semiloc.analysis.walks import door_walks, mean_by_people, people_by_site, site_fills
from semiloc.core.errors import input_error
from semiloc.core.messages import Joined, Message
from semiloc.core.origins import is_cost_assumed
from semiloc.core.study import Position, Ring, Site, Study
from semiloc.core.waste import waste_name
from semiloc.display.checks import check_rows, check_values
from semiloc.display.places import places_of
from semiloc.display.tables import about_table
from semiloc.files.exports import tables_xlsx
from semiloc.files.formats.geojson import Json, feature, write_geojson
from semiloc.model.plan import Plan
from semiloc.model.problem import Problem
from semiloc.text.facilities import Mix, describe_mix
from semiloc.text.formatting import money
from semiloc.text.saved_text import translate_saved
from semiloc.text.translation import _

PLACES = {"site": "place", "fallback_site": "fallback_place"}
ABOUT_DOORS = {
    Message("Walks"): Message(
        "One way, in level metres: slopes and stairs count extra. Measured from each front door "
        "to the container, with the way to the street as a straight line."
    ),
    Message("Rows"): Message("One for each front door."),
}
ABOUT = {
    Message("Walks"): Message(
        "One way, in level metres: slopes and stairs count extra. Measured from the middle of the "
        "home's stretch of street, so neighbours share a figure."
    ),
    Message("Fallback"): Message(
        "The nearest other site in use. It may be beyond the longest walk, and its containers are "
        "not sized for these homes."
    ),
    Message("Rows"): Message(
        "One for each inhabited building. Residents without one are listed by their sector."
    ),
}


@dataclass(frozen=True)
class SiteEntry:
    position: int
    site: Site
    place: str  # its name by street and address, or empty
    mix: Mix
    contents: str
    fill: float  # the share in use of the fullest container
    people: int
    mean_walk: float
    longest_walk: float


def site_entries(study: Study, problem: Problem, plan: Plan) -> Iterator[SiteEntry]:
    walk, people, fill = door_walks(problem, plan), problem.doors.people, site_fills(problem, plan)
    site_of = plan.site_of[problem.doors.sector]
    places, facilities = places_of(study).whereabouts, plan.facilities
    for at in np.flatnonzero(plan.is_open).tolist():
        own, site = (site_of == at) & (people > 0), study.sites[at]
        yield SiteEntry(
            position=at,
            site=site,
            place=places.get(site.id, ""),
            mix=facilities[site.id],
            contents=describe_mix(study, facilities[site.id]),
            fill=float(fill[at]),
            people=int(people[own].sum()),
            mean_walk=mean_by_people(walk[own], people[own]),
            longest_walk=float(walk[own].max(initial=0)),
        )


def sector_trips(problem: Problem, plan: Plan) -> Iterator[dict[str, Any]]:
    """Yield each sector's site, walk, fallback and one resident's score, by the GeoJSON's names."""
    sites, scores = problem.ids.sites, resident_scores(problem, plan)
    street_m, walk_m = problem.trips(plan.site_of)
    others, others_m = fallback_sites(problem, plan)
    for at, site in enumerate(plan.site_of):
        yield {
            "site": sites[site],
            "walk_m": round_or_none(walk_m[at]),
            "within_target": bool(walk_m[at] <= problem.scenario.target_walk),
            "fallback_site": None if others[at] == NO_SITE else sites[others[at]],
            "fallback_walk_m": round_or_none(others_m[at]),
            **({"step_free": not problem.cut_off[at]} if problem.is_step_free else {}),
            "street_m": round_or_none(street_m[at]),
            "dissatisfaction": round_or_none(scores[at]),
        }


def home_trips(study: Study, problem: Problem, plan: Plan) -> list[tuple[Home, dict[str, Any]]]:
    """Return each home with its sector's trip, in which the walks are the home's own."""
    trips, walk_m = list(sector_trips(problem, plan)), door_walks(problem, plan)
    if not problem.doors.has_doors:
        return [(home, dict(trips[home.sector])) for home in homes_of(study)]
    others = fallback_sites(problem, plan)[0]
    others_m = problem.door_walks(np.where(others == NO_SITE, plan.site_of, others))
    others_m[others[problem.doors.sector] == NO_SITE] = np.inf

    def own_walks(row: int) -> dict[str, Any]:
        return {
            "walk_m": round_or_none(walk_m[row]),
            "within_target": bool(walk_m[row] <= problem.scenario.target_walk),
            "fallback_walk_m": round_or_none(others_m[row]),
        }

    return [(home, trips[home.sector] | own_walks(home.row)) for home in homes_of(study)]


def home_table(study: Study, problem: Problem, plan: Plan) -> pd.DataFrame:
    """List the homes by address, with house numbers in order. Homes without one come last.

    The addresses stay as the study has them, since the list can be imported.
    """
    trips, places = home_trips(study, problem, plan), places_of(study).whereabouts
    if places:
        for _home, trip in trips:
            trip |= {key: places.get(trip[site], "") for site, key in PLACES.items()}
    headings = {
        "site": "Site",
        "place": "Place",
        "walk_m": "Walk (m)",
        "within_target": f"Within {problem.scenario.target_walk:g} m",
        "fallback_site": "Fallback site",
        "fallback_place": "Fallback place",
        "fallback_walk_m": "Fallback walk (m)",
        "step_free": "Step-free",
    }
    trips.sort(key=lambda pair: (not pair[0].address, pair[0].town, natural_order(pair[0].address)))
    locality = {"Postcode": "postcode", "Town": "town"}
    locality = {
        k: name for k, name in locality.items() if any(getattr(h, name) for h, _trip in trips)
    }
    rows = [
        {"Address": home.address}
        | {title: getattr(home, name) for title, name in locality.items()}
        | {"Building": home.building}
        | {"Sector": study.sectors[home.sector].id, "Inhabitants": home.inhabitants}
        | {title: trip[key] for key, title in headings.items() if key in trip}
        | {"Latitude": home.lat, "Longitude": home.lon}
        for home, trip in trips
    ]
    return pd.DataFrame(rows).convert_dtypes()


def homes_xlsx(
    study: Study, problem: Problem, plan: Plan, codes: Mapping[str, str] | None = None
) -> bytes:
    """Return a workbook of the homes, the sites that they name, and what the figures rest on.

    `codes` are those of the papers, by id. They get a column where a site has moved.
    """
    sites = [
        {"Site": entry.site.id, "Near": entry.place, "Facilities": entry.contents}
        | {"People": entry.people, "Full (%)": round_or_none(100 * entry.fill)}
        | {"Latitude": entry.site.lat, "Longitude": entry.site.lon}
        for entry in site_entries(study, problem, plan)
    ]
    waste = Joined(map(waste_name, problem.scenario.streams), ", ")
    about = [
        (_("Cost of the plan"), money(plan.cost, study.currency)),
        (_("Proven efficient"), _("yes") if plan.proven else _("no")),
        *check_rows(problem, plan),
        (_("Longest walk allowed (m)"), problem.scenario.max_walk),
        *([(_("Waste"), waste)] if waste else []),
        *(ABOUT | ABOUT_DOORS if problem.doors.has_doors else ABOUT).items(),
    ]
    sheets = {"Homes": home_table(study, problem, plan), "Sites": pd.DataFrame(sites)}
    if codes and any(code != site for site, code in codes.items()):
        for sheet in sheets.values():
            sheet["Code in the papers"] = sheet["Site"].map(codes)
    return tables_xlsx(sheets | {"About": about_table(study, problem, about)})


def round_or_none(value: Any) -> float | None:
    return round(float(value), 2) if math.isfinite(value) else None


def natural_order(text: str) -> str:
    """Return a key that sorts "Road 9" before "Road 10"."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(8), text.casefold())


def plan_geojson(study: Study, problem: Problem, plan: Plan) -> bytes:
    """Return sites, sectors, buildings and doors, told apart by the property `kind`."""
    if not study.has_map:
        raise input_error("the study has no lon and lat, so its plans cannot be put on a map")
    features = [*_site_features(study, problem, plan), *_home_features(study, problem, plan)]
    about = {
        "cost": plan.cost,
        "currency": study.currency,
        "dissatisfaction": plan.dissatisfaction,
        "proven": plan.proven,
        **check_values(problem, plan),
        "assumed_prices": is_cost_assumed(study, problem.scenario),
        "synthetic": study.synthetic,
        "notes": [translate_saved(note) for note in study.notes],
        "scenario": problem.scenario.to_dict(),
    }
    credit = translate_saved(study.credit)
    return write_geojson(features, name=study.name, attribution=credit, plan=about)


def _home_features(study: Study, problem: Problem, plan: Plan) -> Iterator[Json]:
    served = dict(zip(problem.ids.sectors, sector_trips(problem, plan), strict=True))
    for sector in study.sectors:
        properties = {"kind": "sector", "id": sector.id, "inhabitants": sector.inhabitants}
        yield feature("Point", (sector.lon, sector.lat), properties | served[sector.id])
    people, farthest = people_by_building(study), dict[int | None, dict[str, Any]]()
    doors = home_trips(study, problem, plan)[: len(study.doors)] if study.doors else []
    for home, trip in sorted(doors, key=lambda pair: pair[1]["walk_m"] or math.inf):
        farthest[home.building] = trip | {"sector": study.sectors[home.sector].id}
    for number, building in enumerate(study.buildings, 1):
        rings = [_wound(ring, outer=index == 0) for index, ring in enumerate(building.rings)]
        properties = {"kind": "building", "building": number, "address": building.address}
        properties |= {"sector": building.sector, "inhabitants": people[number - 1]}
        properties |= farthest.get(number) or served.get(building.sector or "", {})
        yield feature("Polygon", rings, properties)
    for home, trip in doors:
        properties = {"kind": "door", "address": home.address, "postcode": home.postcode}
        properties |= {"town": home.town, "building": home.building}
        properties |= {"sector": study.sectors[home.sector].id, "inhabitants": home.inhabitants}
        yield feature("Point", (home.lon, home.lat), properties | trip)


def _site_features(study: Study, problem: Problem, plan: Plan) -> Iterator[Json]:
    facilities, places = plan.facilities, places_of(study).whereabouts
    people = people_by_site(problem, plan)
    fill = site_fills(problem, plan)
    prices, lines = problem.site_prices(plan.units), lines_by_site(problem, plan)
    for index, site in enumerate(study.sites):
        mix = facilities.get(site.id, {})
        properties = {
            "kind": "site",
            "id": site.id,
            "place": places.get(site.id, ""),
            "open": bool(mix),
            "facilities": ", ".join(f"{count} × {name}" for name, count in mix.items()),
            "holds": describe_mix(study, mix),
            "units": sum(mix.values()),
            **{do: sum(getattr(line, do) for line in lines.get(site.id, ())) for do in ACTIONS},
            "cost": round_or_none(prices[index]),
            "inhabitants": int(people[index]),
            "fill_percent": round_or_none(100 * fill[index]) if mix else None,
        }
        yield feature("Point", (site.lon, site.lat), properties)


def _wound(ring: Ring, *, outer: bool) -> list[Position]:
    """Return the ring closed, and anticlockwise for an outline, as RFC 7946 asks."""
    points = list(ring) if ring[0] == ring[-1] else [*ring, ring[0]]
    turn = sum((b[0] - a[0]) * (b[1] + a[1]) for a, b in pairwise(points))
    return points if (turn < 0) == outer else points[::-1]

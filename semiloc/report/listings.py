"""The lists that go with a decision: each site in use, and each address with its walk."""

import math
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from semiloc.analysis.homes import NO_SITE, fallback_sites, homes_of
from semiloc.analysis.residents import resident_scores
from semiloc.analysis.walks import mean_by_people, sector_walks, site_fills
from semiloc.core.study import Site, Study
from semiloc.display.places import places_of
from semiloc.display.tables import about_table
from semiloc.files.exports import tables_xlsx
from semiloc.model.plan import Plan
from semiloc.model.problem import Problem
from semiloc.text.facilities import describe_mix
from semiloc.text.formatting import money

PLACES = {"site": "place", "fallback_site": "fallback_place"}
ABOUT = {
    "Walks": "One way, in level metres: slopes and stairs count extra. Measured from the middle "
    "of the home's stretch of street, so neighbours share a figure.",
    "Fallback": "The nearest other site in use. It may be beyond the longest walk, and its "
    "containers are not sized for these homes.",
    "Rows": "One for each inhabited building. Residents without one are listed by their sector.",
}


@dataclass(frozen=True)
class SiteEntry:
    position: int
    site: Site
    place: str  # its name by street and address, or empty
    contents: str
    fill: float  # the share in use of the fullest container
    people: int
    buildings: int
    mean_walk: float
    longest_walk: float


def site_entries(study: Study, problem: Problem, plan: Plan) -> Iterator[SiteEntry]:
    walk, people, fill = sector_walks(problem, plan), problem.inhabitants, site_fills(problem, plan)
    buildings = Counter(int(plan.site_of[h.sector]) for h in homes_of(study) if h.building)
    places, facilities = places_of(study).whereabouts, plan.facilities
    for at in np.flatnonzero(plan.is_open).tolist():
        own, site = (plan.site_of == at) & (people > 0), study.sites[at]
        yield SiteEntry(
            position=at,
            site=site,
            place=places.get(site.id, ""),
            contents=describe_mix(study, facilities[site.id]),
            fill=float(fill[at]),
            people=int(people[own].sum()),
            buildings=buildings[at],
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


def home_table(study: Study, problem: Problem, plan: Plan) -> pd.DataFrame:
    """List the homes by address, with house numbers in order. Homes without one come last."""
    trips, places = list(sector_trips(problem, plan)), places_of(study).whereabouts
    if places:
        for trip in trips:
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
    homes = sorted(homes_of(study), key=lambda home: (not home.address, _in_order(home.address)))
    rows = [
        {"Address": home.address, "Building": home.building}
        | {"Sector": study.sectors[home.sector].id, "Inhabitants": home.inhabitants}
        | {title: trips[home.sector][key] for key, title in headings.items() if key in trips[0]}
        | {"Latitude": home.lat, "Longitude": home.lon}
        for home in homes
    ]
    return pd.DataFrame(rows).convert_dtypes()


def homes_xlsx(study: Study, problem: Problem, plan: Plan) -> bytes:
    """Return a workbook of the homes, the sites that they name, and what the figures rest on."""
    sites = [
        {"Site": entry.site.id, "Near": entry.place, "Facilities": entry.contents}
        | {"People": entry.people, "Latitude": entry.site.lat, "Longitude": entry.site.lon}
        for entry in site_entries(study, problem, plan)
    ]
    about = [
        ("Cost of the plan", money(plan.cost, study.currency)),
        ("Proven efficient", "yes" if plan.proven else "no"),
        ("Longest walk allowed (m)", problem.scenario.max_walk),
        *([("Waste", ", ".join(problem.scenario.streams))] if problem.scenario.streams else []),
        *ABOUT.items(),
    ]
    sheets = {"Homes": home_table(study, problem, plan), "Sites": pd.DataFrame(sites)}
    return tables_xlsx(sheets | {"About": about_table(study, about)})


def round_or_none(value: Any) -> float | None:
    return round(float(value), 2) if math.isfinite(value) else None


def _in_order(address: str) -> str:
    return re.sub(r"\d+", lambda digits: digits[0].zfill(8), address.casefold())

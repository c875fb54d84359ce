"""The list that goes with a decision: every address with its site, its walk and a fallback."""

import math
import re
from typing import Any

import pandas as pd

from semiloc.analysis.homes import NO_SITE, fallback_sites, homes_of
from semiloc.analysis.nearest import sector_walks
from semiloc.display.places import places_of
from semiloc.display.text import money
from semiloc.files.exports import tables_xlsx
from semiloc.plan import Plan
from semiloc.problem import Problem
from semiloc.report.site_entries import site_entries
from semiloc.study import Study

PLACES = {"site": "place", "fallback_site": "fallback_place"}
ABOUT = {
    "Walks": "One way, in level metres: slopes and stairs count extra. Measured from the middle "
    "of the home's stretch of street, so neighbours share a figure.",
    "Fallback": "The nearest other site in use. It may be beyond the longest walk, and its "
    "containers are not sized for these homes.",
    "Rows": "One for each inhabited building. Residents without one are listed by their sector.",
}


def sector_trips(problem: Problem, plan: Plan) -> list[dict[str, Any]]:
    """[sector] what its homes are told, under the names that the GeoJSON uses."""
    scenario, sites, walk_m = (
        problem.scenario,
        problem.ids.sites,
        sector_walks(problem, plan).tolist(),
    )
    others, others_m = fallback_sites(problem, plan)
    return [
        {
            "site": sites[site],
            "walk_m": round_or_none(metres),
            "within_target": metres <= scenario.target_walk,
            "fallback_site": None if other == NO_SITE else sites[other],
            "fallback_walk_m": round_or_none(other_m),
        }
        | ({"step_free": not is_cut_off} if problem.is_step_free else {})
        for site, metres, other, other_m, is_cut_off in zip(
            plan.site_of, walk_m, others, others_m, problem.cut_off.tolist(), strict=True
        )
    ]


def home_table(study: Study, problem: Problem, plan: Plan) -> pd.DataFrame:
    """By address, with house numbers in their order; homes without one come last."""
    trips, places = sector_trips(problem, plan), places_of(study).whereabouts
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
    """The homes, the sites that they name, and what the figures rest on."""
    sites = [
        {"Site": entry.site.id, "Near": entry.place, "Facilities": entry.contents}
        | {"People": entry.people, "Latitude": entry.site.lat, "Longitude": entry.site.lon}
        for entry in site_entries(study, problem, plan)
    ]
    about = [
        ("Study", study.name),
        ("Synthetic data", "yes" if study.synthetic else "no"),
        ("Cost of the plan", money(plan.cost, study.currency)),
        ("Proven efficient", "yes" if plan.proven else "no"),
        ("Longest walk allowed (m)", problem.scenario.max_walk),
        *([("Waste", ", ".join(problem.scenario.streams))] if problem.scenario.streams else []),
        *ABOUT.items(),
        *(("Note", note) for note in study.notes),
        *([("Credit", study.credit)] if study.credit else []),
    ]
    sheets = {"Homes": home_table(study, problem, plan), "Sites": pd.DataFrame(sites)}
    return tables_xlsx(sheets | {"About": pd.DataFrame(about, columns=["Item", "Value"])})


def round_or_none(value: Any) -> float | None:
    return round(float(value), 2) if math.isfinite(value) else None


def _in_order(address: str) -> str:
    return re.sub(r"\d+", lambda digits: digits[0].zfill(8), address.casefold())

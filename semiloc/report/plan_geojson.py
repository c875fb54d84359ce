"""Writes a plan as GeoJSON for a GIS."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from semiloc.analysis.bill import ACTIONS, lines_by_site
from semiloc.analysis.homes import people_by_building
from semiloc.analysis.walks import site_fills
from semiloc.core.errors import input_error
from semiloc.core.study import Position, Ring, Study
from semiloc.display.places import places_of
from semiloc.files.formats.geojson import Json, feature, write_geojson
from semiloc.model.plan import Plan
from semiloc.model.problem import Problem
from semiloc.report.listings import round_or_none, sector_trips
from semiloc.text.facilities import describe_mix


def plan_geojson(study: Study, problem: Problem, plan: Plan) -> bytes:
    """Return sites, sectors and buildings in one collection, told apart by the property `kind`."""
    if not study.has_map:
        raise input_error("the study has no lon and lat, so its plans cannot be put on a map")
    served = dict(zip(problem.ids.sectors, sector_trips(problem, plan), strict=True))
    features = list(_site_features(study, problem, plan))
    for sector in study.sectors:
        properties = {"kind": "sector", "id": sector.id, "inhabitants": sector.inhabitants}
        features.append(feature("Point", (sector.lon, sector.lat), properties | served[sector.id]))
    people = people_by_building(study)
    for number, building in enumerate(study.buildings, 1):
        rings = [_wound(ring, outer=index == 0) for index, ring in enumerate(building.rings)]
        properties = {"kind": "building", "building": number, "address": building.address}
        properties |= {"sector": building.sector, "inhabitants": people[number - 1]}
        properties |= served.get(building.sector or "", {})
        features.append(feature("Polygon", rings, properties))
    about = {
        "cost": plan.cost,
        "currency": study.currency,
        "dissatisfaction": plan.dissatisfaction,
        "proven": plan.proven,
        "synthetic": study.synthetic,
        "notes": study.notes,
        "scenario": problem.scenario.to_dict(),
    }
    return write_geojson(features, name=study.name, attribution=study.credit, plan=about)


def _site_features(study: Study, problem: Problem, plan: Plan) -> Iterator[Json]:
    facilities, places = plan.facilities, places_of(study).whereabouts
    people = np.bincount(plan.site_of, problem.inhabitants, minlength=len(study.sites))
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

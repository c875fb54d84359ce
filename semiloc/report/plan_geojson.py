"""A plan for a GIS."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from semiloc.analysis.bill import ACTIONS, lines_by_site
from semiloc.analysis.homes import people_by_building
from semiloc.core.errors import InputError
from semiloc.core.study import Position, Ring, Study
from semiloc.display.places import places_of
from semiloc.files.formats.geojson import Json, feature, write_geojson
from semiloc.model.plan import Plan, site_loads
from semiloc.model.problem import Problem
from semiloc.report.listings import round_or_none, sector_trips
from semiloc.text.facilities import describe_mix


def plan_geojson(study: Study, problem: Problem, plan: Plan) -> bytes:
    """Sites, sectors and buildings in one collection; the property `kind` tells them apart."""
    if not study.has_map:
        raise InputError("the study has no lon and lat, so its plans cannot be put on a map")
    served = _sector_properties(study, problem, plan)
    features = list(_site_features(study, problem, plan))
    for sector in study.sectors:
        properties = {"kind": "sector", "id": sector.id, "inhabitants": sector.inhabitants}
        features.append(feature("Point", (sector.lon, sector.lat), properties | served[sector.id]))
    people = people_by_building(study)
    for number, building in enumerate(study.buildings, 1):
        rings = [_wound(ring, outer=index == 0) for index, ring in enumerate(building.rings)]
        properties = {"kind": "building", "building": number, "address": building.address}
        properties |= {"sector": building.sector, "inhabitants": people[number - 1]}
        features.append(
            feature("Polygon", rings, properties | served.get(building.sector or "", {}))
        )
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
    units, facilities, places = plan.units, plan.facilities, places_of(study).whereabouts
    loads, room = site_loads(problem, plan.site_of), units @ problem.capacity
    people = np.bincount(plan.site_of, problem.inhabitants, minlength=len(study.sites))
    fill = np.divide(loads, room, out=np.zeros_like(loads), where=room > 0).max(axis=1, initial=0)
    prices, lines = problem.site_prices(units), lines_by_site(problem, plan)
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


def _sector_properties(study: Study, problem: Problem, plan: Plan) -> dict[str, Json]:
    """`dissatisfaction` is one resident's."""
    street_m, walk_m = problem.trips(plan.site_of)
    scores = problem.score_at(street_m, walk_m) + problem.sector_nuisance(plan.is_open)
    trips = zip(study.sectors, sector_trips(problem, plan), street_m, scores, strict=True)
    return {
        sector.id: trip
        | {"street_m": round_or_none(metres), "dissatisfaction": round_or_none(score)}
        for sector, trip, metres, score in trips
    }


def _wound(ring: Ring, *, outer: bool) -> list[Position]:
    """Closed, and anticlockwise for an outline, as RFC 7946 asks."""
    points = list(ring) if ring[0] == ring[-1] else [*ring, ring[0]]
    turn = sum((b[0] - a[0]) * (b[1] + a[1]) for a, b in pairwise(points))
    return points if (turn < 0) == outer else points[::-1]

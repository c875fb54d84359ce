"""Results for other programs: tables for a spreadsheet, a plan for a GIS."""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice, pairwise
from typing import TYPE_CHECKING, Any

import numpy as np

from semiloc.errors import InputError
from semiloc.files.distance_table import distance_rows
from semiloc.files.geojson import Json, feature, write_geojson
from semiloc.files.table import write_csv
from semiloc.files.workbook import write_sheets
from semiloc.network.ways import ways_of
from semiloc.plan import Plan, site_loads
from semiloc.problem import Problem
from semiloc.study import Position, Ring, Study

if TYPE_CHECKING:
    import pandas as pd

ROWS_AT_ONCE = 10_000


def table_csv(frame: "pd.DataFrame") -> bytes:
    """UTF-8 with a byte-order mark, without which Excel garbles accents."""
    return write_csv(_frame_rows(frame)).encode("utf-8-sig")


def tables_xlsx(frames: Mapping[str, "pd.DataFrame"]) -> bytes:
    return write_sheets({sheet: _frame_rows(frame) for sheet, frame in frames.items()})


def distances_csv(study: Study) -> Iterator[str]:
    """Every pair with a way, in pieces, since a town has millions."""
    rows = distance_rows(study, ways_of(study).everything())
    while piece := write_csv(islice(rows, ROWS_AT_ONCE)):
        yield piece


def _frame_rows(frame: "pd.DataFrame") -> Iterator[Sequence[object]]:
    """The index counts as a column if it has a name."""
    if any(name is not None for name in frame.index.names):
        frame = frame.reset_index()
    yield [str(column) for column in frame.columns]
    cells = frame.astype(object).where(frame.notna(), None)
    for row in cells.itertuples(index=False, name=None):
        yield [value.item() if isinstance(value, np.generic) else value for value in row]


def plan_geojson(study: Study, problem: Problem, plan: Plan) -> bytes:
    """Sites, sectors and buildings in one collection; the property `kind` tells them apart."""
    if not study.has_map:
        raise InputError("the study has no lon and lat, so its plans cannot be put on a map")
    served = _sector_properties(study, problem, plan)
    features = list(_site_features(study, problem, plan))
    for sector in study.sectors:
        properties = {"kind": "sector", "id": sector.id, "inhabitants": sector.inhabitants}
        features.append(feature("Point", (sector.lon, sector.lat), properties | served[sector.id]))
    for building in study.buildings:
        rings = [_wound(ring, outer=index == 0) for index, ring in enumerate(building.rings)]
        properties = {"kind": "building", "sector": building.sector}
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
    units, facilities = plan.units, plan.facilities
    loads, room = site_loads(problem, plan.site_of), units @ problem.capacity
    people = np.bincount(plan.site_of, problem.inhabitants, minlength=len(study.sites))
    fill = np.divide(loads, room, out=np.zeros_like(loads), where=room > 0).max(axis=1, initial=0)
    for index, site in enumerate(study.sites):
        mix = facilities.get(site.id, {})
        properties = {
            "kind": "site",
            "id": site.id,
            "open": bool(mix),
            "facilities": ", ".join(f"{count} × {name}" for name, count in mix.items()),
            "units": sum(mix.values()),
            "cost": _rounded(units[index] @ problem.prices),
            "inhabitants": int(people[index]),
            "fill_percent": _rounded(100 * fill[index]) if mix else None,
        }
        yield feature("Point", (site.lon, site.lat), properties)


def _sector_properties(study: Study, problem: Problem, plan: Plan) -> dict[str, Json]:
    """`dissatisfaction` is one resident's."""
    street_m, walk_m = problem.trips(plan.site_of)
    scores = problem.score_at(street_m, walk_m) + problem.sector_nuisance(plan.is_open)
    return {
        sector.id: {
            "site": study.sites[site].id,
            "street_m": _rounded(street_m[index]),
            "walk_m": _rounded(walk_m[index]),
            "dissatisfaction": _rounded(scores[index]),
        }
        for index, (sector, site) in enumerate(zip(study.sectors, plan.site_of, strict=True))
    }


def _rounded(value: Any) -> float | None:
    return round(float(value), 2) if math.isfinite(value) else None


def _wound(ring: Ring, *, outer: bool) -> list[Position]:
    """Closed, and anticlockwise for an outline, as RFC 7946 asks."""
    points = list(ring) if ring[0] == ring[-1] else [*ring, ring[0]]
    turn = sum((b[0] - a[0]) * (b[1] + a[1]) for a, b in pairwise(points))
    return points if (turn < 0) == outer else points[::-1]

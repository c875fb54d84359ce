"""Gathers what the residents' page knows. It is given no head count."""

import math

import shapely

from semiloc.analysis.address_search import FILLER_WORDS, FLAT, numbers_in_ranges
from semiloc.analysis.homes import Home
from semiloc.core.arrays import Floats
from semiloc.core.study import Site
from semiloc.display.street_labels import STREET_PIXELS, label_scales, street_labels
from semiloc.report.addresses import PostalAddress, home_address
from semiloc.report.map_frame import path_data
from semiloc.report.paper_set import PaperSet
from semiloc.report.town_shapes import TownShapes, shapes_of
from semiloc.text.addresses import split_address
from semiloc.text.languages import current_language

AROUND_M = 300  # the map reaches this far beyond the homes and sites
TOLERANCE_M = 0.3


def page_data(papers: PaperSet) -> dict[str, object]:
    """Return the sites, homes, routes and what can be searched for, as residents.js reads them."""
    study, trips = papers.study, papers.trips
    sites, count = [entry.site for entry in papers.by_code], len(trips)
    position = {site.id: at for at, site in enumerate(sites)}
    shapes = shapes_of(study) if study.has_map else None
    places: list[Home | Site] = [*(trip.home for trip in trips), *sites]
    xy = _on_page(shapes.metres(places)) if shapes else [None] * len(places)
    start = papers.routes.start.tolist()
    homes = [
        {
            "at": xy[trip.number],
            "ways": [
                [position[way.site], round(way.walk_m), start[turn * count + way.number]]
                for turn, way in enumerate((trip, papers.fallbacks[trip.number]))
                if way
            ],
        }
        | ({"cutOff": True} if papers.problem.cut_off[trip.home.sector] else {})
        for trip in trips
    ]
    return {
        "sites": [
            {"code": papers.codes[site.id], "place": papers.place(site.id)}
            | {"waste": papers.waste_at(site.id), "at": xy[count + at]}
            for at, site in enumerate(sites)
        ],
        "homes": homes,
        "entries": [*map(_address, papers.addresses), *_stretches(papers, shapes)],
        "town": study.name.partition(",")[0],
        "thousands": current_language().thousands,
        "flat": FLAT.pattern,
        "fillers": sorted(FILLER_WORDS),
        "map": shapes and _routes_and_labels(papers, shapes),
    }


def page_shapes(papers: PaperSet) -> dict[str, str]:
    """Return path data for the streets, stairs and buildings, in metres with y pointing south."""
    shapes, sites = shapes_of(papers.study), [entry.site for entry in papers.by_code]
    points = shapes.metres([*(trip.home for trip in papers.trips), *sites])
    (west, south), (east, north) = points.min(axis=0) - AROUND_M, points.max(axis=0) + AROUND_M
    view = shapely.box(west, south, east, north)
    drawn = {
        "buildings": shapes.buildings_in(view),
        "streets": shapes.streets_in(view, stairs=False),
        "stairs": shapes.streets_in(view, stairs=True),
    }
    return {
        kind: path_data(shapely.transform(own, lambda xy: xy * (1, -1)), TOLERANCE_M)
        for kind, own in drawn.items()
    }


def _address(address: PostalAddress) -> dict[str, object]:
    """Return an entry. Links use its key, which is also shown unless it has a name."""
    entry: dict[str, object] = {
        "key": address.key,
        "line": address.line,
        "locality": [address.postcode, address.town],
        "homes": [trip.number for trip in (address.trip, *address.other_trips)],
    }
    if (name := address.in_full) != address.key:
        entry["name"] = name
    if numbers := list(numbers_in_ranges(address.line)):
        entry["range"] = numbers
    street, number = split_address(address.line)
    if number and any(map(str.isdigit, street)):
        entry["orders"] = [f"{street} {number}", f"{number} {street}"]
    return entry


def _stretches(papers: PaperSet, shapes: TownShapes | None) -> list[dict[str, object]]:
    """Return an entry for each stretch with homes that lack an address, from its farthest."""
    farthest = {}
    for trip in sorted(papers.unaddressed, key=lambda trip: trip.walk_m):
        farthest[trip.home.sector, trip.home.address] = trip
    trips = [farthest[key] for key in sorted(farthest)]
    streets = shapes.street_names([trip.home for trip in trips]) if shapes else [""] * len(trips)
    entries: list[dict[str, object]] = []
    for trip, street in zip(trips, streets, strict=True):
        name = papers.stretch_name(trip)
        own = home_address(trip.home)
        entries.append(
            {
                "key": f"{own}, {name}" if own and own not in name else name,
                "line": f"{own} {street}" if street or own else name,
                "locality": [],
                "homes": [trip.number],
                "isStretch": True,
            }
        )
    return entries


def _routes_and_labels(papers: PaperSet, shapes: TownShapes) -> dict[str, object]:
    labels = street_labels(shapes.lines)
    names = zip(labels, label_scales(labels, STREET_PIXELS + 2), strict=True)
    return {
        "points": _on_page(shapes.plane.to_metres(papers.routes.places)),
        "onward": papers.routes.onward.tolist(),
        "labels": [
            [label.text, *_on_page(label.xy), -round(math.degrees(label.angle)), round(scale, 2)]
            for label, scale in names
            if scale >= 0.1
        ],
    }


def _on_page(metres: Floats) -> list[object]:
    return list((metres * (1, -1)).round(1).tolist())

"""Lays out the papers' maps: the whole plan, a site from close by, and the area that it serves."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np
import shapely

from semiloc.core.arrays import Floats
from semiloc.core.study import LeftOut, Site, positions_of
from semiloc.report.addresses import Trip
from semiloc.report.changes import SiteChange
from semiloc.report.map_frame import MapFrame
from semiloc.report.paper_set import PaperSet
from semiloc.report.town_shapes import shapes_of

CLOSE_M = 64  # the least height of a close map
OTHER_SPOT_M = 70  # a close map widens to show another spot that is this near
MAX_CODES = 60  # on one map
MarkKind = Literal["new", "kept", "gone", "other", "spot", "barred"]


class Mark(NamedTuple):
    kind: MarkKind
    x: float
    y: float
    radius: float


@dataclass(eq=False)
class PaperMap:
    frame: MapFrame
    homes: dict[str, str]  # path data, by class in the style sheet
    marks: list[Mark] = field(default_factory=list)
    lines: str = ""  # path data of moves
    lacks_names: bool = False  # some found no room

    def add(self, marks: Sequence[tuple[MarkKind, Floats, float, str]], size: float) -> None:
        """Draw those of the marks that are in view, and then their names where there is room."""
        named = []
        for kind, metres, radius, name in marks:
            if self.frame.shows(metres):
                x, y = self.frame.pixels(metres).tolist()
                self.marks.append(Mark(kind, x, y, radius))
                self.frame.keep_clear(x, y, radius)
                named += [(name, x, y, radius, size)] if name else []
        for label in named:
            self.lacks_names |= not self.frame.name_point(*label)

    def has(self, kind: MarkKind) -> bool:
        return any(mark.kind == kind for mark in self.marks)


def plan_maps(papers: PaperSet) -> list[PaperMap]:
    """Return the whole plan and, if its codes do not all fit, parts of it in which they do."""
    sites = [entry.site for entry in papers.by_code]
    if len(sites) <= MAX_CODES:
        whole = _plan_map(papers, _town_frame(papers), sites)
        if not whole.lacks_names:
            return [whole]
    return [_plan_map(papers, _town_frame(papers), []), *_parts(papers, sites)]


def _parts(papers: PaperSet, sites: list[Site]) -> list[PaperMap]:
    """Halve the sites across their longer side until a map has room for their codes."""
    shapes = shapes_of(papers.study)
    places = shapes.metres(sites)
    if len(sites) <= MAX_CODES:
        drawn = _plan_map(papers, MapFrame(shapes, places, (200, 430), 300), sites)
        if not drawn.lacks_names or len(sites) <= MAX_CODES // 10:
            return [drawn]
    order = np.argsort(places[:, np.ptp(places, axis=0).argmax()], kind="stable")
    halves = ([sites[at] for at in half] for half in np.array_split(order, 2))
    return [drawn for half in halves for drawn in _parts(papers, half)]


def _plan_map(papers: PaperSet, frame: MapFrame, named: list[Site]) -> PaperMap:
    """Return a map of the sites, with the homes coloured by their walk."""
    scenario, bands = papers.problem.scenario, dict[str, list[Trip]]()
    for trip in papers.trips:
        band = "far" if trip.walk_m > scenario.target_walk else "near"
        bands.setdefault("excepted" if trip.walk_m > scenario.max_walk else band, []).append(trip)
    drawn = PaperMap(frame, {b: frame.homes(t.home for t in own) for b, own in bands.items()})
    radius = round(float(np.clip(16 * frame.zoom, 2.4, 7)), 1)
    sites: list[tuple[MarkKind, Site]] = [("gone", site) for site in papers.given_up]
    sites += [("kept" if papers.stands_today(e.site.id) else "new", e.site) for e in papers.by_code]
    codes = {site.id: papers.codes[site.id] for site in named}
    marks = [(k, frame.shapes.metres([s])[0], radius, codes.get(s.id, "")) for k, s in sites]
    drawn.add(marks, size := 11 if len(sites) <= 30 else 9)
    others = papers.codes.keys() - codes if named else set[str]()
    for (_, site), (_, place, *_) in zip(sites, marks, strict=True):
        if site.id in others and frame.shows(place):
            x, y = frame.pixels(place).tolist()
            frame.name_point(papers.codes[site.id], x, y, radius, size)  # if there is room
    frame.name_streets(9)
    return drawn


def changes_map(papers: PaperSet, changes: Sequence[SiteChange]) -> PaperMap | None:
    """Return the sites that were added, removed or moved, among the others; `None` if none were."""
    shapes, moves = shapes_of(papers.study), []
    to_metres, marks = shapes.plane.to_metres, list[tuple[MarkKind, Floats, float, str]]()
    changed = [each for each in changes if each.kind != "refitted" and each.site.position]
    for change in changed:
        place = to_metres(change.site.position or ())
        if change.before and change.before.position:
            moves.append(shapely.LineString([to_metres(change.before.position), place]))
            marks.append(("gone", to_metres(change.before.position), 3.5, ""))
        marks.append(("gone" if change.kind == "removed" else "new", place, 4.5, change.site.code))
    if not marks:
        return None
    frame = MapFrame(shapes, np.array([mark[1] for mark in marks]), (240, 420), 400)
    drawn = PaperMap(frame, {})
    drawn.add(marks, size=10)
    codes = {change.site.code for change in changed}
    same = shapes.metres(e.site for e in papers.by_code if papers.codes[e.site.id] not in codes)
    drawn.add([("other", place, 2.5, "") for place in same], size=0)
    drawn.lines = frame.path(moves)
    frame.name_streets(9)
    return drawn


def close_map(
    papers: PaperSet, site: Site, other: Site | None, barred: Sequence[LeftOut]
) -> PaperMap:
    """Return a site's street, with the best other spot and the places that are ruled out."""
    shapes = shapes_of(papers.study)
    places = shapes.metres([site, other or site])
    is_near = np.hypot(*np.ptp(places, axis=0)) <= OTHER_SPOT_M
    around = places[0] + np.array([(-20, -20), (20, 20)])
    frame = MapFrame(shapes, np.vstack([around, places[: 1 + is_near]]), (330, 330), CLOSE_M)
    drawn = _site_map(papers, site, frame)
    drawn.add([("spot", places[1], 7, papers.code(other.id))] if other else [], size=10)
    barred_m = shapes.plane.to_metres(positions_of(barred))
    drawn.add([("barred", place, 4, "") for place in barred_m], size=0)
    frame.name_streets(12)
    return drawn


def area_map(papers: PaperSet, site: Site) -> PaperMap:
    """Return a site with the homes that use it, and room for their routes."""
    shapes, trips = shapes_of(papers.study), papers.trips_by_site[site.id]
    points = np.vstack([shapes.metres([site]), *(route_metres(papers, trip) for trip in trips)])
    drawn = _site_map(papers, site, MapFrame(shapes, points, (380, 380), 140))
    drawn.frame.name_streets()
    return drawn


def route_metres(papers: PaperSet, trip: Trip) -> Floats:
    """Return the line from a home along the streets to its site."""
    shapes, routes = shapes_of(papers.study), papers.routes
    home, site = shapes.metres([trip.home, papers.entries[trip.site].site])
    streets = shapes.plane.to_metres(routes.places[routes.points_of(trip.number)])
    return np.vstack([home, streets, site])


def _town_frame(papers: PaperSet) -> MapFrame:
    shapes, sites = shapes_of(papers.study), [entry.site for entry in papers.by_code]
    points = shapes.metres([*(trip.home for trip in papers.trips), *sites, *papers.given_up])
    return MapFrame(shapes, points, (200, 500))


def _site_map(papers: PaperSet, site: Site, frame: MapFrame) -> PaperMap:
    served = frame.homes(trip.home for trip in papers.trips_by_site[site.id])
    drawn = PaperMap(frame, {"near": served})
    drawn.add([("new", frame.shapes.metres([site])[0], 9, papers.codes[site.id])], size=14)
    others = [entry.site for entry in papers.by_code if entry.site is not site]
    places = zip(others, frame.shapes.metres(others), strict=True)
    drawn.add([("other", place, 5, papers.codes[each.id]) for each, place in places], size=10)
    return drawn

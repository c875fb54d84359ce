"""Candidate sites: from a list, from mapped containers, and proposed."""

import itertools
import math
from collections.abc import Iterable, Sequence

import numpy as np
import shapely
from scipy.spatial import KDTree

from semiloc.arrays import Floats
from semiloc.errors import InputError, some
from semiloc.files.points import Point, Points
from semiloc.network.graph import StreetGraph
from semiloc.network.plane import LocalPlane
from semiloc.osm import catalogue, limits, tags
from semiloc.osm.area import Area, LonLat
from semiloc.osm.extract import Way
from semiloc.osm.options import ImportOptions, buffer_m
from semiloc.osm.proposals import Siting
from semiloc.osm.sectors import numbered
from semiloc.scenario import Scenario
from semiloc.study import Arrangement, Sector, Site

USUAL_FACILITIES = 3  # the most at any site in the paper
MOST_SMALL_FACILITIES = 6  # a site that would need more counts on the large arrangements
SPARE = 1.5  # room at a site, against the people to whom it is nearest
SAME_SPOT_M = 15
SPOT_SPACING_M = 15


def _people_served(arrangements: Iterable[Arrangement]) -> int:
    """By one facility of the roomiest of these arrangements."""
    rates = catalogue.WASTE_RATES
    return max((int(min(a.capacity[k] / rates[k] for k in rates)) for a in arrangements), default=0)


_SMALL = _people_served(a for a in catalogue.ARRANGEMENTS if a.cost_class is None)


def mapped_sites(containers: list[LonLat], plane: LocalPlane) -> tuple[Point, ...]:
    """One site for each group of containers that stand together."""
    southward = sorted(containers, key=lambda position: -position[1])
    metres = plane.to_metres(np.reshape(southward, (-1, 2)))
    repeats = {later for _, later in KDTree(metres).query_pairs(SAME_SPOT_M)}
    kept = [position for index, position in enumerate(southward) if index not in repeats]
    return tuple(Point(name, *at) for name, at in zip(numbered("M", len(kept)), kept, strict=True))


def choose_sites(
    graph: StreetGraph,
    ways: list[Way],
    sectors: Sequence[Sector],
    containers: list[LonLat],
    listed: Points | None,
    options: ImportOptions,
    notes: list[str],
) -> tuple[Site, ...]:
    """Sites with which the study has a feasible plan, unless the options forbid adding any."""
    midpoints = np.array([(sector.lon, sector.lat) for sector in sectors], dtype=float)
    people = np.array([sector.inhabitants for sector in sectors])
    offered = listed.points if listed else ()
    if not listed and options.site_source != "proposed":
        offered = mapped_sites(containers, graph.plane)
    surroundings = Area.around(midpoints, buffer_m(options.max_walk))
    known = [point for point in offered if surroundings.contains(point.lon, point.lat)]
    limits.check_count(len(known), limits.SITES, "sites")
    known_spots = np.reshape([(point.lon, point.lat) for point in known], (-1, 2))
    spots = np.concatenate([known_spots, _kerbs(ways, midpoints, graph.plane), midpoints])
    room = np.array([_room(point) for point in known], dtype=float)
    siting = Siting(graph, Scenario(max_walk=options.max_walk), midpoints, people, spots, room)

    useful = np.flatnonzero(siting.reaches_anybody()[: len(known)]).tolist()
    proposing = not listed and options.site_source != "mapped"
    if not useful and (listed or not (proposing or options.add_missing_sites)):
        what = "listed site" if listed else "mapped container"
        raise InputError(f"no {what} lies within a walk of {options.max_walk:g} m of the homes")
    siting.chosen += useful
    if proposing or not useful:
        siting.spread()
    if proposing or options.add_missing_sites:
        siting.serve_everybody()
    if proposing:
        siting.relieve(USUAL_FACILITIES * _SMALL / SPARE)
    limits.check_count(len(siting.chosen), limits.SITES, "sites")

    site_of = siting.assign()
    loads = siting.loads(site_of)
    added = sorted(siting.chosen[len(useful) :], key=lambda spot: -spots[spot, 1])
    points = [known[spot] for spot in useful]
    names = _free_ids(len(added), {point.id for point in points})
    points += [Point(name, *spots[s].tolist()) for name, s in zip(names, added, strict=True)]
    sites = tuple(_sized(p, loads[s]) for p, s in zip(points, useful + added, strict=True))

    if listed:
        notes += [f"Sites from the list: {len(useful)}.", *listed.notes]
        if unused := [point.id for point in offered if point not in points[: len(useful)]]:
            notes.append(f"Listed sites left out, being beyond everybody's walk: {some(unused)}.")
    elif useful:
        notes.append(f"Sites at containers mapped in OpenStreetMap (ids with M): {len(useful)}.")
    elif options.site_source != "proposed":
        notes.append("OpenStreetMap shows no containers near these homes.")
    if added:
        notes.append(
            f"Sites proposed so that every sector is served within {options.max_walk:g} m: "
            f"{some(names, 4)}. Nobody has checked that there is space for them."
        )
    if assumed := [s for s, p in zip(sites, points, strict=True) if p.max_facilities is None]:
        raised = some(site.id for site in assumed if site.max_facilities > USUAL_FACILITIES)
        notes.append(
            f"Where it is not given, a site's room is assumed: {USUAL_FACILITIES} facilities"
            + (f", or more where the waste needs it ({raised})." if raised else ".")
        )
    if left_out := [sector.id for sector, at in zip(sectors, site_of, strict=True) if at < 0]:
        notes.append(f"No site with room was found within reach of sectors {some(left_out)}.")
    return sites


def _kerbs(ways: list[Way], midpoints: Floats, plane: LocalPlane) -> Floats:
    """Spots along the streets near the homes, away from stairs, bridges and tunnels."""
    lines = [w.points for w in ways if tags.has_frontage(w.tags) and not tags.is_stairs(w.tags)]
    streets = shapely.MultiLineString([plane.to_metres(line) for line in lines])
    points = shapely.get_coordinates(shapely.segmentize(streets, SPOT_SPACING_M))
    points = points[np.unique(points // SPOT_SPACING_M, axis=0, return_index=True)[1]]
    is_near = KDTree(plane.to_metres(midpoints)).query(points)[0] < 4 * SPOT_SPACING_M
    return np.round(plane.to_degrees(points[is_near]), 7)


def _allowed(point: Point) -> list[Arrangement]:
    known = {item.id: item for item in catalogue.ARRANGEMENTS}
    if unknown := [name for name in point.arrangements if name not in known]:
        raise InputError(f"site {point.id} allows {some(unknown)}; the catalogue has T1 to T16")
    return [known[name] for name in point.arrangements or known]


def _room(point: Point) -> float:
    each = _people_served(_allowed(point))
    return math.inf if point.max_facilities is None else point.max_facilities * each


def _sized(point: Point, people: float) -> Site:
    most = point.max_facilities
    if most is None:
        small = min(math.ceil(SPARE * people / _SMALL), MOST_SMALL_FACILITIES)
        large = math.ceil(SPARE * people / _people_served(_allowed(point)))
        most = max(USUAL_FACILITIES, small, large)
    return Site(point.id, most, point.lon, point.lat, point.arrangements)


def _free_ids(count: int, taken: set[str]) -> list[str]:
    """C01, C02, ..., or N01, NN01, ... where those are in use."""
    prefixes = itertools.chain("C", ("N" * length for length in itertools.count(1)))
    return next(ids for p in prefixes if taken.isdisjoint(ids := numbered(p, count)))

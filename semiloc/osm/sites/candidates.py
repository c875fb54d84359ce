"""Candidate sites: from a list, from mapped containers, along the kerbs, and proposed."""

import itertools
from collections.abc import Sequence

import numpy as np
import shapely
from scipy.spatial import KDTree

from semiloc.core.arrays import Floats, Ints
from semiloc.core.errors import InputError
from semiloc.core.messages import abbreviate
from semiloc.core.names import numbered_ids
from semiloc.core.scenario import Scenario
from semiloc.core.study import Sector, Site
from semiloc.files.tables.points import Point, Points
from semiloc.files.tables.today_list import MAPPED_NOTE
from semiloc.network.graph import StreetGraph
from semiloc.network.plane import LocalPlane
from semiloc.network.street_ways import MAX_PAIRS
from semiloc.osm import limits, tags
from semiloc.osm.area import Area, LonLat
from semiloc.osm.features import Features, Roadside, Way
from semiloc.osm.options import ImportOptions, buffer_m
from semiloc.osm.sites import kerbs, site_capacity
from semiloc.osm.sites.proposals import SiteProposer

SAME_SPOT_M = 15
SPOT_SPACING_M = 15
NEAR_HOMES_M = 50  # from a kerb to the nearest sector


def mapped_sites(containers: list[LonLat], plane: LocalPlane) -> tuple[Point, ...]:
    """One site for each group of containers that stand together."""
    southward = sorted(containers, key=lambda position: -position[1])
    metres = plane.to_metres(np.reshape(southward, (-1, 2)))
    repeats = {later for _, later in KDTree(metres).query_pairs(SAME_SPOT_M)}
    kept = [position for index, position in enumerate(southward) if index not in repeats]
    return tuple(
        Point(name, *at) for name, at in zip(numbered_ids("M", len(kept)), kept, strict=True)
    )


def choose_sites(
    graph: StreetGraph,
    ways: list[Way],
    sectors: Sequence[Sector],
    features: Features,
    listed: Points | None,
    options: ImportOptions,
    notes: list[str],
) -> tuple[Site, ...]:
    """Sites with which the study has a feasible plan, unless the options forbid adding any."""
    offered = listed.points if listed else ()
    if not listed and options.site_source != "proposed":
        offered = mapped_sites(features.containers, graph.plane)
    chooser = _Chooser(graph, ways, sectors, offered, options)
    if features.roadside:
        site_of = chooser.along_kerbs(features.roadside)
    else:
        site_of = chooser.proposing(is_listed=bool(listed))
    limits.check_count(len(chooser.sites), limits.SITES, "sites")

    if listed:
        notes += [f"Sites from the list: {len(chooser.useful)}.", *listed.notes]
        kept = {point.id for point in chooser.useful}
        if unused := [point.id for point in offered if point.id not in kept]:
            notes.append(
                f"Listed sites left out, being beyond everybody's walk: {abbreviate(unused)}."
            )
    elif count := len(chooser.useful):
        notes.append(f"{MAPPED_NOTE}: {count}.")
    elif options.site_source != "proposed":
        notes.append("OpenStreetMap shows no containers near these homes.")
    notes += chooser.notes
    given = {point.id for point in chooser.useful if point.max_facilities is not None}
    if assumed := [site for site in chooser.sites if site.id not in given]:
        raised = abbreviate(
            site.id for site in assumed if site.max_facilities > site_capacity.USUAL_FACILITIES
        )
        notes.append(
            f"Where it is not given, a site's room is assumed: {site_capacity.USUAL_FACILITIES} facilities"
            + (f", or more where the waste needs it ({raised})." if raised else ".")
        )
    if left_out := [sector.id for sector, at in zip(sectors, site_of, strict=True) if at < 0]:
        notes.append(f"No site with room was found within reach of sectors {abbreviate(left_out)}.")
    return tuple(chooser.sites)


class _Chooser:
    """Gathers the `sites`: first the offered points that are `useful`, then the importer's own.

    Both ways of choosing return the spot that serves each sector, or -1.
    """

    def __init__(
        self,
        graph: StreetGraph,
        ways: list[Way],
        sectors: Sequence[Sector],
        offered: Sequence[Point],
        options: ImportOptions,
    ) -> None:
        self._graph, self._ways, self._options = graph, ways, options
        self._midpoints = np.array([(sector.lon, sector.lat) for sector in sectors], dtype=float)
        self._people = np.array([sector.inhabitants for sector in sectors])
        surroundings = Area.around(self._midpoints, buffer_m(options.max_walk))
        self._known = [point for point in offered if surroundings.contains(point.lon, point.lat)]
        limits.check_count(len(self._known), limits.SITES, "sites")
        self._known_spots = np.reshape([(point.lon, point.lat) for point in self._known], (-1, 2))
        self.useful: list[Point] = []
        self.sites: list[Site] = []
        self.notes: list[str] = []

    def proposing(self, is_listed: bool) -> Ints:
        options = self._options
        spots = np.concatenate([self._known_spots, self._spots_on(self._ways), self._midpoints])
        siting = self._siting(
            spots, np.array([[site_capacity.people_capacity(point) for point in self._known]])
        )
        proposing = not is_listed and options.site_source != "mapped"
        if not siting.chosen and (is_listed or not (proposing or options.add_missing_sites)):
            what = "listed site" if is_listed else "mapped container"
            raise InputError(f"no {what} lies within a walk of {options.max_walk:g} m of the homes")
        if proposing or not siting.chosen:
            siting.spread()
        if proposing or options.add_missing_sites:
            siting.serve_everybody()
        if proposing:
            siting.relieve(site_capacity.COMFORTABLE_PEOPLE)

        site_of = siting.assign()
        loads = site_capacity.SPARE * siting.loads(site_of)
        self._add_known(siting, loads)
        if names := self._add(siting.chosen[len(self.useful) :], spots, loads, "C", "N"):
            self.notes.append(
                f"Sites proposed so that every sector is served within {options.max_walk:g} m: "
                f"{abbreviate(names, 4)}. Nobody has checked that there is space for them."
            )
        return site_of

    def along_kerbs(self, roadside: Roadside) -> Ints:
        options, plane = self._options, self._graph.plane
        kerb = kerbs.kerb_spots(
            roadside, self._ways, self._midpoints, self._known_spots, plane, options
        )
        footway = self._spots_on([way for way in self._ways if not tags.is_road(way.tags)])
        footway = footway[kerbs.clear_of_facades(footway, roadside, plane, options.clearance_m)]
        groups = [self._known_spots, kerb, footway, self._spots_on(self._ways), self._midpoints]
        spots = np.concatenate(groups)
        group = np.repeat(np.arange(len(groups)), [len(members) for members in groups])
        is_kerb, is_footway = group == 1, group == 2
        rooms = [
            *map(site_capacity.staged_capacity, self._known),
            *[site_capacity.KERB_CAPACITY] * len(kerb),
        ]
        siting = self._siting(spots, np.reshape(rooms, (-1, len(site_capacity.KERB_CAPACITY))).T)

        is_wanted = siting.reaches_anybody() & (self._to_sectors_m(spots) <= NEAR_HOMES_M)
        siting.chosen += np.flatnonzero(is_kerb & (is_wanted | siting.nearest(is_kerb))).tolist()
        siting.serve_everybody(among=is_kerb)
        unserved = siting.assign() < 0
        if options.add_missing_sites:
            siting.serve_everybody(among=is_footway)
            siting.serve_everybody()
        if not siting.chosen:
            raise InputError(
                f"no kerb that a truck can use, {options.clearance_m:g} m clear of the buildings, "
                f"lies within a walk of {options.max_walk:g} m of the homes; "
                "allow extra sites on footways"
            )
        remedy = "choose a wider spacing, a shorter longest walk or a smaller area"
        limits.check_count(siting.pairs_in_reach(), MAX_PAIRS, "walks from homes to sites", remedy)

        site_of = siting.assign()
        loads = siting.loads(site_of)
        self._add_known(siting, loads)
        added = np.array(siting.chosen[len(self.useful) :], dtype=int)
        self.notes.append(_kerb_note(self._add(added[is_kerb[added]], spots, loads, "K"), options))
        if names := self._add(added[~is_kerb[added]], spots, loads, "F"):
            self.notes.append(
                f"Sites on footways or lanes, which a truck may not reach: {abbreviate(names, 4)}. "
                f"Without them, {self._people[unserved].sum():,} of the inhabitants would have no "
                f"site with room within {options.max_walk:g} m."
            )
        return site_of

    def _siting(self, spots: Floats, rooms: Floats) -> SiteProposer:
        """It starts with the known sites that somebody can walk to."""
        scenario = Scenario(max_walk=self._options.max_walk)
        siting = SiteProposer(self._graph, scenario, self._midpoints, self._people, spots, rooms)
        siting.chosen += np.flatnonzero(siting.reaches_anybody()[: len(self._known)]).tolist()
        self.useful = [self._known[spot] for spot in siting.chosen]
        return siting

    def _spots_on(self, ways: list[Way]) -> Floats:
        """Spots along these ways near the homes, away from stairs, bridges and tunnels."""
        plane = self._graph.plane
        lines = [w.points for w in ways if tags.has_frontage(w.tags) and not tags.is_stairs(w.tags)]
        streets = shapely.MultiLineString([plane.to_metres(line) for line in lines])
        points = shapely.get_coordinates(shapely.segmentize(streets, SPOT_SPACING_M))
        points = points[np.unique(points // SPOT_SPACING_M, axis=0, return_index=True)[1]]
        spots = plane.to_degrees(points)
        return np.round(spots[self._to_sectors_m(spots) < 4 * SPOT_SPACING_M], 7)

    def _to_sectors_m(self, spots: Floats) -> Floats:
        to_metres = self._graph.plane.to_metres
        return np.asarray(KDTree(to_metres(self._midpoints)).query(to_metres(spots))[0])

    def _add_known(self, siting: SiteProposer, loads: Floats) -> None:
        spots = siting.chosen[: len(self.useful)]
        self.sites += [site_capacity.size_site(self._known[spot], loads[spot]) for spot in spots]

    def _add(
        self, chosen: Sequence[int] | Ints, spots: Floats, loads: Floats, *letters: str
    ) -> list[str]:
        """Number these spots from north to south and make them sites; returns their ids."""
        southward = sorted(chosen, key=lambda spot: -spots[spot, 1])
        names = _free_ids(len(southward), {site.id for site in self.sites}, letters)
        for name, spot in zip(names, southward, strict=True):
            self.sites.append(
                site_capacity.size_site(Point(name, *spots[spot].tolist()), loads[spot])
            )
        return names


def _kerb_note(names: list[str], options: ImportOptions) -> str:
    truck = (
        f"a refuse truck ({tags.WIDTH_M:g} m wide, {tags.HEIGHT_M:g} m high, {tags.WEIGHT_T:g} t)"
    )
    clear = f"{options.clearance_m:g} m or more from any mapped building"
    if not names:
        return f"No kerb was found near the homes that {truck} can use and that lies {clear}."
    ids = names[0] if len(names) == 1 else f"{names[0]} to {names[-1]}"
    return (
        f"Sites at the kerb: {ids}, about every {options.kerb_spacing_m:g} m of public street "
        f"that {truck} can use by the map's tags. Each is drawn in the middle of its street, "
        f"{clear}. Nobody has checked for trees, cables or parking there."
    )


def _free_ids(count: int, taken: set[str], letters: Sequence[str]) -> list[str]:
    """Numbered after the first letter that is not in use; the last is repeated until it is free."""
    prefixes = itertools.chain(letters, (letters[-1] * length for length in itertools.count(2)))
    return next(ids for p in prefixes if taken.isdisjoint(ids := numbered_ids(p, count)))

"""Chooses candidate sites from a list, mapped containers, the kerbs and its own proposals."""

import itertools
from collections.abc import Sequence

import numpy as np
import shapely
from scipy.spatial import KDTree

from semiloc.core.arrays import Floats, Ints
from semiloc.core.errors import input_error
from semiloc.core.messages import Message, abbreviate, sector_ids, site_ids
from semiloc.core.names import numbered_ids
from semiloc.core.scenario import Scenario
from semiloc.core.study import Sector, Site
from semiloc.files.findings import Notes
from semiloc.files.tables.points import Point, Points
from semiloc.files.tables.today_list import MAPPED_NOTE
from semiloc.network.graph import StreetGraph
from semiloc.network.plane import LocalPlane
from semiloc.network.street_ways import MAX_PAIRS
from semiloc.osm import limits, tags
from semiloc.osm.area import Area, LonLat
from semiloc.osm.features import Features, Roadside, Way, as_points
from semiloc.osm.options import ImportOptions, buffer_m
from semiloc.osm.sites import kerbs, site_capacity
from semiloc.osm.sites.proposals import SiteProposer

SAME_SPOT_M = 15
SPOT_SPACING_M = 15
NEAR_HOMES_M = 50  # from a kerb to the nearest sector


def mapped_sites(containers: list[LonLat], plane: LocalPlane) -> tuple[Point, ...]:
    """Return one site for each group of containers that stand together."""
    southward = sorted(containers, key=lambda position: -position[1])
    metres = plane.to_metres(np.reshape(southward, (-1, 2)))
    repeats = {later for _, later in KDTree(metres).query_pairs(SAME_SPOT_M)}
    kept = [position for index, position in enumerate(southward) if index not in repeats]
    names = numbered_ids("M", len(kept))
    return tuple(Point(name, *at) for name, at in zip(names, kept, strict=True))


def choose_sites(
    graph: StreetGraph,
    ways: list[Way],
    sectors: Sequence[Sector],
    features: Features,
    listed: Points | None,
    options: ImportOptions,
    notes: Notes,
) -> tuple[Site, ...]:
    """Return sites that allow a feasible plan, unless the options forbid adding any."""
    offered = listed.points if listed else ()
    if not listed and options.site_source != "proposed":
        offered = mapped_sites(features.containers, graph.plane)
    chooser = _SiteChooser(graph, ways, sectors, offered, options)
    if features.roadside:
        site_of = chooser.along_kerbs(features.roadside)
    else:
        site_of = chooser.by_proposals(is_listed=bool(listed))
    limits.check_count(len(chooser.sites), limits.SITES, Message("sites"))

    if listed:
        notes.add("Sites from the list: {count}.", count=len(chooser.useful))
        notes += listed.notes
        kept = {point.id for point in chooser.useful}
        if unused := [point.id for point in offered if point.id not in kept]:
            notes.add("Listed sites left out, being beyond everybody's walk: {ids}.", ids=unused)
    elif chooser.useful:
        # This marker is part of a saved study's format: `mapped_today` looks for it.
        notes.add("{marker}: {count}.", marker=MAPPED_NOTE, count=len(chooser.useful))
    elif options.site_source != "proposed":
        notes.add("OpenStreetMap shows no containers near these homes.")
    notes += chooser.notes
    given = {point.id for point in chooser.useful if point.max_facilities is not None}
    assumed = [site for site in chooser.sites if site.id not in given]
    usual = site_capacity.USUAL_FACILITIES
    if raised := site_ids(site.id for site in assumed if site.max_facilities > usual):
        notes.add(
            "Where it is not given, a site's room is assumed: {n} facilities, "
            "or more where the waste needs it ({ids}).",
            n=usual,
            ids=raised,
        )
    elif assumed:
        notes.add("Where it is not given, a site's room is assumed: {n} facilities.", n=usual)
    if left_out := sector_ids(s.id for s, at in zip(sectors, site_of, strict=True) if at < 0):
        notes.add("No site with room was found within reach of sectors {ids}.", ids=left_out)
    return tuple(chooser.sites)


class _SiteChooser:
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
        limits.check_count(len(self._known), limits.SITES, Message("sites"))
        self._known_spots = np.reshape([(point.lon, point.lat) for point in self._known], (-1, 2))
        self.useful: list[Point] = []
        self.sites: list[Site] = []
        self.notes = Notes()

    def by_proposals(self, is_listed: bool) -> Ints:
        options = self._options
        spots = np.concatenate([self._known_spots, self._spots_on(self._ways), self._midpoints])
        capacities = np.array([[site_capacity.people_capacity(point) for point in self._known]])
        proposer = self._proposer(spots, capacities)
        may_propose = not is_listed and options.site_source != "mapped"
        if not proposer.chosen and (is_listed or not (may_propose or options.add_missing_sites)):
            what = Message("listed site") if is_listed else Message("mapped container")
            raise input_error(
                "no {what} lies within a walk of {walk:g} m of the homes",
                what=what,
                walk=options.max_walk,
            )
        if may_propose or not proposer.chosen:
            proposer.spread()
        if may_propose or options.add_missing_sites:
            proposer.serve_everybody()
        if may_propose:
            proposer.relieve(site_capacity.COMFORTABLE_PEOPLE)

        site_of = proposer.assign()
        loads = site_capacity.SPARE_FACTOR * proposer.loads(site_of)
        self.sites += map(site_capacity.size_site, self.useful, loads[proposer.chosen])
        if names := self._add_sites(proposer.chosen[len(self.useful) :], spots, loads, "C", "N"):
            self.notes.add(
                "Sites proposed so that every sector is served within {walk:g} m: "
                "{ids}. Nobody has checked that there is space for them.",
                walk=options.max_walk,
                ids=abbreviate(site_ids(names), 4),
            )
        return site_of

    def along_kerbs(self, roadside: Roadside) -> Ints:
        options, plane = self._options, self._graph.plane
        known = self._known_spots
        kerb = kerbs.kerb_spots(roadside, self._ways, self._midpoints, known, plane, options)
        facades = kerbs.facades(roadside, plane, options.clearance_m)
        footway = self._spots_on([way for way in self._ways if not tags.is_road(way.tags)])
        footway = footway[facades.is_clear(as_points(plane.to_metres(footway)))]
        groups = [known, kerb, footway, self._spots_on(self._ways), self._midpoints]
        spots = np.concatenate(groups)
        group = np.repeat(np.arange(len(groups)), [len(members) for members in groups])
        is_kerb, is_footway = group == 1, group == 2
        stages = site_capacity.KERB_CAPACITY
        capacities = [*map(site_capacity.staged_capacity, self._known), *[stages] * len(kerb)]
        proposer = self._proposer(spots, np.reshape(capacities, (-1, len(stages))).T)

        is_wanted = proposer.reaches_anybody() & (self._to_sectors_m(spots) <= NEAR_HOMES_M)
        is_wanted |= proposer.nearest(is_kerb)
        proposer.chosen += np.flatnonzero(is_kerb & is_wanted).tolist()
        proposer.serve_everybody(among=is_kerb)
        unserved = proposer.assign() < 0
        if options.add_missing_sites:
            proposer.serve_everybody(among=is_footway)
            proposer.serve_everybody()
        if not proposer.chosen:
            raise input_error(
                "no kerb that a truck can use, {clearance:g} m clear of the buildings, lies "
                "within a walk of {walk:g} m of the homes; allow extra sites on footways",
                clearance=options.clearance_m,
                walk=options.max_walk,
            )
        remedy = Message("choose a wider spacing, a shorter longest walk or a smaller area")
        walks = Message("walks from homes to sites")
        limits.check_count(proposer.pairs_in_reach(), MAX_PAIRS, walks, remedy)

        site_of = proposer.assign()
        loads = proposer.loads(site_of)
        self.sites += map(site_capacity.size_site, self.useful, loads[proposer.chosen])
        added = np.array(proposer.chosen[len(self.useful) :], dtype=int)
        at_kerbs = self._add_sites(added[is_kerb[added]], spots, loads, "K")
        self.notes.append(_kerb_note(at_kerbs, options))
        if names := self._add_sites(added[~is_kerb[added]], spots, loads, "F"):
            self.notes.add(
                "Sites on footways or lanes, which a truck may not reach: {ids}. Without them, "
                "{people:,} of the inhabitants would have no site with room within {walk:g} m.",
                ids=abbreviate(site_ids(names), 4),
                people=self._people[unserved].sum(),
                walk=options.max_walk,
            )
        return site_of

    def _proposer(self, spots: Floats, room: Floats) -> SiteProposer:
        """Return a proposer that starts with the known sites that somebody can walk to."""
        scenario = Scenario(max_walk=self._options.max_walk)
        proposer = SiteProposer(self._graph, scenario, self._midpoints, self._people, spots, room)
        proposer.chosen += np.flatnonzero(proposer.reaches_anybody()[: len(self._known)]).tolist()
        self.useful = [self._known[spot] for spot in proposer.chosen]
        return proposer

    def _spots_on(self, ways: list[Way]) -> Floats:
        """Return spots along these ways near the homes, away from stairs, bridges and tunnels."""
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

    def _add_sites(
        self, chosen: Sequence[int] | Ints, spots: Floats, loads: Floats, *letters: str
    ) -> list[str]:
        """Make sites of these spots, numbered from north to south, and return their ids."""
        southward = sorted(chosen, key=lambda spot: -spots[spot, 1])
        names = _free_ids(len(southward), {site.id for site in self.sites}, letters)
        for name, spot in zip(names, southward, strict=True):
            point = Point(name, *spots[spot].tolist())
            self.sites.append(site_capacity.size_site(point, loads[spot]))
        return names


def _kerb_note(names: list[str], options: ImportOptions) -> Message:
    truck = Message(
        "a refuse truck ({width:g} m wide, {height:g} m high, {tonnes:g} t)",
        width=tags.TRUCK_WIDTH_M,
        height=tags.TRUCK_HEIGHT_M,
        tonnes=tags.TRUCK_WEIGHT_T,
    )
    if not names:
        return Message(
            "No kerb was found near the homes that {truck} can use and that lies {clearance:g} m "
            "or more from any mapped building.",
            truck=truck,
            clearance=options.clearance_m,
        )
    ids = Message("{first} to {last}", first=names[0], last=names[-1])
    return Message(
        "Sites at the kerb: {ids}, about every {spacing:g} m of public street that {truck} can use "
        "by the map's tags. Each is drawn in the middle of its street, {clearance:g} m or more "
        "from any mapped building. Nobody has checked for trees, cables or parking there.",
        ids=ids if len(names) > 1 else names[0],
        spacing=options.kerb_spacing_m,
        truck=truck,
        clearance=options.clearance_m,
    )


def _free_ids(count: int, taken: set[str], letters: Sequence[str]) -> list[str]:
    """Return ids with the first unused letter, repeating the last letter if all are in use."""
    prefixes = itertools.chain(letters, (letters[-1] * length for length in itertools.count(2)))
    return next(ids for p in prefixes if taken.isdisjoint(ids := numbered_ids(p, count)))

"""Chooses candidate sites from a list, mapped containers, the kerbs and its own proposals."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from semiloc.core.arrays import Bools, Floats, Ints, digest
from semiloc.core.doors import SectorDoors
from semiloc.core.errors import InputError, input_error
from semiloc.core.messages import Message, abbreviate, sector_ids, site_ids
from semiloc.core.names import numbered_ids
from semiloc.core.scenario import Scenario
from semiloc.core.study import Door, LeftOut, Sector, Site, positions_of
from semiloc.files.findings import Notes
from semiloc.files.tables.points import Point, Points
from semiloc.files.tables.today_list import MAPPED_NOTE
from semiloc.network.door_ways import ways_over
from semiloc.network.graph import StreetGraph, StudyGraph, door_ways_of
from semiloc.network.street_ways import MAX_PAIRS
from semiloc.osm import limits
from semiloc.osm.area import Area
from semiloc.osm.features import Features, Way, as_points
from semiloc.osm.homes.buildings import in_metres
from semiloc.osm.options import ImportOptions, buffer_m
from semiloc.osm.sites import site_capacity
from semiloc.osm.sites.kerbs import KerbFinder
from semiloc.osm.sites.known_sites import kept_clear_of, mapped_sites
from semiloc.osm.sites.proposals import SiteProposer
from semiloc.osm.sites.rules import SiteRules
from semiloc.osm.sites.unserved import unserved_homes

SPOT_SPACING_M = 15  # of the spots that are tried for proposals and on footways
NEAR_HOMES_M = 50  # from a kerb to the nearest sector
KNOWN, KERB, FOOTWAY, STEEP_OR_NARROW = range(4)  # the kinds of spots, in the order of their use


class Candidates(NamedTuple):
    """The sites, and the homes as they are after exceptions were made for some."""

    sites: tuple[Site, ...]
    left_out: tuple[LeftOut, ...]
    sectors: tuple[Sector, ...]
    doors: tuple[Door, ...]


def choose_sites(
    graph: StreetGraph,
    ways: list[Way],
    sectors: Sequence[Sector],
    doors: Sequence[Door],
    features: Features,
    listed: Points | None,
    options: ImportOptions,
    notes: Notes,
) -> Candidates:
    """Return sites that allow a feasible plan, unless the options forbid adding any."""
    offered = listed.points if listed else ()
    if not listed and options.site_source != "proposed":
        offered = mapped_sites(features.containers, graph.plane, notes)
    barred = kept_clear_of(offered, options.keep_clear)
    offered = tuple(point for at, point in enumerate(offered) if at not in barred)
    chooser = _SiteChooser(graph, ways, sectors, doors, features, offered, options)
    chooser.choose(is_listed=bool(listed))
    limits.check_count(len(chooser.sites), limits.SITES, Message("sites"))

    if listed:
        notes.add("Sites from the list: {count}.", count=len(chooser.useful))
        notes += listed.notes
        kept = {point.id for point in chooser.useful}
        if unused := [point.id for point in offered if point.id not in kept]:
            notes.add("Listed sites left out, being beyond everybody's walk: {ids}.", ids=unused)
    elif chooser.useful or barred:
        # This marker is part of a saved study's format: `mapped_today` looks for it.
        notes.add("{marker}: {count}.", marker=MAPPED_NOTE, count=len(chooser.useful))
    elif options.site_source != "proposed":
        notes.add("OpenStreetMap shows no containers near these homes.")
    left_out = (*barred.values(), *chooser.left_out)
    for layer in options.keep_clear:
        own = [place for place in left_out if place.layer == layer.name]
        notes.add(
            "No site lies within {metres:g} m of anything in {file}. Places left out for it: "
            "{count:,}.",
            metres=layer.buffer_m,
            file=layer.name,
            count=len(own),
        )
        if named := [place.site for place in own if place.site]:
            notes.add("Listed or mapped sites among them: {ids}.", ids=named)
        notes += layer.notes
    notes += chooser.notes
    _note_room(chooser, notes)
    return Candidates(tuple(chooser.sites), left_out, tuple(chooser.sectors), tuple(chooser.doors))


def _note_room(chooser: "_SiteChooser", notes: Notes) -> None:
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


class _SiteChooser:
    """Gathers the `sites`: first the offered points that are `useful`, then the importer's own."""

    def __init__(
        self,
        graph: StreetGraph,
        ways: list[Way],
        sectors: Sequence[Sector],
        doors: Sequence[Door],
        features: Features,
        offered: Sequence[Point],
        options: ImportOptions,
    ) -> None:
        self.sectors, self.doors, self.notes = list(sectors), list(doors), Notes()
        self.useful: list[Point] = []
        self.sites: list[Site] = []
        self._plane, self._options, self._places = graph.plane, options, positions_of(sectors)
        self._people = np.array([sector.inhabitants for sector in sectors])
        position = {sector.id: at for at, sector in enumerate(sectors)}
        self._sector_of = np.array([position[door.sector] for door in doors])
        surroundings = Area.around(self._places, buffer_m(options.max_walk))
        self._known = [point for point in offered if surroundings.contains(point.lon, point.lat)]
        limits.check_count(len(self._known), limits.SITES, Message("sites"))

        known = np.reshape([(point.lon, point.lat) for point in self._known], (-1, 2))
        homes = [features.buildings[at - 1] for at in {door.building or 0 for door in doors} - {0}]
        alone = as_points(self._plane.to_metres(positions_of(d for d in doors if not d.building)))
        rules = SiteRules(graph, ways, features, options)
        windows = np.concatenate([in_metres(homes, self._plane), alone])
        finder = KerbFinder(rules, windows, self._places, 2 * buffer_m(options.max_walk))
        spacing_m = options.kerb_spacing_m if options.uses_kerbs else SPOT_SPACING_M
        kerbs, self.left_out = finder.spots(rules.kerbs, spacing_m, known)
        self.left_out += finder.on_barred_roads(features.roadside.roads, options.kerb_spacing_m)
        near = KerbFinder(rules, windows, self._places, options.max_walk / 2)
        groups = [known, kerbs, near.spots(rules.lanes, SPOT_SPACING_M, known)[0]]
        anywhere, taken = rules.kerbs | rules.lanes, np.concatenate(groups)
        groups.append(near.spots(anywhere, SPOT_SPACING_M, taken, is_lenient=True)[0])
        self._spots = np.concatenate(groups)
        self._group = np.repeat(np.arange(len(groups)), [len(members) for members in groups])
        if not len(self._spots):
            raise self._no_site_error()
        by_sector = SectorDoors.of(self._people, self._sector_of, np.ones(len(doors), np.int64))
        places, door_ways = np.concatenate([self._places, self._spots]), door_ways_of(doors)
        key = digest(graph.xy, graph.ends, graph.through_only, places, door_ways, by_sector.sector)
        self._ways = ways_over(StudyGraph.of(key, graph, places, by_sector, door_ways), Scenario())

    def choose(self, is_listed: bool) -> None:
        options, is_kerb = self._options, self._group == KERB
        proposer = self._along_kerbs() if options.uses_kerbs else self._by_proposals(is_listed)
        may_add = options.add_missing_sites or self._may_propose(is_listed)
        without_kerb = proposer.assign() < 0
        for group in (FOOTWAY, STEEP_OR_NARROW) if may_add else ():
            proposer.serve_everybody(among=self._group == group)
        unreached, site_of = proposer.unreached(options.max_walk), proposer.assign()
        if may_add and unreached.any():
            site_of = self._make_exceptions(proposer, unreached, site_of)
        if not proposer.chosen:
            raise self._no_site_error()
        loads = proposer.loads(site_of) * (1 if options.uses_kerbs else site_capacity.SPARE_FACTOR)
        chosen = np.array(proposer.chosen)
        self.useful = [self._known[spot] for spot in sorted(chosen[chosen < len(self._known)])]
        self.sites += map(site_capacity.size_site, self.useful, loads[np.sort(chosen)])
        at_kerbs = self._add_sites(
            chosen[is_kerb[chosen]], loads, *("K" if options.uses_kerbs else "CN")
        )
        self._note_kerbs(list(at_kerbs))
        makeshift = chosen[self._group[chosen] > KERB]
        self._note_makeshift(self._add_sites(makeshift, loads, "F"), without_kerb & ~unreached)
        self._note_unserved(unreached, site_of, may_add)
        self._keep_left_out_near_homes(np.setdiff1d(np.flatnonzero(is_kerb), chosen))

    def _may_propose(self, is_listed: bool) -> bool:
        return not is_listed and self._options.site_source in ("both", "proposed")

    def _by_proposals(self, is_listed: bool) -> SiteProposer:
        options, is_kerb = self._options, self._group == KERB
        proposer = self._proposer(
            np.array([[site_capacity.people_capacity(p) for p in self._known]])
        )
        may_propose = self._may_propose(is_listed)
        if not proposer.chosen and (is_listed or not (may_propose or options.add_missing_sites)):
            what = Message("listed site") if is_listed else Message("mapped container")
            raise input_error(
                "no {what} lies within a walk of {walk:g} m of the homes",
                what=what,
                walk=options.max_walk,
            )
        if may_propose or not proposer.chosen:
            proposer.spread(is_kerb)
        if may_propose or options.add_missing_sites:
            proposer.serve_everybody(among=is_kerb)
        if may_propose and proposer.chosen:
            proposer.relieve(site_capacity.COMFORTABLE_PEOPLE, is_kerb)
        return proposer

    def _along_kerbs(self) -> SiteProposer:
        is_kerb, stages = self._group == KERB, site_capacity.KERB_CAPACITY
        capacities = [*map(site_capacity.staged_capacity, self._known), *[stages] * is_kerb.sum()]
        proposer = self._proposer(np.reshape(capacities, (-1, len(stages))).T)
        is_wanted = proposer.reaches_anybody() & (self._to_sectors_m(self._spots) <= NEAR_HOMES_M)
        is_wanted |= proposer.nearest(is_kerb)
        proposer.chosen += np.flatnonzero(is_kerb & is_wanted).tolist()
        proposer.serve_everybody(among=is_kerb)
        remedy = Message("choose a wider spacing, a shorter longest walk or a smaller area")
        walks = Message("walks from homes to sites")
        limits.check_count(proposer.pairs_in_reach(), MAX_PAIRS, walks, remedy)
        return proposer

    def _proposer(self, room: Floats) -> SiteProposer:
        """Return a proposer that starts with the known sites that somebody can walk to."""
        proposer = SiteProposer(self._ways, self._options.max_walk, self._people, room)
        proposer.chosen += np.flatnonzero(proposer.reaches_anybody()[: len(self._known)]).tolist()
        return proposer

    def _make_exceptions(self, proposer: SiteProposer, unreached: Bools, site_of: Ints) -> Ints:
        """Let the unreached sectors walk to their nearest kerb, or else to any allowed spot."""
        has_room = np.ones(len(self._spots), dtype=bool)
        has_room[: len(self._known)] = [point.max_facilities is None for point in self._known]
        for among in (has_room & (self._group <= KERB), has_room):
            if among.any() and (waiting := unreached & (site_of < 0)).any():
                spot, walk_m = self._ways.nearest(among, waiting)
                for at in np.flatnonzero(waiting & np.isfinite(walk_m)).tolist():
                    site_of[at], limit_m = spot[at], 10.0 * math.ceil(walk_m[at] / 10 + 0.01)
                    if walk_m[at] > self._options.max_walk - 0.02:
                        self.sectors[at] = replace(self.sectors[at], exception_walk=limit_m)
        proposer.chosen += sorted(set(site_of[site_of >= 0].tolist()) - set(proposer.chosen))
        return site_of

    def _note_unserved(self, unreached: Bools, site_of: Ints, may_add: bool) -> None:
        """Name the homes without a site in reach, and drop those that can get none at all."""
        walk = self._options.max_walk
        for values in self._unserved(np.array([bool(s.exception_walk) for s in self.sectors])):
            self.notes.add(
                "Exceptions, which may walk over {walk:g} m to the nearest possible site: {homes} "
                "(people: {people:,}). {reason}",
                walk=walk,
                **values,
            )
        lost = unreached & (site_of < 0)
        for values in self._unserved(lost):
            if may_add:
                self.notes.add(
                    "Homes left out of the study, since no site can stand anywhere that they can "
                    "walk to: {homes} (people: {people:,}). {reason}",
                    **values,
                )
            elif self._options.uses_kerbs:
                self.notes.add(
                    "Homes with no site within {walk:g} m: {homes} (people: {people:,}). {reason}",
                    walk=walk,
                    **values,
                )
        lost &= may_add
        if ids := sector_ids(s.id for s in itertools.compress(self.sectors, (site_of < 0) & ~lost)):
            self.notes.add("No site with room was found within reach of sectors {ids}.", ids=ids)
        self.sectors = list(itertools.compress(self.sectors, ~lost))
        self.doors = list(itertools.compress(self.doors, ~lost[self._sector_of]))

    def _unserved(self, sectors: Bools) -> list[dict[str, object]]:
        doors = list(itertools.compress(self.doors, sectors[self._sector_of]))
        return list(unserved_homes(doors, self.left_out, self._plane, self._options.max_walk))

    def _no_site_error(self) -> InputError:
        return InputError(
            [
                Message(
                    "no site can stand within a walk of {walk:g} m of these homes: {homes}. "
                    "{reason}",
                    walk=self._options.max_walk,
                    **values,
                )
                for values in self._unserved(np.ones(len(self.sectors), dtype=bool))
            ]
        )

    def _keep_left_out_near_homes(self, unused_kerbs: Ints) -> None:
        if self._options.uses_kerbs:
            self.left_out += [
                LeftOut(x, y, "no homes") for x, y in self._spots[unused_kerbs].tolist()
            ]
        is_near = self._to_sectors_m(positions_of(self.left_out)) <= self._options.max_walk
        self.left_out = list(itertools.compress(self.left_out, is_near))

    def _to_sectors_m(self, spots: Floats) -> Floats:
        to_metres = self._plane.to_metres
        return np.asarray(KDTree(to_metres(self._places)).query(to_metres(spots))[0])

    def _add_sites(self, chosen: Ints, loads: Floats, *letters: str) -> dict[str, int]:
        """Make sites of these spots, numbered from north to south, and return the spots by id."""
        southward = sorted(chosen, key=lambda spot: (-self._spots[spot, 1], self._spots[spot, 0]))
        names = _free_ids(len(southward), {site.id for site in self.sites}, letters)
        for name, spot in zip(names, southward, strict=True):
            point = Point(name, *self._spots[spot].tolist())
            self.sites.append(site_capacity.size_site(point, loads[spot]))
        return dict(zip(names, southward, strict=True))

    def _note_makeshift(self, spots: dict[str, int], relying: Bools) -> None:
        """Name the sites that are no proper kerbs, and the homes that need them."""
        if names := [name for name, spot in spots.items() if self._group[spot] == FOOTWAY]:
            self.notes.add(
                "Sites on footways or lanes, which a truck may not reach: {ids}.",
                ids=site_ids(names),
            )
        if names := [name for name, spot in spots.items() if self._group[spot] > FOOTWAY]:
            self.notes.add(
                "Sites that may break the rule on slopes or facades, or lie on a footway, since "
                "nothing better is in reach: {ids}.",
                ids=site_ids(names),
            )
        for values in self._unserved(relying & bool(spots)):
            self.notes.add(
                "Homes that have no other site with room within {walk:g} m: {homes} (people: "
                "{people:,}). {reason}",
                walk=self._options.max_walk,
                **values,
            )

    def _note_kerbs(self, names: list[str]) -> None:
        options, truck = self._options, self._options.truck
        if names and options.uses_kerbs:
            ids = Message("{first} to {last}", first=names[0], last=names[-1])
            self.notes.add(
                "Sites at the kerb: {ids}, about every {spacing:g} m of public street.",
                ids=ids if len(names) > 1 else names[0],
                spacing=options.kerb_spacing_m,
            )
        elif names:
            self.notes.add(
                "Sites proposed so that every sector is served within {walk:g} m: {ids}.",
                walk=options.max_walk,
                ids=abbreviate(site_ids(names), 4),
            )
        elif options.uses_kerbs:
            self.notes.add("No kerb was found near the homes where a site can stand.")
        if names or options.uses_kerbs:
            self.notes.add(
                "A new site lies at the side of a street that a refuse truck ({width:g} m wide, "
                "{height:g} m high, {tonnes:g} t) can use by the map's tags, {clearance:g} m or "
                "more from any mapped building and {junction:g} m from junctions, on a slope of "
                "at most {slope:g}%. The width of most streets is assumed. Nobody has checked "
                "for trees, cables or parking there, unless a layer to keep clear shows them.",
                width=truck.width_m,
                height=truck.height_m,
                tonnes=truck.tonnes,
                clearance=options.clearance_m,
                junction=options.junction_m,
                slope=options.max_slope,
            )


def _free_ids(count: int, taken: set[str], letters: Sequence[str]) -> list[str]:
    """Return ids with the first unused letter, repeating the last letter if all are in use."""
    prefixes = itertools.chain(letters, (letters[-1] * length for length in itertools.count(2)))
    return next(ids for p in prefixes if taken.isdisjoint(ids := numbered_ids(p, count)))

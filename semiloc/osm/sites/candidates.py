"""Chooses candidate sites from a list, mapped containers, the kerbs and its own proposals."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from semiloc.core.arrays import Bools, Floats, Ints
from semiloc.core.errors import input_error
from semiloc.core.messages import Message
from semiloc.core.names import numbered_ids
from semiloc.core.paper_catalogue import WASTE_RATES
from semiloc.core.study import Door, LeftOut, Sector, Site, SiteCheck, positions_of
from semiloc.core.waste import USUAL_WASTE
from semiloc.files.findings import Notes
from semiloc.files.tables.points import Point, Points
from semiloc.files.tables.today_list import mapped_note
from semiloc.network.graph import StreetGraph
from semiloc.network.street_ways import MAX_PAIRS
from semiloc.osm import limits
from semiloc.osm.area import Area
from semiloc.osm.features import Features, Way
from semiloc.osm.options import ImportOptions, buffer_m
from semiloc.osm.sites import site_capacity
from semiloc.osm.sites.known_sites import for_other_waste, kept_clear_of, mapped_sites
from semiloc.osm.sites.proposals import ROUNDING_M, SiteProposer
from semiloc.osm.sites.site_notes import SiteNotes
from semiloc.osm.sites.spots import FOOTWAY, KERB, STEEP_OR_NARROW, Spots

NEAR_HOMES_M = 50  # from a kerb to the nearest sector


class Candidates(NamedTuple):
    """The sites, and the homes as they are after exceptions were made for some."""

    sites: tuple[Site, ...]
    left_out: tuple[LeftOut, ...]
    sectors: tuple[Sector, ...]
    doors: tuple[Door, ...]
    checks: tuple[SiteCheck, ...]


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
    offered, others = listed.points if listed else (), []
    if not listed and options.site_source != "proposed":
        planned = WASTE_RATES if options.keeps_catalogue else USUAL_WASTE
        offered = mapped_sites(features.containers, planned, graph.plane, notes)
        others = for_other_waste(features.containers, planned)
    barred = kept_clear_of(offered, options.keep_clear)
    offered = tuple(point for at, point in enumerate(offered) if at not in barred)
    chooser = _SiteChooser(graph, ways, sectors, doors, features, offered, options)
    chooser.choose(is_listed=bool(listed))
    limits.check_count(len(chooser.sites), limits.SITES, "sites")

    if listed:
        notes.add("Sites from the list: {count}.", count=len(chooser.useful))
        notes += listed.notes
        kept = {point.id for point in chooser.useful}
        if unused := [point.id for point in offered if point.id not in kept]:
            notes.add("Listed sites left out, being beyond everybody's walk: {ids}.", ids=unused)
    elif chooser.useful or barred:
        notes.append(mapped_note(len(chooser.useful)))
    elif options.site_source != "proposed":
        notes.add("OpenStreetMap shows no containers near these homes.")
    left_out = (*barred.values(), *others, *chooser.left_out)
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
    homes = tuple(chooser.sectors), tuple(chooser.doors)
    return Candidates(tuple(chooser.sites), left_out, *homes, tuple(chooser.checks))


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
        self.sectors, self.doors = list(sectors), list(doors)
        self.useful: list[Point] = []
        self.sites: list[Site] = []
        self.checks: list[SiteCheck] = []
        self._plane, self._options = graph.plane, options
        self._people = np.array([sector.inhabitants for sector in sectors])
        surroundings = Area.around(positions_of(sectors), buffer_m(options.max_walk))
        self._known = [point for point in offered if surroundings.contains(point.lon, point.lat)]
        limits.check_count(len(self._known), limits.SITES, "sites")

        known = np.reshape([(point.lon, point.lat) for point in self._known], (-1, 2))
        self._spots = Spots(graph, ways, sectors, doors, features, known, options)
        self.left_out = list(self._spots.left_out)
        self.notes = SiteNotes(doors, self._spots, graph.plane, options)

    def choose(self, is_listed: bool) -> None:
        options, spots, notes = self._options, self._spots, self.notes
        may_add = options.add_missing_sites or self._may_propose(is_listed)
        proposer = self._at_kerbs(is_listed)
        without_kerb = proposer.assign() < 0
        if may_add and without_kerb.any():
            spots.add_makeshift(without_kerb)
            proposer = self._at_kerbs(is_listed)
            for kind in (FOOTWAY, STEEP_OR_NARROW):
                proposer.serve_everybody(among=spots.kind == kind)
        unreached, site_of = proposer.unreached(options.max_walk), proposer.assign()
        if may_add and unreached.any():
            site_of = self._make_exceptions(proposer, unreached, site_of)
        if not proposer.chosen:
            raise notes.no_site_error()
        loads = proposer.loads(site_of) * (1 if options.uses_kerbs else site_capacity.SPARE_FACTOR)
        chosen = np.sort(proposer.chosen)
        self.checks += filter(None, map(spots.check_at, chosen))
        self.useful = [self._known[spot] for spot in chosen[chosen < len(self._known)]]
        self.sites += map(site_capacity.size_site, self.useful, loads[chosen])
        letters = "K" if options.uses_kerbs else "CN"
        notes.on_kerbs(list(self._add_sites(chosen[spots.kind[chosen] == KERB], loads, *letters)))
        makeshift = self._add_sites(chosen[spots.kind[chosen] > KERB], loads, "F")
        notes.on_makeshift(makeshift, without_kerb & ~unreached)
        notes.on_unserved(self.sectors, unreached, site_of < 0, may_add)
        notes.on_room(self.sites, self.useful)
        if may_add:  # homes that can get no site at all would leave the whole town without a plan
            kept = ~unreached | (site_of >= 0)
            self.sectors = list(itertools.compress(self.sectors, kept))
            self.doors = list(itertools.compress(self.doors, kept[spots.sector_of_door]))
        self._keep_left_out_near_homes(np.setdiff1d(np.flatnonzero(spots.kind == KERB), chosen))

    def _at_kerbs(self, is_listed: bool) -> SiteProposer:
        """Measure the walks to all spots, and choose among the known sites and the kerbs."""
        self._ways = self._spots.ways()
        return self._along_kerbs() if self._options.uses_kerbs else self._by_proposals(is_listed)

    def _may_propose(self, is_listed: bool) -> bool:
        return not is_listed and self._options.site_source in ("both", "proposed")

    def _by_proposals(self, is_listed: bool) -> SiteProposer:
        options, is_kerb = self._options, self._spots.kind == KERB
        proposer = self._proposer(
            np.array([[site_capacity.people_capacity(p) for p in self._known]])
        )
        may_propose = self._may_propose(is_listed)
        if not proposer.chosen and (is_listed or not (may_propose or options.add_missing_sites)):
            walk = options.max_walk
            if is_listed:
                raise input_error(
                    "no listed site lies within a walk of {walk:g} m of the homes", walk=walk
                )
            raise input_error(
                "no mapped container lies within a walk of {walk:g} m of the homes", walk=walk
            )
        if may_propose or not proposer.chosen:
            proposer.spread(is_kerb)
        if may_propose or options.add_missing_sites:
            proposer.serve_everybody(among=is_kerb)
        if may_propose and proposer.chosen:
            proposer.relieve(site_capacity.COMFORTABLE_PEOPLE, is_kerb)
        return proposer

    def _along_kerbs(self) -> SiteProposer:
        is_kerb, stages = self._spots.kind == KERB, site_capacity.KERB_CAPACITY
        capacities = [*map(site_capacity.staged_capacity, self._known), *[stages] * is_kerb.sum()]
        proposer = self._proposer(np.reshape(capacities, (-1, len(stages))).T)
        is_wanted = proposer.reaches_anybody() & (
            self._to_sectors_m(self._spots.places) <= NEAR_HOMES_M
        )
        is_wanted |= proposer.nearest(is_kerb)
        proposer.chosen += np.flatnonzero(is_kerb & is_wanted).tolist()
        proposer.serve_everybody(among=is_kerb)
        remedy = Message("choose a wider spacing, a shorter longest walk or a smaller area")
        limits.check_count(proposer.pairs_in_reach(), MAX_PAIRS, "walks", remedy)
        return proposer

    def _proposer(self, room: Floats) -> SiteProposer:
        """Return a proposer that starts with the known sites that somebody can walk to."""
        proposer = SiteProposer(self._ways, self._options.max_walk, self._people, room)
        proposer.chosen += np.flatnonzero(proposer.reaches_anybody()[: len(self._known)]).tolist()
        return proposer

    def _make_exceptions(self, proposer: SiteProposer, unreached: Bools, site_of: Ints) -> Ints:
        """Let the unreached sectors walk to their nearest kerb, or else to any allowed spot."""
        has_room = np.ones(len(self._spots.places), dtype=bool)
        has_room[: len(self._known)] = [point.max_facilities is None for point in self._known]
        for among in (has_room & (self._spots.kind <= KERB), has_room):
            if among.any() and (waiting := unreached & (site_of < 0)).any():
                spot, walk_m = self._ways.nearest(among, waiting)
                for at in np.flatnonzero(waiting & np.isfinite(walk_m)).tolist():
                    site_of[at], limit_m = spot[at], 10.0 * math.ceil(walk_m[at] / 10 + 0.01)
                    if walk_m[at] > self._options.max_walk - ROUNDING_M:
                        self.sectors[at] = replace(self.sectors[at], exception_walk=limit_m)
        proposer.chosen += sorted(set(site_of[site_of >= 0].tolist()) - set(proposer.chosen))
        return site_of

    def _keep_left_out_near_homes(self, unused_kerbs: Ints) -> None:
        if self._options.uses_kerbs:
            self.left_out += [
                LeftOut(x, y, "no homes") for x, y in self._spots.places[unused_kerbs].tolist()
            ]
        is_near = self._to_sectors_m(positions_of(self.left_out)) <= self._options.max_walk
        self.left_out = list(itertools.compress(self.left_out, is_near))

    def _to_sectors_m(self, spots: Floats) -> Floats:
        to_metres = self._plane.to_metres
        return np.asarray(KDTree(to_metres(self._spots.sectors)).query(to_metres(spots))[0])

    def _add_sites(self, chosen: Ints, loads: Floats, *letters: str) -> dict[str, int]:
        """Make sites of these spots, numbered from north to south, and return the spots by id."""
        southward = sorted(
            chosen, key=lambda spot: (-self._spots.places[spot, 1], self._spots.places[spot, 0])
        )
        names = _free_ids(len(southward), {site.id for site in self.sites}, letters)
        for name, spot in zip(names, southward, strict=True):
            point = Point(name, *self._spots.places[spot].tolist())
            self.sites.append(site_capacity.size_site(point, loads[spot]))
        return dict(zip(names, southward, strict=True))


def _free_ids(count: int, taken: set[str], letters: Sequence[str]) -> list[str]:
    """Return ids with the first unused letter, repeating the last letter if all are in use."""
    prefixes = itertools.chain(letters, (letters[-1] * length for length in itertools.count(2)))
    return next(ids for p in prefixes if taken.isdisjoint(ids := numbered_ids(p, count)))

"""Tells which sites were added, which homes have no kerb in reach, and what rule is in the way."""

import itertools
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

import numpy as np
from scipy.spatial import KDTree

from semiloc.core.arrays import Bools
from semiloc.core.errors import InputError
from semiloc.core.messages import Message, abbreviate, sector_ids, site_ids
from semiloc.core.study import Door, LeftOut, Sector, Site, positions_of
from semiloc.files.findings import Notes
from semiloc.files.tables.points import Point
from semiloc.network.plane import LocalPlane
from semiloc.osm.homes.sectors import name_homes
from semiloc.osm.options import ImportOptions
from semiloc.osm.sites import site_capacity
from semiloc.osm.sites.spots import FOOTWAY, Spots
from semiloc.text.site_rules import why_left_out

PLACES_HEARD = 5  # the rule is the most common one among this many nearest places


class SiteNotes(Notes):
    def __init__(
        self, doors: Sequence[Door], spots: Spots, plane: LocalPlane, options: ImportOptions
    ) -> None:
        super().__init__()
        self._doors, self._spots, self._plane, self._options = doors, spots, plane, options

    def on_kerbs(self, names: list[str]) -> None:
        options, truck = self._options, self._options.truck
        if len(names) > 1 and options.uses_kerbs:
            self.add(
                "Sites at the kerb: {first} to {last}, about every {spacing:g} m of public street.",
                first=names[0],
                last=names[-1],
                spacing=options.kerb_spacing_m,
            )
        elif names and options.uses_kerbs:
            self.add(
                "Sites at the kerb: {id}, about every {spacing:g} m of public street.",
                id=names[0],
                spacing=options.kerb_spacing_m,
            )
        elif names:
            self.add(
                "Sites proposed so that every sector is served within {walk:g} m: {ids}.",
                walk=options.max_walk,
                ids=abbreviate(site_ids(names), 4),
            )
        elif options.uses_kerbs:
            self.add("No kerb was found near the homes where a site can stand.")
        if names or options.uses_kerbs:
            self.add(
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

    def on_makeshift(self, spots: dict[str, int], relying: Bools) -> None:
        """Name the sites that are no proper kerbs, and the homes that need them."""
        if names := [name for name, spot in spots.items() if self._spots.kind[spot] == FOOTWAY]:
            self.add(
                "Sites on footways or lanes, which a truck may not reach: {ids}.",
                ids=site_ids(names),
            )
        if names := [name for name, spot in spots.items() if self._spots.kind[spot] > FOOTWAY]:
            self.add(
                "Sites that may break the rule on slopes or facades, or lie on a footway, since "
                "nothing better is in reach: {ids}.",
                ids=site_ids(names),
            )
        for values in self._unserved(relying & bool(spots)):
            self.add(
                "Homes that have no other site with room within {walk:g} m: {homes} (people: "
                "{people:,}). {reason}",
                walk=self._options.max_walk,
                **values,
            )

    def on_room(self, sites: Sequence[Site], known: Sequence[Point]) -> None:
        if not self._options.keeps_catalogue:
            return
        given = {point.id for point in known if point.max_facilities is not None}
        assumed = [site for site in sites if site.id not in given]
        usual = site_capacity.USUAL_FACILITIES
        if raised := site_ids(site.id for site in assumed if site.max_facilities > usual):
            self.add(
                "Where it is not given, a site's room is assumed: {n} facilities, "
                "or more where the waste needs it ({ids}).",
                n=usual,
                ids=raised,
            )
        elif assumed:
            self.add("Where it is not given, a site's room is assumed: {n} facilities.", n=usual)

    def on_unserved(
        self, sectors: Sequence[Sector], unreached: Bools, without_site: Bools, may_add: bool
    ) -> None:
        """Name the homes that have no site in reach, and the sectors that find no room."""
        walk = self._options.max_walk
        for values in self._unserved(np.array([bool(s.exception_walk) for s in sectors])):
            self.add(
                "Exceptions, which may walk over {walk:g} m to the nearest possible site: {homes} "
                "(people: {people:,}). {reason}",
                walk=walk,
                **values,
            )
        lost = unreached & without_site
        for values in self._unserved(lost):
            if may_add:
                self.add(
                    "Homes left out of the study, since no site can stand anywhere that they can "
                    "walk to: {homes} (people: {people:,}). {reason}",
                    **values,
                )
            elif self._options.uses_kerbs:
                self.add(
                    "Homes with no site within {walk:g} m: {homes} (people: {people:,}). {reason}",
                    walk=walk,
                    **values,
                )
        lost &= may_add
        if ids := sector_ids(s.id for s in itertools.compress(sectors, without_site & ~lost)):
            self.add("No site with room was found within reach of sectors {ids}.", ids=ids)

    def _unserved(self, sectors: Bools) -> list[dict[str, object]]:
        doors = list(itertools.compress(self._doors, sectors[self._spots.sector_of_door]))
        return list(_by_reason(doors, self._spots.left_out, self._plane, self._options.max_walk))

    def no_site_error(self) -> InputError:
        return InputError(
            [
                Message(
                    "no site can stand within a walk of {walk:g} m of these homes: {homes}. "
                    "{reason}",
                    walk=self._options.max_walk,
                    **values,
                )
                for values in self._unserved(np.ones(len(self._spots.sectors), dtype=bool))
            ]
        )


def _by_reason(
    doors: Sequence[Door], left_out: Sequence[LeftOut], plane: LocalPlane, max_walk: float
) -> Iterator[dict[str, object]]:
    """Yield the `homes`, their `people` and the `reason`, for each reason that some door has."""
    tree, groups = KDTree(plane.to_metres(positions_of(left_out))), defaultdict(list)
    for door in doors:
        xy, street = plane.to_metres([(door.lon, door.lat), (door.street_lon, door.street_lat)])
        rest_m = max_walk - float(np.hypot(*(xy - street)))
        found = np.asarray(tree.query(street, PLACES_HEARD, distance_upper_bound=max(rest_m, 0))[1])
        near = [left_out[at] for at in found if at < len(left_out)]
        # Junctions take only short pieces of a street, so they are seldom the cause.
        reasons = Counter(map(why_left_out, [p for p in near if p.rule != "junction"] or near))
        reason = Message("No kerb that a truck can use is that near, or it lacks the room.")
        if reasons:
            rule = reasons.most_common(1)[0][0]
            reason = Message("The nearer street has no place for a site. {rule}", rule=rule)
        groups[reason].append(door)
    for reason, own in groups.items():
        people = sum(door.inhabitants for door in own)
        yield {"homes": name_homes(own), "people": people, "reason": reason}

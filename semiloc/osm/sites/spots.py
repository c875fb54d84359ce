"""Holds every spot where a site could stand, and measures the walks to them."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from semiloc.core.arrays import Bools, Floats, digest
from semiloc.core.doors import SectorDoors
from semiloc.core.scenario import Scenario
from semiloc.core.study import Door, Sector, SiteCheck, positions_of
from semiloc.network.door_ways import ways_over
from semiloc.network.graph import StreetGraph, StudyGraph, door_ways_of
from semiloc.network.street_ways import StreetWays
from semiloc.osm.features import Features, Way, as_points
from semiloc.osm.homes.buildings import in_metres
from semiloc.osm.options import ImportOptions, buffer_m
from semiloc.osm.sites.kerbs import KerbFinder
from semiloc.osm.sites.rules import SiteRules

SPOT_SPACING_M = 15  # of the spots that are tried for proposals and on footways
KNOWN, KERB, FOOTWAY, STEEP_OR_NARROW = range(4)  # the kinds of spots, in the order of their use


class Spots:
    """The `places` as rows of lon, lat, each of a `kind`. The known sites come first."""

    def __init__(
        self,
        graph: StreetGraph,
        ways: list[Way],
        sectors: Sequence[Sector],
        doors: Sequence[Door],
        features: Features,
        known: Floats,
        options: ImportOptions,
    ) -> None:
        self._graph, self._options, self._door_ways = graph, options, door_ways_of(doors)
        self.sectors = positions_of(sectors)
        position = {sector.id: at for at, sector in enumerate(sectors)}
        self.sector_of_door = np.array([position[door.sector] for door in doors])
        homes = [features.buildings[at - 1] for at in {door.building or 0 for door in doors} - {0}]
        alone = as_points(graph.plane.to_metres(positions_of(d for d in doors if not d.building)))
        self._windows = np.concatenate([in_metres(homes, graph.plane), alone])
        self._rules = SiteRules(graph, ways, features, options)
        finder = KerbFinder(
            self._rules, self._windows, self.sectors, 2 * buffer_m(options.max_walk)
        )
        spacing_m = options.kerb_spacing_m if options.uses_kerbs else SPOT_SPACING_M
        kerbs, self.left_out = finder.spots(self._rules.kerbs, spacing_m, known)
        self.left_out += finder.on_barred_roads(features.roadside.roads, options.kerb_spacing_m)
        self.places, self.kind = known, np.full(len(known), KNOWN)
        self._add(kerbs, KERB)

    def add_makeshift(self, sectors: Bools) -> None:
        """Add spots near these sectors on footways, and where the slope or a facade is waived."""
        rules, known = self._rules, self.places[self.kind == KNOWN]
        finder = KerbFinder(rules, self._windows, self.sectors[sectors], self._options.max_walk)
        self._add(finder.spots(rules.lanes, SPOT_SPACING_M, known)[0], FOOTWAY)
        lenient = finder.spots(
            rules.kerbs | rules.lanes, SPOT_SPACING_M, self.places, is_lenient=True
        )
        self._add(lenient[0], STEEP_OR_NARROW)

    def ways(self) -> StreetWays:
        """Return the walks as a study with all the spots for sites would have them."""
        graph, ones = self._graph, np.ones_like(self.sector_of_door)
        doors = SectorDoors.of(np.bincount(self.sector_of_door), self.sector_of_door, ones)
        places = np.concatenate([self.sectors, self.places])
        key = digest(
            graph.xy, graph.ends, graph.through_only, places, self._door_ways, doors.sector
        )
        return ways_over(StudyGraph.of(key, graph, places, doors, self._door_ways), Scenario())

    def check_at(self, spot: int) -> SiteCheck | None:
        """Return the limits that a spot is known to keep, if there are any."""
        options, kind, truck = self._options, self.kind[spot], self._options.truck
        layers = "; ".join(f"{layer.name} ({layer.buffer_m:g} m)" for layer in options.keep_clear)
        lon, lat = self.places[spot].tolist()
        check = SiteCheck(lon, lat, layers)
        if kind == KNOWN:
            return check if layers else None
        check = replace(check, junction_m=float(options.junction_m))
        if kind == STEEP_OR_NARROW:
            return check
        check = replace(
            check, clearance_m=float(options.clearance_m), max_slope=float(options.max_slope)
        )
        if kind == FOOTWAY:
            return check
        width, height, tonnes = map(float, (truck.width_m, truck.height_m, truck.tonnes))
        return replace(check, truck_width_m=width, truck_height_m=height, truck_tonnes=tonnes)

    def _add(self, places: Floats, kind: int) -> None:
        self.places = np.concatenate([self.places, places])
        self.kind = np.append(self.kind, np.full(len(places), kind))

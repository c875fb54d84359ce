"""The ways, buildings and containers of an extract, cut to an area."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import groupby, pairwise
from pathlib import Path

import osmium
import shapely
from osmium import osm

from semiloc.osm import limits, tags
from semiloc.osm.area import Area, LonLat
from semiloc.osm.extract.osm_file import declared_box, nodes_in, open_extract
from semiloc.osm.features import Features, Footprint, Roadside, Way
from semiloc.osm.options import Upload
from semiloc.osm.tags import Tags

_WORLD = Area(-180, -90, 180, 90)
_KEYS = ("barrier", "entrance", "building", "highway", "railway", "public_transport")
Nodes = Sequence[LonLat | None]  # None for a node that the extract lacks


def read_features(
    extract: Upload, area: Area | None, buffer_m: float, with_roadside: bool = False
) -> Features:
    """Buildings whose centre lies in the area; ways and containers also from the buffer."""
    inner = area or _WORLD
    with open_extract(extract) as path:
        return _Reader(path, inner, inner.buffered(buffer_m), with_roadside).read()


class _Reader:
    """Reads nodes and relations first and ways second, so the file's order does not matter."""

    def __init__(self, path: Path, area: Area, surroundings: Area, with_roadside: bool) -> None:
        self._path, self._area, self._surroundings = path, area, surroundings
        self._found = Features(roadside=Roadside() if with_roadside else None)
        self._relations: list[tuple[Tags, list[int]]] = []
        self._members: dict[int, Nodes] = {}
        self._surfaces: set[int] = set()
        self._street_points = self._road_points = 0

    def read(self) -> Features:
        index = osmium.index.create_map("flex_mem")
        locations = osmium.NodeLocationsForWays(index)
        locations.ignore_errors()
        first = osmium.FileProcessor(self._path, osm.NODE | osm.RELATION).with_filter(locations)
        keys = osmium.filter.KeyFilter(*_KEYS, "addr:housenumber", *tags.UNINHABITED_LAND)
        for item in first.with_filter(keys):
            if isinstance(item, osm.Relation):
                self._note_relation(item)
            elif isinstance(item, osm.Node) and item.location.valid():
                self._read_node((item.lon, item.lat), item.tags)  # type: ignore[arg-type]
        for way in osmium.FileProcessor(self._path, osm.WAY).with_filter(locations):
            if isinstance(way, osm.Way):
                self._read_way(way)
        for relation_tags, members in self._relations:
            lines = [self._members[member] for member in members]
            if _is_surface(relation_tags):
                self._add_surface(lines, relation_tags)
            if _is_open_space(relation_tags):
                self._add_open_space(lines, relation_tags)
        return self._found

    def _note_relation(self, relation: osm.Relation) -> None:
        found = dict(relation.tags)
        if found.get("type") == "multipolygon" and (_is_surface(found) or _is_open_space(found)):
            members = [member.ref for member in relation.members if member.type == "w"]
            self._relations.append((found, members))
            self._members.update(dict.fromkeys(members, (None,)))

    def _read_node(self, position: LonLat, found: Tags) -> None:
        if not self._surroundings.contains(*position):
            return
        self._add_container(position, found)
        if address := tags.address_of(found):
            self._found.addresses.append((position, address))
        if tags.is_one_of(found, tags.WHOLE_BUILDING_USES):
            self._found.other_uses.append(position)
        if "barrier" in found and tags.stops_walkers(found):
            self._found.gates.add(position)
        elif "barrier" in found or "entrance" in found:
            self._found.openings.append(position)
        if self._found.roadside and "barrier" in found and tags.blocks_truck(found):
            self._found.roadside.barriers.add(position)

    def _read_way(self, way: osm.Way) -> None:
        if way.id in self._members:
            self._members[way.id] = self._positions(way)
        if not len(way.nodes) or self._is_distant_building(way):
            return
        found = dict(way.tags)
        if tags.is_walkable(found):
            self._add_way(self._positions(way), found)
        if tags.is_square(found) and way.is_closed():
            self._add_square([self._positions(way)], found)
        if found.get("barrier") in tags.WALLS:
            self._found.walls += [Way(run, found) for run in self._stretches(self._positions(way))]
        if self._found.roadside and tags.is_roadway(found):
            self._add_road(self._positions(way), found, self._found.roadside)
        if _is_surface(found) and way.id not in self._surfaces:  # merged extracts repeat ways
            self._surfaces.add(way.id)
            self._add_surface([self._positions(way)], found)
        if tags.is_container(found) and (known := [p for p in self._positions(way) if p]):
            self._add_container(known[0], found)

    def _is_distant_building(self, way: osm.Way) -> bool:
        """Most ways of a large extract are; one corner settles it."""
        corner = way.nodes[0].location
        is_distant = corner.valid() and not self._surroundings.contains(corner.lon, corner.lat)
        return is_distant and "building" in way.tags

    def _positions(self, way: osm.Way) -> Nodes:
        return [
            (node.lon, node.lat)
            if node.location.valid()
            else (self._drafted_nodes.get(node.ref) if node.ref < 0 else None)
            for node in way.nodes
        ]

    @cached_property
    def _drafted_nodes(self) -> dict[int, LonLat]:
        """Editors give new nodes negative ids, which libosmium's index skips."""
        return {number: position for number, position in nodes_in(self._path) if number < 0}

    @cached_property
    def _mapped_area(self) -> Area:
        return declared_box(self._path) or _WORLD

    def _add_container(self, position: LonLat, found: Tags) -> None:
        if tags.is_container(found) and self._surroundings.contains(*position):
            self._found.containers.append(position)

    def _add_way(self, nodes: Nodes, found: Tags) -> None:
        for stretch in self._stretches(nodes):
            self._found.ways.append(Way(stretch, found))
            self._street_points += len(stretch)
        limits.check_count(self._street_points, limits.STREET_POINTS, "street points")
        self._found.incomplete += None in nodes and self._touches_area(nodes)

    def _add_open_space(self, lines: list[Nodes], found: Tags) -> None:
        """A square or platform that is mapped as a multipolygon."""
        for line in lines:
            self._add_way(line, {**found, "area": "yes"})
        if tags.is_square(found):
            self._add_square(lines, found)

    def _add_square(self, lines: list[Nodes], found: Tags) -> None:
        if all(node and self._surroundings.contains(*node) for line in lines for node in line):
            self._found.squares += [Footprint(polygon, found) for polygon in _polygons(lines)]

    def _add_road(self, nodes: Nodes, found: Tags, roadside: Roadside) -> None:
        for stretch in self._stretches(nodes):
            roadside.roads.append(Way(stretch, found))
            self._road_points += len(stretch)
            for end in (stretch[0], stretch[-1]):
                is_known = self._surroundings.contains(*end) and self._mapped_area.contains(*end)
                if not is_known or end not in (nodes[0], nodes[-1]):
                    roadside.exits.add(end)
        limits.check_count(self._road_points, limits.STREET_POINTS, "street points")

    def _stretches(self, nodes: Nodes) -> Iterator[tuple[LonLat, ...]]:
        """The parts near the area. A missing node breaks the way; it is not bridged."""
        steps = [
            (a, b) if a and b and self._surroundings.meets(a, b) else None
            for a, b in pairwise(nodes)
            if a is None or a != b
        ]
        for is_kept, stretch in groupby(steps, key=bool):
            if is_kept:
                run = [step for step in stretch if step]
                yield (run[0][0], *(end for _, end in run))

    def _add_surface(self, lines: list[Nodes], found: Tags) -> None:
        known = [node for line in lines for node in line if node]
        if not known:
            return
        lons, lats = [lon for lon, _ in known], [lat for _, lat in known]
        corners = (min(lons), min(lats)), (max(lons), max(lats))
        roadside = self._found.roadside if tags.is_building(found) else None
        if not (self._surroundings if roadside else self._area).meets(*corners):
            return
        polygons = _polygons(lines)
        if roadside:
            roadside.buildings += polygons
        if not self._area.meets(*corners):
            return
        if not tags.is_building(found):
            self._found.uninhabited_land += [Footprint(polygon, found) for polygon in polygons]
            return
        self._found.incomplete += any(None in line for line in lines)
        for polygon in polygons:
            if self._area.contains(*polygon.centroid.coords[0]):
                self._found.buildings.append(Footprint(polygon, found))
        limits.check_count(len(self._found.buildings), limits.BUILDINGS, "buildings")

    def _touches_area(self, nodes: Nodes) -> bool:
        return any(self._area.contains(*node) for node in nodes if node)


def _is_surface(found: Tags) -> bool:
    return tags.is_building(found) or tags.is_one_of(found, tags.UNINHABITED_LAND)


def _is_open_space(relation: Tags) -> bool:
    return tags.is_square(relation) or (tags.is_platform(relation) and tags.is_walkable(relation))


def _polygons(lines: list[Nodes]) -> list[shapely.Polygon]:
    """What the lines enclose, courtyards left open. A lone outline is closed over any gap."""
    known = [[node for node in line if node] for line in lines]
    shape: shapely.Geometry
    if len(known) == 1 and len(known[0]) >= 3:
        shape = shapely.make_valid(shapely.Polygon(known[0]), method="structure")
    else:
        linework = shapely.MultiLineString([line for line in known if len(line) > 1])
        shape = shapely.build_area(shapely.node(linework))
    return [p for p in shapely.get_parts(shape) if isinstance(p, shapely.Polygon) and p.area > 0]

"""Reads the ways, buildings and containers of an extract, cut to an area."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import groupby, pairwise
from pathlib import Path

import osmium
import shapely
from osmium import osm

from semiloc.osm import limits, tags, truck_tags
from semiloc.osm.area import Area, LonLat
from semiloc.osm.extract.osm_file import declared_box, nodes_in, open_extract
from semiloc.osm.features import Features, Footprint, Node, Roadside, Way
from semiloc.osm.options import Upload
from semiloc.osm.tags import Tags

_WORLD = Area(-180, -90, 180, 90)
_KEYS = (
    *("barrier", "entrance", "building", "highway", "railway", "public_transport"),
    *("addr:housenumber", "type"),
    *truck_tags.LIMIT_KEYS,
    *tags.UNINHABITED_LAND,
)
Nodes = Sequence[LonLat | None]  # None for a node that the extract lacks
Member = tuple[str, int]  # n, w or r, and the id


def read_features(extract: Upload, area: Area | None, buffer_m: float) -> Features:
    """Read the buildings centred in the area, and the ways and containers of its buffer too."""
    with open_extract(extract) as path:
        return _Reader(path, area or _WORLD, buffer_m).read()


class _Reader:
    """Reads nodes and relations first and ways second, so the file's order does not matter."""

    def __init__(self, path: Path, area: Area, buffer_m: float) -> None:
        self._path, self._area, self._surroundings = path, area, area.buffered(buffer_m)
        self._features = Features()
        self._relations: list[tuple[Tags, list[int]]] = []
        self._members: dict[int, Nodes] = {}
        self._surfaces: set[int] = set()
        self._street_relations: list[tuple[str, list[int], list[Member]]] = []  # name, ways, houses
        self._numbered: dict[Member, dict[str, str]] = {}  # tags with a number but no street
        self._way_names: dict[int, str] = {}
        self._street_points = self._road_points = 0

    def read(self) -> Features:
        index = osmium.index.create_map("flex_mem")
        locations = osmium.NodeLocationsForWays(index)
        locations.ignore_errors()
        first = osmium.FileProcessor(self._path, osm.NODE | osm.RELATION).with_filter(locations)
        keys = osmium.filter.KeyFilter(*_KEYS)
        for item in first.with_filter(keys):
            if isinstance(item, osm.Relation):
                self._read_relation(item)
            elif isinstance(item, osm.Node) and item.location.valid():
                self._read_node(item)
        for way in osmium.FileProcessor(self._path, osm.WAY).with_filter(locations):
            if isinstance(way, osm.Way):
                self._read_way(way)
        for relation_tags, members in self._relations:
            lines = [self._members[member] for member in members]
            if _is_surface(relation_tags):
                self._add_surface(lines, relation_tags)
            if _is_open_space(relation_tags):
                self._add_open_space(lines, relation_tags)
        for name, ways, houses in self._street_relations:
            name = name or next(filter(None, map(self._way_names.get, ways)), "")
            for house in filter(None, map(self._numbered.get, houses)):
                house["addr:street"] = name
        return self._features

    def _tags_of(self, item: osm.Node | osm.Way | osm.Relation) -> dict[str, str]:
        """Return the tags, to which a street's relation may later add the street."""
        its_tags = dict(item.tags)
        if "addr:housenumber" in its_tags and not tags.street_in_address(its_tags):
            self._numbered[item.type_str(), item.id] = its_tags
        return its_tags

    def _read_relation(self, relation: osm.Relation) -> None:
        its_tags = self._tags_of(relation)
        if its_tags.get("type") in ("associatedStreet", "street"):
            ways = [member.ref for member in relation.members if member.role == "street"]
            houses = [(member.type, member.ref) for member in relation.members]
            self._street_relations.append((tags.name_of(its_tags), ways, houses))
        is_wanted = _is_surface(its_tags) or _is_open_space(its_tags)
        if is_wanted and its_tags.get("type") == "multipolygon":
            members = [member.ref for member in relation.members if member.type == "w"]
            self._relations.append((its_tags, members))
            self._members.update(dict.fromkeys(members, (None,)))

    def _read_node(self, node: osm.Node) -> None:
        if not self._surroundings.contains(*(position := (node.lon, node.lat))):
            return
        its_tags = self._tags_of(node)
        self._add_container(position, its_tags)
        if tags.has_address(its_tags):
            self._features.addresses.append(Node(position, its_tags))
        if tags.door_rank(its_tags) is not None:
            self._features.doors.append(Node(position, its_tags))
        if tags.is_one_of(its_tags, tags.WHOLE_BUILDING_USES):
            self._features.other_uses.append(position)
        if "barrier" in its_tags and tags.stops_walkers(its_tags):
            self._features.gates.add(position)
        elif "barrier" in its_tags or "entrance" in its_tags:
            self._features.openings.append(position)
        if not its_tags.keys().isdisjoint(("barrier", *truck_tags.LIMIT_KEYS)):
            self._features.roadside.barriers.append(Node(position, its_tags))

    def _read_way(self, way: osm.Way) -> None:
        if way.id in self._members:
            self._members[way.id] = self._positions(way)
        if not len(way.nodes) or self._is_distant_building(way):
            return
        its_tags = self._tags_of(way)
        if self._street_relations and "highway" in its_tags:
            self._way_names[way.id] = tags.name_of(its_tags)
        if tags.is_walkable(its_tags):
            self._add_way(self._positions(way), its_tags)
        if tags.is_square(its_tags) and way.is_closed():
            self._add_square([self._positions(way)], its_tags)
        for lines, is_one in (
            (self._features.walls, its_tags.get("barrier") in tags.WALLS),
            (self._features.dividers, tags.detour_worth_m(its_tags)),
            (self._features.address_lines, "addr:interpolation" in its_tags),
        ):
            if is_one:
                lines += [Way(part, its_tags) for part in self._stretches(self._positions(way))]
        if truck_tags.is_roadway(its_tags):
            self._add_road(self._positions(way), its_tags, self._features.roadside)
        if _is_surface(its_tags) and way.id not in self._surfaces:  # merged extracts repeat ways
            self._surfaces.add(way.id)
            self._add_surface([self._positions(way)], its_tags)
        if tags.is_container(its_tags) and (known := [p for p in self._positions(way) if p]):
            self._add_container(known[0], its_tags)

    def _is_distant_building(self, way: osm.Way) -> bool:
        """Return whether it is a building far from the area, judged quickly by one corner."""
        corner = way.nodes[0].location
        is_distant = corner.valid() and not self._surroundings.contains(corner.lon, corner.lat)
        return is_distant and "building" in way.tags

    def _positions(self, way: osm.Way) -> Nodes:
        return [
            (node.lon, node.lat)
            if node.location.valid()
            else (self._new_nodes.get(node.ref) if node.ref < 0 else None)
            for node in way.nodes
        ]

    @cached_property
    def _new_nodes(self) -> dict[int, LonLat]:
        """Return the nodes that an editor gave negative ids, which libosmium's index skips."""
        return {number: position for number, position in nodes_in(self._path) if number < 0}

    @cached_property
    def _mapped_area(self) -> Area:
        return declared_box(self._path) or _WORLD

    def _add_container(self, position: LonLat, its_tags: Tags) -> None:
        if tags.is_container(its_tags) and self._surroundings.contains(*position):
            self._features.containers.append(Node(position, its_tags))

    def _add_way(self, nodes: Nodes, its_tags: Tags) -> None:
        for stretch in self._stretches(nodes):
            self._features.ways.append(Way(stretch, its_tags))
            self._street_points += len(stretch)
        limits.check_count(self._street_points, limits.STREET_POINTS, "street points")
        if None in nodes and any(self._area.contains(*node) for node in nodes if node):
            self._features.incomplete += 1

    def _add_open_space(self, lines: list[Nodes], its_tags: Tags) -> None:
        """Add a square or platform that is mapped as a multipolygon."""
        for line in lines:
            self._add_way(line, {**its_tags, "area": "yes"})
        if tags.is_square(its_tags):
            self._add_square(lines, its_tags)

    def _add_square(self, lines: list[Nodes], its_tags: Tags) -> None:
        if all(node and self._surroundings.contains(*node) for line in lines for node in line):
            self._features.squares += [Footprint(polygon, its_tags) for polygon in _polygons(lines)]

    def _add_road(self, nodes: Nodes, its_tags: Tags, roadside: Roadside) -> None:
        for stretch in self._stretches(nodes):
            roadside.roads.append(Way(stretch, its_tags))
            self._road_points += len(stretch)
            for end in (stretch[0], stretch[-1]):
                is_known = self._surroundings.contains(*end) and self._mapped_area.contains(*end)
                if not is_known or end not in (nodes[0], nodes[-1]):
                    roadside.exits.add(end)
        limits.check_count(self._road_points, limits.STREET_POINTS, "street points")

    def _stretches(self, nodes: Nodes) -> Iterator[tuple[LonLat, ...]]:
        """Yield the parts near the area. A missing node breaks the way; it is not bridged."""
        steps = ((a, b) for a, b in pairwise(nodes) if a is None or a != b)
        near = ((a, b) if a and b and self._surroundings.meets(a, b) else None for a, b in steps)
        for _, stretch in groupby(near, key=bool):
            if run := [step for step in stretch if step]:
                yield (run[0][0], *(end for _, end in run))

    def _add_surface(self, lines: list[Nodes], its_tags: Tags) -> None:
        known = [node for line in lines for node in line if node]
        if not known:
            return
        lons, lats = [lon for lon, _ in known], [lat for _, lat in known]
        corners = (min(lons), min(lats)), (max(lons), max(lats))
        is_building = tags.is_building(its_tags)
        if not (self._surroundings if is_building else self._area).meets(*corners):
            return
        polygons = _polygons(lines)
        if not is_building:
            self._features.uninhabited_land += [Footprint(each, its_tags) for each in polygons]
            return
        self._features.roadside.buildings += polygons
        if not self._area.meets(*corners):
            return
        footprints = [Footprint(polygon, its_tags) for polygon in polygons]
        self._features.incomplete += any(None in line for line in lines)
        buildings = self._features.buildings
        buildings += [f for f in footprints if self._area.contains(*f.outline.centroid.coords[0])]
        limits.check_count(len(buildings), limits.BUILDINGS, "buildings")


def _is_surface(its_tags: Tags) -> bool:
    return tags.is_building(its_tags) or tags.is_one_of(its_tags, tags.UNINHABITED_LAND)


def _is_open_space(relation: Tags) -> bool:
    return tags.is_square(relation) or (tags.is_platform(relation) and tags.is_walkable(relation))


def _polygons(lines: list[Nodes]) -> list[shapely.Polygon]:
    """Return what the lines enclose, without courtyards. A lone outline is closed over any gap."""
    known = [[node for node in line if node] for line in lines]
    shape: shapely.Geometry
    if len(known) == 1 and len(known[0]) >= 3:
        if (shape := shapely.Polygon(known[0])).is_valid and shape.area > 0:
            return [shape]  # most are, and mending is slow
        shape = shapely.make_valid(shape, method="structure")
    else:
        linework = shapely.MultiLineString([line for line in known if len(line) > 1])
        shape = shapely.build_area(shapely.node(linework))
    return [p for p in shapely.get_parts(shape) if isinstance(p, shapely.Polygon) and p.area > 0]

"""How many homes join the streets wrongly, by the nearest way and as imported."""

import tempfile
from collections import Counter, defaultdict
from itertools import pairwise
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np
import osmium
import shapely

from benchmarks.command import SHARED, run
from semiloc import Study, load_study
from semiloc.network.plane import LocalPlane

EXTRACTS = {
    "Krems": ["krems.osm.gz"],
    "Monaco": ["monaco-2023.osm.pbf"],
    "Monaco, an older map": ["monaco-old.osm.gz"],
    "Liechtenstein": ["liechtenstein.osm.pbf"],
}
BARRIERS = {
    "waterway": ("river", "canal"),
    "railway": ("rail", "light_rail", "narrow_gauge"),
    "barrier": ("wall", "retaining_wall", "city_wall"),
}
FAR_M = 100


def wrongly_joined() -> None:
    print("| area | rule | homes | across a barrier | with a mapped street | over 100 m from it |")
    print("|---|---|---|---|---|---|")
    totals = defaultdict[str, Counter[str]](Counter)
    for name, (extract, *flags) in EXTRACTS.items():
        with tempfile.TemporaryDirectory() as folder:
            run("import-osm", SHARED / "osm" / extract, *flags, "--out", folder)
            counts = count_wrong(load_study(folder), SHARED / "osm" / extract)
        for rule, count in counts.items():
            totals[rule].update(count)
            _print_row(name, rule, count)
    for rule, count in totals.items():
        _print_row("all", rule, count)


def _print_row(name: str, rule: str, count: Counter[str]) -> None:
    across, far = count["across"] / count["homes"], count["far"] / max(count["named"], 1)
    print(
        f"| {name} | {rule} | {count['homes']:,} | {across:.2%} | {count['named']:,} | {far:.2%} |"
    )


def count_wrong(study: Study, extract: Path) -> dict[str, Counter[str]]:
    """Count by door. The nearest way is taken from the building's centre, and pavements count."""
    plane, doors = LocalPlane(study.doors[0].lon, study.doors[0].lat), study.doors
    barriers, off_ground = [], set()
    for way in osmium.FileProcessor(extract).with_locations():
        if (
            isinstance(way, osmium.osm.Way)
            and len(way.nodes) > 1
            and all(node.location.valid() for node in way.nodes)
        ):
            points = [(node.lon, node.lat) for node in way.nodes]
            if (
                "bridge" in way.tags
                or "tunnel" in way.tags
                or way.tags.get("footway") == "crossing"
            ):
                off_ground |= set(pairwise(points))
            elif any(way.tags.get(key) in values for key, values in BARRIERS.items()):
                barriers.append(shapely.LineString(plane.to_metres(points)))
    steps = [(way.name, a[:2], b[:2]) for way in study.streets for a, b in pairwise(way.points)]
    lines: Any = shapely.linestrings(plane.to_metres([step[1:] for step in steps]))
    graph: nx.Graph[Any] = nx.Graph()
    nodes_of = defaultdict[str, set[Any]](set)
    for (name, a, b), line in zip(steps, lines, strict=True):
        graph.add_edge(a, b, weight=line.length)
        nodes_of[name] |= {a, b}
    outlines = [shapely.Polygon(plane.to_metres(b.rings[0])) for b in study.buildings]
    centres: Any = shapely.centroid([outlines[(door.building or 0) - 1] for door in doors])
    on_ground = lines[[step[1:] not in off_ground for step in steps]]
    ends = plane.to_metres([[(d.lon, d.lat), (d.street_lon, d.street_lat)] for d in doors])
    ways: dict[str, Any] = {
        "the nearest way": shapely.shortest_line(
            centres, on_ground[shapely.STRtree(on_ground).nearest(centres)]
        ),
        "as imported": shapely.linestrings(ends),
    }
    streets = [door.address.rpartition(" ")[0] for door in doors]
    near = {
        name: nx.multi_source_dijkstra_path_length(graph, nodes_of[name], FAR_M)
        for name in set(streets) & nodes_of.keys() - {""}
    }
    counts: dict[str, Counter[str]] = {}
    tree: Any = shapely.STRtree(lines)
    for rule, links in ways.items():
        across = set(shapely.STRtree(barriers).query(links, "crosses")[0])
        count = counts[rule] = Counter(homes=len(doors), across=len(across))
        joins: Any = shapely.get_point(links, 1)
        for street, join, at in zip(streets, joins, tree.nearest(joins), strict=True):
            if street in near:
                name, a, b = steps[at]
                along = lines[at].project(join)
                via = (
                    near[street].get(a, np.inf) + along,
                    near[street].get(b, np.inf) + lines[at].length - along,
                )
                count.update(named=1, far=int(name != street and min(via) > FAR_M))
    return counts

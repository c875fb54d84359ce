"""Walks by address, checked apart from the product, and the import of a large register."""

import csv
import json
import tempfile
import xml.etree.ElementTree as ET
from collections.abc import Sequence
from itertools import pairwise, product
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np
import shapely
from pyproj import Transformer

from benchmarks.command import SHARED, run, solve
from semiloc.core.arrays import Floats

WARMENHUIZEN = SHARED / "warmenhuizen"
BLOCKS, BLOCK_M, PER_SIDE = 50, 100, 5  # 50 by 50 blocks with 20 addresses each


def warmenhuizen() -> None:
    files = WARMENHUIZEN / "streets.osm", "--residents", WARMENHUIZEN / "addresses.csv"
    flags = "--inhabitants", "6000", "--site-source", "kerbs", "--max-walk", "275"
    print("| people use | sites of the cheapest plan | longest walk | beyond 275 m |")
    print("|---|---|---|---|")
    for rule in ("assigned", "nearest"):
        with tempfile.TemporaryDirectory() as folder:
            run("import-osm", *files, *flags, "--residents-go", rule, "--out", folder)
            plan = solve(folder, "--time-limit", "30")["plans"][0]
            with Path(folder, "sites.csv").open() as file:
                rows = [row for row in csv.DictReader(file) if row["id"] in plan["facilities"]]
        walks = walks_in_warmenhuizen([(float(row["lon"]), float(row["lat"])) for row in rows])
        print(f"| `{rule}` | {len(rows)} | {walks.max():.1f} m | {(walks > 275).sum()} |")


def walks_in_warmenhuizen(sites: list[tuple[float, float]]) -> Floats:
    """Return each address's metres to the nearest site, from the raw files and without semiloc.

    Addresses and sites both go in a straight line to the nearest point of a street.
    """
    to_metres = Transformer.from_crs(4326, 28992, always_xy=True).transform
    root: Any = ET.parse(WARMENHUIZEN / "streets.osm").getroot()
    xy: Any = {
        n.get("id"): to_metres(float(n.get("lon")), float(n.get("lat"))) for n in root.iter("node")
    }
    paths = ([xy[node.get("ref")] for node in way.iter("nd")] for way in root.iter("way"))
    steps = [step for path in paths for step in pairwise(path)]
    lines: Any = shapely.linestrings(np.array(steps, dtype=float))
    with (WARMENHUIZEN / "addresses.csv").open() as file:
        homes = [(float(row["lon"]), float(row["lat"])) for row in csv.DictReader(file)]
    points: Any = shapely.points([to_metres(*place) for place in (*sites, *homes)])
    nearest: Any = shapely.STRtree(lines).nearest(points)
    stops: Any = [[(0.0, a), (line.length, b)] for line, (a, b) in zip(lines, steps, strict=True)]
    graph: nx.Graph[Any] = nx.Graph()
    for number, (point, at) in enumerate(zip(points, nearest, strict=True)):
        stops[at].append((lines[at].project(point), ("street", number)))
        graph.add_edge(("street", number), number, weight=lines[at].distance(point))
    for first, last, *between in stops:
        for (start, a), (end, b) in pairwise([first, *sorted(between), last]):
            graph.add_edge(a, b, weight=max(end - start, 0))
    metres = nx.multi_source_dijkstra_path_length(graph, set(range(len(sites))))
    return np.array([metres.get(number, np.inf) for number in range(len(sites), len(points))])


def large_register() -> None:
    """Import an invented grid town of 25 km², with and without a house for each two addresses."""
    print(
        "| buildings | addresses | sectors × sites | import | peak memory | preview | its memory |"
    )
    print("|---|---|---|---|---|---|---|")
    for has_buildings in (False, True):
        with tempfile.TemporaryDirectory() as folder:
            town, register, study = (Path(folder, n) for n in ("town.osm", "register.csv", "out"))
            _write_grid_town(town, register, has_buildings)
            flags = "--inhabitants", "100000", "--site-source", "kerbs"
            imported = run("import-osm", town, "--residents", register, *flags, "--out", study)
            doors, sectors, sites = (
                len((study / f"{table}.csv").read_bytes().splitlines()) - 1
                for table in ("doors", "sectors", "sites")
            )
            preview = run("solve", study, "--preview", "--json")
        print(
            f"| {doors // 2 * has_buildings:,} | {doors:,} | {sectors:,} × {sites:,} "
            f"| {imported.seconds:.0f} s | {imported.megabytes:.0f} MB "
            f"| {json.loads(preview.output)['seconds']:.0f} s | {preview.megabytes:.0f} MB |",
            flush=True,
        )


def _write_grid_town(town: Path, register: Path, has_buildings: bool) -> None:
    nodes: dict[tuple[float, float], int] = {}
    ways, rows = list[str](), ["street,number,postcode,owner,lat,lon"]

    def degrees(x: float, y: float) -> tuple[str, str]:
        return f"{52 + y / 111_270:.7f}", f"{5 + x / 68_680:.7f}"

    def way(corners: Sequence[tuple[float, float]], **tags: str) -> None:
        refs = "".join(f'<nd ref="{nodes.setdefault(c, len(nodes) + 1)}"/>' for c in corners)
        pairs = "".join(f'<tag k="{key}" v="{value}"/>' for key, value in tags.items())
        ways.append(f'<way id="{len(ways) + 1}">{refs}{pairs}</way>')

    crossings = range(0, BLOCKS * BLOCK_M + 1, BLOCK_M)
    for number, at in enumerate(crossings):
        way([(x, at) for x in crossings], highway="residential", name=f"Row {number} Road")
        way([(at, y) for y in crossings], highway="residential", name=f"Cross {number} Road")
    rng = np.random.default_rng(1)
    for street, block, side, house in product(
        range(BLOCKS), range(BLOCKS), (0, 1), range(PER_SIDE)
    ):
        x, y = block * BLOCK_M + 18 + 16 * house, (street + side) * BLOCK_M + (14, -14)[side]
        if has_buildings:
            corners = [(x - 6, y - 5), (x + 6, y - 5), (x + 6, y + 5), (x - 6, y + 5)]
            way([*corners, corners[0]], building="house")
        for half in (0, 1):
            number = 4 * (block * PER_SIDE + house) + 2 * half + side + 1
            lat, lon = degrees(x + (-3, 3)[half], y + rng.uniform(-2, 2))
            rows.append(f"Row {street + side} Road,{number},{1000 + street},Nobody,{lat},{lon}")
    points: Any = (
        '<node id="{}" lat="{}" lon="{}"/>'.format(n, *degrees(*c)) for c, n in nodes.items()
    )
    town.write_text("\n".join(['<osm version="0.6">', *points, *ways, "</osm>"]))
    register.write_text("\n".join(rows))

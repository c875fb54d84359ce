"""Kerb sites in real towns, measured against the raw extract without the importer's own reader."""

from collections import Counter
from itertools import pairwise

import numpy as np
import osmium
import pytest
import shapely
from pyproj import Transformer
from scipy.spatial import KDTree

from semiloc.osm.area import Area
from semiloc.osm.importer import import_osm
from semiloc.osm.options import ImportOptions
from semiloc.work.chunks import MAX_BYTES, pack_work
from semiloc.work.state import Work
from tests.support import SHARED, matrices_of, needs_shared

pytestmark = needs_shared

STREETS = {"primary", "secondary", "tertiary", "unclassified", "residential", "living_street"}
TOWNS = {
    "monaco": ("monaco-2023.osm.pbf", None),
    "krems": ("krems.osm.gz", None),
    "schaan": ("liechtenstein.osm.pbf", Area(9.495, 47.158, 9.52, 47.176)),
}


class Town:
    def __init__(self, name, area):
        path = SHARED / "osm" / name
        self.study = import_osm((name, path.read_bytes()), ImportOptions(area, site_source="kerbs"))
        first = self.study.sites[0]
        local = f"+proj=aeqd +lon_0={first.lon} +lat_0={first.lat} +datum=WGS84"
        self._project = Transformer.from_crs(4326, local, always_xy=True).transform
        self.kerbs = self.metres([(s.lon, s.lat) for s in self.study.sites if s.id[0] == "K"])
        self.ways = []
        items = osmium.FileProcessor(path).with_locations()
        for way in items.with_filter(osmium.filter.KeyFilter("highway", "building")):
            if way.is_way() and len(way.nodes) > 1 and all(n.location.valid() for n in way.nodes):
                self.ways.append((dict(way.tags), self.metres([(n.lon, n.lat) for n in way.nodes])))

    def metres(self, positions):
        return np.column_stack(self._project(*np.transpose(positions)))

    def lines(self, wanted):
        return [line for tags, line in self.ways if wanted(tags)]

    def gaps_to(self, shapes):
        kerbs, tree = shapely.points(self.kerbs), shapely.STRtree(list(shapes))
        return tree.query_nearest(kerbs, return_distance=True, all_matches=False)[1]


@pytest.fixture(scope="module", params=TOWNS)
def town(request):
    return Town(*TOWNS[request.param])


def is_public_road(tags):
    is_lane = tags.get("highway") == "service" and tags.get("service", "alley") == "alley"
    is_open_zone = tags.get("highway") in ("pedestrian", "track") and "motor_vehicle" in tags
    return (
        (tags.get("highway") in STREETS | {"road"} or is_lane or is_open_zone)
        and "private" not in (tags.get("access"), tags.get("motor_vehicle"))
        and tags.get("hgv") != "no"
        and not is_off_ground(tags)
    )


def is_off_ground(tags):
    return "highway" in tags and {tags.get("bridge", "no"), tags.get("tunnel", "no")} != {"no"}


def test_every_kerb_lies_beside_a_public_road_and_off_bridges_and_tunnels(town):
    assert len(town.kerbs) > 500
    assert town.gaps_to(map(shapely.LineString, town.lines(is_public_road))).max() < 9
    assert np.median(town.gaps_to(map(shapely.LineString, town.lines(is_public_road)))) > 3
    assert town.gaps_to(map(shapely.LineString, town.lines(is_off_ground))).min() > 2


def test_no_new_site_is_on_an_expressway_a_ramp_or_a_roundabout(town):
    def is_forbidden(tags):
        is_fast = tags.get("highway", "").endswith(("motorway", "trunk", "_link"))
        return is_fast or tags.get("junction") == "roundabout"

    sites = shapely.points(
        town.metres([(s.lon, s.lat) for s in town.study.sites if s.id[0] != "M"])
    )
    forbidden = shapely.MultiLineString(town.lines(is_forbidden))
    assert shapely.distance(sites, forbidden).min() > 4


def test_every_kerb_is_clear_of_all_buildings(town):
    outlines = town.lines(lambda tags: "building" in tags and tags.get("location") != "underground")
    assert town.gaps_to(shapely.Polygon(line) for line in outlines if len(line) > 3).min() >= 3


def test_no_kerb_lies_on_a_junction(town):
    streets = town.lines(lambda tags: tags.get("highway") in STREETS and "area" not in tags)
    steps = {frozenset(step) for line in streets for step in pairwise(map(tuple, line))}
    arms = Counter(end for step in steps for end in step)
    assert town.gaps_to(shapely.Point(end) for end in arms if arms[end] > 2).min() >= 10


def test_kerbs_are_about_30_m_apart(town):
    to_neighbour = KDTree(town.kerbs).query(town.kerbs, 2)[0][:, 1]
    assert to_neighbour.min() > 14.9
    assert 20 < np.median(to_neighbour) < 32


def test_few_sites_are_on_footways(town):
    assert sum(site.id[0] == "F" for site in town.study.sites) < 0.02 * len(town.study.sites)


def test_there_is_room_for_everybody_within_reach(town):
    study = town.study
    each = max(
        min(item.capacity[kind] // rate for kind, rate in study.waste_rates.items())
        for item in study.arrangements
    )
    room = np.array([each * site.max_facilities for site in study.sites])
    for sector, walks in zip(study.sectors, matrices_of(study).walk_m, strict=True):
        walks = np.where(room >= sector.inhabitants, walks, np.inf)
        assert walks.min() <= (sector.exception_walk or study.scenario.max_walk)
        room[walks.argmin()] -= sector.inhabitants


def test_a_browser_keeps_the_town_with_room_to_spare(town):
    assert (
        sum(len(parcel.text) for parcel in pack_work(Work.on(town.study)).values()) < MAX_BYTES / 10
    )

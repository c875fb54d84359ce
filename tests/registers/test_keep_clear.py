"""Where no container may stand: the map's own rules, the town's layers, and who is left without."""

import json

import numpy as np
import pytest
import shapely

from semiloc import load_study, solve
from semiloc.cli import commands
from semiloc.core.errors import InputError
from semiloc.files.formats.archives import pack
from semiloc.files.tables.keep_clear import KeepClear, read_keep_clear
from semiloc.osm.importer import import_osm
from semiloc.osm.options import ImportOptions
from semiloc.osm.truck_tags import Truck
from tests.files import gis
from tests.osm.maps import PLANE, Map, at, drawn, geotiff, points, village

TREE, CABLE = shapely.Point(at(15, -3)), shapely.LineString([at(60, -3), at(140, -3)])
MARKET = shapely.box(*at(180, -20), *at(260, 20))
SHAPES = {"trees": TREE, "cables": CABLE, "market": MARKET}
LAYERS = {name: ([shape], {"id": [1]}) for name, shape in SHAPES.items()}
FORMATS = {
    "a.gpkg": lambda: gis.geopackage("EPSG:3763", **LAYERS),
    "a.kml": lambda: gis.kml(**LAYERS),
    "a.zip": lambda: pack(
        {
            part: content
            for name, shape in SHAPES.items()
            for part, content in gis.shapefile(name, [shape], "EPSG:32629", id=[1]).items()
        }
    ),
    "a.csv": lambda: "\n".join(["id;shape", *(f"1;{s.wkt}" for s in SHAPES.values())]).encode(),
    "a.geojson": lambda: json.dumps(
        {
            "type": "FeatureCollection",
            "features": [
                {"type": "Feature", "geometry": s.__geo_interface__} for s in SHAPES.values()
            ],
        }
    ).encode(),
}


def imported(town, sites=None, heights=(), **options):
    options = ImportOptions(**{"site_source": "kerbs", **options})
    return import_osm(town.upload(), options, sites=sites, heights=heights)


def xs(study):
    return sorted(x for x, _ in drawn([(site.lon, site.lat) for site in study.sites]))


def rules(study):
    return {place.rule for place in study.left_out}


def gap_m(study, shape):
    sites = shapely.points(PLANE.to_metres([(site.lon, site.lat) for site in study.sites]))
    return shapely.distance(sites, shapely.transform(shape, PLANE.to_metres)).min()


def street_with(**tags):
    town = Map()
    for start, end, own in [(0, 200, {}), (200, 300, tags), (300, 400, {})]:
        town.street((start, 0), (end, 0), **own)
    for x in range(10, 400, 20):
        town.house(x, 12)
    return town


@pytest.mark.parametrize("source", ["kerbs", "both"])
@pytest.mark.parametrize(
    ("tags", "rule"),
    [
        ({"highway": "trunk"}, "expressway"),
        ({"highway": "primary_link"}, "expressway"),
        ({"highway": "primary", "maxspeed": 100}, "expressway"),
        ({"bridge": "viaduct"}, "bridge"),
        ({"tunnel": "yes"}, "tunnel"),
        ({"junction": "roundabout"}, "roundabout"),
        ({"maxheight": 2.8}, "truck size"),
    ],
)
def test_no_site_stands_there_even_where_homes_then_have_none(source, tags, rule):
    study = imported(street_with(**tags), site_source=source, max_walk=40)
    assert not [x for x in xs(study) if 200 <= x <= 300]
    assert rule in rules(study)
    assert solve(study, preview=True).plans


def test_a_limit_keeps_sites_off_the_streets_behind_it_too():
    town = street_with(maxweight=26)
    assert max(xs(imported(town))) > 380
    assert max(xs(imported(town, truck=Truck(3, 4, 32)))) < 200


def test_the_slope_and_the_distance_from_junctions_are_settings():
    hill = [geotiff(lambda x, y: 100 + 0.12 * np.clip(x - 150, 0, None))]
    steep = imported(village(300), heights=hill)
    assert max(xs(steep)) < 165
    assert rules(steep) == {"slope"}
    assert max(xs(imported(village(300), heights=hill, max_slope=15))) == 285
    town = Map()
    town.street((0, 0), (150, 0), (300, 0))
    town.street((150, 0), (150, -9))
    town.house(150, 14)
    assert min(abs(x - 150) for x in xs(imported(town, junction_m=25))) > 25


@pytest.mark.parametrize("name", FORMATS)
def test_every_shape_of_every_layer_is_read(name):
    layer = read_keep_clear(name, FORMATS[name](), near=at(0, 0))
    assert len(layer.shapes) == 3
    for shape in SHAPES.values():
        assert shapely.hausdorff_distance(layer.shapes, shape).min() < 1e-6


@pytest.mark.parametrize("source", ["kerbs", "both"])
def test_sites_keep_their_distance_and_change_sides_for_it(source):
    layer = KeepClear("own.gpkg", tuple(SHAPES.values()), buffer_m=3)
    study = imported(village(300), keep_clear=(layer,), site_source=source)
    assert min(gap_m(study, shape) for shape in layer.shapes) >= 3
    assert {(p.rule, p.layer) for p in study.left_out} == {("keep clear", "own.gpkg")}
    if source == "kerbs":
        assert [105, 3.5] in drawn([(site.lon, site.lat) for site in study.sites])


def test_a_listed_site_in_a_layer_is_left_out_and_named():
    listed = points(("Market", 200, 0), ("Free", 100, 0))
    study = imported(village(300), listed, keep_clear=(KeepClear("m", (MARKET,)),))
    assert {"Market", "Free"} & study.ids["site"] == {"Free"}
    assert any("among them: Market" in note for note in study.notes)


def test_homes_left_without_a_site_are_named_with_the_rule_and_become_exceptions():
    town = village(60)
    town.street((60, 0), (600, 0), name="Far Lane")
    town.house(590, 12, addr__street="Far Lane", addr__housenumber=9)
    layer = KeepClear("cables.csv", (shapely.box(*at(100, -30), *at(700, 30)),))
    study = imported(town, keep_clear=(layer,))
    (note,) = (note for note in study.notes if "Far Lane 9" in note)
    assert "Exceptions" in note and "cables.csv" in note
    assert [s.exception_walk for s in study.sectors if s.exception_walk] == [510]
    assert solve(study, preview=True).plans
    strict = imported(town, keep_clear=(layer,), add_missing_sites=False)
    assert any("Far Lane 9" in note and "cables.csv" in note for note in strict.notes)
    assert not any(sector.exception_walk for sector in strict.sectors)
    everywhere = KeepClear("all.csv", (shapely.box(*at(-50, -30), *at(700, 30)),))
    with pytest.raises(InputError, match=r"Far Lane 9.*all\.csv"):
        imported(town, keep_clear=(everywhere,))


def test_the_flags(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "town.osm").write_bytes(village(300).upload()[1])
    for name, shape in SHAPES.items():
        (tmp_path / f"{name}.csv").write_text(f'geometry\n"{shape.wkt}"')
    (tmp_path / "today.csv").write_text("id,lon,lat\nOld,{},{}".format(*at(200, 3)))
    command = [
        "import-osm",
        "town.osm",
        "--site-source",
        "kerbs",
        "--out",
        "out",
        "--keep-clear",
        "trees.csv",
    ]
    flags = ["--keep-clear", "cables.csv", "--buffer", "trees.csv:20", "--buffer", "8"]
    assert commands.main([*command, *flags]) == 0
    study = load_study("out")
    assert (gap_m(study, TREE) // 20, gap_m(study, CABLE) // 8) == (1, 1)
    assert commands.main([*command, "--keep-clear", "market.csv", "--today", "today.csv"]) == 0
    assert {site.id: site.max_facilities for site in load_study("out").sites}["Old"] == 0
    for flag, cause in [("tree.csv:2", "fits no file"), ("far", "needs"), ("-1", "between 0 and")]:
        assert commands.main([*command, "--buffer", flag]) == 2
        assert cause in capsys.readouterr().err

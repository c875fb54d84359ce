import bz2
import gzip

import osmium
import pytest
import shapely

from semiloc.core.errors import InputError
from semiloc.osm import limits
from semiloc.osm.extract.osm_file import extent_of
from semiloc.osm.extract.reader import read_features
from tests.osm.maps import PLANE, Map, area, at, drawn, square, village


def read(town, box=None, buffer_m=250):
    return read_features(town.upload(), box, buffer_m)


def square_metres(footprint):
    return shapely.transform(footprint.outline, PLANE.to_metres).area


def test_every_format_reads_the_same(tmp_path):
    name, xml = village().upload()
    with osmium.SimpleWriter(tmp_path / "town.osm.pbf") as writer:
        for item in osmium.FileProcessor(osmium.io.FileBuffer(xml, "osm")):
            writer.add(item)
    expected = read(village())
    assert (len(expected.ways), len(expected.buildings)) == (1, 30)
    for content in [
        gzip.compress(xml),
        bz2.compress(xml),
        (tmp_path / "town.osm.pbf").read_bytes(),
    ]:
        assert read_features((name, content), None, 250) == expected


def test_unsorted_files_and_an_editors_negative_ids_read_the_same():
    assert read_features(village().upload(ways_first=True), None, 250) == read(village())
    assert read(village(sign=-1)) == read(village())


def test_streets_survive_in_the_buffer_but_buildings_do_not():
    town = Map()
    town.street(*((x, 0) for x in range(0, 1100, 100)))
    town.street((-2000, 20), (2000, 20))
    town.house(50, 10)
    town.house(150, 10)
    found = read(town, area(0, -50, 100, 50), buffer_m=150)
    assert drawn(found.ways[0].points) == [[0, 0], [100, 0], [200, 0], [300, 0]]
    assert len(found.ways) == 2
    assert len(found.buildings) == 1


def test_a_missing_node_breaks_a_way_but_not_a_building():
    town = Map()
    town.street((0, 0), (10, 0), None, (30, 0), (40, 0), None)
    town.way((0, 10), (10, 10), None, (10, 20), (0, 20), (0, 10), building="yes")
    town.way((50, 10), None, None, (50, 10), building="yes")
    found = read(town)
    assert [drawn(way.points) for way in found.ways] == [[[0, 0], [10, 0]], [[30, 0], [40, 0]]]
    assert [round(square_metres(building)) for building in found.buildings] == [100]
    assert found.incomplete == 3


def test_multipolygons_keep_their_courtyards_and_wings():
    town = Map()
    outer = square(0, 0, 30)
    rings = [outer[:3], outer[2:], square(0, 0, 10), square(60, 0, 10)]
    town.multipolygon(*(town.way(*ring) for ring in rings), 777, building="apartments")
    sizes = sorted(square_metres(building) for building in read(town).buildings)
    assert sizes == pytest.approx([100, 800], abs=1)


def test_containers_are_found_but_not_recycling_centres():
    town = Map()
    town.node(0, 0, amenity="recycling", recycling_type="container")
    town.node(10, 0, amenity="recycling", recycling_type="centre")
    town.node(20, 0, amenity="bench")
    town.way(*square(31, 1, 2), amenity="waste_disposal")
    assert drawn([node.position for node in read(town).containers]) == [[0, 0], [30, 0]]


def test_the_extent_ignores_stray_nodes():
    town = village()
    town.node(90_000, 0)
    extent = extent_of(town.upload())
    assert extent.contains(*at(600, 0))
    assert not extent.contains(*at(610, 0))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "is empty"),
        (b"id,lon,lat", "not an OpenStreetMap extract"),
        (village().upload()[1][:-200], "damaged"),
        (gzip.compress(village().upload()[1])[:-50], "damaged"),
        (b"BZh9 nonsense", "damaged"),
        (b"\0\0\0\x0d\n\tOSMHeader\x18\x7f", "damaged"),
        (b'<osm version="0.6"><node id="1" lat="north" lon="1"/></osm>', "damaged"),
    ],
    ids=["empty", "csv", "cut-xml", "cut-gzip", "bzip2", "pbf", "coordinate"],
)
def test_bad_files_are_named_with_the_cause(content, cause):
    with pytest.raises(InputError, match=f"town.osm: .*{cause}"):
        read_features(("town.osm", content), None, 250)


@pytest.mark.parametrize(
    ("limit", "cause"),
    [
        ("FILE_BYTES", "the limit is"),
        ("UNPACKED_BYTES", "unpacks to more"),
        ("BUILDINGS", "more buildings"),
        ("STREET_POINTS", "more street points"),
    ],
)
def test_too_much_is_refused(monkeypatch, limit, cause):
    monkeypatch.setattr(limits, limit, 1)
    with pytest.raises(InputError, match=cause):
        read_features(("town.osm.gz", gzip.compress(village().upload()[1])), None, 250)

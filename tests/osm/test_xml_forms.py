import gzip
import re
from xml.etree import ElementTree

import pytest

from semiloc.core.errors import InputError
from semiloc.files.formats.archives import pack
from semiloc.osm.extract.osm_file import street_sketch
from semiloc.osm.extract.reader import read_features
from tests.osm.maps import drawn, square, village


def town():
    found = village(100)
    found.multipolygon(found.way(*square(50, -30, 20)), building="apartments")
    return found.upload()[1]


def read(content):
    return read_features(("town.osm", content), None, 0)


def out_geom(content):
    """Positions stand in the ways and members, and untagged nodes and ways are left out."""
    root = ElementTree.fromstring(content)
    nodes = {node.get("id"): node for node in root.iter("node")}
    for way in root.findall("way"):
        for corner in way.iter("nd"):
            corner.attrib |= {key: nodes[corner.get("ref")].get(key) for key in ("lat", "lon")}
        for member in root.iterfind(f"relation/member[@ref='{way.get('id')}']"):
            for corner in way.iter("nd"):
                ElementTree.SubElement(member, "nd", lat=corner.get("lat"), lon=corner.get("lon"))
            root.remove(way)
        ElementTree.SubElement(way, "bounds", minlat="0", minlon="0", maxlat="1", maxlon="1")
    for node in nodes.values():
        root.remove(node)
    return ElementTree.tostring(root)


@pytest.mark.parametrize(
    "form",
    [
        out_geom,
        lambda content: gzip.compress(out_geom(content)),
        lambda content: pack({"export/map.osm": content}),
        lambda content: content.decode().encode("utf-16"),
        lambda content: content.replace(b'<osm version="0.6"', b'<osm version="1"').replace(
            b"<node ", b'<node timestamp="2017-01-01 00:00:00" uid="1.0" '
        ),
        lambda content: re.sub(rb'<way id="2">.*', rb"\g<0>\g<0>", content),
    ],
    ids=["out geom", "gzipped", "zipped", "UTF-16", "old OSMnx", "a way twice"],
)
def test_other_forms_give_the_same_map(form):
    assert read(form(town())) == read(town())


@pytest.mark.parametrize("mark", [b"action='delete'", b'visible="false"'])
def test_deleted_objects_do_not_count(mark):
    content = re.sub(rb'<(way id="2"|relation)', rb"<\1 " + mark, town())
    assert (len(read(content).buildings), len(read(town()).buildings)) == (4, 6)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (
            town().replace(b"</osm>", b"<remark> runtime error: Query timed out </remark></osm>"),
            "is incomplete, as the server gave up on it .*Query timed out",
        ),
        (out_geom(town())[:-30], "damaged or incomplete"),
        (b'{"version": 0.6, "elements": []}', "is Overpass JSON"),
        (b'<?xml version="1.0"?><osmChange version="0.6">', "an OpenStreetMap change file"),
        (b"<!DOCTYPE html><html>", "a web page"),
        (b'<!DOCTYPE osm [<!ENTITY a "b">]><osm version="1"/>', "declares a DOCTYPE"),
    ],
    ids=range(6),
)
def test_what_is_no_whole_extract_is_named(content, cause):
    with pytest.raises(InputError, match=cause):
        read(content)


def test_the_sketch_has_the_streets_alone():
    assert [drawn(line.coords) for line in street_sketch(("a", town()))] == [[[0, 0], [100, 0]]]

"""Lists, streets and buildings in every format that is read, and the names of the others."""

import gzip
import json
import sqlite3
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest
import shapely
from shapely import LineString, MultiPoint, Point, box

from semiloc.core.errors import InputError
from semiloc.core.messages import Message
from semiloc.files import limits
from semiloc.files.findings import AmbiguousInput, Answers
from semiloc.files.formats.archives import pack, zip_shapefiles
from semiloc.files.formats.isolated import read_isolated
from semiloc.files.formats.workbook import write_sheets
from semiloc.files.study.reader import load_study, read_study_files
from semiloc.files.study.template import template_study
from semiloc.files.study.writer import study_sheets
from semiloc.files.tables.points import read_points
from tests.files import gis
from tests.files.samples import files_of
from tests.support import lane

NEAR = (7.6, 51.95)
SPOTS, IDS = [Point(7.601, 51.95), Point(7.603, 51.951)], ["007", "Straße"]
ROWS = [["Sites, 2024"], [], ["id", "lon", "lat"], ["007", 7.601, 51.95], ["Straße", 7.603, 51.951]]
RECORDS = [{"id": n, "where": {"lng": x, "lat": y}} for n, x, y in ROWS[3:]]
PLACES = [(name, pytest.approx(x, abs=1e-7), pytest.approx(y, abs=1e-7)) for name, x, y in ROWS[3:]]
TRACT = box(7.6, 51.95, 7.61, 51.96)


def places(content, name="list", **answers):
    found = read_points(name, content, near=NEAR, answers=Answers(**answers))
    return [(point.id, point.lon, point.lat) for point in found.points]


def question(content, **options):
    with pytest.raises(AmbiguousInput) as caught:
        read_points("list", content, near=NEAR, **options)
    return caught.value.questions[0]


def sites(crs="EPSG:25832", **options):
    return gis.shapefile("sites", SPOTS, crs, id=IDS, **options)


def without(files, *suffixes):
    return {name: content for name, content in files.items() if not name.endswith(suffixes)}


def column_of(texts):
    return "\n".join(["id;shape", *(f"{n};{t}" for n, t in zip(IDS, texts, strict=True))]).encode()


def arcgis(geometries, wkid, **attributes):
    features = [
        {"attributes": {key: values[row] for key, values in attributes.items()}, "geometry": shape}
        for row, shape in enumerate(geometries)
    ]
    return json.dumps({"spatialReference": {"wkid": wkid}, "features": features}).encode()


LISTS = {
    "Shapefile": lambda: pack({f"gis/{name.upper()}": c for name, c in sites().items()}),
    "Shapefile in parts": lambda: zip_shapefiles(sites())["sites.shp"],
    "Shapefile in ED50": lambda: pack(sites("EPSG:4230")),
    "UTF-8 without .cpg or .shx": lambda: pack(without(sites(), ".cpg", ".shx")),
    "Windows text without .cpg": lambda: pack(without(sites(encoding="cp1252"), ".cpg")),
    "GeoPackage": lambda: gis.geopackage("EPSG:31467", sites=(SPOTS, {"id": IDS})),
    "KML": lambda: gis.kml(sites=(SPOTS, {"name": IDS})),
    "KMZ": lambda: pack({"doc.kml": gis.kml(sites=(SPOTS, {"name": IDS})), "files/pin.png": b""}),
    "ArcGIS JSON": lambda: arcgis(
        [{"x": p.x, "y": p.y} for p in gis.projected(SPOTS, "EPSG:3857")], 102100, ID=IDS
    ),
    "JSON array": lambda: json.dumps(RECORDS).encode(),
    "JSON under a key": lambda: json.dumps({"result": {"count": 2, "records": RECORDS}}).encode(),
    "JSON lines": lambda: "\n".join(map(json.dumps, RECORDS)).encode(),
    "JSON rows": lambda: json.dumps(ROWS[2:]).encode(),
    "ods": lambda: gis.ods(Cover=[["Read me"]], Data=ROWS),
    "xls": lambda: gis.xls(Cover=[["Read me"]], Data=ROWS),
    "zipped workbook": lambda: pack({"readme.txt": b"Hi", "a.xlsx": write_sheets({"A": ROWS})}),
    "gzipped CSV": lambda: gzip.compress(column_of(p.wkt for p in SPOTS)),
    "WKT ZM": lambda: column_of(f"point zm ({p.x} {p.y} 60 0)" for p in SPOTS),
    "WKT polygons": lambda: column_of(p.buffer(1e-4, cap_style="square").wkt for p in SPOTS),
    "EWKT": lambda: column_of(f'"SRID=25832;{p.wkt}"' for p in gis.projected(SPOTS, 25832)),
    "WKT with hard spaces": lambda: column_of(f"POINT\xa0Z\xa0({p.x}\xa0{p.y} 0)" for p in SPOTS),
    "WKB": lambda: column_of(p.wkb_hex for p in SPOTS),
    "GeoJSON cells": lambda: column_of(map(shapely.to_geojson, SPOTS)),
}


@pytest.mark.parametrize("form", LISTS)
def test_a_list_reads_the_same_in_every_format(form):
    assert places(LISTS[form]()) == PLACES


def test_a_shapefile_without_its_prj_asks_for_the_system():
    content = pack(without(sites(), ".prj"))
    assert "EPSG:25832" in question(content).choices
    assert places(content, crs="EPSG:25832") == PLACES
    assert places(pack(sites()), crs="EPSG:3035") == PLACES


def test_a_shapefile_in_a_doubtful_code_page_asks_for_it():
    files = gis.shapefile("a", SPOTS, encoding="cp1250", id=["Łódź", "Kraków"])
    assert places(pack(files))[0][0] == "Łódź"
    assert question(pack(without(files, ".cpg"))).topic == "encoding"
    assert places(pack(without(files, ".cpg")), encoding="cp1250")[0][0] == "Łódź"


def test_shortened_headings_of_a_shapefile_are_known():
    files = gis.shapefile("a", SPOTS, max_facili=[1, 2], inhabitant=[5.0, float("nan")])
    assert [p.max_facilities for p in read_points("a", pack(files)).points] == [1, 2]
    counted = read_points("a", pack(files), kind="inhabitants").points
    assert [point.inhabitants for point in counted] == [5, None]


def test_layers_are_chosen_by_their_kind_or_asked_for():
    road = [LineString([(7.6, 51.95), (7.61, 51.95)])], {}
    content = gis.geopackage(roads=road, now=(SPOTS, {"id": IDS}))
    assert read_points("a", content).notes == ("a: now is read, and not roads",)
    content = gis.geopackage(roads=road, now=(SPOTS[:1], {}), planned=(SPOTS, {"id": IDS}))
    assert list(question(content).choices) == ["now", "planned", "roads"]
    assert places(content, layer="planned") == PLACES
    content = pack(sites() | gis.shapefile("old", SPOTS[:1]) | gis.shapefile("roads", road[0]))
    assert (question(content).topic, places(content, layer="sites")) == ("layer", PLACES)
    content = pack({"a.csv": b"x", "b.json": json.dumps(RECORDS).encode()})
    assert (question(content).topic, places(content, member="b.json")) == ("member", PLACES)


def test_all_folders_of_places_in_a_kml_file_are_read():
    content = gis.kml(
        north=(SPOTS[:1], {"name": IDS[:1]}),
        south=(SPOTS[1:], {"name": IDS[1:]}),
        border=([TRACT], {"name": ["Town"], "people": [30]}),
    )
    assert (places(content), places(content, layer="south")) == (PLACES, PLACES[1:])
    assert "folders read: north, south; not read: border" in read_points("a", content).notes[0]
    (tract,) = read_points("a", content, kind="inhabitants").points
    assert (tract.inhabitants, tract.outline.equals(TRACT)) == (30, True)


def test_several_points_in_a_row_share_its_people():
    content = f'people,wkt\n9,"{MultiPoint(SPOTS).wkt}"'.encode()
    found = read_points("a", content, kind="inhabitants").points
    assert [(point.lon, point.inhabitants) for point in found] == [(7.601, 4.5), (7.603, 4.5)]


@pytest.mark.parametrize(
    "content",
    [
        lambda: f'x,y,pop,wkt\n7.605,51.955,8,"{shapely.segmentize(TRACT, 4e-6).wkt}"'.encode(),
        lambda: arcgis([{"rings": [list(TRACT.exterior.coords)[::-1]]}], 4326, POP2021=[8]),
        lambda: pack(gis.shapefile("a", [TRACT], "EPSG:3035", Einwohner=[8])),
    ],
    ids=["long WKT beside its centre", "ArcGIS JSON", "Shapefile"],
)
def test_a_census_area_keeps_its_outline(content):
    (tract,) = read_points("a", content(), kind="inhabitants").points
    assert (tract.inhabitants, tract.outline.hausdorff_distance(TRACT) < 1e-7) == (8, True)


@pytest.mark.parametrize("code", ["CRS3035RES100mN3207100E4156000", "100mN32071E41560"])
def test_the_code_of_a_european_grid_cell_is_its_outline(code):
    (cell,) = read_points("a", f"GRD_ID;Einwohner\n{code};8".encode(), kind="inhabitants").points
    corners = gis.projected(cell.outline, 3035).bounds
    assert corners == pytest.approx((4156000, 3207100, 4156100, 3207200), abs=0.01)


def ground_files(form, study):
    lines = [LineString(street.points) for street in study.streets]
    homes = [box(0, 0.0001, 0.0002, 0.0003)]
    layers = {"streets": (lines, {"stairs": ["T", "F"]}), "buildings": (homes, {"sector": ["S1"]})}
    files = {}
    for name, (shapes, columns) in layers.items():
        ((key, values),) = columns.items()
        rows = [[key, "geom"], *([v, shape.wkt] for v, shape in zip(values, shapes, strict=True))]
        paths = [{"paths": [list(s.coords)], "hasZ": True} for s in lines]
        outlines = [{"rings": [list(homes[0].exterior.coords)[::-1]]}]
        files |= {
            "shp": lambda: gis.shapefile(name, shapes, "EPSG:3857", **columns),  # noqa: B023
            "zip": lambda: {f"{name}.zip": pack(gis.shapefile("export", shapes, **columns))},  # noqa: B023
            "gpkg": lambda: {f"{name}.gpkg": gis.geopackage("EPSG:32631", **layers)},  # noqa: B023
            "kml": lambda: {f"{name}.kml": gis.kml(**layers)},  # noqa: B023
            "ods": lambda: {f"{name}.ods": gis.ods(A=rows)},  # noqa: B023
            "json": lambda: {
                f"{name}.json": arcgis(paths if name == "streets" else outlines, 4326, **columns)  # noqa: B023
            },
        }[form]()
    return without(files_of(study), ".geojson") | files


@pytest.mark.parametrize("form", ["shp", "zip", "gpkg", "kml", "ods", "json"])
def test_streets_and_buildings_in_every_format(form):
    files = ground_files(form, template_study())
    study, _ = read_study_files({"study.zip": pack(files)} if form in ("shp", "zip") else files)
    assert [street.stairs for street in study.streets] == [True, False]
    assert study.streets[1].points[1] == pytest.approx((0.002, 0.001, 20), abs=1e-8)
    assert [building.sector for building in study.buildings] == ["S1"]


def test_the_heights_of_streets_take_the_unit_of_their_system():
    street = LineString([(-73.99, 40.75, 100), (-73.989, 40.75, 110)])
    files = files_of(lane()) | {"streets.zip": pack(gis.shapefile("a", [street], "EPSG:2263"))}
    study, notes = read_study_files(files)
    assert study.streets[0].points[0] == pytest.approx((-73.99, 40.75, 30.48), abs=1e-4)
    assert "US survey foot" in notes[0]


def test_a_folder_may_hold_a_shapefile(tmp_path):
    for name, content in ground_files("shp", template_study()).items():
        (tmp_path / name).write_bytes(content)
    assert len(load_study(tmp_path).streets) == 2
    (tmp_path / "streets.zip").write_bytes(b"the source of the streets, which is not even opened")
    (tmp_path / "streets.geojson").write_bytes(files_of(template_study())["streets.geojson"])
    assert load_study(tmp_path).streets == template_study().streets


@pytest.mark.parametrize("writer", [gis.ods, gis.xls])
def test_a_whole_study_in_another_workbook(writer):
    sheets = {title: list(rows) for title, rows in study_sheets(template_study()).items()}
    assert read_study_files({"book": writer(**sheets)})[0] == template_study()


def test_a_study_may_be_named_like_one_of_its_parts():
    assert (
        read_study_files({"streets.zip": pack(files_of(template_study()))})[0] == template_study()
    )


@pytest.mark.parametrize(
    ("name", "content", "called"),
    [
        ("a.csv", b"%PDF-1.7\n1 0 obj", "a PDF document"),
        ("a", pack({"[Content_Types].xml": b"", "word/document.xml": b""}), "a Word document"),
        ("a.zip", pack({"x.gdb/a00000001.gdbtable": b""}), "an Esri File Geodatabase"),
        ("a.zip", pack({"photo.jpg": b""}), "a zip of photo.jpg"),
        (
            "a",
            pack({"mimetype": b"application/vnd.oasis.opendocument.text"}),
            "an OpenDocument text",
        ),
        ("a.xlsx", b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "with a password"),
        ("a.xls", b"<html><table><tr><td>id", r"a web page \(HTML\)"),
        ("a", '<?xml version="1.0"?><gpx version="1.1">'.encode("utf-16"), "a GPX file"),
        ("a", b'<?xml version="1.0"?><x xmlns:gml="http://www.opengis.net/gml">', "a GML file"),
        ("a.dxf", b"  0\r\nSECTION\r\n  2\r\nHEADER", "a DXF drawing"),
        ("a.dwg", b"AC1032\0\0\0", "a DWG|AutoCAD DWG"),
        ("a.7z", b"7z\xbc\xaf\x27\x1c", "a 7-Zip archive"),
        ("a", b"PAR1\x15\x04", "a Parquet file"),
        ("a.gpkg", b"SQLite format 3\0" + b"\0" * 99, "an SQLite or SpatiaLite database"),
        ("a.shp", b"\0\0\x27\x0a" + b"\0" * 99, "one part of a Shapefile"),
        ("a.dbf", b"\x03\x7c\x01", "one part of a Shapefile"),
        ("a.zip", pack({"a.shp": b"\0\0\x27\x0a", "a.dbf": b"x"}), "a Shapefile that is damaged"),
        ("a.json", b'{"type": "Topology", "objects": {}}', "a TopoJSON file"),
        ("a.json", b"[1, 2]", "JSON with no list of records"),
        ("a.json", b'{"error": {"code": 400}}', "JSON with no list of records"),
        ("a.json", b'[{"id": "A",', "not valid JSON"),
        ("a.txt", b"The containers are on the map.\nAsk at the office.", "plain text, not a table"),
        ("a.js", b'// exported\nvar sites = [{"id": "A"}];', "not valid JSON"),
        ("a.kml", b"<kml><Document><Placemark><name>", "a KML file that is damaged"),
        ("a.json", b'{"a": [{"id": 1}], "b": [{"id": 2}]}', "JSON with several lists of records"),
        ("a.zip", pack({}), "a zip of nothing"),
        ("a.kml", b"<kml><NetworkLink/></kml>", "only a link to data elsewhere"),
        ("a", b'{"exceededTransferLimit": true, "features": [{"attributes": {}}]}', "cut short"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_cannot_be_read_is_called_by_its_name(name, content, called):
    with pytest.raises(InputError, match=called):
        read_points(name, content)


@pytest.mark.parametrize(
    ("limit", "form", "message"),
    [
        ("ROWS", "GeoPackage", "more rows than the limit of 1"),
        ("ROWS", "xls", "more rows than the limit of 1"),
        ("COLUMNS", "ods", "more columns than the limit of 1"),
        ("UNPACKED_BYTES", "GeoPackage", "unpacks to more than the limit"),
        ("UNPACKED_BYTES", "gzipped CSV", "unpacks to"),
        ("UNPACKED_BYTES", "KMZ", "unpacks to"),
        ("FILE_BYTES", "GeoPackage", "the limit is"),
    ],
)
def test_the_limits_hold_in_every_format(monkeypatch, limit, form, message):
    content = LISTS[form]()
    monkeypatch.setattr(limits, limit, 1)
    with pytest.raises(InputError, match=message):
        places(content)


def test_a_reader_that_cannot_load_its_library_says_why(monkeypatch, tmp_path):
    (tmp_path / "python_calamine.py").write_text("raise ImportError('no {such} library')")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    with pytest.raises(InputError, match=r"is an .xls workbook, and .* \(no {such} library\)"):
        places(LISTS["xls"]())


def test_a_tiny_workbook_of_endless_rows_is_refused():
    with pytest.raises(InputError, match=r"too large|than the limit|damaged"):
        places(gis.ods(repeated=1_000_000, A=[["x"] * 400]))


def test_a_geopackage_that_never_ends_is_given_up(monkeypatch, tmp_path):
    (path := tmp_path / "a.gpkg").write_bytes(LISTS["GeoPackage"]())
    database = sqlite3.connect(path)
    database.executescript(
        "CREATE VIEW endless AS WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) "
        "SELECT i FROM n; INSERT INTO gpkg_contents (table_name, data_type) "
        "VALUES ('endless', 'attributes');"
    )
    database.close()
    monkeypatch.setattr(limits, "READING_S", 2)
    with pytest.raises(InputError, match="longer to read than the limit"):
        places(path.read_bytes())


@pytest.fixture
def listener():
    class Noting(BaseHTTPRequestHandler):
        def do_GET(self):
            self.server.asked.append(self.path)
            self.send_error(404)

        do_HEAD = do_GET

    server = HTTPServer(("127.0.0.1", 0), Noting)
    server.asked, server.url = [], f"http://127.0.0.1:{server.server_port}/sites.kml"
    threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
    yield server
    server.shutdown()
    server.server_close()


@pytest.mark.parametrize("suffix", [".shp", ".gpkg", ".kml", ".json"])
def test_gdal_follows_no_link_under_any_name(suffix, tmp_path, listener):
    (other := tmp_path / "other.gpkg").write_bytes(LISTS["GeoPackage"]())
    for target in (other, f"/vsicurl/{listener.url}"):
        layer = f'<OGRVRTLayer name="sites"><SrcDataSource>{target}</SrcDataSource></OGRVRTLayer>'
        link = f"<OGRVRTDataSource>{layer}</OGRVRTDataSource>".encode()
        with pytest.raises(InputError, match="damaged"):
            read_isolated("a", Message("a file"), "features", {suffix: link})
        with pytest.raises(InputError, match="only points to other files"):
            places(link)
    assert listener.asked == []


def test_the_links_in_a_kml_file_are_not_followed(listener):
    links = f"<NetworkLink><Link><href>{listener.url}</href></Link></NetworkLink>"
    content = LISTS["KML"]().decode().replace("<Placemark", f"{links}<Placemark", 1)
    content = content.replace("<Point>", f"<styleUrl>{listener.url}#pin</styleUrl><Point>")
    assert (places(content.encode()), listener.asked) == (PLACES, [])

import json

import pytest

from semiloc.core.errors import InputError
from semiloc.files.findings import AmbiguousInput, Answers
from semiloc.files.formats.workbook import write_sheets
from semiloc.files.tables.points import read_points

CLEAN = "id,lon,lat\n007,-3.7075,40.4005\nPraça,-3.698,40.402\n"
PLACES = [("007", -3.7075, 40.4005), ("Praça", -3.698, 40.402)]
MADRID = (-3.70, 40.42)


def places(content, near=None, **answers):
    content = content.encode() if isinstance(content, str) else content
    found = read_points("list", content, near=near, answers=Answers(**answers))
    return [(p.id, p.lon, p.lat) for p in found.points]


def questions(content, **options):
    with pytest.raises(AmbiguousInput) as caught:
        places(content, **options)
    return caught.value.questions


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_encodings(encoding):
    assert places(CLEAN.encode(encoding)) == PLACES


@pytest.mark.parametrize(
    "text",
    [
        "ID;Longitude;LATITUDE\r\n007;-3,7075;40,4005\r\nPraça;-3,698;40,402\r\n",
        "sep=;\nid;x;y\n007;-3,7075;40,4005\nPraça;-3,698;40,402",
        " Código \t Lng \t Lat (°)\r 007 \t−3.7075\t40.4005\r\t\t\rPraça\t-3.698\t40.402°\r",
        "Containers, 2024\n\n,,\nname,lon,lat,\n007,-3.7075,40.4005,\n\nPraça,-3.698,40.402,\n",
        'id,where\n007,"40.4005, -3.7075"\nPraça,"40.402,-3.698"\n',
        "id;lon, lat\n007;-3,7075 40,4005\nPraça;(-3.698, 40.402)\n",
        "id|WKT\n007|POINT (-3.7075 40.4005)\nPraça|POINT(-3.698 40.402)\n",
        "id,X,Y,lon,lat\n007,439955,4472467,-3.7075,40.4005\nPraça,1,1,-3.698,40.402\n",
    ],
)
def test_tables_as_people_save_them(text):
    assert places(text) == PLACES


def test_a_workbook_with_a_title_and_a_cover_sheet():
    rows = [["Containers"], [], ["Name", "Long", "Lat"], *PLACES]
    assert places(write_sheets({"Cover": [["Read me"]], "Data": rows})) == PLACES


def test_two_likely_sheets_are_a_question():
    header = ["id", "lon", "lat"]
    book = write_sheets({"2023": [header, PLACES[0]], "2024": [header, *PLACES]})
    assert list(questions(book)[0].choices) == ["2023", "2024"]
    assert places(book, sheet="2024") == PLACES


def test_geojson_points_and_areas():
    square = [[[0, 0], [2, 0], [2, 2], [0, 2], [0, 0]]]
    features = [
        {"geometry": {"type": kind, "coordinates": at}, "properties": {"Population": people}}
        for kind, at, people in [("Point", [1.5, 1], 12), ("Polygon", square, "7,5")]
    ]
    found = read_points("a", json.dumps({"features": features}).encode(), kind="inhabitants")
    assert [(p.lon, p.lat, p.inhabitants) for p in found.points] == [(1.5, 1, 12), (1, 1, 7.5)]


def test_degrees_minutes_and_seconds():
    assert places("id;lat;lon\nA;40°24'36\"N;3°45'W") == [("A", -3.75, pytest.approx(40.41))]


def test_unknown_columns_can_be_picked():
    text = CLEAN.replace("lon,lat", "across,up")
    assert [(q.topic, q.column) for q in questions(text)] == [("column", "lon"), ("column", "lat")]
    assert places(text, columns={"lon": "across", "lat": "up"}) == PLACES


def test_a_doubtful_encoding_is_a_question_only_where_it_matters():
    content = CLEAN.replace("Praça", "Łódź").encode("cp1250")
    assert questions(content)[0].choices["cp1250"].startswith("Łódź")
    assert places(content, encoding="cp1250")[1][0] == "Łódź"
    assert places("id,lon,lat,town\nA,19.4,51.7,Łódź".encode("cp1250")) == [("A", 19.4, 51.7)]


def test_projected_coordinates_need_a_crs_and_get_suggestions():
    text = "id;X;Y\nA;500000,00;4.427.757,22\n"  # on the central meridian of UTM zone 30
    assert "EPSG:25830" in questions(text, near=(-3.1, 40.1))[0].choices
    assert places(text, crs="25830") == [("A", pytest.approx(-3), pytest.approx(40, abs=1e-6))]
    with pytest.raises(InputError, match="km from the study area"):
        places(text, crs="EPSG:25829", near=(-3.1, 40.1))
    with pytest.raises(InputError, match="not a known coordinate system"):
        places(text, crs="UTM")


def test_swaps_are_mended_by_the_study_area_or_by_range():
    found = read_points("list", CLEAN.replace("lon,lat", "lat,lon").encode(), near=MADRID)
    assert [(p.id, p.lon, p.lat) for p in found.points] == PLACES
    assert "swapped" in found.notes[0]
    assert places(CLEAN + "C,40.41,-3.71\n")[2] == ("C", -3.71, 40.41)
    assert places("id,lon,lat\nTokyo,35.7,139.7\n") == [("Tokyo", 139.7, 35.7)]


def test_a_swap_that_nothing_settles_is_a_question():
    text = CLEAN.replace("lon,lat", "lat,lon")
    assert "Madrid" in questions(text)[0].text
    assert places(text, axes="swapped") == PLACES
    assert places(text, axes="as labelled")[0] == ("007", 40.4005, -3.7075)


def test_1_234_is_settled_by_the_table_or_asked():
    def people(text, **options):
        found = read_points("list", text.encode(), kind="inhabitants", **options)
        return [point.inhabitants for point in found.points]

    assert people("lon;lat;people\n2,35;48,86;1.234\n") == [1234]
    assert people('lon,lat,people\n2.35,48.86,"1,234"\n') == [1234]
    assert people("lon,lat,people\n2.35,48.86,1.234\n") == [1.234]
    with pytest.raises(AmbiguousInput, match=r"row 2, column people, could be 1\.234 or 1234"):
        people("lon;lat;people\n2;48;1.234\n")
    assert people("lon;lat;people\n2;48;1.234\n", answers=Answers(decimal=",")) == [1234]
    assert people("id,lon,lat,people\nA,2,48,5\nB,2,48,6\nTotal,,,11\n") == [5, 6]


def test_containers_at_one_spot_make_one_site_and_ids_stay_distinct():
    text = "name,lon,lat\nA,2.1,48\nB,2.1,48\nA,2.2,48\n,2.3,48\n"
    assert [place[0] for place in places(text)] == ["A", "A (2)", "P5"]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        ("id,lon,lat\n", "no rows"),
        ("A,2.1,48.1\nB,2.2,48.2\n", "row 1: needs a header"),
        ("id,lon,lat\nA,-3,7,40,4\n", "row 2: has 5 cells"),
        ('lon,lat,id\n2,48,"A\n2,49,B\n', "row 2: a quotation mark"),
        ("id,lon,lat\nA,,48\n", "row 2, column lon: must be a coordinate"),
        ("id,lon,lat\nA,2,48\nB,2.l,48\n", "row 3, column lon: must be a coordinate"),
        ("id,wkt\nA,POINT (2 48)\nB,POINT (2\n", "row 3, column wkt: .* is damaged"),
        ('id,wkt\nA,POINT (2 48)\nB,"POLYGON ((0 0, 1 inf, 1 0, 0 0))"\n', "row 3.* is damaged"),
        ('id,wkt\nA,"LINESTRING (2 48, 3 48)"\n', "must be a point or an area, but is a line"),
        ("id,lon,lat\nA,200,100\n", "not a place on Earth"),
        ("id,lon,lat,lat\nA,2,48,49\n", "2 columns could hold lat"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "is a picture"),
        (b"\x01\x02\0\xff" * 9, "not a text file"),
        ('{"features": [', "not valid GeoJSON"),
    ],
)
def test_faults_name_their_cause(content, message):
    with pytest.raises(InputError, match=message):
        places(content)


def test_rows_without_a_position_are_left_out_by_name():
    text = CLEAN + "Depot,,\nYard,-3.7,n/a\nLost,0,0\nAsk the office,or,see,the,plan\n"
    found = read_points("list", text.encode())
    assert [(p.id, p.lon, p.lat) for p in found.points] == PLACES
    assert "row 4 (“Depot”), 5 (“Yard”), 6 (“Lost”)" in found.notes[1]
    assert "row 7 (“Ask the office”) is a footer" in found.notes[0]
    found = read_points("list", b"lon,lat,people\n2,48,5\n,,12\n", kind="inhabitants")
    assert found.notes[0].endswith("with 12 inhabitants")


def test_withheld_figures_get_a_note():
    marks = ["-1", "-99997", "–", "NULL", "", "<5", "x"]
    text = "lon;lat;Einwohner\n" + "".join(f"2;48;{cell}\n" for cell in ["7", "0", *marks])
    found = read_points("list", text.encode(), kind="inhabitants")
    assert [point.inhabitants for point in found.points] == [7, 0, *[None] * 7]
    assert "in 7 of 9 rows (empty cells, -1, -99997, –, NULL, <5, x)" in found.notes[0]
    for cell, message in [
        ("-1", "no figure in any row"),
        ("-12", "0 or more"),
        ("ten", "a number"),
    ]:
        with pytest.raises(InputError, match=message):
            read_points("list", f"lon;lat;people\n2;48;{cell}".encode(), kind="inhabitants")


def test_columns_that_are_not_used_are_named():
    notes = read_points("list", b"STANDORT,lon,lat,type,geo\nA,2,48,glass,x\n").notes
    assert "no column holds ids" in notes[0]
    assert notes[1] == "list: these columns are not used: STANDORT, type, geo"


def test_degrees_on_another_datum_are_transformed():
    def geojson(**members):
        geometry = {"type": "Point", "coordinates": [-3.7, 40.4]}
        return json.dumps({"features": [{"geometry": geometry}], **members})

    ed50 = {"properties": {"name": "urn:ogc:def:crs:EPSG::4230"}}
    moved = pytest.approx((-3.7013, 40.3988), abs=1e-4)
    assert places("lon,lat\n-3.7,40.4", crs="EPSG:4230")[0][1:] == moved
    assert places(geojson(crs=ed50), crs="EPSG:25830")[0][1:] == moved
    assert places(geojson(), crs="EPSG:4230")[0][1:] == (-3.7, 40.4)
    assert places("lon,lat\n-3.7,40.4", crs="EPSG:25830")[0][1:] == (-3.7, 40.4)

import json
import subprocess
import sys

import numpy as np
import pytest

from semiloc.core.errors import InputError
from semiloc.files import limits
from semiloc.files.findings import AmbiguousInput, Answers
from semiloc.files.formats.archives import pack
from semiloc.files.study.reader import load_study, read_study, read_study_files
from semiloc.files.study.template import template_study
from tests.files.samples import OUTLINE, awkward, files_of
from tests.support import ROOT, STUDIES, lane, matrices_of


def read(study, /, **texts):
    """The study with some files replaced, named by their stem."""
    files = files_of(study)
    for name in list(files):
        if (stem := name.split(".")[0]) in texts:
            files[name] = texts[stem].encode()
    return read_study_files(files)


def faults(study, /, **texts):
    with pytest.raises(InputError) as caught:
        read(study, **texts)
    return caught.value.faults


def collection(kind, coordinates, properties=None, **members):
    item = {"properties": properties, "geometry": {"type": kind, "coordinates": coordinates}}
    return json.dumps({"type": "FeatureCollection", "features": [item], **members})


def test_a_sample_study():
    study = load_study(STUDIES / "small-rules")
    assert (len(study.sectors), len(study.sites), study.synthetic) == (36, 7, True)
    assert (study.scenario.open, study.scenario.nuisance) == (("C03",), "all")
    assert matrices_of(study).walk_m[0, :3].tolist() == [211, 136, 106]


def test_csv_studies_need_no_heavy_library():
    code = (
        "import sys; from semiloc.files.study.reader import load_study;"
        f"load_study({str(STUDIES / 'small-rules')!r});"
        "print({'pandas', 'openpyxl', 'pyproj', 'shapely', 'pyogrio'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], cwd=ROOT).strip() == b"set()"


@pytest.mark.parametrize("top", ["", "Lane/", "a\\b\\"])
def test_a_zip_with_or_without_a_top_folder(top):
    files = {top + name.title(): content for name, content in files_of(lane()).items()}
    litter = {"__MACOSX/Lane/._sites.csv": b"\0", f"{top}old/sites.csv": b"x"}
    assert read_study("lane.zip", pack(files | litter)) == lane()


def test_a_missing_pair_is_unreachable():
    study, _ = read(lane(), distances="sector,site,street_m,walk_m\na,WEST,0,5 m\nB,East,,\n")
    assert matrices_of(study).walk_m[0, 0] == 5
    assert np.isinf(matrices_of(study).walk_m).sum() == 5


def test_all_faults_come_at_once_with_file_row_and_column():
    found = faults(
        lane(),
        sectors="Census\n\nid;People\nA;ten\nB;-1\nB;2,5\nC;\n",
        sites="id,max_facilities,arrangements\nWest,1,huge\nEast,1,\n",
        arrangements="id,cost,class,mixed\nsmall,nan,crane,300\n",
        distances="sector,site,street_m,walk_m\nA,North,1,1\nA,West,1,\nC,East,1,1\nC,East,1,2\n",
    )
    assert {(f.file, f.row, f.column) for f in found} == {
        *(("sectors.csv", row, "People") for row in (4, 5, 6, 7)),
        ("sectors.csv", 6, "id"),
        ("sites.csv", 2, "arrangements"),
        ("arrangements.csv", 2, "cost"),
        ("arrangements.csv", 2, "class"),
        ("distances.csv", 2, "site"),
        ("distances.csv", 3, "walk_m"),
        ("distances.csv", 5, "site"),
    }


@pytest.mark.parametrize(
    ("toml", "message"),
    [
        ("format = 2\n[rates]\n", "format 2, from a newer semiloc"),
        ("name = Lane\n", "not valid TOML.*line 1"),
        ("max_walk = 9\n[waste]\n", r"belongs under \[scenario\]"),
        ("[waste]\n[scenaro]\n", "did you mean scenario"),
        ("[waste]\nmixed = -1\n", "mixed must be a number of 0 or more"),
        ("[waste]\ncost = 1\n", "waste type cannot be called"),
        ("[waste]\n[scenario]\nopen = ['X']\n", "no site called X"),
        ("[waste]\n[today]\nWest = 2\n", "today"),
    ],
)
def test_faulty_settings(toml, message):
    with pytest.raises(InputError, match=f"^study.toml: .*{message}"):
        read(lane(), study=toml)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "not a study"),
        (pack({"photo.jpg": b""}), "not a study"),
        (pack(files_of(lane()))[:300], "damaged"),
        (b"\xd0\xcf\x11\xe0", ".xls workbook that is damaged"),
        (pack({"[Content_Types].xml": b"<"}), ".xlsx workbook that is damaged"),
        (pack({"a/study.toml": b"", "b/study.toml": b""}), "several studies"),
        (pack({"sites.csv": b"id"}), "sectors.csv is missing"),
    ],
    ids=range(7),
)
def test_files_that_are_no_study(content, message):
    with pytest.raises(InputError, match=message):
        read_study("upload.zip", content)


@pytest.mark.parametrize(
    ("limit", "message"),
    [
        ("UNPACKED_BYTES", "unpacks to"),
        ("ROWS", "rows"),
        ("SECTORS", "sectors"),
    ],
)
def test_limits_are_named(monkeypatch, limit, message):
    content = pack(files_of(lane()))
    monkeypatch.setattr(limits, limit, 2)
    with pytest.raises(InputError, match=f"{message}.*limit"):
        read_study("lane.zip", content)


def test_multiple_lines_and_polygons_come_apart():
    lines = [[[0, 0], [0.001, 0]], [[0.001, 0], [0.002, 0, 5]]]
    study, _ = read(
        awkward(),
        streets=collection("MultiLineString", lines, {"Stairs": "yes"}),
        buildings=collection("MultiPolygon", [[OUTLINE], [OUTLINE]], {"sector": 7}),
    )
    assert [(s.stairs, s.points[-1]) for s in study.streets] == [
        (True, (0.001, 0)),
        (True, (0.002, 0, 5)),
    ]
    assert [building.sector for building in study.buildings] == ["7", "7"]


def test_streets_in_a_declared_projection():
    crs = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::3857"}}
    streets = collection("LineString", [[0, 0, 3], [1113.1949, 0, 4]], crs=crs)
    study, _ = read(template_study(), streets=streets)
    assert study.streets[0].points[1] == pytest.approx((0.01, 0, 4))


def test_a_faulty_street_is_named():
    (fault,) = faults(awkward(), streets=collection("LineString", [[0, 0]]))
    assert str(fault).startswith("streets.geojson: feature 1: needs 2 or more points")


def test_streets_show_which_table_is_swapped():
    swapped = files_of(awkward())["sites.csv"].decode().replace("lon,lat", "lat,lon")
    study, notes = read(awkward(), sites=swapped)
    assert study == awkward()
    assert "swapped" in notes[0]


def test_without_streets_a_swap_is_a_question():
    files = files_of(awkward())
    del files["streets.geojson"]
    files["sites.csv"] = files["sites.csv"].replace(b"lon,lat", b"lat,lon")
    with pytest.raises(AmbiguousInput, match="swapped"):
        read_study_files(files)
    study, _ = read_study_files(files, {"sites.csv": Answers(axes="swapped")})
    assert study.sites == awkward().sites


def test_a_swap_in_every_file_gets_a_note_where_a_city_shows_it():
    def notes_at(lon, lat):
        sectors = "id,inhabitants,lon,lat\n" + "".join(f"{n},10,{lon},{lat}\n" for n in "ABC")
        sites = f"id,max_facilities,lon,lat\nWest,1,{lon},{lat}\nEast,1,{lon},{lat}\n"
        return read(lane(), sectors=sectors, sites=sites)[1]

    assert "if it should lie near Lisbon" in notes_at(38.71, -9.14)[0]
    assert notes_at(-9.14, 38.71) == []


def test_empty_settings_are_named_and_not_blamed_on_the_tables():
    assert [str(fault) for fault in faults(lane(), study="")] == ["study.toml: is empty"]


def test_an_unknown_path_is_named():
    with pytest.raises(InputError, match="no study at nowhere"):
        load_study("nowhere")


def test_loose_files_may_come_with_others_but_two_studies_are_not_mixed():
    study, notes = read_study_files(files_of(lane()) | {"minutes.txt": b"hello"})
    assert study == lane()
    assert notes[0].startswith("minutes.txt")
    with pytest.raises(InputError, match="keep one"):
        read_study_files({name: pack(files_of(lane())) for name in ("old.zip", "new.zip")})


def test_a_misspelt_optional_column_is_mentioned():
    _, notes = read(lane(), sectors="id,inhabitants,mixd\nA,1,5\nB,1,5\nC,1,5\n")
    assert notes == ["sectors.csv: these columns are not used: mixd"]


def test_street_names_in_an_unclear_encoding_are_left_out_and_stop_nothing():
    rows = "street,lon,lat,name\n1,0,0,LaXL\xc3\xa4f\xc3\xa2 Hauptstra\xc3\x9fe\n1,0.002,0,\n"
    files = files_of(template_study())
    del files["streets.geojson"]
    study, notes = read_study_files(
        files | {"streets.csv": rows.replace("X", "\xeb ").encode("latin-1")}
    )
    assert ([street.name for street in study.streets], "not used: name" in " ".join(notes)) == (
        [""],
        True,
    )

"""Whatever the page can ask, the command prints a flag for, and that flag settles it."""

import re
import shlex
from typing import get_args

import pytest
from shapely import Point

from semiloc.cli import commands
from semiloc.files.findings import Topic
from semiloc.files.formats.archives import pack
from semiloc.files.formats.workbook import write_sheets
from semiloc.files.study.template import template_study
from semiloc.files.study.writer import study_sheets
from tests.files import gis
from tests.files.samples import files_of
from tests.support import lane

ROWS = [["id", "max_facilities"], ["West", 1], ["East", 1]]
CSV = b"id,max_facilities\nWest,1\nEast,1\n"
LAYER = [Point(0, 0), Point(0.001, 0)], {"id": ["West", "East"], "max_facilities": [1, 1]}
PLACED = "id,max_facilities,lon,lat\nWest,1,{0}\nEast,1,{0}\n"
CASES = {
    "column": lambda: {"sites.csv": b"room,id\n1,West\n1,East\n"},
    "unit": lambda: {"arrangements.csv": b"id,cost,mixed (kg)\nT,5,600\n"},
    "decimal": lambda: {"arrangements.csv": b"id;cost;mixed\nT;1.234;600\n"},
    "encoding": lambda: {"arrangements.csv": "id,cost,mixed\nŁódź,5,600\n".encode("cp1250")},
    "sheet": lambda: {"sites.xlsx": write_sheets({"Last year": ROWS, "Now": ROWS})},
    "layer": lambda: {"sites.gpkg": gis.geopackage(old=LAYER, new=LAYER)},
    "member": lambda: {"sites.zip": pack({"a b/old.csv": CSV, "new.csv": CSV})},
    "type": lambda: today_sheet(["site", "type"], ["West", "x"]),
    "stream": lambda: today_sheet(["site", "stream"], ["West", "PMD"]),
    "rows": lambda: today_sheet(["site", "status"], ["West", "new"], ["East", "in use"]),
    "year": lambda: today_sheet(["site", "date"], ["West", "May 23"], ["West", "May 24"]),
    "crs": lambda: {
        "sites.csv": PLACED.format("166100,10").encode(),
        "streets.geojson": files_of(template_study())["streets.geojson"],
    },
    "axes": lambda: {
        "sites.csv": PLACED.format("52,7").encode(),
        "sectors.csv": b"id,inhabitants,lon,lat\nA,1,7,52\nB,1,7,52\nC,1,7,52\n",
    },
}


def today_sheet(*rows):
    return {"mine.xlsx": write_sheets(study_sheets(lane()) | {"today": rows})}


def study_with(folder, files):
    stems = {name.split(".")[0] for name in files}
    kept = {name: c for name, c in files_of(lane()).items() if name.split(".")[0] not in stems}
    for name, content in (kept | files).items():
        (folder / name).write_bytes(content)
    return ["distances", str(folder / "mine.xlsx" if "mine.xlsx" in files else folder)]


@pytest.mark.parametrize("topic", get_args(Topic))
def test_the_first_flag_offered_settles_the_question(topic, tmp_path, capsys):
    command = study_with(tmp_path, CASES[topic]())
    assert commands.main(command) == 2
    offered = re.search(r"To answer for .*\n(.*)", capsys.readouterr().err)[1]
    flag = shlex.split(offered, comments=True)
    assert flag[0] == f"--{topic}"
    assert commands.main([*command, *flag]) == 0
    assert "A,West,10,10" in capsys.readouterr().out


def test_a_scenario_file_takes_an_answer_too(tmp_path, capsys):
    study = study_with(tmp_path, {"arrangements.csv": "id,cost,mixed\nŁódź,5,600\n".encode()})[1]
    (file := tmp_path / "prices.toml").write_bytes('costs = {"Łódź" = 77}'.encode("cp1250"))
    command = ["solve", study, "--scenario", str(file), "--json"]
    assert commands.main(command) == 2
    assert commands.main([*command, "--encoding", "prices.toml:cp1250"]) == 0
    assert '"cost": 77' in capsys.readouterr().out


@pytest.mark.parametrize(
    ("flag", "message"),
    [
        ("--column id=Nmae", "fits nothing in the files"),
        ("--column colour=id", "fits nothing in the files"),
        ("--layer roads", "fits nothing in the files"),
        ("--crs site.csv:EPSG:25832", "no file called site.csv"),
        ("--column id", "needs NAME=HEADING"),
        ("--axes sideways", "must be as-labelled or swapped"),
    ],
)
def test_an_answer_that_fits_nothing_is_refused(flag, message, tmp_path, capsys):
    assert commands.main([*study_with(tmp_path, {}), *flag.split()]) == 2
    assert message in capsys.readouterr().err

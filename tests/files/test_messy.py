"""Small invented files, each with a fault of a kind that towns' files have, through the command."""

import csv
import io
import json
import os
import subprocess
import sys

import pytest

from semiloc import load_study
from semiloc.cli import commands
from semiloc.network.graph import StreetGraph
from tests.support import ROOT

MESSY = ROOT / "tests" / "messy"
SITES = [(7.6008745, 51.95), (7.6029149, 51.95), (7.6049554, 51.95)]


@pytest.fixture
def run(monkeypatch, capsys):
    monkeypatch.chdir(MESSY)

    def printed(command, status=0):
        assert commands.main(command.split()) == status
        return capsys.readouterr()

    return printed


@pytest.fixture
def imported(run, tmp_path):
    def study(arguments):
        run(f"import-osm {arguments} --out {tmp_path}")
        return load_study(tmp_path)

    return study


def people(study):
    return [sector.inhabitants for sector in sorted(study.sectors, key=lambda s: s.lon)]


def walks(printed):
    rows = csv.DictReader(io.StringIO(printed.out))
    return {(row["sector"], row["site"]): float(row["walk_m"]) for row in rows}


def test_a_tract_is_spread_over_its_homes(imported):
    assert people(imported("town.osm --residents tract.geojson")) == [30] * 10


@pytest.mark.parametrize("file", ["grid3035.csv", "zensus.csv"])
def test_the_centres_of_a_grid_are_spread_over_their_cells(imported, file):
    found = people(imported(f"town.osm --residents {file} --crs EPSG:3035"))
    assert [sum(found[a:b]) for a, b in [(0, 3), (3, 5), (5, 8), (8, 10)]] == [40, 25, 31, 12]
    assert len(found) == 10


def test_withheld_cells_count_as_nobody(imported):
    study = imported("town.osm --residents suppressed.geojson")
    assert sum(people(study)) == 70
    assert "withheld or missing in 2 of 4 rows (empty cells, -99997)" in " ".join(study.notes)


def test_a_file_keeps_its_own_coordinate_system(imported):
    lists = "--sites sites-utm.csv --crs EPSG:25832 --residents pop-ed50-utm.geojson"
    study = imported(f"town.osm --bbox 7.598,51.948,7.608,51.954 {lists}")
    assert people(study) == [50] * 3
    assert min(sector.lon for sector in study.sectors) == pytest.approx(7.60085, abs=2e-4)
    assert (study.sites[0].lon, study.sites[0].lat) == pytest.approx(SITES[0], abs=1e-6)


@pytest.mark.parametrize(
    ("file", "ids"),
    [
        *((name, "A B C") for name in ("sites.gpkg", "array.json", "sites.kml", "sites-shp.zip")),
        *((name, "A B C") for name in ("wktz.csv", "wktmulti.csv", "sites-csv.zip", "footer.csv")),
        ("esri.json", "1 2 3"),
        ("esri.json --column id=NAME", "A B C"),
        ("ident.geojson", "KA KB KC"),
    ],
)
def test_lists_of_sites(imported, file, ids):
    study = imported(f"town.osm --sites {file}")
    assert [site.id for site in study.sites] == ids.split()
    assert [(s.lon, s.lat) for s in study.sites] == [pytest.approx(at, abs=1e-6) for at in SITES]
    assert ("“Stand:”" in " ".join(study.notes)) == (file == "footer.csv")


@pytest.mark.parametrize(
    "file", ["dtm.asc --crs EPSG:25832", "dtm-asc.zip", "nocrs.tif --crs EPSG:25832", "dtm-tfw.zip"]
)
def test_heights(imported, file):
    streets = imported(f"town.osm --dem {file}").streets
    assert StreetGraph.of(streets).grade == pytest.approx(10, abs=0.1)


@pytest.mark.parametrize(
    ("file", "buildings", "inhabitants"),
    [
        ("hotel.osm", 11, 30),
        ("school.osm", 11, 30),
        ("josm-deleted.osm", 8, 24),
        ("osmnx-v1.osm", 10, 30),
    ],
)
def test_who_lives_where(imported, file, buildings, inhabitants):
    study = imported(file)
    assert (len(study.buildings), sum(people(study))) == (buildings, inhabitants)


def test_a_locked_gate_is_walked_round(imported, run, tmp_path):
    imported("gate.osm --sites two-site.csv --max-walk 900 --no-extra-sites")
    assert walks(run(f"distances {tmp_path}"))["S01", "A"] == pytest.approx(
        650 + 9, abs=2
    )  # with the ways to the street


def test_a_street_that_ends_on_another_joins_it(run):
    printed = run("distances streets-t-junction")
    assert walks(printed)["S1", "A"] == pytest.approx(120, abs=0.2)
    assert "ends were joined" in printed.err


def test_kilometres_are_converted(run):
    assert list(walks(run("distances unit-in-heading-km")).values()) == [30, 170, 90, 110, 180, 30]


def test_minutes_are_a_question_that_a_flag_answers(run):
    refusal = run("solve unit-in-heading-minutes", 2).err
    assert "“walk (min)” must be in metres" in refusal
    flag = "--unit distances.csv:walk_m=min"
    assert flag in refusal
    assert walks(run(f"distances unit-in-heading-minutes {flag}"))["S2", "A"] == 96


def test_nan_and_null_are_unreachable(run):
    printed = run("distances distances-nan-null")
    assert set(walks(printed)) == {("S1", "A"), ("S2", "A"), ("S2", "B"), ("S3", "B")}
    assert "read as unreachable: NULL, nan" in printed.err


def test_one_distance_counts_for_both(run):
    printed = run("solve distances-one-column --json")
    assert [plan["dissatisfaction"] for plan in json.loads(printed.out)["plans"]] == [980, 260]
    assert "is the only distance" in printed.err


def test_a_console_without_the_letters_of_a_name_gets_the_plans_and_no_bar():
    command = [sys.executable, "-m", "semiloc", "solve", MESSY / "console-encoding-crash"]
    done = subprocess.run(
        command, cwd=ROOT, env=os.environ | {"PYTHONIOENCODING": "cp1252"}, capture_output=True
    )
    assert (done.returncode, b"2 plans" in done.stdout) == (0, True)
    assert b"Solving" not in done.stderr

"""Today's containers and the homes' addresses, through the command."""

import pytest

from semiloc import load_study
from semiloc.cli import commands
from tests.osm.maps import at, village
from tests.support import ROOT, SHARED, needs_shared


@pytest.fixture
def imported(tmp_path):
    def study(town, *flags, status=0):
        (tmp_path / "town.osm").write_bytes(town.upload()[1])
        command = ["import-osm", str(tmp_path / "town.osm"), "--out", str(tmp_path / "out")]
        assert commands.main([*command, *map(str, flags)]) == status
        return None if status else load_study(tmp_path / "out")

    return study


def test_a_list_with_an_unknown_type(imported, tmp_path, capsys):
    (file := tmp_path / "now.csv").write_text(
        "lon,lat,type,count\n{},{},Iglu,2\n".format(*at(33, 3))
    )
    imported(village(120), "--today", file, status=2)
    assert "--type now.csv:Iglu=T3" in capsys.readouterr().err
    imported(village(120), "--today", file, "--type", "Iglu=T3", "--type", "Igloo=T3", status=2)
    study = imported(village(120), "--today", file, "--type", "now.csv:Iglu=T3")
    assert list(study.today.values()) == [{"T3": 2}]


def test_the_containers_on_the_map(imported, capsys):
    imported(town := village(120), "--today", "mapped", status=2)
    assert "no site lies at a mapped container" in capsys.readouterr().err
    town.node(50, 4, amenity="recycling")
    study = imported(town, "--today", "mapped", "--type", "none=T4")
    assert study.today == {"M01": {"T4": 1}}
    assert any("one facility is assumed at each place" in note for note in study.notes)


def test_addresses_come_from_buildings_and_from_points_inside_them(imported):
    town = village(40)
    town.house(10, -12, addr__street="Rua Nova", addr__housenumber="1")
    town.house(30, -12, name="Villa Sol")
    town.node(12, 14, addr__place="Aldeia", entrance="yes")
    for x, number in ((9, 2), (11, 4)):
        town.node(x, 12, addr__place="Aldeia", addr__housenumber=number)
    addresses = [building.address for building in imported(town).buildings]
    assert addresses == ["Aldeia 2, Aldeia 4", "", "Rua Nova 1", "Villa Sol"]


def test_a_block_keeps_all_its_addresses_and_streets_keep_their_names(imported):
    town = village(40)
    for number in range(1, 7):
        town.node(7 + number, 12, addr__street="Rua Nova", addr__housenumber=number)
    town.way((0, 0), (0, 50), highway="residential", name="Rua  Nova")
    town.way((0, 0), (0, -50), highway="residential", name="The Tunnel", tunnel="yes")
    study = imported(town)
    assert study.buildings[0].address.count("Rua Nova") == 6
    assert {street.name for street in study.streets} == {"", "Rua Nova"}


@needs_shared
def test_monaco(tmp_path):
    extract, listed = SHARED / "osm/monaco-2023.osm.pbf", ROOT / "tests/messy/monaco-today.csv"
    flags = ["--bbox", "7.418,43.728,7.430,43.738", "--today", str(listed), "--out", str(tmp_path)]
    assert commands.main(["import-osm", str(extract), *flags]) == 0
    today = load_study(tmp_path).today
    assert (len(today), sum(sum(mix.values()) for mix in today.values())) == (8, 11)
    assert today["Place d'Armes"] == {"T4": 2}

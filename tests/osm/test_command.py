import argparse
import re

import pytest

from semiloc.cli import import_osm
from semiloc.core.errors import InputError
from semiloc.files.study.reader import load_study
from semiloc.solver.service.api import solve
from tests.osm.maps import area, at, geotiff, place_reply, village

BOX = area(0, -50, 400, 50)


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def imported(*arguments):
        parser = argparse.ArgumentParser()
        import_osm.add_arguments(parser)
        import_osm.run(parser.parse_args([*arguments, "--out", "study"]))
        return load_study(tmp_path / "study")

    return imported


def test_the_command_writes_a_study_that_solves(run, tmp_path, capsys):
    for name, content in [village().upload(), geotiff(lambda x, y: 99 + 0.1 * x, 50)]:
        (tmp_path / name).write_bytes(content)
    (tmp_path / "sites.csv").write_text("id,lon,lat\nSquare,{},{}\n".format(*at(200, 0)))
    files = ["town.osm", "--dem", "heights.tif", "--sites", "sites.csv"]
    study = run(*files, "--bbox", str(BOX), "--inhabitants", "200")
    assert [sector.inhabitants for sector in study.sectors] == [10] * 20
    assert [site.id for site in study.sites] == ["Square"]
    assert study.streets[0].points[0][2] == pytest.approx(99, abs=0.1)
    assert solve(study, preview=True).plans
    output = capsys.readouterr()
    assert (output.out, "ODbL" in output.err) == ("", True)


def test_kerbs_follow_their_flags_and_the_suggested_solve_ends(run, tmp_path, capsys):
    (tmp_path / "town.osm").write_bytes(village(300).upload()[1])
    study = run("town.osm", "--site-source", "kerbs", "--kerb-spacing", "100", "--clearance", "2")
    assert [site.id for site in study.sites] == ["K01", "K02", "K03"]
    said = capsys.readouterr().err
    assert "2 m or more from any mapped building" in said
    assert "semiloc solve study --time-limit" in said
    assert {site.id[0] for site in run("town.osm").sites} == {"C"}
    with pytest.raises(InputError, match="needs --site-source kerbs"):
        run("town.osm", "--kerb-spacing", "20")


def test_a_download_for_kerbs_takes_the_buildings_around_the_area(run, server):
    server.replies.append((200, village().upload()[1], {}))
    run("--download", "--bbox", str(BOX), "--site-source", "kerbs")
    boxes = dict(re.findall(r"\[(highway|building)\](\(.*?\))", server.seen[0][2]))
    assert boxes["building"] == boxes["highway"]


def test_the_command_downloads_a_place(run, server):
    server.replies += [place_reply(area(0, -50, 600, 50)), (200, village().upload()[1], {})]
    study = run("--place", "Aldeia")
    assert (study.name, len(study.sectors)) == ("Aldeia", 30)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [([], "give one of"), (["--download"], "give one of"), (["no.osm"], "cannot be read")],
)
def test_a_missing_source_is_explained(run, server, arguments, cause):
    with pytest.raises(InputError, match=cause):
        run(*arguments)


def test_people_are_given_their_site_unless_the_flag_says_otherwise(run, tmp_path):
    name, content = village().upload()
    (tmp_path / name).write_bytes(content)
    assert run(name).scenario.residents_go == "assigned"
    assert run(name, "--residents-go", "nearest").scenario.residents_go == "nearest"

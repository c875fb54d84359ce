import io
from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest

from semiloc.core.errors import InputError
from semiloc.core.study import Sector
from semiloc.files.study.reader import load_study, read_study
from semiloc.files.study.template import template_study, template_xlsx
from semiloc.files.study.writer import save_study, study_xlsx
from tests.files.samples import awkward, files_of, with_costs_and_rules, with_street_names
from tests.support import STUDIES, lane

FORMS = ["study", "study.zip", "Study.XLSX"]


@pytest.mark.parametrize("form", FORMS)
def test_every_field_survives_saving(tmp_path, form):
    save_study(with_street_names(), tmp_path / form)
    assert load_study(tmp_path / form) == with_street_names()


@pytest.mark.parametrize("form", FORMS)
def test_a_reopened_study_keeps_its_key(tmp_path, form):
    study = load_study(STUDIES / "small-mixed-waste")
    save_study(study, tmp_path / form)
    assert load_study(tmp_path / form).key == study.key


@pytest.mark.parametrize("form", FORMS)
def test_a_study_without_a_map_that_is_only_called_synthetic(tmp_path, form):
    sectors = tuple(Sector(s.id, s.inhabitants) for s in lane().sectors)
    study = replace(lane(), name="Synthetic Fibres Estate", synthetic=False, sectors=sectors)
    save_study(study, tmp_path / form)
    assert load_study(tmp_path / form) == study


@pytest.mark.parametrize(
    ("sample", "study"),
    [("folder", awkward), ("study.xlsx", awkward), ("costs-and-rules.zip", with_costs_and_rules)],
)
def test_studies_saved_in_format_1_still_open(sample, study):
    assert load_study(Path(__file__).parent / "format_1" / sample) == study()


def test_saving_again_removes_stale_parts_and_nothing_else(tmp_path):
    save_study(awkward(), tmp_path)
    (tmp_path / "minutes.txt").write_text("keep")
    save_study(template_study(), tmp_path)
    assert load_study(tmp_path) == template_study()
    assert {p.name for p in tmp_path.iterdir()} == {*files_of(template_study()), "minutes.txt"}


@pytest.mark.parametrize("own", ["sites.csv", "Distances.xlsx"])
def test_files_that_belong_to_no_study_are_not_overwritten(tmp_path, own):
    (tmp_path / own).write_text("mine")
    with pytest.raises(InputError, match=own):
        save_study(template_study(), tmp_path)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


def test_a_failure_halfway_leaves_the_earlier_study(tmp_path, monkeypatch):
    save_study(lane(), tmp_path)
    move = Path.replace

    def fail_on_streets(source, target):
        if target.name == "streets.geojson":
            raise OSError(28, "No space left on device")
        return move(source, target)

    monkeypatch.setattr(Path, "replace", fail_on_streets)
    with pytest.raises(InputError, match="No space left"):
        save_study(awkward(), tmp_path)
    assert load_study(tmp_path) == lane()


def test_no_text_in_a_saved_study_is_a_formula():
    book = openpyxl.load_workbook(io.BytesIO(study_xlsx(awkward())))
    assert {cell.data_type for sheet in book for row in sheet for cell in row} <= {"s", "n", "b"}
    assert b"\n'=1+1," in files_of(awkward())["sectors.csv"]


def test_excel_is_told_of_utf_8_where_it_matters():
    assert files_of(awkward())["sites.csv"].startswith(b"\xef\xbb\xbfid,")
    assert files_of(lane())["sites.csv"].startswith(b"id,")


@pytest.mark.parametrize("form", FORMS)
def test_the_people_of_a_building_survive_saving(tmp_path, form):
    home, other = awkward().buildings
    study = replace(awkward(), buildings=(replace(home, inhabitants=12), other))
    save_study(study, tmp_path / form)
    assert load_study(tmp_path / form).buildings == study.buildings


def test_the_template_opens_as_it_is():
    assert read_study("template.xlsx", template_xlsx()) == template_study()

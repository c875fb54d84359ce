import json
from dataclasses import replace

import pytest

from semiloc.core.errors import InputError
from semiloc.files.formats.archives import pack, unpack
from semiloc.files.study.reader import load_example, read_study
from semiloc.work.state import Work
from semiloc.work.workshop_file import NAME, read_workshop, workshop_zip
from tests.files.samples import awkward
from tests.support import ROOT
from tests.work.samples import contents, workshop

SAVED = ROOT / "tests" / "files" / "format_1"


def loose():
    return unpack("w.zip", workshop_zip(workshop()), lambda _: True)


def test_a_file_saved_in_format_1_still_opens():
    opened = read_workshop({"w.zip": (SAVED / "workshop.zip").read_bytes()})
    assert contents(opened.work) == contents(workshop())
    assert opened.is_workshop and opened.work.notebook.sweep.was_saved


def test_a_study_saved_in_format_1_opens_as_work_without_notes():
    opened = read_workshop({"study.xlsx": (SAVED / "study.xlsx").read_bytes()})
    assert contents(opened.work) == contents(Work.on(awkward()))
    assert (opened.is_workshop, opened.loss) == (False, None)


@pytest.mark.parametrize(
    "work", [workshop(), Work.on(awkward()), Work.on(load_example("alta"), "alta")]
)
def test_round_trip(work):
    assert contents(read_workshop({"w.zip": workshop_zip(work)}).work) == contents(work)


def test_it_is_also_the_study_with_the_current_assumptions():
    work = workshop()
    expected = replace(work.study, scenario=work.scenario, today=work.today)
    assert read_study("w.zip", workshop_zip(work)) == expected


def test_an_example_that_was_edited_in_the_file_is_an_own_study():
    work = Work.on(replace(load_example("alta"), name="Mine"), "alta")
    assert read_workshop({"w.zip": workshop_zip(work)}).work.example is None


@pytest.mark.parametrize(
    "repack",
    [
        lambda files: files,
        lambda files: {"w.zip": pack({f"Folder/{name}": data for name, data in files.items()})},
        lambda files: files | {NAME: files[NAME].decode().encode("utf-16")},
        lambda files: files | {NAME: files[NAME].decode().encode("utf-8-sig")},
    ],
)
def test_it_opens_unpacked_repacked_and_resaved(repack):
    assert contents(read_workshop(repack(loose())).work) == contents(workshop())


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda saved: saved.update(format=2), "later version"),
        (lambda saved: saved["pins"][0]["plan"]["facilities"]["East"].update(large=-1), r"pins[0]"),
        (lambda saved: saved["pins"].append(saved["pins"][0]), "same name"),
        (lambda saved: saved["groups"][0].update(value=120), "0 to 100"),
        (lambda saved: saved["own"]["scenario"].update(closed=["North"]), "no site called North"),
        (lambda saved: saved["choice"].update(value=-1), "not a possible weight"),
        (lambda saved: saved.update(pinz=saved.pop("pins")), "pinz"),
        (lambda saved: saved.pop("pins"), "pins"),
    ],
)
def test_a_damaged_workshop_names_the_cause_and_still_gives_the_study(damage, cause):
    saved = json.loads(loose()[NAME])
    damage(saved)
    opened = read_workshop(loose() | {NAME: json.dumps(saved).encode()})
    assert cause in opened.loss
    assert (opened.work.scenario, opened.is_workshop) == (workshop().scenario, False)


def test_half_a_workshop_is_refused():
    assert "damaged" in read_workshop(loose() | {NAME: loose()[NAME][:200]}).loss
    with pytest.raises(InputError, match="holds no study"):
        read_workshop({NAME: loose()[NAME]})


def test_an_example_that_was_saved_without_its_street_names_is_still_that_example():
    study = load_example("kotka-kerbs")
    streets = tuple(replace(street, name="") for street in study.streets)
    buildings = tuple(replace(building, address="") for building in study.buildings)
    work = Work.on(replace(study, streets=streets, buildings=buildings), "kotka-kerbs")
    back = read_workshop({"old.zip": workshop_zip(work)}).work
    assert (back.example, back.study) == ("kotka-kerbs", study)


def test_a_group_without_an_answer_is_saved_so():
    work = workshop()
    work.notebook.groups[1] = replace(work.notebook.groups[1], value=None)
    assert read_workshop({"w.zip": workshop_zip(work)}).work.notebook.groups[1].value is None

"""What an import notes or asks is English when it is saved, and translated when it is read."""

import re

import pytest

from semiloc import InputError
from semiloc.files.findings import AmbiguousInput, Answers
from semiloc.files.study.reader import read_study, read_study_files
from semiloc.files.study.template import template_xlsx
from semiloc.files.study.today_sites import with_today
from semiloc.files.study.writer import study_zip
from semiloc.files.tables.keep_clear import read_keep_clear
from semiloc.files.tables.points import read_points
from semiloc.files.tables.today_list import read_today
from semiloc.osm.importer import import_osm
from semiloc.osm.options import ImportOptions
from semiloc.text.languages import in_language
from semiloc.text.saved_text import translate_saved
from semiloc.text.translation import translate
from semiloc.work.study_edits import with_building_people, with_total_people
from tests.languages.pseudo import CODE, pseudo_on_offer
from tests.osm.maps import at, geotiff, village

# The files' own words, and the ids of the catalogue.
NAMES = {"Rua", "Nova", "Iglu", "Kleider", "Farbe", "Dorf", "pop", "ort", "status", "geplant"}
NAMES |= {"baum", "leute", "heute", "csv", "heights", "tif", "clothes"}


@pytest.fixture(autouse=True)
def _pseudo_language():
    with pseudo_on_offer():
        yield


def english_in(texts, names=NAMES):
    return [text for text in texts if set(re.findall(r"[A-Za-z]{2,}", text)) - names]


def table(name, header, *rows, encoding="utf-8"):
    """Each row is x and y in metres, and then its other cells."""
    lines = [",".join(map(str, (*at(x, y), *rest))) for x, y, *rest in rows]
    return name, "\n".join([f"lon,lat,{header}", *lines]).encode(encoding)


def awkward_town():
    town = village(300)
    town.street((0, 0), (0, 200), name="Rua Nova")
    town.node(350, 0, barrier="gate", locked="yes")
    town.street((300, 0), (350, 0), (370, 0), highway="path")
    town.street((150, 0), (150, -400), highway="footway")
    town.street((200, 40), (220, 40), highway="footway")
    town.street((0, 200), None)
    town.house(12, 100, addr__housenumber="7")
    town.house(12, 150, side=20, building="yes")
    town.house(12, 180, side=20, building="yes", name="Dorf")
    for x, y in ((160, -390), (160, -370), (250, 180)):
        town.house(x, y)
    town.node(50, 4, amenity="recycling")
    town.node(90, 4, amenity="recycling", recycling__clothes="yes")
    return town.upload()


def from_the_map():
    layer = read_keep_clear(*table("baum.csv", "ort", (50, 4, 1)))
    options = ImportOptions(name="Dorf", site_source="kerbs", max_walk=100, keep_clear=(layer,))
    study = import_osm(awkward_town(), options)
    today = table("heute.csv", "type", (20, 3, "Iglu"), (120, 3, ""), (9000, 0, "Iglu"))
    study = with_today(study, read_today(*today), Answers(types={"Iglu": "T3"}))
    return with_building_people(with_total_people(study, 1200), 0, 1)


def from_lists():
    rows = [(10, 12, 1.2, "", "", "Dorfé"), (30, 12, -1, "", "", 1), (50, 12, "", "", "", 1)]
    rows += [(70, 12, 0.1, "geplant", "", 1), (90, 12, 0.2, "", 5, 1), (90, 12, 0.2, "", "", 1)]
    people = table("leute.csv", "pop (1000),status,,Farbe", *rows)
    return import_osm(
        awkward_town(),
        ImportOptions(name="Dorf", inhabitants=2000),
        heights=[geotiff(lambda x, y: 100 + x / 50)],
        residents=read_points(*people, kind="inhabitants"),
    )


@pytest.mark.parametrize("build", [from_the_map, from_lists])
def test_saved_notes_are_english_and_can_be_translated(build):
    with in_language(CODE):
        study = read_study("study.zip", study_zip(build()))
        shown = [translate_saved(note) for note in (*study.notes, study.credit)]
    assert study.notes == build().notes and len(study.notes) > 12
    assert english_in(shown) == []


def test_questions_and_their_choices_are_translated():
    study = import_osm(village(100).upload())
    listed = read_today(*table("heute.csv", "type,stream", (20, 3, "Iglu", ""), (60, 3, "", "ort")))
    with in_language(CODE), pytest.raises(AmbiguousInput) as raised:
        with_today(study, listed)
    texts = [text for asked in raised.value.questions for text in asked.choices.values()]
    assert "800\xa0L each of glass, plastic and paper, 1,600\xa0L organic (T3)" in texts
    with in_language(CODE):
        assert english_in(map(translate, [raised.value, *texts])) == []


def test_the_faults_of_a_file_are_translated():
    content = b"lon,lat,pop (%)\n1,2,3\nDorf,2,3\n1,,3\n500,2,3"
    with pytest.raises(InputError) as raised:
        read_points("leute.csv", content, kind="inhabitants")
    with in_language(CODE):
        assert english_in(map(translate, raised.value.faults), NAMES | {"lon", "lat"}) == []


def test_the_template_opens_whatever_language_explains_it():
    with in_language(CODE):
        translated = template_xlsx(translate)
    english = read_study_files({"study.xlsx": template_xlsx()})
    assert read_study_files({"study.xlsx": translated}) == english

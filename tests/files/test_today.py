import io
from dataclasses import replace

import openpyxl
import pytest

from semiloc.core.errors import InputError
from semiloc.files.findings import AmbiguousInput, Answers
from semiloc.files.study.reader import read_study, read_study_files
from semiloc.files.study.template import template_study, template_xlsx
from semiloc.files.study.today_sites import with_today
from semiloc.files.study.writer import study_zip
from semiloc.files.tables.today_list import read_today
from tests.support import lane

ON_THE_STREET = "0.0015,0"


def placed(text, study=None, **answers):
    listed = read_today("today.csv", text.encode(), near=(0, 0))
    return with_today(study or template_study(), listed, Answers(**answers))


def test_a_new_place_becomes_a_site_and_a_known_one_is_recognised():
    study = placed(
        f"name,lon,lat,type,count\nMarket,{ON_THE_STREET},large,4\nNear C1,0.00052,0,SMALL,1\n"
        f"Market,{ON_THE_STREET},small,\nc2,,,small,1\nGone,0.001,0,small,0\n"
    )
    assert study.today == {
        "Market": {"large": 4, "small": 1},
        "C1": {"small": 1},
        "C2": {"small": 1},
    }
    assert [(site.id, site.max_facilities) for site in study.sites[2:]] == [("Market", 5)]
    assert read_study("study.zip", study_zip(study)) == study


def test_the_same_list_again_changes_no_site():
    text = f"name,lon,lat\nMarket,{ON_THE_STREET}\nMarket,0.0018,0\n"
    once = placed(text)
    assert list(once.today) == ["Market", "Market (2)"]
    assert (placed(text, once).sites, placed(text, once).today) == (once.sites, once.today)


def test_what_is_assumed_raised_or_left_out_is_noted():
    study = placed("site,lon,lat,count\nC1,,,3\nFar,0.05,0,1\nLost,,,1\n")
    assert study.today == {"C1": {"small": 3}}
    notes = " ".join(study.notes).replace("\xa0", " ")
    for said in [
        "assumed to be a facility of 3,200 L (small)",
        "room at C1 is raised",
        "row 3 (Far)",
        "row 4 (Lost)",
    ]:
        assert said in notes


def test_a_site_without_room_stays_out_of_the_plans():
    west, east = lane().sites
    study = replace(lane(), sites=(replace(west, max_facilities=0), east))
    assert placed("site\nWest\n", study).sites == study.sites


def test_each_unknown_type_is_asked_about_once_and_only_inside_the_study():
    text = "site,lon,lat,type\nC1,,,igloo\nC2,,,igloo\nC1,,,skip bin\nFar,0.05,0,barge\nC2,,,\n"
    with pytest.raises(AmbiguousInput) as asked:
        placed(text)
    assert [question.column for question in asked.value.questions] == ["igloo", "skip bin"]
    study = placed(text, types={"igloo": "large", "skip bin": "skip", "none": "large"})
    assert study.today == {"C1": {"large": 1}, "C2": {"large": 2}}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("site,count\nC9,1\n", "row 2: the study has no site called “C9”"),
        ("site,count\nC1,1.5\n", "must be a whole number"),
        ("site,count\nC1,-1\n", "must be 0 or more"),
        ("site,count\nC1,1100\n", "must be a count of up to 100"),
        ("site,count\n", "no rows"),
        ("lon,lat\n0.05,0\n", "no container that stands in this study"),
        ("lon,lat\n7.4,43.7\n", "km from the study area"),
        ("name,lon,lat\nC1,0.0o15,0\n", "must be a coordinate"),
        ("type,count\nsmall,1\n", "no column is called lon"),
    ],
)
def test_faults_name_their_cause(text, message):
    with pytest.raises(InputError, match=message):
        placed(text)


def test_a_distance_table_takes_no_new_place():
    assert placed("lon,lat\n0.00009,0\n", lane()).today == {"West": {"small": 1}}
    with pytest.raises(InputError, match="distance table has no distances to a new one"):
        placed("lon,lat\n0.0007,0\n", lane())


def test_a_house_number_is_no_count():
    listed = read_today("today.csv", b"site,number\nC1,45\n")
    assert (listed.rows[0].count, len(listed.notes)) == (1, 2)


def test_the_template_has_a_sheet_for_it_and_columns_for_the_real_bill():
    book = openpyxl.load_workbook(io.BytesIO(template_xlsx()))
    book["today"].append(["Market", 0.0015, 0, "large", 2])
    book["today"].append(["C1", None, None, "small"])
    book["sites"]["F2"], book["arrangements"]["I2"] = 400, 130
    book.save(saved := io.BytesIO())
    study, notes = read_study_files({"mine.xlsx": saved.getvalue()})
    assert any("sheet today: places that became candidate sites: 1" in note for note in notes)
    assert study.today == {"Market": {"large": 2}, "C1": {"small": 1}}
    assert (study.sites[0].site_cost, study.arrangements[0].yearly_cost) == (400, 130)

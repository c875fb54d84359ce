"""The address list and the plan for a GIS."""

import io
import json
from dataclasses import replace

import openpyxl
import shapely

from semiloc.core.study import Building
from semiloc.model.problem import build_problem
from semiloc.report.listings import home_table, homes_xlsx, plan_geojson
from tests.analysis.lane_plans import east_only, two_small
from tests.files.samples import OUTLINE
from tests.support import lane

HOUSES = (
    Building((OUTLINE[:0:-1],), "A", 6, "Rua Nova 10"),
    Building((OUTLINE,), "A", 4, "Rua Nova 9"),
    Building((OUTLINE,), "B", 15, "=Villa"),
    Building((OUTLINE,), address="The shed"),
)


def test_every_resident_has_a_row_with_a_site_a_walk_and_a_fallback():
    study = replace(lane(target_walk=60), buildings=HOUSES)
    problem = build_problem(study)
    table = home_table(study, problem, two_small(problem))
    columns = ["Address", "Inhabitants", "Site", "Walk (m)", "Within 60 m"]
    assert table[[*columns, "Fallback site", "Fallback walk (m)"]].to_numpy().tolist() == [
        ["=Villa", 15, "West", 90, False, "East", 60],
        ["Rua Nova 9", 4, "West", 10, True, "East", 160],
        ["Rua Nova 10", 6, "West", 10, True, "East", 160],
        ["", 5, "West", 90, False, "East", 60],
        ["", 30, "East", 40, True, "West", 190],
    ]


def test_the_workbook_keeps_text_as_text_and_says_what_it_rests_on():
    study = replace(lane(), buildings=HOUSES)
    problem = build_problem(study)
    book = openpyxl.load_workbook(io.BytesIO(homes_xlsx(study, problem, east_only(problem))))
    assert (book["Homes"]["A2"].value, book["Homes"]["A2"].data_type) == ("=Villa", "s")
    assert [row[0] for row in book["Sites"].values] == ["Site", "East"]
    assert {("Synthetic data", "yes"), ("Proven efficient", "no")} < set(book["About"].values)


def test_a_plan_for_a_gis():
    study = replace(lane(), buildings=HOUSES[:1], credit="© Somebody")
    problem = build_problem(study, today={"West": {"small": 1}})
    document = json.loads(plan_geojson(study, problem, east_only(problem)))
    west, east, a, _, _, building = (item["properties"] for item in document["features"])
    assert (west["open"], east["facilities"], east["fill_percent"]) == (False, "1 × large", 100)
    assert (west["remove"], east["add"], east["keep"]) == (1, 1, 0)
    assert (a["site"], a["walk_m"], a["dissatisfaction"]) == ("East", 160, 24 - 6)
    assert (building["sector"], building["site"], building["fallback_site"]) == ("A", "East", None)
    assert shapely.geometry.shape(document["features"][-1]["geometry"]).exterior.is_ccw
    assert (document["attribution"], document["plan"]["proven"]) == ("© Somebody", False)
    building = json.loads(plan_geojson(study, problem, two_small(problem)))["features"][-1]
    told = [building["properties"][key] for key in ("address", "fallback_site", "fallback_walk_m")]
    assert told == ["Rua Nova 10", "East", 160]

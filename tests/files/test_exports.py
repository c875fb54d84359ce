import io
import json
from dataclasses import replace

import numpy as np
import openpyxl
import pandas as pd
import shapely

from semiloc.files.exports import distances_csv, plan_geojson, table_csv, tables_xlsx
from semiloc.plan import score_plan
from semiloc.problem import build_problem
from semiloc.study import Building
from tests.files.samples import OUTLINE, awkward
from tests.support import lane

FRAME = pd.DataFrame({"=site": ["=1+1", "Sé"], "change": [-2.5, np.nan], "units": [1, 2]})


def test_csv_text_is_never_a_formula_and_numbers_stay_numbers():
    assert table_csv(FRAME).decode() == "\ufeff'=site,change,units\n'=1+1,-2.5,1\nSé,,2\n"


def test_xlsx_text_is_never_a_formula():
    book = openpyxl.load_workbook(io.BytesIO(tables_xlsx({"a/b": FRAME, "a:b": FRAME})))
    assert book.sheetnames == ["a b", "a b 2"]
    cells = [(cell.value, cell.data_type) for cell in book["a b"][2]]
    assert cells == [("=1+1", "s"), (-2.5, "n"), (1, "n")]


def test_distances_leave_out_pairs_with_no_way():
    lines = "".join(distances_csv(awkward())).splitlines()
    assert lines[:2] == ["sector,site,street_m,walk_m", '007,"Praça, 8 de Maio",0,0']
    assert len(lines) == 1 + 5


def test_a_plan_for_a_gis():
    study = replace(lane(), buildings=(Building((OUTLINE[:0:-1],), "A"),), credit="© Somebody")
    problem = build_problem(study)
    plan = score_plan(problem, np.array([[0, 0], [0, 1]]), np.array([1, 1, 1]))
    document = json.loads(plan_geojson(study, problem, plan))
    west, east, a, _, _, building = (item["properties"] for item in document["features"])
    assert (west["open"], east["facilities"], east["fill_percent"]) == (False, "1 × large", 100)
    assert (a["site"], a["walk_m"], a["dissatisfaction"]) == ("East", 160, 24 - 6)
    assert (building["sector"], building["site"]) == ("A", "East")
    assert shapely.geometry.shape(document["features"][-1]["geometry"]).exterior.is_ccw
    assert (document["attribution"], document["plan"]["proven"]) == ("© Somebody", False)

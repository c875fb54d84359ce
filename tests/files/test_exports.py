import io

import numpy as np
import openpyxl
import pandas as pd

from semiloc.files.exports import distances_csv, table_csv, tables_xlsx
from tests.files.samples import awkward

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

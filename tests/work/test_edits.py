from dataclasses import replace
from typing import get_args

import pytest

from semiloc.core.errors import InputError
from semiloc.files.study.template import template_study
from semiloc.files.tables.points import Point
from semiloc.model.plan import PlanRecord
from semiloc.work.state import Pin
from semiloc.work.study_edits import (
    TableName,
    renamed_pin,
    renames_between,
    table_rows,
    with_site_at,
    with_table,
    within_reach,
)
from tests.files.samples import awkward, with_costs_and_rules
from tests.support import lane, matrices_of


def rows_of(study, table):
    return [(cells[0], cells) for cells in table_rows(study, table)[1:]]


def with_cell(study, table, row, column, value):
    rows = rows_of(study, table)
    rows[row][1][table_rows(study, table)[0].index(column)] = value
    return with_table(study, table, rows)


@pytest.mark.parametrize("table", get_args(TableName))
def test_an_untouched_table_changes_nothing(table):
    blank = (None, [None, float("nan")])
    study = with_costs_and_rules()
    assert with_table(study, table, [*rows_of(study, table), blank]) == study


def test_the_scenarios_costs_and_streams_follow_edits_as_do_its_pins():
    study = with_costs_and_rules()
    pin = Pin(study.scenario, PlanRecord(0, 0, {}, {}))
    for table, row, key, after in [
        ("Sites", 0, "site_costs", {"new": 1.125}),
        ("Catalogue", 1, "yearly_costs", {"new": 3}),
        ("Waste", 0, "streams", ("new",)),
    ]:
        renamed = with_cell(study, table, row, "id", "new")
        pinned = renamed_pin(pin, renames_between(study, renamed)).scenario_in(renamed)
        assert getattr(renamed.scenario, key) == getattr(pinned, key) == after
        assert not getattr(pin.scenario_in(renamed), key)
    assert with_cell(study, "Sites", 0, "site_cost", 9).scenario.site_costs == {}
    assert with_cell(study, "Catalogue", 1, "yearly_cost", 9).scenario.yearly_costs == {}
    homeless = with_table(study, "Sectors", rows_of(study, "Sectors")[1:]).buildings[0]
    assert (homeless.sector, homeless.address) == (None, "=Rua São João, 7")


def test_references_follow_a_new_id():
    study = with_cell(awkward(), "Sites", 0, "id", "Square")
    assert (study.scenario.open, list(study.today)) == (("Square",), ["Square"])
    study = with_cell(study, "Catalogue", 0, "id", "bin")
    assert study.sites[0].arrangements[0] == "bin"
    assert (study.today, study.scenario.costs) == ({"Square": {"bin": 2}}, {"bin": 2000})
    assert with_cell(study, "Sectors", 0, "id", "Bond").buildings[0].sector == "Bond"
    assert with_cell(study, "Classes", 0, "id", "crane").arrangements[1].cost_class == "crane"
    assert with_cell(study, "Waste", 0, "id", "food").arrangements[0].capacity["food"] == 800


def test_deleting_a_site_drops_its_distances_and_wishes():
    study = with_table(lane(open=["West"]), "Sites", rows_of(lane(), "Sites")[1:])
    assert matrices_of(study).walk_m.tolist() == [[160], [60], [40]]
    assert study.scenario.open == ()


def test_a_typed_price_is_not_hidden_by_the_scenario():
    study = with_cell(lane(costs={"small": 1, "large": 2}), "Catalogue", 0, "cost", 120)
    assert (study.arrangements[0].cost, study.scenario.costs) == (120, {"large": 2})


def test_deleting_a_sites_only_arrangement_does_not_allow_all():
    study = template_study()
    with pytest.raises(InputError, match="left for site C2"):
        with_table(study, "Catalogue", rows_of(study, "Catalogue")[1:])


def test_an_unfinished_row_is_named():
    rows = [*rows_of(template_study(), "Sites"), (None, ["C1", 0.001, None, None, None])]
    with pytest.raises(InputError) as caught:
        with_table(template_study(), "Sites", rows)
    places = [(fault.row, fault.column) for fault in caught.value.faults]
    assert places == [(3, "id"), (3, "lat"), (3, "max_facilities")]


def test_a_distance_table_takes_no_new_row():
    with pytest.raises(InputError, match="no distances"):
        with_table(lane(), "Sites", [*rows_of(lane(), "Sites"), (None, ["Mid", 0.001, 0, 1, ""])])


def test_new_sites_get_a_free_id_and_the_usual_room():
    study = replace(template_study(), sites=template_study().sites[:1])
    study = with_site_at(with_site_at(study, (0.001, 0)), (0.0015, 0))
    assert [(s.id, s.max_facilities) for s in study.sites[1:]] == [("New 1", 2), ("New 2", 2)]


def test_a_city_list_is_cut_to_the_neighbourhood():
    near, far = Point("200 m", 0.0002, -0.0018), Point("330 m", 0.0002, -0.003)
    assert within_reach(template_study(), [near, far]) == [near]

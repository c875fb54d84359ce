import pytest

from scripts.make_kotka import IMPORTS
from semiloc.files.study.reader import load_example
from semiloc.model.problem import build_problem
from semiloc.network.street_ways import network_warnings


@pytest.mark.parametrize("name", IMPORTS)
def test_kotka_is_real_credited_and_within_reach(name):
    kotka, area = load_example(name), IMPORTS[name].area
    assert not kotka.synthetic
    assert "OpenStreetMap contributors, ODbL" in kotka.credit
    assert any("Inhabitants are estimated" in note for note in kotka.notes)
    assert all(area.buffered(100).contains(sector.lon, sector.lat) for sector in kotka.sectors)
    assert network_warnings(kotka) == []
    assert len(set(build_problem(kotka).pairs.sector)) == len(kotka.sectors)

import numpy as np
import pytest
import shapely

from scripts.make_alta import PLANE, build
from semiloc.files.study.reader import load_example
from semiloc.network.street_ways import network_warnings


@pytest.fixture(scope="module")
def alta():
    return load_example("alta")


@pytest.fixture(scope="module")
def houses(alta):
    return np.array([shapely.Polygon(PLANE.to_metres(b.rings[0])) for b in alta.buildings])


def test_the_script_reproduces_the_bundled_example(alta):
    assert build() == alta


def test_alta_has_the_papers_figures_and_says_that_it_is_invented(alta, houses):
    assert (len(alta.buildings), len(alta.sectors), len(alta.sites)) == (420, 138, 19)
    assert sum(sector.inhabitants for sector in alta.sectors) == 1558
    assert {b.sector for b in alta.buildings} == {sector.id for sector in alta.sectors}
    assert [item.id for item in alta.arrangements] == [f"T{n}" for n in range(1, 17)]
    assert shapely.union_all(houses).convex_hull.area / 10_000 == pytest.approx(15, abs=0.5)
    assert alta.scenario.max_walk == 250
    assert alta.synthetic
    assert any(street.stairs for street in alta.streets)
    assert network_warnings(alta) == []


def test_houses_overlap_neither_streets_nor_each_other(alta, houses):
    lines = [PLANE.to_metres(np.array(street.points)[:, :2]) for street in alta.streets]
    assert shapely.is_valid(houses).all()
    assert shapely.distance(houses, shapely.MultiLineString(lines)).min() > 2
    first, second = shapely.STRtree(houses).query(houses, predicate="intersects")
    assert (first == second).all()

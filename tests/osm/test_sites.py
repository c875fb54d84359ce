import numpy as np
import pytest

from semiloc.core.errors import InputError, NoFeasiblePlan
from semiloc.osm.importer import import_osm
from semiloc.osm.options import ImportOptions
from semiloc.solver.service.api import solve
from tests.osm.maps import drawn, points, random_town, village
from tests.support import matrices_of


def imported(town, sites=None, **options):
    return import_osm(town.upload(), ImportOptions(**options), sites=sites)


def ids(study):
    return [site.id for site in study.sites]


def has_a_plan(study):
    return bool(solve(study, preview=True).plans)


def test_listed_sites_that_suffice_are_left_as_they_are():
    listed = points(("007", 150, 0), ("B", 450, 0), ("Elsewhere", 9000, 0), max_facilities=2)
    study = imported(village(), listed)
    assert [(site.id, site.max_facilities) for site in study.sites] == [("007", 2), ("B", 2)]
    assert any("left out" in note and "Elsewhere" in note for note in study.notes)


def test_listed_sites_are_topped_up_for_reach_unless_that_is_forbidden():
    study = imported(village(), points(("C01", 100, 0)))
    assert ids(study) == ["C01", "N01"]
    assert has_a_plan(study)
    study = imported(village(), points(("C01", 100, 0)), add_missing_sites=False)
    assert ids(study) == ["C01"]
    assert any("No site with room" in note for note in study.notes)
    with pytest.raises(NoFeasiblePlan):
        solve(study, preview=True)


def test_a_listed_site_serves_as_far_as_the_longest_walk_allows():
    assert ids(imported(village(), points(("A", 0, 0)), max_walk=600)) == ["A"]


def test_listed_sites_are_topped_up_for_capacity():
    small = points(("A", 100, 0), max_facilities=1, arrangements=("T1",))
    assert ids(imported(village(200), small, inhabitants=160)) == ["A"]
    crowded = imported(village(200), small, inhabitants=170)
    assert ids(crowded) == ["A", "C01"]
    assert has_a_plan(crowded)


def test_a_list_that_cannot_be_used_is_refused():
    with pytest.raises(InputError, match="no listed site lies within"):
        imported(village(), points(("A", 9000, 0)))
    with pytest.raises(InputError, match="site A allows Igloo"):
        imported(village(), points(("A", 90, 0), arrangements=("Igloo",)))


def test_mapped_containers_that_stand_together_are_one_site():
    town = village()
    for x in (150, 153, 450):
        town.node(x, -4, amenity="recycling")
    study = imported(town, site_source="mapped")
    assert drawn([(site.lon, site.lat) for site in study.sites]) == [[150, -4], [450, -4]]
    assert ids(imported(town))[:3] == ["M01", "M02", "C01"]
    assert "M01" not in ids(imported(town, site_source="proposed"))


def test_without_mapped_containers_sites_are_proposed_or_the_import_is_refused():
    assert len(imported(village(), site_source="mapped").sites) > 2
    with pytest.raises(InputError, match="no mapped container"):
        imported(village(), site_source="mapped", add_missing_sites=False)


def test_a_crowd_gets_more_sites_and_more_room():
    quiet, crowded = imported(village(300)), imported(village(300), inhabitants=100_000)
    assert len(crowded.sites) > len(quiet.sites)
    assert max(site.max_facilities for site in crowded.sites) > 3
    assert has_a_plan(crowded)


@pytest.mark.parametrize("seed", range(5))
def test_random_towns_are_feasible_as_imported(seed):
    rng = np.random.default_rng(seed)
    town = random_town(rng, 90, ["residential", "steps"])
    max_walk = float(rng.choice([20, 100, 400]))
    study = imported(town, inhabitants=int(10 ** rng.uniform(0, 4.5)), max_walk=max_walk)
    limits = [sector.exception_walk or max_walk for sector in study.sectors]
    assert (matrices_of(study).walk_m.min(axis=1) <= limits).all()
    assert has_a_plan(study)

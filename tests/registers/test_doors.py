"""Walks from front doors, against a study in which every door is a sector of its own."""

import json
from dataclasses import replace

import numpy as np
import pytest

from semiloc import load_study, save_study, solve
from semiloc.analysis.residents import summarise_walks
from semiloc.analysis.target_rule import target_reach
from semiloc.analysis.walks import mean_walk, people_beyond, people_excepted, share_within
from semiloc.core.study import Sector, positions_of
from semiloc.display.goal_metric import GoalMetric
from semiloc.model.problem import build_problem
from semiloc.network.graph import study_graph
from semiloc.network.plane import metres_between
from semiloc.network.routes import route
from semiloc.osm.importer import import_osm
from semiloc.osm.options import ImportOptions
from semiloc.report.listings import home_table, plan_geojson
from semiloc.work.study_edits import table_rows, with_building_people, with_table
from tests.osm.maps import Map, drawn, geotiff, village
from tests.support import matrices_of


@pytest.fixture(scope="module")
def study():
    """A hilly ring with a flight of steps across it, and houses at uneven distances from it."""
    rng, town = np.random.default_rng(3), Map()
    town.street((0, 0), (150, 0), (300, 0), (300, 120), (150, 120), (0, 120), (0, 0), name="Ring")
    town.street((150, 0), (150, 120), highway="steps")
    town.street((300, 0), (340, 0), bridge="yes")
    for number, x in enumerate(range(8, 300, 9)):
        y = int(rng.choice([-1, 1]) * rng.integers(12, 35) + 120 * (number % 2))
        town.house(x, y, 7, addr__street="=Ring", addr__housenumber=number, addr__postcode="0123")
    options = ImportOptions(site_source="kerbs", inhabitants=400, max_walk=150, sector_m=45)
    return import_osm(town.upload(), options, heights=[geotiff(lambda x, y: 90 + 0.06 * x)])


def by_door(study, scenario=None):
    """The walks by door and site, from the walks between points on the streets."""
    points = [Sector(f"D{n}", 1, d.street_lon, d.street_lat) for n, d in enumerate(study.doors)]
    bare = replace(study, sectors=tuple(points), doors=(), buildings=())
    to_street = metres_between(positions_of(study.doors), positions_of(points))
    to_site = study_graph(bare).gap_m[len(points) :]  # all are 3.5 m from the centre line
    return matrices_of(bare, scenario).walk_m + to_street[:, None] + to_site


def walks_in(study, plan):
    sites = [plan.ids.sites.index(plan.assignment[door.sector]) for door in study.doors]
    return by_door(study)[np.arange(len(sites)), sites]


def test_a_sectors_walk_is_that_of_its_farthest_door(study):
    walks, found = by_door(study), matrices_of(study)
    own = [[door.sector == sector.id for door in study.doors] for sector in study.sectors]
    farthest = np.array([walks[rows].max(axis=0) for rows in own])
    assert len(study.doors) > 1.5 * len(study.sectors)
    assert found.walk_m == pytest.approx(farthest, abs=0.03)
    assert (found.walk_m >= found.street_m).all()
    ways, among = build_problem(study).ways, np.arange(len(study.sites)) < 2
    sectors, first = np.arange(len(own)), np.zeros(len(own), dtype=np.int64)
    assert ways.nearest(among)[1] == pytest.approx(found.walk_m[:, :2].min(axis=1), abs=0.011)
    street_m, walk_m = ways.between(sectors, first)
    assert street_m == pytest.approx(found.street_m[:, 0], abs=0.011)
    assert walk_m == pytest.approx(found.walk_m[:, 0], abs=0.011)


@pytest.mark.parametrize("rule", ["assigned", "nearest"])
@pytest.mark.parametrize("goal", ["satisfaction", "walk", "target"])
def test_the_longest_walk_and_every_figure_hold_by_door(study, goal, rule):
    scenario = study.scenario.updated({"goal": goal, "residents_go": rule, "target_walk": 70.37})
    problem, people = build_problem(study, scenario), np.array([d.inhabitants for d in study.doors])
    plans = solve(study, scenario, preview=True).plans
    for plan in (plans[0], plans[-1]):
        walks = walks_in(study, plan)
        assert walks.max() <= 150.02
        assert summarise_walks(problem, plan).longest == pytest.approx(walks.max(), abs=0.03)
        assert people_beyond(problem, plan) == people[walks > 70.37].sum()
        assert mean_walk(problem, plan) == pytest.approx(
            np.average(walks, weights=people), abs=0.03
        )
        shown = {"walk": mean_walk, "target": share_within}.get(goal)
        if shown:
            assert GoalMetric.of(problem).read(plan.dissatisfaction) == pytest.approx(
                shown(problem, plan)
            )


def test_who_could_be_within_the_target_is_counted_by_door(study):
    people, nearest = np.array([d.inhabitants for d in study.doors]), by_door(study).min(axis=1)
    problem = build_problem(study, study.scenario.updated({"target_walk": 35}))
    assert 0 < target_reach(problem).without_candidate == people[nearest > 35].sum()


def test_step_free_walks_are_by_door_too(study):
    scenario = study.scenario.updated({"step_free": True, "max_walk": 400})
    problem, plan = build_problem(study, scenario), solve(study, scenario, preview=True).plans[0]
    walks = problem.door_walks(plan.site_of)
    assert np.maximum.reduceat(walks, problem.doors.starts) == pytest.approx(
        problem.trips(plan.site_of)[1]
    )
    assert (walks[problem.doors.row_of_door] >= walks_in(study, plan) - 0.03).all()


def test_exports_give_each_address_its_own_walk(study):
    problem, plan = build_problem(study), solve(study, preview=True).plans[0]
    walks = dict(zip((door.address for door in study.doors), walks_in(study, plan), strict=True))
    table = home_table(study, problem, plan)
    assert dict(zip(table["Address"], table["Walk (m)"], strict=True)) == pytest.approx(
        walks, abs=0.03
    )
    assert set(table["Postcode"]) == {"0123"}
    features = [
        each["properties"] for each in json.loads(plan_geojson(study, problem, plan))["features"]
    ]
    for kind in ("door", "building"):
        found = {each["address"]: each["walk_m"] for each in features if each["kind"] == kind}
        assert found == pytest.approx(walks, abs=0.03)


@pytest.mark.parametrize("name", ["folder", "a.zip", "a.xlsx"])
def test_doors_exceptions_and_places_left_out_are_saved(study, tmp_path, name):
    sectors = (replace(study.sectors[0], exception_walk=300.0), *study.sectors[1:])
    sites = (replace(study.sites[0], mapped_waste=("glass", "paper")), *study.sites[1:])
    items = (*study.arrangements[:-1], replace(study.arrangements[-1], only_today=True))
    whole = replace(study, sectors=sectors, sites=sites, arrangements=items)
    assert whole.left_out and any(street.through_only for street in whole.streets)
    save_study(whole, tmp_path / name)
    assert load_study(tmp_path / name) == whole


def test_an_exception_lets_only_its_own_sector_walk_farther(study):
    sectors = (replace(study.sectors[0], exception_walk=200.0), *study.sectors[1:])
    excepted = replace(study, sectors=sectors)
    pairs, walks = build_problem(excepted).pairs, matrices_of(study).walk_m
    limits = np.array([200] + [150] * (len(sectors) - 1))[:, None]
    assert np.array_equal(np.nonzero(walks <= limits), (pairs.sector, pairs.site))
    plan = solve(excepted, preview=True).plans[0]
    far = replace(plan, site_of=plan.site_of.copy())
    far.site_of[0] = np.where(walks[0] <= 200, walks[0], 0).argmax()
    people = np.array([door.inhabitants for door in study.doors])
    assert (
        people_excepted(build_problem(excepted), far)
        == people[walks_in(study, far) > 150].sum()
        > 0
    )


def test_doors_follow_edits_of_sectors_and_buildings(study):
    _, first, _, *rest = table_rows(study, "Sectors")
    rows = [(first[0], ["New", 1000, *first[2:]]), *((row[0], row) for row in rest)]
    edited = with_table(study, "Sectors", rows)
    assert {door.sector for door in edited.doors} == {sector.id for sector in edited.sectors}
    doors = build_problem(edited).doors
    assert doors.people[doors.sector == 0].sum() == 1000
    emptied = with_building_people(study, 0, 0)
    assert len(emptied.doors) == len(study.doors) - 1
    (door,) = (d for d in with_building_people(emptied, 0, 77).doors if d.building == 1)
    assert (door.inhabitants, door.address) == (77, "=Ring 0")


def joined_at(town):
    study = import_osm(town.upload())
    return drawn([(door.street_lon, door.street_lat) for door in study.doors])[0]


def between_two_streets(**tags):
    """A house 20 m from Near Street and 50 m from Far Street, which meet 300 m away."""
    town = Map()
    town.street((0, 0), (300, 0), name="Near Street")
    town.street((300, 0), (300, 70), (0, 70), name="Far Street")
    town.house(40, 20, **tags)
    return town


@pytest.mark.parametrize(
    ("tags", "y"),
    [
        ({"waterway": "canal"}, 70),
        ({"railway": "rail"}, 70),
        ({"barrier": "retaining_wall"}, 70),
        ({"natural": "cliff"}, 70),
        ({"highway": "motorway"}, 70),
        ({"railway": "rail", "tunnel": "yes"}, 0),
        ({"railway": "tram"}, 0),
    ],
)
def test_a_home_does_not_join_across_a_barrier(tags, y):
    town = between_two_streets()
    town.way((-200, 8), (290, 8), **tags)
    assert joined_at(town) == [40, y]


def test_a_gate_or_the_address_opens_a_wall():
    for tags, gate in [
        ({}, True),
        ({"addr__street": "Near Street", "addr__housenumber": 1}, False),
    ]:
        town = between_two_streets(**tags)
        town.node(41, 8, **{"barrier": "gate"} if gate else {})
        town.way((-200, 8), (41, 8), (290, 8), barrier="wall")
        assert joined_at(town) == [40, 0]


@pytest.mark.parametrize(("street", "y"), [("Far Street", 70), ("Far St.", 70), ("Other Way", 0)])
def test_a_home_joins_the_street_in_its_address(street, y):
    assert joined_at(between_two_streets(addr__street=street, addr__housenumber=1)) == [40, y]


def test_a_home_beside_a_pavement_or_a_ramp_joins_the_street():
    for tags in ({"highway": "footway", "footway": "sidewalk"}, {"highway": "trunk_link"}):
        town = village(20)
        town.street((20, 0), (120, 0))
        town.street((0, 0), (0, 5), (20, 5), **tags)
        assert joined_at(town) == [10, 0]


def test_a_route_runs_from_the_door_to_the_container(study):
    door, site = study.doors[0], study.sites[5]
    sector = [sector.id for sector in study.sectors].index(door.sector)
    line = route(study, study.scenario, sector, 5, door).there
    assert (line[0], line[-1]) == ((door.lon, door.lat), (site.lon, site.lat))
    assert line[1] == pytest.approx((door.street_lon, door.street_lat), abs=1e-6)

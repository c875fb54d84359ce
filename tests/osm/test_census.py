import numpy as np
import pytest
import shapely

from semiloc.files.tables.points import Point, Points
from semiloc.osm.homes.census import grid_cell
from semiloc.osm.importer import import_osm
from semiloc.osm.options import ImportOptions
from tests.osm.maps import PLANE, Map, area, at, drawn, points, village


def tracts(*rows):
    """Rows of inhabitants and a shape, or its west and east edges."""
    shapes = (row[1] if len(row) == 2 else shapely.box(row[1], -50, row[2], 50) for row in rows)
    outlines = [shapely.transform(shape, PLANE.to_degrees) for shape in shapes]
    return Points(
        tuple(
            Point("", *outline.centroid.coords[0], row[0], outline=outline)
            for row, outline in zip(rows, outlines, strict=True)
        )
    )


def housed(town, residents, box=None, upload=None):
    study = import_osm(upload or town.upload(), ImportOptions(box), residents=residents)
    places = drawn((sector.lon, sector.lat) for sector in study.sectors)
    by_x = sorted(
        (round(x), s.inhabitants) for (x, _), s in zip(places, study.sectors, strict=True)
    )
    return dict(by_x), " ".join(study.notes)


def street(length=200):
    town = Map()
    town.street((0, 0), (length, 0))
    return town


def test_a_tract_is_shared_by_floor_area_among_its_homes_alone():
    town = street()
    town.house(10, 12, building__levels=1)
    town.house(50, 12, building="apartments", building__levels=4)
    town.house(90, 12, building="school")
    town.house(130, 12)
    people, notes = housed(town, tracts((100, 0, 100)))
    assert people == {10: 20, 50: 80}
    assert "lie in none of the list's areas, and so get nobody: 1" in notes


def test_a_tract_without_homes_is_spread_along_its_streets():
    people, notes = housed(street(), tracts((50, 100, 200)))
    assert people == dict.fromkeys(range(105, 200, 20), 10)
    assert "their 50 people are spread along their streets" in notes


def test_a_tract_off_the_map_is_not_piled_onto_its_edge():
    people, notes = housed(
        village(200), tracts((10, 0, 200), (900, 400, 600)), area(0, -50, 600, 50)
    )
    assert sum(people.values()) == 10
    assert "neither home nor street: 1; their 900 people count as outside" in notes


def test_a_hole_and_a_second_part_count():
    ring = shapely.box(0, -50, 60, 50) - shapely.box(22, 0, 38, 30)
    people, _ = housed(village(200), tracts((30, ring | shapely.box(180, 0, 200, 50))))
    assert people == {10: 10, 50: 10, 190: 10}


def test_a_block_on_a_border_takes_from_both_sides():
    town = street()
    town.house(110, 30, side=40, building="apartments")
    assert housed(town, tracts((10, 0, 100), (30, 100, 200)))[0] == {110: 40}


def test_the_edge_leaves_a_tract_the_share_of_its_homes_inside():
    town = village(100)
    town.street((100, 0), (2000, 0))
    town.house(1500, 12, building__levels=7.5)  # as much floor as the five houses
    people, notes = housed(town, tracts((200, 0, 2000)), area(0, -100, 60, 100))
    assert people == {10: 20, 30: 20, 50: 20}
    assert "outside it: 140" in notes and "only the share inside counts: 1" in notes


def test_beyond_the_map_a_tract_counts_by_its_ground():
    name, content = village(200).upload()
    box = area(0, -100, 200, 100)
    edges = f'minlon="{box.west}" minlat="{box.south}" maxlon="{box.east}" maxlat="{box.north}"'
    content = content.replace(b'"0.6">', f'"0.6"><bounds {edges}/>'.encode())
    people, _ = housed(None, tracts((400, 0, 800)), box, (name, content))
    assert sum(people.values()) == 100


def test_overlapping_areas_and_a_coarse_list_get_a_note():
    assert "areas overlap" in housed(village(200), tracts((9, 0, 200), (5, 0, 100)))[1]
    people, notes = housed(village(200), points(("A", 30, 12, 80), ("B", 170, 12, 60)))
    assert (people, "coarser than the buildings" in notes) == ({30: 80, 170: 60}, True)


def test_evenly_spaced_addresses_are_no_grid():
    rows = [(f"A{x}", x, 12, 4) for x in (10, 110, 210, 310)]
    assert housed(village(400), points(*rows))[0] == dict.fromkeys((10, 110, 210, 310), 4)


def test_a_cell_whose_centre_lies_outside_the_area_still_counts():
    cells = [Point("", *at(x, y), 50) for x in (100, 300, 500) for y in (0, 200)]
    people, _ = housed(village(600), Points(tuple(cells)), area(0, -50, 240, 50))
    assert (len(people), sum(people.values())) == (12, 60)


@pytest.mark.parametrize(
    ("basis", "corners"),
    [([(200, 0), (0, 200)], 4), ([(57, 0), (0, 93)], 4), ([(350, 0), (175, 303)], 6)],
    ids=["square", "degrees", "hexagons"],
)
@pytest.mark.parametrize("seed", range(4))
def test_grids_are_recognised_turned_and_with_gaps(basis, corners, seed):
    rng = np.random.default_rng(seed)
    turn = rng.uniform(0, np.pi)
    turned = np.array(basis) @ [[np.cos(turn), np.sin(turn)], [-np.sin(turn), np.cos(turn)]]
    cells = rng.permutation(np.argwhere(np.ones((12, 12))))[:60] - 6
    cell = grid_cell(cells @ turned + rng.uniform(-0.3, 0.3, (60, 2)))
    assert cell.area == pytest.approx(abs(np.linalg.det(basis)), rel=0.01)
    assert len(cell.simplify(2).exterior.coords) == corners + 1


@pytest.mark.parametrize("count", [4, 6, 30, 300])
def test_scattered_points_are_no_grid(count):
    rng = np.random.default_rng(count)
    assert [grid_cell(rng.uniform(0, 300 * count, (count, 2))) for _ in range(50)] == [None] * 50

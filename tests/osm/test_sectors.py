import numpy as np

from semiloc.core.arrays import apportion
from semiloc.osm.homes.sectors import gather_sectors

# A junction at the origin, with dead ends of 70 m to the east, 50 m to the west and 12 m north.
TEE = np.array(
    [[(0, 0), (25, 0)], [(25, 0), (70, 0)], [(0, 0), (-50, 0)], [(0, 0), (0, 12)]], float
)


def midpoints(streets, homes, length_m=20):
    found, sector_of = gather_sectors(streets, np.array(homes, float), length_m)
    assert len(found) == len(np.unique(np.round(found, 3), axis=0))
    return np.round(found[sector_of], 6).tolist()


def test_a_junctions_sector_radiates_half_a_length():
    assert midpoints(TEE, [(9, -5), (-9, -5), (1, 11.5)]) == [[0, 0]] * 3


def test_the_rest_of_a_street_is_cut_into_equal_sectors_whatever_its_vertices():
    homes = [(11, 5), (29, -5), (31, 5), (80, 0), (-12, -5), (-45, 5)]
    assert midpoints(TEE, homes) == [[20, 0], [20, 0], [40, 0], [60, 0], [-20, 0], [-40, 0]]


def test_the_length_is_adjustable():
    assert midpoints(TEE, [(19, -5), (21, -5)], length_m=40) == [[0, 0], [45, 0]]


def test_a_short_street_between_junctions_is_shared_by_them():
    ladder = [[(0, 0), (14, 0)], *([(x, 0), (x, y)] for x in (0, 14) for y in (-40, 40))]
    assert midpoints(np.array(ladder, float), [(6, 1), (8, 1)]) == [[0, 0], [14, 0]]


def test_a_lone_short_street_is_one_sector():
    assert midpoints(np.array([[(0, 0), (6, 0)]], float), [(0, 3), (9, 3)]) == [[3, 0]] * 2


def test_shares_are_whole_and_add_up():
    assert apportion(10, np.array([1.0, 1, 1, 0])).tolist() == [4, 3, 3, 0]
    assert apportion(7, np.array([0.2, 0.55, 0.25])).tolist() == [1, 4, 2]

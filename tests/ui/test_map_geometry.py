import json
from dataclasses import replace

import pytest
import shapely

from semiloc.core.study import Street
from semiloc.network.plane import LocalPlane
from semiloc.ui.map.geometry import STREET_WIDTH_M, DetailBox, map_geometry
from tests.support import lane

PLANE = LocalPlane(0, 0)


def test_a_street_around_a_block_leaves_the_block_free():
    corners = PLANE.to_degrees([(0, 0), (100, 0), (100, 100), (0, 100), (0, 0)]).tolist()
    sides = [Street((tuple(corners[side]), tuple(corners[side + 1]))) for side in range(4)]
    no_length = Street(((0, 0), (0, 0)), stairs=True)
    ground = map_geometry(replace(lane(), streets=(*sides, no_length)))
    ((outline, *holes),) = (
        map(PLANE.to_metres, band) for band in json.loads(ground.streets.within(DetailBox()).json)
    )
    assert shapely.Polygon(outline, holes).area == pytest.approx(400 * STREET_WIDTH_M, rel=0.05)
    assert json.loads(ground.stairs.within(DetailBox()).json) == []
    assert ground.streets.within(DetailBox.around((0, 0))).json != "[]"
    assert ground.streets.within(DetailBox.around((0.01, 0))).json == "[]"

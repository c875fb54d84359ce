from dataclasses import replace

import numpy as np

from semiloc.analysis.kerbs import kerbs_of, spots_around
from semiloc.files.study.reader import load_example
from tests.streets import PLANE, crossroads
from tests.support import lane


def test_a_stretch_keeps_to_its_own_street():
    study = crossroads()
    assert [study.sites[n].id for n in kerbs_of(study).stretch(9)] == ["K8", "K9", "K10"]
    assert [study.sites[n].id for n in kerbs_of(study).stretch(22)] == ["H1", "H2", "H3"]


def test_only_close_candidates_are_kerbs():
    dense = [kerbs_of(load_example(name)).are_dense for name in ("alta", "kotka", "kotka-kerbs")]
    assert dense == [False, False, True]


def test_spots_lie_on_the_street_and_clear_of_candidates_and_bans():
    study = replace(crossroads(), sites=crossroads().sites[:7:6])  # at 0 and 180 m
    centre = kerbs_of(study).xy[1]

    def offsets(banned):
        return PLANE.to_metres(spots_around(study, centre, 60, banned)) - (180, 0)

    assert np.abs(offsets([])[:, 1]).max() < 0.1
    assert np.allclose(abs(offsets([])[:, 0]), np.repeat([22.5, 37.5, 52.5], 2), atol=0.1)
    assert np.allclose(abs(offsets(["K6"])[:, 0]), np.repeat([37.5, 52.5], 2), atol=0.1)
    assert spots_around(lane(), np.zeros(2), 60, []) == []

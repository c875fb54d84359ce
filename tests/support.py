"""Tiny studies and shared test data."""

from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

from semiloc.core.scenario import Scenario
from semiloc.core.study import Arrangement, Distances, Sector, Site, Study
from semiloc.network.distances import ways_of

ROOT = Path(__file__).resolve().parent.parent
STUDIES = ROOT / "tests" / "studies"
SHARED = ROOT.parent / "shared" / "data"

needs_shared = pytest.mark.skipif(
    not SHARED.is_dir(), reason="third-party files in ../shared are absent"
)


def matrices_of(study, scenario=None):
    """All of a small study's `street_m` and `walk_m`, by sector (rows) and site (columns)."""
    street_m, walk_m = np.full((2, len(study.sectors), len(study.sites)), np.inf)
    for some in ways_of(study, scenario).everything():
        street_m[some.sector, some.site] = some.street_m
        walk_m[some.sector, some.site] = some.walk_m
    return SimpleNamespace(street_m=street_m, walk_m=walk_m)


def lane(**scenario):
    """Three sectors and two sites on one level street, small enough to work out on paper.

    Sectors A, B, C (10, 20, 30 people, 10 L each) stand at 0, 100 and 200 m; sites West and
    East at 10 and 160 m. A small bin holds 300 L for 100, a large one 600 L for 150.
    """
    metres = np.abs(np.array([[0.0], [100], [200]]) - np.array([[10.0, 160]]))
    degrees = 1 / 111_319.49
    return Study(
        name="Lane",
        currency="EUR",
        waste_rates={"mixed": 10},
        sectors=tuple(
            Sector(name, people, at * degrees, 0.0)
            for name, people, at in [("A", 10, 0), ("B", 20, 100), ("C", 30, 200)]
        ),
        sites=(Site("West", 1, 10 * degrees, 0.0), Site("East", 1, 160 * degrees, 0.0)),
        arrangements=(
            Arrangement("small", 100, {"mixed": 300}),
            Arrangement("large", 150, {"mixed": 600}),
        ),
        scenario=Scenario().updated(scenario),
        distance_table=Distances.from_matrices(metres, metres),
        synthetic=True,
    )

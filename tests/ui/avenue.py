"""A study of a town's size, whose plans can be written down without a solver."""

from dataclasses import replace

import numpy as np

from semiloc.core.study import Sector, Site, Street
from semiloc.model.front import Front
from semiloc.model.plan import score_plan
from tests.support import lane

PLACES = 300
DEGREES_APART = 30 / 111_319.49


def avenue():
    """Return a study with a sector of 10 people every 30 m, each at a site that bothers nobody."""
    along = [place * DEGREES_APART for place in range(PLACES)]
    return replace(
        lane(repulse=[[0, 0]], attraction=[[0, 30], [30, 0]]),
        sectors=tuple(Sector(f"S{i}", 10, lon, 0.0) for i, lon in enumerate(along)),
        sites=tuple(Site(f"K{i}", 1, lon, 0.0) for i, lon in enumerate(along)),
        streets=(Street(tuple((lon, 0.0) for lon in along)),),
        distance_table=None,
    )


def avenue_front(problem):
    """Return 181 plans. The first opens K1, K4 and so on; each next adds the first unused site."""
    places = np.arange(PLACES)
    site_of = places // 3 * 3 + 1
    plans = []
    for added in [1, *places[places != site_of][:180]]:
        site_of[added] = added
        units = np.zeros((PLACES, 2), dtype=np.int64)
        units[site_of, 0] = 1
        plans.append(score_plan(problem, units, site_of))
    return Front(tuple(plans), "preview")

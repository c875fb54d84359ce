"""Chooses the source of a study's distances: its table or its streets."""

import numpy as np

from semiloc.core.scenario import Scenario
from semiloc.core.study import Study
from semiloc.network.ways import StepFreeWays, TableWays, Ways


def ways_of(study: Study, scenario: Scenario | None = None) -> Ways:
    """Return the distances from the study's table, or else over its streets."""
    if study.distance_table is not None:
        return TableWays(study.distance_table)
    from semiloc.network.door_ways import street_ways  # slow to import

    scenario = scenario or study.scenario
    ordinary = street_ways(study, scenario)
    if not scenario.step_free:
        return ordinary
    gentle = street_ways(study, scenario, step_free=True)
    usable = np.array([site.max_facilities > 0 for site in study.sites])
    return StepFreeWays(ordinary, gentle, usable, scenario.max_walk, gentle.streets.doors)

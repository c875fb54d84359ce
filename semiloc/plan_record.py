"""A plan written down by ids, so that it outlives its search and changes to its study."""

from dataclasses import dataclass
from typing import Annotated

import numpy as np
from msgspec import Meta

from semiloc.messages import Message
from semiloc.plan import Plan, broken_rules, score_plan
from semiloc.problem import Problem

MAX_UNITS = 1_000_000
Mix = Annotated[dict[str, Annotated[int, Meta(ge=1, le=MAX_UNITS)]], Meta(min_length=1)]


@dataclass(frozen=True)
class PlanRecord:
    """The two figures are what the plan scored when it was written down."""

    cost: float
    dissatisfaction: float
    facilities: Annotated[dict[str, Mix], Meta(min_length=1)]
    assignment: dict[str, str]

    @staticmethod
    def of(plan: Plan) -> "PlanRecord":
        return PlanRecord(plan.cost, plan.dissatisfaction, plan.facilities, plan.assignment)


@dataclass(frozen=True)
class Rechecked:
    plan: Plan | None  # never proven; `None` if the study lacks one of its sites or types
    faults: tuple[str, ...]  # why it no longer fits
    newcomers: tuple[str, ...] = ()  # sectors that it did not know, sent to the nearest site


def recheck(record: PlanRecord, problem: Problem) -> Rechecked:
    """Score and check the plan afresh. Sectors that the study has lost are left out."""
    ids, assignment = problem.ids, record.assignment
    sites = {name: position for position, name in enumerate(ids.sites)}
    used = {*record.facilities, *(assignment[s] for s in ids.sectors if s in assignment)}
    types = {name for mix in record.facilities.values() for name in mix}
    faults = []
    if lacking := sorted(used - sites.keys()):
        faults.append(Message("The study has no site {ids}.", ids=lacking))
    if lacking := sorted(types - set(ids.arrangements)):
        faults.append(Message("The study has no type {ids}.", ids=lacking))
    if faults:
        return Rechecked(None, tuple(faults))
    units = ids.units(record.facilities)
    site_of = np.array([sites[assignment[s]] if s in assignment else -1 for s in ids.sectors])
    if newcomers := tuple(sector for sector in ids.sectors if sector not in assignment):
        site_of = np.where(site_of < 0, problem.nearest(units.sum(axis=1) > 0)[0], site_of)
    plan = score_plan(problem, units, site_of)
    return Rechecked(plan, tuple(broken_rules(problem, plan)), newcomers)

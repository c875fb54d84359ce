"""What a plan keeps, adds and removes, and what that costs once and each year."""

from dataclasses import dataclass

import numpy as np

from semiloc.core.arrays import Ints
from semiloc.model.front import Front
from semiloc.model.plan import Plan, new_facilities
from semiloc.model.problem import MONEY_DECIMALS, Problem

ACTIONS = ("keep", "add", "remove")


@dataclass(frozen=True)
class BillLine:
    """The units of one arrangement that are kept, added and removed, in all or at one site."""

    id: str
    keep: int
    add: int
    remove: int
    price: float  # of buying one
    yearly_each: float

    @property
    def once(self) -> float:
        return round(self.add * self.price, MONEY_DECIMALS)

    @property
    def yearly(self) -> float:
        return round((self.keep + self.add) * self.yearly_each, MONEY_DECIMALS)


@dataclass(frozen=True)
class Bill:
    """A plan's cost in parts: `once`, plus `yearly` for each of the scenario's years."""

    lines: tuple[BillLine, ...]
    classes: dict[str, float]  # those that are still to be paid
    groundworks: float
    dug_sites: int  # those that need groundworks

    @property
    def once(self) -> float:
        total = sum(line.once for line in self.lines) + sum(self.classes.values())
        return round(total + self.groundworks, MONEY_DECIMALS)

    @property
    def yearly(self) -> float:
        return round(sum(line.yearly for line in self.lines), MONEY_DECIMALS)

    def count(self, action: str) -> int:
        """Return the number of facilities for one of the `ACTIONS`."""
        return sum(getattr(line, action) for line in self.lines)


def bill_of(problem: Problem, plan: Plan) -> Bill:
    units = plan.units
    used = problem.classes_of(units) * problem.class_prices
    works = problem.groundworks[plan.is_open]
    return Bill(
        _lines(problem, *_actions(problem, units).sum(axis=1)),
        {name: p for name, p in zip(problem.ids.classes, used.tolist(), strict=True) if p},
        round(float(works.sum()), MONEY_DECIMALS),
        int(np.count_nonzero(works)),
    )


def lines_by_site(problem: Problem, plan: Plan) -> dict[str, tuple[BillLine, ...]]:
    """Return the bill's lines for each site that has containers today or in the plan."""
    actions = _actions(problem, plan.units)
    touched = np.flatnonzero(actions.any(axis=(0, 2))).tolist()
    return {problem.ids.sites[site]: _lines(problem, *actions[:, site]) for site in touched}


def best_next_plan(problem: Problem, front: Front, start: Plan | None, more: int) -> Plan | None:
    """Return the front's best plan that buys at most `more` facilities beyond `start`, or today.

    If all buy more, take the one that buys the fewest. Return `None` if none improves on `start`.
    """
    plans = [p for p in front.plans if start is None or p.dissatisfaction < start.dissatisfaction]
    counts = [new_facilities(problem, plan) for plan in plans]
    most = max(more + (new_facilities(problem, start) if start else 0), min(counts, default=0))
    return next((p for p, n in zip(plans[::-1], counts[::-1], strict=True) if n <= most), None)


def _actions(problem: Problem, units: Ints) -> Ints:
    """Return the units by action (keep, add, remove), site and arrangement."""
    kept = np.minimum(units, problem.stock)
    return np.array([kept, units - kept, problem.today - kept])


def _lines(problem: Problem, keep: Ints, add: Ints, remove: Ints) -> tuple[BillLine, ...]:
    return tuple(
        BillLine(
            problem.ids.arrangements[item],
            *(int(keep[item]), int(add[item]), int(remove[item])),
            *(float(problem.purchase[item]), float(problem.yearly[item])),
        )
        for item in np.flatnonzero(keep + add + remove)
    )

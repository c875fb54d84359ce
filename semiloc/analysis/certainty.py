"""How sure a result is: which sites most plans use, and sweeps in which one assumption moves."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from semiloc.analysis.kerbs import Kerbs
from semiloc.analysis.walks import mean_walk
from semiloc.core.messages import Message
from semiloc.core.scenario import Scenario
from semiloc.core.study import Study
from semiloc.model.front import Front, Status
from semiloc.model.problem import Problem

NEARLY_ALWAYS = 0.9
HARDLY_EVER = 0.1

MAX_STEPS = 5


@dataclass(frozen=True)
class SiteUse:
    """How often the plans use a site or, among kerbs, the stretch of street around one."""

    site: int  # the most used of them
    members: tuple[int, ...]
    share: float  # of the plans, those that open any of them


def site_uses(front: Front, kerbs: Kerbs) -> list[SiteUse]:
    """Return the use of each stretch, the most used first. Every site is in one of them."""
    opened = np.array([plan.is_open for plan in front.plans])
    stretches = kerbs.stretches(np.argsort(-opened.sum(axis=0), kind="stable").tolist())
    uses = [
        SiteUse(site, tuple(members.tolist()), float(opened[:, members].any(axis=1).mean()))
        for site, members in stretches.items()
    ]
    return sorted(uses, key=lambda use: -use.share)


def group_by_certainty(uses: Sequence[SiteUse]) -> tuple[list[SiteUse], ...]:
    """Return those in nearly every plan, those in some, and those in hardly any."""
    return (
        [use for use in uses if use.share >= NEARLY_ALWAYS],
        [use for use in uses if HARDLY_EVER < use.share < NEARLY_ALWAYS],
        [use for use in uses if use.share <= HARDLY_EVER],
    )


class SweepPlan(NamedTuple):
    """What a sweep keeps of a plan."""

    cost: float
    dissatisfaction: float
    proven: bool
    sites: tuple[str, ...]
    mean_walk: float | None = None  # unknown in a sweep that was saved without it


@dataclass(eq=False)
class SweepStep:
    """One value of the assumption, and what is known about it so far."""

    label: str
    scenario: Scenario
    plans: tuple[SweepPlan, ...] = ()  # by rising cost
    status: Status = "preview"
    obstacles: tuple[str, ...] = ()  # why no plan is feasible, in English as it is saved
    failure: str | None = None  # why the solver stopped early
    previewed: bool = False
    settled: bool = False
    reasons: tuple[Message, ...] = ()  # behind the obstacles, for `Places.render`; never saved

    @property
    def proof_status(self) -> str:
        """Return what may be claimed for the step: a front's status, "infeasible" or "unsolved"."""
        if self.obstacles:
            return "infeasible"
        return self.status if self.plans else "unsolved"

    def record_front(self, problem: Problem, front: Front) -> None:
        self.status = front.status
        self.plans = tuple(
            SweepPlan(
                p.cost, p.dissatisfaction, p.proven, tuple(p.facilities), mean_walk(problem, p)
            )
            for p in front.plans
        )

    def best_within(self, budget: float) -> SweepPlan | None:
        return next((plan for plan in reversed(self.plans) if plan.cost <= budget), None)

    def site_shares(self) -> dict[str, float]:
        """Return the share of the plans that open each site, for the sites that any opens."""
        times = Counter(site for plan in self.plans for site in plan.sites)
        return {site: count / len(self.plans) for site, count in times.items()}


@dataclass(eq=False)
class Sweep:
    """A series of steps. All are previewed first, and then proven in turn if that is asked for."""

    subject: str  # what moves, in plain words
    base: Scenario
    basis: str  # the key of the base's problem, which tells whether the study has changed since
    steps: tuple[SweepStep, ...]
    prove: bool
    cancelled: bool = False
    was_saved: bool = False  # its results come from saved work, unchecked
    share_of_step: float = 0.0

    @property
    def current(self) -> SweepStep | None:
        """Return the step being worked on, or `None` when the sweep is over."""
        waiting = [] if self.cancelled else [step for step in self.steps if not step.settled]
        return min(waiting, key=lambda step: step.previewed, default=None)

    @property
    def progress(self) -> float:
        done = sum(step.previewed + 3 * step.settled for step in self.steps)
        return (done + 3 * self.share_of_step) / (4 * len(self.steps))


def walk_steps(base: Scenario, metres: Sequence[float]) -> list[SweepStep]:
    return [SweepStep(_metres(walk), base.updated({"max_walk": walk})) for walk in metres]


def waste_steps(base: Scenario, growths: Sequence[float]) -> list[SweepStep]:
    """Return a step for each growth, in percent of the scenario's own waste."""
    return [
        SweepStep(_signed(growth), base.updated({"waste_scale": _grown(base.waste_scale, growth)}))
        for growth in growths
    ]


def price_steps(
    study: Study,
    base: Scenario,
    rises: Sequence[float],
    arrangements: Collection[str],
    classes: Collection[str] = (),
) -> list[SweepStep]:
    """Return a step for each percentage by which the named arrangements and classes rise."""
    prices = {a.id: base.costs.get(a.id, a.cost) for a in study.arrangements}
    class_prices = {**study.classes, **base.class_costs}

    def risen(rise: float) -> Scenario:
        costs = {name: round(_grown(prices[name], rise), 2) for name in arrangements}
        class_costs = {name: round(_grown(class_prices[name], rise), 2) for name in classes}
        return base.updated(
            {"costs": {**base.costs, **costs}, "class_costs": {**base.class_costs, **class_costs}}
        )

    return [SweepStep(_signed(rise), risen(rise) if rise else base) for rise in rises]


def _grown(amount: float, percent: float) -> float:
    return amount * (1 + percent / 100)


def restored_label(text: str) -> str:
    """Return the message behind a step's label, which is saved as plain English."""
    number = re.search(r"\d+(\.\d+)?", text)
    value = float(number[0]) if number else 0.0
    labels = _metres(value), _signed(value), _signed(-value)
    return next((label for label in labels if label == text), text)


def _metres(walk: float) -> Message:
    return Message("{walk:g} m", walk=walk)


def _signed(percent: float) -> Message:
    if not percent:
        return Message("As now")
    return Message("{sign}{percent:g}%", sign="+" if percent > 0 else "−", percent=abs(percent))

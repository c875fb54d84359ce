"""A series of fronts in which one assumption moves."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from semiloc.front import Front
from semiloc.scenario import Scenario
from semiloc.study import Study


@dataclass(eq=False)
class Step:
    """One value of the assumption, and what is known about it so far."""

    label: str
    scenario: Scenario
    front: Front | None = None  # `None` until there is a plan
    obstacles: tuple[str, ...] = ()  # why no plan is feasible
    failure: str | None = None  # why the solver stopped early
    previewed: bool = False
    settled: bool = False

    @property
    def standing(self) -> str:
        """What may be claimed for this step: a front's status, "infeasible" or "unsolved"."""
        if self.obstacles:
            return "infeasible"
        return self.front.status if self.front else "unsolved"


def walk_steps(base: Scenario, metres: Sequence[float]) -> list[Step]:
    return [Step(f"{walk:g} m", base.updated({"max_walk": walk})) for walk in metres]


def waste_steps(base: Scenario, growths: Sequence[float]) -> list[Step]:
    """Growth in percent of the scenario's own waste."""
    return [
        Step(_signed(growth), base.updated({"waste_scale": _grown(base.waste_scale, growth)}))
        for growth in growths
    ]


def price_steps(
    study: Study,
    base: Scenario,
    rises: Sequence[float],
    arrangements: Collection[str],
    classes: Collection[str] = (),
) -> list[Step]:
    """The named arrangements and classes rise by each percentage; other prices stay."""
    prices = {a.id: base.costs.get(a.id, a.cost) for a in study.arrangements}
    class_prices = {**study.classes, **base.class_costs}

    def risen(rise: float) -> Scenario:
        costs = {name: round(_grown(prices[name], rise), 2) for name in arrangements}
        class_costs = {name: round(_grown(class_prices[name], rise), 2) for name in classes}
        return base.updated(
            {"costs": {**base.costs, **costs}, "class_costs": {**base.class_costs, **class_costs}}
        )

    return [Step(_signed(rise), risen(rise) if rise else base) for rise in rises]


def _grown(amount: float, percent: float) -> float:
    return amount * (1 + percent / 100)


def _signed(percent: float) -> str:
    return f"{percent:+g}%".replace("-", "−") if percent else "As now"

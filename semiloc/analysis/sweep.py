"""A series of fronts in which one assumption moves, solved a little at a time."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from semiloc.front import Front
from semiloc.problem import Problem, build_problem
from semiloc.scenario import Scenario
from semiloc.study import Study

if TYPE_CHECKING:
    from semiloc.solver.job import Snapshot
    from semiloc.solver.service import Service

CHANNEL = "sweep"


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


class Sweep:
    """Previews every step first, then proves them in turn if asked to.

    It moves only while `advance` is called, so an abandoned sweep costs nothing.
    """

    def __init__(self, study: Study, steps: Sequence[Step], *, prove: bool) -> None:
        self.steps = tuple(steps)
        self.prove = prove
        self.cancelled = False
        self._study = study
        self._problems: dict[Step, Problem] = {}
        self._share_of_step = 0.0

    @property
    def current(self) -> Step | None:
        """The step being worked on; `None` when the sweep is over."""
        waiting = [] if self.cancelled else [step for step in self.steps if not step.settled]
        return min(waiting, key=lambda step: step.previewed, default=None)

    @property
    def progress(self) -> float:
        done = sum(step.previewed + 3 * step.settled for step in self.steps)
        return (done + 3 * self._share_of_step) / (4 * len(self.steps))

    def advance(self, service: "Service", visitor: str) -> None:
        """Compute one preview, or look in on the running proof. Never waits for the solver."""
        if (step := self.current) is None:
            return
        if step not in self._problems:
            self._problems = {step: build_problem(self._study, step.scenario)}
        snapshot = service.watch(
            visitor, self._problems[step], channel=CHANNEL, prove=step.previewed
        )
        self._record(step, snapshot)
        if self.current is None:
            service.release(visitor, CHANNEL)

    def cancel(self, service: "Service", visitor: str) -> None:
        """Stop, and keep what has been found."""
        self.cancelled = True
        service.release(visitor, CHANNEL)

    def _record(self, step: Step, snapshot: "Snapshot") -> None:
        step.front = snapshot.front if snapshot.front.plans else None
        step.obstacles = snapshot.infeasible.reasons if snapshot.infeasible else ()
        step.failure = snapshot.failure
        # A preview without plans proves nothing, so such a step always goes on to the solver.
        good_enough = step.front is not None and (step.front.status == "proven" or not self.prove)
        solver_done = step.previewed and not snapshot.running
        step.settled = bool(step.obstacles) or good_enough or solver_done
        self._share_of_step = snapshot.progress if step.previewed and not step.settled else 0.0
        step.previewed = True


def _grown(amount: float, percent: float) -> float:
    return amount * (1 + percent / 100)


def _signed(percent: float) -> str:
    return f"{percent:+g}%".replace("-", "−") if percent else "As now"

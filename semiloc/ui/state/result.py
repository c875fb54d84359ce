"""Picks the plan on the screen. It follows the search until a touch; then others are offered."""

from dataclasses import dataclass
from functools import cached_property

from semiloc.analysis.comparison import TodayScore, score_today
from semiloc.analysis.overflow import NearestUse, nearest_use
from semiloc.analysis.target_rule import breaks_rule, preferred_plans
from semiloc.core.messages import Message
from semiloc.core.study import Study
from semiloc.display.goal_metric import GoalMetric
from semiloc.display.places import Places, places_of
from semiloc.model.front import Choice, Front
from semiloc.model.plan import Plan, recheck
from semiloc.model.problem import Problem
from semiloc.solver.service.job import Snapshot
from semiloc.solver.today import assign_today
from semiloc.text.formatting import money, plan_name
from semiloc.text.translation import _
from semiloc.ui.state.session import current_visit, history_toast, session_memo

OWN_PLAN_LOST = Message(
    "Your own plan does not fit any more, so you see another. **Undo** brings it back."
)


@dataclass(frozen=True)
class Result:
    """The chosen plan, and a front that holds it unless one of its plans is better."""

    study: Study
    problem: Problem
    snapshot: Snapshot
    front: Front
    plan: Plan
    choice: Choice
    for_rule: Snapshot | None = None  # under the goal "target", if no other plan meets the rule

    @property
    def name(self) -> str:
        cost, currency = self.plan.cost, self.study.currency
        if self.is_own:
            return _("Our plan for {cost}", cost=money(cost, currency))
        return plan_name(cost, currency)

    @property
    def is_own(self) -> bool:
        """Return whether the plan was changed by hand."""
        return self.choice.rule == "own"

    @cached_property
    def places(self) -> Places:
        return places_of(self.study)

    @cached_property
    def goal_metric(self) -> GoalMetric:
        return GoalMetric.of(self.problem)

    @cached_property
    def today(self) -> TodayScore | None:
        return score_today(self.problem, assign_today)

    @cached_property
    def nearest_use(self) -> NearestUse:
        return nearest_use(self.problem, self.plan)

    @cached_property
    def breaks_rule(self) -> bool:
        return breaks_rule(self.problem, self.plan)

    @cached_property
    def plans_meeting_rule(self) -> tuple[Plan, ...]:
        return preferred_plans(
            self.problem, self.front, self.for_rule.front if self.for_rule else None
        )

    @property
    def is_kept_for_rule(self) -> bool:
        """Return whether the plan meets the town's rule, and the one that beats it does not."""
        return not self.breaks_rule and breaks_rule(self.problem, self.on_front)

    @property
    def is_beaten(self) -> bool:
        return self.plan not in self.front.plans

    @property
    def on_front(self) -> Plan:
        """Return the chosen plan, or the best that its money buys by now."""
        return self.front.best_within(self.plan.cost) or self.plan

    @property
    def names_one_plan(self) -> bool:
        return self.choice.rule in ("cost", "own")

    @property
    def offer(self) -> Plan | None:
        """Return the plan that suits the choice by now, if it is another and keeps the rule."""
        best = self.on_front
        if not self.names_one_plan:
            best = self.choice.pick(self.front, self.plans_meeting_rule)
        leaves_rule = not self.breaks_rule and breaks_rule(self.problem, best)
        return None if leaves_rule or best.has_layout_of(self.plan) else best

    @property
    def weight(self) -> float:
        return self.choice.value if self.choice.rule == "weight" else self.typical_weight

    @property
    def typical_weight(self) -> float:
        """Return the middle of the plan's weight range, or the weight at which it comes closest."""
        rows = self.front.tradeoffs.rows[self.front.plans.index(self.on_front) :]
        spans = [row.weight_range for row in rows]
        return sum(spans[0]) / 2 if spans[0] else next(span[1] for span in spans if span)


def result_of(
    study: Study, problem: Problem, snapshot: Snapshot, for_rule: Snapshot | None = None
) -> Result | None:
    """Return the result with the held plan if that keeps the rules, or else with the choice's."""
    visit, found = current_visit(), snapshot.front
    work = visit.work
    held = None if visit.is_following else work.plan

    def settle() -> tuple[Front, Plan, Choice, bool] | None:
        checked = held and recheck(held, problem)
        if checked and checked.plan and not checked.faults:
            return *found.including(checked.plan), work.choice, True
        choice = Choice("cost", work.choice.value) if work.choice.rule == "own" else work.choice
        if not found.plans:
            return None
        plan = choice.pick(
            found, preferred_plans(problem, found, for_rule.front if for_rule else None)
        )
        return *found.including(plan), choice, False

    made_from = (problem, found, for_rule and for_rule.front, held, work.choice)
    settled = session_memo("shown", made_from, settle)
    if settled is None:
        return None
    front, plan, choice, is_held = settled
    if visit.work is work and visit.problem is problem:  # a later run may have overtaken this one
        if choice != work.choice:
            visit.give_up_own()
            history_toast(OWN_PLAN_LOST)
        is_running = snapshot.running or bool(for_rule and for_rule.running)
        visit.show(plan, may_change=is_running and not is_held)
    return Result(study, problem, snapshot, front, plan, choice, for_rule)

"""Formats a front for the command line, as JSON or as a table."""

import json
from collections.abc import Iterable, Sequence

from semiloc.analysis.overflow import nearest_use
from semiloc.analysis.target_rule import breaks_rule
from semiloc.analysis.walks import mean_walk, people_excepted, share_within
from semiloc.core.messages import Message, plural
from semiloc.core.study import Study
from semiloc.display.checks import check_values, margin_verdict
from semiloc.display.goal_metric import GoalMetric
from semiloc.model.front import Front
from semiloc.model.plan import Plan
from semiloc.model.problem import Problem
from semiloc.model.tradeoffs import Tradeoff
from semiloc.text.facilities import PERIOD, describe_litres
from semiloc.text.formatting import shown_gap

_STATUS = {
    "proven": Message("proven"),
    "preview": Message("a preview, not proven"),
    "partial": Message("stopped early"),
}


def front_json(problem: Problem, front: Front, shown: Sequence[Plan]) -> str:
    plans = [
        {
            "cost": int(plan.cost) if plan.cost.is_integer() else plan.cost,
            "dissatisfaction": plan.dissatisfaction,
            "average_walk": round(mean_walk(problem, plan), 2),
            "within_target": share_within(problem, plan),
            **check_values(problem, plan),
            "proven": plan.proven,
            "weight_range": row.weight_range,
            "l1": row.l1,
            "l2": row.l2,
            "linf": row.linf,
            "facilities": plan.facilities,
            "assignment": plan.assignment,
        }
        for plan, row in _with_tradeoffs(front, shown)
    ]
    gap = {"gap": front.gap} if front.status == "partial" else {}
    head = {"status": front.status, "seconds": round(front.seconds, 3), **gap}
    return json.dumps({**head, "weights_proven": front.weights_proven, "plans": plans})


def front_text(study: Study, problem: Problem, front: Front, shown: Sequence[Plan]) -> str:
    cost = f"cost ({study.currency})" if study.currency else "cost"
    metric = GoalMetric.of(problem)
    table = [[cost, metric.name.lower(), "sites", "weight on cost", "proven"]]
    cents = 0 if all(plan.cost.is_integer() for plan in shown) else 2
    for plan, row in _with_tradeoffs(front, shown):
        weights = "{:.1f} to {:.1f} %".format(*row.weight_range) if row.weight_range else "-"
        reading = metric.read(plan.dissatisfaction)
        score = f"{plan.dissatisfaction:,.2f}" if metric.in_points else metric.text(reading)
        figures = [f"{plan.cost:,.{cents}f}", score]
        table.append([*figures, str(plan.is_open.sum()), weights, "yes" if plan.proven else "no"])
    uses = [nearest_use(problem, plan) for plan in shown]
    if not all(use.is_as_planned for use in uses):
        _add_column(table, "sent past nearest", (f"{use.people_moved:,}" for use in uses))
        _add_column(table, "would overflow", (str(len(use.overflowing_sites)) for use in uses))
    if any(excepted := [people_excepted(problem, plan) for plan in shown]):
        _add_column(table, "beyond max_walk", (f"{count:,}" for count in excepted))
    if problem.scenario.target_share is not None:
        meets = ("no" if breaks_rule(problem, plan) else "yes" for plan in shown)
        _add_column(table, "meets target_share", meets)
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    lines = [f"{study.name} (synthetic data)" if study.synthetic else study.name, ""]
    lines += ["  ".join(map(str.rjust, row, widths)) for row in table] if shown else []
    if len(shown) == 1:
        lines.append("")
        for site, mix in shown[0].facilities.items():
            lines.append(f"{site}: " + ", ".join(f"{n} x {name}" for name, n in mix.items()))
        used = {name for mix in shown[0].facilities.values() for name in mix}
        bought = [item for item in study.arrangements if item.id in used]
        held = [f"{item.id} holds {describe_litres(item.capacity)}." for item in bought]
        lines += ["", *(" ".join(line.split()) for line in held), PERIOD]
        lines.append(margin_verdict(problem, shown[0]))
    return "\n".join([*lines, "", _verdict(front, len(shown))])


def _add_column(table: list[list[str]], heading: str, cells: Iterable[str]) -> None:
    for row, cell in zip(table, (heading, *cells), strict=True):
        row.insert(-1, cell)


def _with_tradeoffs(front: Front, shown: Sequence[Plan]) -> list[tuple[Plan, Tradeoff]]:
    return [(plan, front.tradeoffs.rows[front.plans.index(plan)]) for plan in shown]


def _verdict(front: Front, count: int) -> str:
    status = _STATUS[front.status]
    plans = plural("{count} plan", "{count} plans", count)
    said = [Message("{plans} in {s:.1f} s: {status}.", plans=plans, s=front.seconds, status=status)]
    if front.gap is not None:
        bound = Message(
            "For any weight, the best plan shown is within {gap} % of the optimum.",
            gap=shown_gap(front.gap),
        )
        said.append(bound)
    if count and not front.weights_proven:
        said.append(Message("Weight ranges are provisional."))
    return " ".join(said)

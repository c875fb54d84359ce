"""Says whether a plan holds on the street: the town's rule, the nearest site and the margin."""

import math
from collections.abc import Sequence

from semiloc.analysis.comparison import TodayScore, plans_better_than
from semiloc.analysis.overflow import NearestUse, nearest_use
from semiloc.analysis.target_rule import breaks_rule, is_out_of_reach, target_reach
from semiloc.analysis.walks import people_excepted, share_within, spare_waste
from semiloc.core.messages import Joined, Message, plural
from semiloc.core.scenario import ResidentsGo
from semiloc.model.front import Front
from semiloc.model.plan import Plan
from semiloc.model.problem import Problem
from semiloc.text.formatting import floor_share, money
from semiloc.text.translation import _, ngettext

RESIDENTS_GO: dict[ResidentsGo, str] = {
    "assigned": Message("The container given to them"),
    "nearest": Message("The nearest one"),
}


def rule_verdict(problem: Problem, plan: Plan) -> Message | None:
    """Say whether the plan meets the town's rule, if there is one."""
    scenario = problem.scenario
    if scenario.target_share is None:
        return None
    values = {
        "share": floor_share(share_within(problem, plan)),
        "walk": scenario.target_walk,
        "required": scenario.target_share,
    }
    if breaks_rule(problem, plan):
        return Message(
            "Breaks the rule: {share:g}% within {walk:g} m, not {required:g}%.", **values
        )
    return Message("Meets the rule of {required:g}%: {share:g}% within {walk:g} m.", **values)


def why_rule_is_unmet(problem: Problem, plans: Sequence[Plan], *, is_proven: bool) -> list[Message]:
    """Give the best share of these plans, none of which meets the rule, and what is in the way.

    `is_proven` says that no plan at all has a higher share.
    """
    scenario, reach = problem.scenario, target_reach(problem)
    best, required = max(share_within(problem, plan) for plan in plans), scenario.target_share or 0
    values = {"best": floor_share(best), "walk": scenario.target_walk, "required": required}
    if is_proven or best >= reach.highest_share:
        said = [
            Message("No plan has {required:g}% within {walk:g} m; the best is {best:g}%.", **values)
        ]
    else:
        said = [
            Message(
                "No plan found has {required:g}% within {walk:g} m; the best is {best:g}%.",
                **values,
            )
        ]
    if count := reach.without_candidate:
        too_far = plural(
            "No candidate site is that near to {count:,} person.",
            "No candidate site is that near to {count:,} people.",
            count,
        )
        said.append(too_far)
    if count := reach.behind_bans:
        banned = plural(
            "Bans take the only such sites from {count:,} person.",
            "Bans take the only such sites from {count:,} people.",
            count,
        )
        said.append(banned)
    if is_out_of_reach(problem):
        return said
    near = floor_share(reach.highest_share)
    if limit := problem.site_limit:
        cause = Message(
            "Sites are near enough for {near:g}%, but the limit on sites is {limit:,}.",
            near=near,
            limit=limit,
        )
    elif is_proven:
        cause = Message(
            "Sites are near enough for {near:g}%, but lack room for the waste.", near=near
        )
    else:
        cause = Message(
            "Sites are near enough for {near:g}%, but may lack room for the waste.", near=near
        )
    return [*said, cause]


def exception_verdict(problem: Problem, plan: Plan) -> Message | None:
    """Say how many people are sent beyond the longest walk as exceptions, if any are."""
    if not (count := people_excepted(problem, plan)):
        return None
    return plural(
        "As an exception, {count:,} person walks over {walk:g} m.",
        "As exceptions, {count:,} people walk over {walk:g} m.",
        count,
        walk=problem.scenario.max_walk,
    )


def nearest_verdict(use: NearestUse) -> list[Message]:
    """Say how many people a plan sends past a nearer site, and what happens if they use it."""
    if use.is_as_planned:
        return [Message("Everybody uses the nearest site.")]
    sent = plural(
        "{count:,} person is sent past a nearer site.",
        "{count:,} people are sent past a nearer site.",
        use.people_moved,
    )
    if not (count := len(use.overflowing_sites)):
        return [sent, Message("Nothing overflows if they use it.")]
    overflow = plural(
        "If they use it, {count:,} site overflows.",
        "If they use it, {count:,} sites overflow.",
        count,
    )
    return [sent, overflow]


def margin_verdict(problem: Problem, plan: Plan) -> Message:
    """Say how much more waste the plan takes before its first site overflows."""
    if math.isinf(spare := spare_waste(problem, plan)):
        return Message("There is no waste to hold.")
    if floor_share(spare) <= 0:
        return Message("The fullest site overflows with any more waste.")
    return Message(
        "It takes {share:g}% more waste before a site overflows.", share=floor_share(spare)
    )


def how_today_is_used(problem: Problem, today: TodayScore) -> Message:
    if today.is_assigned:
        return Message("Each home is given a container, as in the plans.")
    if problem.uses_nearest:
        return Message("Everybody uses the nearest.")
    return Message("Everybody uses the nearest, since no way was found to give all enough room.")


def better_than_today(front: Front, today: TodayScore, currency: str) -> list[str]:
    """Say whether any plan beats today for its money, and what one that is as good costs."""
    if count := len(plans_better_than(front, today.plan)):
        said = [
            ngettext(
                "{count:,} plan does better for no more money.",
                "{count:,} plans do better for no more money.",
                count,
            )
        ]
    elif front.status == "proven":
        said = [_("No plan that keeps the rules does better for that money.")]
    else:
        said = [_("No plan found so far does better for that money.")]
    as_good = (plan for plan in front.plans if plan.dissatisfaction <= today.plan.dissatisfaction)
    if match := next(as_good, None):
        cost = money(match.cost, currency)
        said.append(_("One that is at least as satisfying costs {cost}.", cost=cost))
    return said


def check_rows(problem: Problem, plan: Plan) -> list[tuple[str, object]]:
    """Return the verdicts as rows for a workbook's About sheet."""
    rule, excepted = rule_verdict(problem, plan), exception_verdict(problem, plan)
    return [
        *([(Message("The town's rule"), rule)] if rule else []),
        *([(Message("Exceptions"), excepted)] if excepted else []),
        (Message("People use"), RESIDENTS_GO[problem.scenario.residents_go]),
        (Message("The nearest site"), Joined(nearest_verdict(nearest_use(problem, plan)))),
        (Message("Margin"), margin_verdict(problem, plan)),
    ]


def check_values(problem: Problem, plan: Plan) -> dict[str, object]:
    """Return the same facts by the keys of the JSON and the GeoJSON."""
    use, spare = nearest_use(problem, plan), spare_waste(problem, plan)
    excepted = {"beyond_max_walk": people_excepted(problem, plan)}
    has_rule = problem.scenario.target_share is not None
    return {
        "meets_target_share": not breaks_rule(problem, plan) if has_rule else None,
        "sent_past_nearest": use.people_moved,
        "overflowing_if_nearest": list(use.overflowing_sites),
        **(excepted if problem.exception_walk.any() else {}),
        "spare_waste": floor_share(spare) if math.isfinite(spare) else None,
    }

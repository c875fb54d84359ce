"""Describes in plain text what changes from one plan or scenario to another."""

from collections.abc import Iterator

import numpy as np

from semiloc.analysis.residents import people_bothered
from semiloc.analysis.walks import door_walks, mean_by_people, mean_walk
from semiloc.core.messages import Message, plural
from semiloc.core.scenario import Scenario
from semiloc.core.study import Study
from semiloc.core.waste import waste_name
from semiloc.display.goal_metric import GOALS, GoalMetric
from semiloc.display.places import Places, places_of
from semiloc.model.front import Front
from semiloc.model.plan import Plan
from semiloc.model.problem import Problem
from semiloc.solver.editing import EditRefusal
from semiloc.text.formatting import digits, join_with_and, money, number
from semiloc.text.translation import _, ngettext


def cost_change(before: Plan, after: Plan, currency: str) -> str:
    if not (more := round(after.cost - before.cost, 2)):
        return _("same cost")
    amount = money(abs(more), currency)
    return _("{amount} more", amount=amount) if more > 0 else _("{amount} less", amount=amount)


def own_walk_change(before: float, after: float) -> str:
    was, now = digits(before, ",.0f"), digits(after, ",.0f")
    if was == now:
        return _("your walk stays {now} m", now=now)
    return _("your walk {was} → {now} m", was=was, now=now)


def walk_change(problem: Problem, before: Plan, after: Plan) -> str:
    was, now = (digits(mean_walk(problem, plan), ",.0f") for plan in (before, after))
    if was == now:
        return _("average walk stays {now} m", now=now)
    return _("average walk {was} → {now} m", was=was, now=now)


def local_walk_change(problem: Problem, before: Plan, after: Plan) -> str:
    """Describe the change for those whose walk changes, whom the town's average would hide."""
    was, now = door_walks(problem, before), door_walks(problem, after)
    counts = problem.doors.people * ((was != now) & np.isfinite(was + now))
    if not (affected := int(counts.sum())):
        return _("nobody's walk changes")
    mean_was, mean_now = (digits(mean_by_people(walks, counts), ",.0f") for walks in (was, now))
    if mean_was == mean_now:
        return ngettext(
            "average walk stays {now} m for {count:,} person",
            "average walk stays {now} m for {count:,} people",
            affected,
            now=mean_now,
        )
    return ngettext(
        "average walk {was} → {now} m for {count:,} person",
        "average walk {was} → {now} m for {count:,} people",
        affected,
        was=mean_was,
        now=mean_now,
    )


def score_change(problem: Problem, before: Plan, after: Plan) -> str:
    return GoalMetric.of(problem).change(before.dissatisfaction, after.dissatisfaction)


def distance_from_best(problem: Problem, front: Front, plan: Plan, currency: str) -> str:
    """Compare a plan changed by hand with the front, which holds it unless it is beaten."""
    best, is_proven = front.best_within(plan.cost), front.status == "proven"
    if best is None or plan in front.plans:
        if is_proven:
            return _("No plan does better for this money.")
        return _("No plan found so far does better for this money.")
    change = score_change(problem, best, plan)
    if problem.scenario.goal != "walk":
        change += f", {walk_change(problem, best, plan)}"
    said = [
        _("Against the best plan for this money: {change}.", change=change)
        if is_proven
        else _("Against the best plan found so far for this money: {change}.", change=change)
    ]
    score = max(plan.dissatisfaction, best.dissatisfaction)
    saving = plan.cost - next(p.cost for p in front.plans if p.dissatisfaction <= score)
    if saving > 0:
        said.append(_("One as good costs {amount} less.", amount=money(saving, currency)))
    return " ".join(said)


def bothered_note(problem: Problem, front: Front) -> str:
    """Say why the most satisfying plan bothers more people than the cheapest, if it does."""
    cheapest, dearest = (people_bothered(problem, front.plans[end]) for end in (0, -1))
    if dearest <= cheapest:
        return ""
    return ngettext(
        "Short walks take more containers, each near somebody's door: the most satisfying plan "
        "bothers {count:,} person, the cheapest {fewer:,}.",
        "Short walks take more containers, each near somebody's door: the most satisfying plan "
        "bothers {count:,} people, the cheapest {fewer:,}.",
        dearest,
        fewer=cheapest,
    )


def with_sign(value: float) -> str:
    return ("+" if value > 0 else "−" if value < 0 else "") + number(abs(value))


def scenario_differences(study: Study, scenario: Scenario) -> str:
    """Say how a scenario departs from the study's, such as "walks up to 200 m; C03 banned"."""
    base, phrases = study.scenario, _assumptions(scenario, places_of(study))
    changed = [phrases[key] for key in phrases if getattr(base, key) != getattr(scenario, key)]
    return "; ".join(changed) or _("the study's own assumptions")


def _assumptions(scenario: Scenario, places: Places) -> dict[str, str]:
    """Return a phrase for each key of a scenario."""
    banned, forced = places.few_sites(scenario.closed, 4), places.few_sites(scenario.open, 4)
    waste = join_with_and(map(waste_name, scenario.streams or ()))
    return {
        "max_walk": _("walks up to {walk:,.0f} m", walk=scenario.max_walk),
        "closed": ngettext("{sites} banned", "{sites} banned", len(scenario.closed), sites=banned)
        if banned
        else _("no site banned"),
        "open": ngettext(
            "{sites} forced open", "{sites} forced open", len(scenario.open), sites=forced
        )
        if forced
        else _("no site forced open"),
        "waste_scale": _("waste at {percent:g}%", percent=100 * scenario.waste_scale),
        "nuisance": _("nuisance from every site")
        if scenario.nuisance == "all"
        else _("nuisance from own site"),
        "repulse": _("another nuisance curve"),
        "attraction": _("another walking curve"),
        "costs": _("other prices"),
        "class_costs": _("other class costs"),
        "uphill_speed": _("other uphill speeds"),
        "stairs_factor": _("stairs count {factor:g} times", factor=scenario.stairs_factor),
        "reuse_today": _("today's containers kept")
        if scenario.reuse_today
        else _("all bought new"),
        "years": ngettext(
            "{count:g} year of running costs", "{count:g} years of running costs", scenario.years
        ),
        "yearly_costs": _("other yearly costs"),
        "site_costs": _("other groundworks at some sites"),
        "usual_site_cost": _("groundworks at {cost:,.10g} a site", cost=scenario.usual_site_cost),
        "goal": _("the goal “{goal}”", goal=GOALS[scenario.goal]),
        "target_walk": _("a target of {walk:,.0f} m", walk=scenario.target_walk),
        "streams": _("{waste} only", waste=waste) if waste else _("all waste"),
        "step_free": _("step-free walks") if scenario.step_free else _("stairs allowed"),
        "max_grade": _("slopes up to {grade:g}%", grade=scenario.max_grade),
        "residents_go": _("people using the nearest site")
        if scenario.residents_go == "nearest"
        else _("people given their site"),
        "max_fill": _("containers up to {fill:g}% full", fill=scenario.max_fill),
        "max_sites": ngettext(
            "at most {count:,} site", "at most {count:,} sites", scenario.max_sites
        )
        if scenario.max_sites
        else _("any number of sites"),
        "target_share": _("no share to meet")
        if scenario.target_share is None
        else _("{share:g}% to be within the target", share=scenario.target_share),
    }


def price_of_wishes(study: Study, problem: Problem, plan: Plan, front: Front, free: Front) -> str:
    """Say in plain text how a plan compares with the best for its money on the `free` front."""
    scenario, places, said = problem.scenario, places_of(study), []
    if scenario.closed:
        said.append(_("Banned: {sites}.", sites=places.few_sites(scenario.closed, 3)))
    if scenario.open:
        said.append(_("Forced open: {sites}.", sites=places.few_sites(scenario.open, 3)))
    return " ".join([*said, *_price(problem, plan, front, free, study.currency)])


def _price(problem: Problem, plan: Plan, front: Front, free: Front, currency: str) -> Iterator[str]:
    is_sure, rival = front.status == free.status == "proven", free.best_within(plan.cost)
    if rival and rival.dissatisfaction < plan.dissatisfaction:
        change = score_change(problem, rival, plan)
        if problem.scenario.goal != "walk":
            change += f" ({walk_change(problem, rival, plan)})"
        if is_sure:
            yield _("Effect at this budget: {change}.", change=change)
        else:
            yield _("Provisional effect at this budget: {change}.", change=change)
        as_good = (other for other in front.plans if other.dissatisfaction <= rival.dissatisfaction)
        if equal := next(as_good, None):
            amount = money(equal.cost - plan.cost, currency)
            yield _("Making up for that takes {amount} more.", amount=amount)
        else:
            yield _("No budget makes up for that.")
    elif rival and rival.cost < plan.cost and rival.dissatisfaction == plan.dissatisfaction:
        amount = money(plan.cost - rival.cost, currency)
        if is_sure:
            yield _("At this budget, that costs {amount} more.", amount=amount)
        else:
            yield _("Provisionally, at this budget, that costs {amount} more.", amount=amount)
    elif is_sure:
        yield _("At this budget, that costs nothing.")
    else:
        yield _("Provisionally, at this budget, that costs nothing.")


def refusal_text(refusal: EditRefusal, problem: Problem) -> Message:
    walk = problem.scenario.max_walk
    if refusal.out_of_reach:
        return plural(
            "{count:,} person would have no container within {walk:,.0f} m.",
            "{count:,} people would have no container within {walk:,.0f} m.",
            refusal.out_of_reach,
            walk=walk,
        )
    if refusal.without_room:
        return plural(
            "No room was found nearby for the waste of {count:,} person.",
            "No room was found nearby for the waste of {count:,} people.",
            refusal.without_room,
        )
    if refusal.is_over_limit:
        most = problem.scenario.max_sites
        return Message("The limit on sites is {most:,}. Remove one, or raise the limit.", most=most)
    if refusal.is_unusable:
        return Message("No container may stand there.")
    return Message(
        "Part of a street would have no container with room within {walk:,.0f} m.", walk=walk
    )

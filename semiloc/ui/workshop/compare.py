"""The page "Better than today?": chooses two plans and shows them side by side."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace

import streamlit as st

from semiloc.analysis.comparison import (
    Comparison,
    TodayScore,
    compare_plans,
    score_alike,
    score_today,
)
from semiloc.analysis.residents import people_bothered
from semiloc.analysis.walks import mean_walk, sector_walks, share_within
from semiloc.core.messages import Joined, Message
from semiloc.core.study import Study
from semiloc.core.waste import waste_name
from semiloc.display import palette
from semiloc.display.changes import scenario_differences, with_sign
from semiloc.display.checks import better_than_today, how_today_is_used
from semiloc.display.goal_metric import GoalMetric
from semiloc.display.places import places_of
from semiloc.model.front import Front
from semiloc.model.plan import Plan, recheck
from semiloc.model.problem import Problem
from semiloc.solver.today import assign_today
from semiloc.text.facilities import size_label
from semiloc.text.formatting import (
    digits,
    escape,
    floor_share,
    join_with_and,
    metres,
    money,
    people,
    plan_name,
    points,
    share,
)
from semiloc.text.translation import _, ngettext, translate
from semiloc.ui.charts.legend import LegendKey, legend
from semiloc.ui.charts.plots import Series, fronts_chart
from semiloc.ui.data.today import today_editor, today_map
from semiloc.ui.map.layers import MAX_LARGE_SITES, SectorMark, SiteMark, faint_site
from semiloc.ui.map.view import draw_map
from semiloc.ui.state.result import Result
from semiloc.ui.state.session import current_visit, notebook, persistent_select, window
from semiloc.ui.widgets.solving import watch
from semiloc.ui.workshop.pins import check_pin, misfit_badge, pin_remarks, pin_titles

TODAY, CHOSEN = Message("Today"), Message("The chosen plan")
CHEAPEST, BEST = Message("The cheapest plan"), Message("The most satisfying plan")

MAX_NAMES = 8
BEFORE, AFTER = palette.TODAY, palette.PLAN
OPENED, REFITTED = palette.GAIN, "#7A5FC7"


@dataclass(frozen=True)
class Side:
    name: str
    problem: Problem
    front: Front
    plan: Plan
    today: TodayScore | None = None
    remarks: str = ""  # Markdown, on a pin whose study has changed


def _pinned(name: str) -> Message:
    return Message("Pinned: {name}", name=name)


def _choose_sides(result: Result) -> tuple[str, str]:
    """Draw two boxes and return their choices. By default today comes first, or else a pin."""
    visit, pinned = current_visit(), notebook().pins
    pins: dict[str, str] = {
        _pinned(name): _pinned(title)
        for name, title in pin_titles(pinned, result.study.currency).items()
        if check_pin(pinned[name], visit).plan
    }
    options = [TODAY, CHOSEN, *pins, CHEAPEST, BEST]
    first = list(pins)[-1] if pins and not result.problem.today.any() else TODAY
    labels = {option: translate(pins.get(option, option)) for option in options}
    shown = {"format_func": labels.get}
    with st.container(horizontal=True):
        before = persistent_select(_("Before"), "compare_before", options, first, **shown)
        after = persistent_select(_("After"), "compare_after", options, CHOSEN, **shown)
    if lost := len(pinned) - len(pins):
        note = ngettext(
            "{count:,} pin uses a site or a type that the study no longer has. "
            "See **Pinned plans**.",
            "{count:,} pins use a site or a type that the study no longer has. "
            "See **Pinned plans**.",
            lost,
        )
        st.caption(f"{misfit_badge()} {note}")
    return before, after


def _find_sides(result: Result, before: str, after: str) -> tuple[Side, Side] | None:
    """Return the two sides, or `None` if today has yet to be entered.

    Today is scored under the other side's scenario.
    """
    first, second = _side(result, before, "before"), _side(result, after, "after")
    one = _today_under(second) if before == TODAY else first
    other = _today_under(first) if after == TODAY else second
    return (one, other) if one and other else None


def _side(result: Result, option: str, channel: str) -> Side:
    pins = notebook().pins
    if (name := next((name for name in pins if _pinned(name) == option), None)) is None:
        plans = result.front.plans
        plan = plans[0] if option == CHEAPEST else plans[-1] if option == BEST else result.plan
        title = result.name if option == CHOSEN else plan_name(plan.cost, result.study.currency)
        return Side(title, result.problem, result.front, plan)
    pin, title = pins[name], pin_titles(pins, result.study.currency)[name]
    problem = current_visit().problem_under(pin.scenario_in(result.study))
    front = result.front if problem.key == result.problem.key else watch(problem, channel).front
    checked = recheck(pin.plan, problem)
    assert checked.plan is not None  # or it would not have been offered
    plan = checked.plan if checked.faults else front.including(checked.plan)[1]
    return Side(title, problem, front, plan, remarks=pin_remarks(pin, checked, result.study))


def _today_under(other: Side) -> Side | None:
    if not (today := score_today(other.problem, assign_today)):
        return None
    return replace(other, name=translate(TODAY), plan=today.plan, today=today, remarks="")


def show_comparison(result: Result) -> None:
    """Draw the chosen sides' figures, fronts and map, or ask for today's containers."""
    figures, fronts, where = st.columns([7, 8, 9])
    with figures:
        chosen = _choose_sides(result)
    if not (sides := _find_sides(result, *chosen)):
        asking, where = st.columns(2, border=True)
        with asking:
            st.subheader(_("Where do containers stand today?"), anchor=False)
            if (streams := result.problem.scenario.streams) and current_visit().today:
                waste = escape(join_with_and(map(waste_name, streams)))
                st.markdown(
                    _("None of those entered holds any of this waste: {waste}.", waste=waste)
                )
            today_editor(current_visit())
        with where:
            today_map(current_visit(), window().height_left(28))
        return
    study, (before, after) = result.study, sides
    change = compare_plans(after.problem, before.plan, after.plan)
    with figures:
        _figures(study, before, after, change)
        _remarks(study, before, after, change)
    with fronts.container(border=True, height="stretch", gap="xsmall"):
        today = before.today or after.today
        faults = places_of(study).render(*today.faults) if today else ""
        if faults:
            warning = _("Today breaks the rules")
            st.markdown(f":orange-badge[:material/warning: {warning}] {escape(faults)}")
        _fronts(
            study, before, after, window().height_left(23.5 + 1.6 * math.ceil(len(faults) / 42))
        )
    with where.container(border=True, height="stretch", gap="xsmall"):
        _change_map(study, before, after, change)


def _remarks(study: Study, before: Side, after: Side, change: Comparison) -> None:
    if not (change.opened or change.closed or change.refitted or change.score_change.any()):
        st.caption(_("The two are alike. Choose another plan above, or change the assumptions."))
    for name, remarks in {s.name: s.remarks for s in (before, after) if s.remarks}.items():
        st.markdown(f"**{escape(name)}:** {remarks}")
    if today := before.today or after.today:
        problem, front = (side := before if before.today else after).problem, side.front
        price = (
            _("Today counts at running costs alone.")
            if problem.scenario.reuse_today
            else _("Today counts at the price of buying it anew.")
        )
        better = better_than_today(front, today, study.currency)
        st.caption(escape(Joined([price, how_today_is_used(problem, today), *better])))
    if not score_alike(before.problem, after.problem, before.plan, after.plan):
        note = _(
            "The two scenarios score walks or nuisance differently. The figures and the map judge "
            "both plans by the scores of {name}, so that "
            "nobody counts as better off just because a curve was redrawn.",
            name=escape(after.name),
        )
        st.info(note, icon=":material/straighten:")


def _figures(study: Study, before: Side, after: Side, change: Comparison) -> None:
    problem, plans = after.problem, (before.plan, after.plan)
    metric = GoalMetric.of(problem)

    def figure(
        label: str, values: Iterable[float], text: Callable[[float], str], rises: bool = False
    ) -> None:
        was, now = values
        # Streamlit takes only a hyphen for a fall.
        delta = ("-" if now < was else "+") + escape(text(abs(now - was)))
        st.metric(
            label,
            escape(text(now)),
            None if text(now) == text(was) else delta,
            delta_color="normal" if rises else "inverse",
            delta_description=_("from {earlier}", earlier=escape(text(was))),
        )

    with st.container(horizontal=True, border=True, key="changes"):
        figure(_("Cost"), (plan.cost for plan in plans), lambda cost: money(cost, study.currency))
        figure(_("Average walk"), (round(mean_walk(problem, plan)) for plan in plans), metres)
        within = (floor_share(share_within(problem, plan)) for plan in plans)
        figure(_("Within {walk:g} m", walk=problem.scenario.target_walk), within, share, rises=True)
        if metric.in_points:
            scores = (round(metric.measure(problem, plan), 2) for plan in plans)
            figure(_("Points per resident"), scores, points)
        else:
            figure(_("People bothered"), (people_bothered(problem, p) for p in plans), digits)
        everybody = change.better_off + change.worse_off + change.unaffected
        of_all = _("of {total:,}", total=everybody)
        st.metric(_("Better off"), people(change.better_off), delta_description=of_all)
        unaffected = _("no change for {people:,}", people=change.unaffected)
        st.metric(_("Worse off"), people(change.worse_off), delta_description=unaffected)


def _fronts(study: Study, before: Side, after: Side, height: int) -> None:
    metric = GoalMetric.of(after.problem)

    def readings(side: Side, plans: Sequence[Plan]) -> list[float]:
        """Return the plans' scores. A front keeps its own, unless they are for another goal."""
        own = GoalMetric.of(side.problem)
        is_alike = own == metric or (own.in_points and metric.in_points)
        if is_alike and plans is side.front.plans:
            return [metric.read(plan.dissatisfaction) for plan in plans]
        scored_under = side.problem if is_alike else after.problem
        return [metric.measure(scored_under, plan) for plan in plans]

    def series(side: Side, colour: str) -> Series:
        assumptions = scenario_differences(study, side.problem.scenario)
        name = _("Plans with {assumptions}", assumptions=assumptions)
        return Series(name, colour, side.front.plans, readings(side, side.front.plans))

    if before.problem.key == after.problem.key:
        fronts = [series(after, palette.MUTED)]
    else:
        fronts = [series(before, BEFORE), series(after, AFTER)]
    marked = [
        Series(side.name, colour, [side.plan], readings(side, [side.plan]), side.today is not None)
        for side, colour in ((before, BEFORE), (after, AFTER))
    ]
    fronts_chart(fronts, marked, study.currency, metric, height=height)
    keys = [
        LegendKey(role, side.colour, "diamond" if side.is_today else "dot")
        for role, side in zip((_("Before"), _("After")), marked, strict=True)
    ]
    keys += [LegendKey(front.name, front.colour, "line") for front in fronts]
    if not all(p.proven or each.is_today for each in (*fronts, *marked) for p in each.plans):
        keys.append(LegendKey(_("Not proven efficient"), palette.MUTED, "ring"))
    legend(keys)


def _change_map(study: Study, before: Side, after: Side, change: Comparison) -> None:
    old, new = before.plan.facilities, after.plan.facilities
    old_sites, new_sites = before.plan.assignment, after.plan.assignment
    old_walks = sector_walks(after.problem, before.plan).tolist()
    new_walks = sector_walks(after.problem, after.plan).tolist()
    largest = abs(change.score_change).max() or 1
    opened, closed, refitted = set(change.opened), set(change.closed), set(change.refitted)
    is_roomy, places = len(opened | closed) <= MAX_LARGE_SITES, places_of(study)

    def home(position: int) -> SectorMark:
        sector, worse = study.sectors[position], float(change.score_change[position])
        was, now = old_sites[sector.id], new_sites[sector.id]
        place = places.site(now)
        lines = [
            f"{places.sector_title(sector.id)}: {people(sector.inhabitants)}",
            _("Stays with {site}", site=place)
            if was == now
            else _("Now goes to {site}", site=place),
        ]
        if not worse or not sector.inhabitants:
            return SectorMark(palette.MUTED, "\n".join([*lines, _("No change")]), 0.3)
        colour = palette.BETTER if worse < 0 else palette.WORSE
        earlier, later = metres(old_walks[position]), metres(new_walks[position])
        lines.append(_("Walk: {earlier}, then {later}", earlier=earlier, later=later))
        if after.problem.scenario.goal == "satisfaction":
            lines.append(_("Dissatisfaction {change} each", change=with_sign(worse)))
        return SectorMark(colour, "\n".join(lines), 0.55 + 0.45 * abs(worse) / largest)

    def site(name: str) -> SiteMark:
        was, now = (size_label(study, side.get(name, {})) or _("nothing") for side in (old, new))
        sizes = _("Before: {size}", size=was), _("After: {size}", size=now)
        tip = "\n".join([places.site_title(name), *sizes])
        if name in opened:
            label = _("{site} opens", site=places.on_map(name)) if is_roomy else ""
            return SiteMark(OPENED, tip, label, 10)
        if name in closed:
            label = _("{site} closes", site=places.on_map(name)) if is_roomy else ""
            return SiteMark(palette.MUTED, tip, label, 8, fill=0)
        if name in new:
            return SiteMark(REFITTED if name in refitted else palette.MUTED, tip, radius=7)
        return faint_site(tip)

    def named(sites: Sequence[str]) -> str:
        return places.few_sites(sites, MAX_NAMES) or _("no site")

    homes = [home(position) for position in range(len(study.sectors))]
    sites = [site(item.id) for item in study.sites]
    draw_map(study, homes, sites, key="change_map", width=500, height=window().height_left(24.2))
    keys = []
    if study.has_map:
        keys += [
            LegendKey(_("Better off"), palette.BETTER),
            LegendKey(_("Worse off"), palette.WORSE),
        ]
    keys.append(LegendKey(_("Opens: {sites}", sites=named(change.opened)), OPENED, "dot"))
    keys.append(LegendKey(_("Closes: {sites}", sites=named(change.closed)), palette.MUTED, "ring"))
    keys.append(
        LegendKey(_("Other containers: {sites}", sites=named(change.refitted)), REFITTED, "dot")
    )
    legend([*keys, LegendKey(_("Unchanged"), palette.MUTED, "dot")] if study.has_map else keys)

"""The page "What do we pay?": the bill, the shopping list and the next containers to buy."""

import streamlit as st

from semiloc.analysis.bill import ACTIONS, Bill, best_next_plan, bill_of
from semiloc.analysis.walks import mean_walk, share_within
from semiloc.core.messages import Message
from semiloc.core.origins import assumed_prices
from semiloc.core.scenario import MAX_YEARS
from semiloc.model.plan import Plan, new_facilities
from semiloc.text.facilities import PERIOD, describe_litres
from semiloc.text.formatting import (
    digits,
    escape,
    id_in_words,
    metres,
    money,
    points,
    share,
)
from semiloc.text.translation import _, ngettext, translate
from semiloc.ui.state.result import Result
from semiloc.ui.state.session import current_visit, notebook, persistent_select, persistent_widget
from semiloc.ui.widgets.controls import assumed_mark, reuse_switch, scenario_number
from semiloc.ui.workshop.compare import CHOSEN, TODAY
from semiloc.work.visit import Visit

MAX_ROWS_IN_VIEW = 8
ACTION_NAMES = {"keep": Message("Keep"), "add": Message("Add"), "remove": Message("Remove")}


def cost_terms(visit: Visit) -> None:
    """Draw the controls for what counts towards a plan's cost."""
    reuse_switch(visit)
    label = _("Years of running costs")
    about = _("Each facility, kept or new, adds its yearly cost this many times. Not discounted.")
    scenario_number(visit, "years", label, step=1, most=MAX_YEARS, width=190, help=about)
    label = _("Groundworks per new site")
    about = _(
        "Paid once if a site is used, beside each facility's own. A site's own figure comes first."
    )
    scenario_number(visit, "usual_site_cost", label, step=100, width=190, help=about)


def bill_figures(result: Result) -> None:
    problem, currency = result.problem, result.study.currency
    bill, people = bill_of(problem, result.plan), int(problem.inhabitants.sum())
    years, assumed = problem.scenario.years, set(assumed_prices(result.study, problem.scenario))

    def figure(label: str, amount: float, prices: set[str], note: str = "") -> None:
        each = _("nobody lives here")
        if people:
            each = _("{amount} per resident", amount=money(amount / people, currency))
        mark, value = assumed_mark(bool(assumed & prices)), escape(money(amount, currency))
        st.metric(label, value, delta_description=escape(note or each), **mark)

    with st.container(horizontal=True, border=True, key="figures"):
        figure(_("Once"), bill.once, assumed - {"yearly_cost"})
        note = "" if problem.yearly.any() else _("no yearly costs are given")
        figure(_("Per year"), bill.yearly, {"yearly_cost"}, note)
        if years and problem.yearly.any():
            label = ngettext("In all, over {count:g} year", "In all, over {count:g} years", years)
            figure(label, result.plan.cost, assumed)
        for action in ACTIONS if problem.today.any() else ("add",):
            label, count = translate(ACTION_NAMES[action]), digits(bill.count(action))
            st.metric(label, count, delta_description=_("facilities"))


def shopping_list(result: Result) -> None:
    problem, bill = result.problem, bill_of(result.problem, result.plan)
    st.markdown(f"**{_('Shopping list')}**")
    rows = _rows(result, bill)
    height = 300 if len(rows) > MAX_ROWS_IN_VIEW else "content"
    alt = _("What to keep, add and remove")
    st.table(rows, border="horizontal", height=height, alt=alt)  # type: ignore[arg-type]
    remarks = [translate(PERIOD)]
    if any(item.unit_groundworks for item in result.study.arrangements):
        remarks.append(_("A facility's price includes its own groundworks."))
    if bill.yearly and not problem.scenario.years:
        remarks.append(_("With 0 years, running costs play no part in choosing the plans."))
    if problem.today.any() and not problem.scenario.reuse_today:
        remarks.append(_("Today's containers are not kept, so everything is bought new."))
    remarks += [_("Removal counts as free.")] * bool(bill.count("remove"))
    st.caption(" ".join(remarks))


def _rows(result: Result, bill: Bill) -> list[dict[str, str]]:
    catalogue = {item.id: item for item in result.study.arrangements}
    actions = ACTIONS if result.problem.today.any() else ("add",)

    def row(what: str, once: float, yearly: float = 0, line: object = None) -> dict[str, str]:
        units = {translate(ACTION_NAMES[do]): getattr(line, do, 0) for do in actions}
        counts = {name: digits(count) if count else "" for name, count in units.items()}
        sums = {_("Once"): once} | ({_("Per year"): yearly} if bill.yearly else {})
        paid = {k: escape(money(v, result.study.currency)) if v else "" for k, v in sums.items()}
        return {_("Each holds"): what} | counts | paid

    rows = []
    for line in bill.lines:
        holds = escape(describe_litres(catalogue[line.id].capacity))
        rows.append(row(f"{holds} :gray[{escape(line.id)}]", line.once, line.yearly, line))
    if bill.groundworks:
        what = ngettext(
            "Groundworks at {count:,} site", "Groundworks at {count:,} sites", bill.dug_sites
        )
        rows.append(row(what, bill.groundworks))
    for name, price in bill.classes.items():
        rows.append(row(_("Paid once: {name}", name=escape(id_in_words(name))), price))
    return rows


def next_containers(result: Result) -> None:
    problem = result.problem
    today = result.today if problem.scenario.reuse_today else None
    starts = [TODAY, CHOSEN] if today else [CHOSEN]
    st.markdown(f"**{_('What do the next containers buy us?')}**")
    usual = TODAY if today and not today.faults else CHOSEN
    with (row := st.container(horizontal=True, vertical_alignment="bottom")):
        label = _("How many more")
        st.number_input(label, 1, 9999, width=110, **persistent_widget("next_count", 3))
        is_today = persistent_select(_("On top of"), "next_start", starts, usual) == TODAY
    more = notebook().settings.get("next_count", 3)
    start = today.plan if today and is_today else result.plan
    plan = best_next_plan(problem, result.front, None if is_today else start, more)
    is_proven = result.front.status == "proven"
    if plan is None:
        st.markdown(
            _("No plan serves people better than the chosen one.")
            if is_proven
            else _("No plan found so far serves people better than the chosen one.")
        )
        return
    added = max(new_facilities(problem, plan) - new_facilities(problem, start), 0)
    if added <= more:
        st.markdown(_describe_best(added, is_proven))
    else:
        st.markdown(_describe_nearest(added, is_proven, is_today))
    st.table(_next_plan_rows(result, start, plan), border="horizontal", alt=_("Before and after"))
    row.button(
        _("It is chosen") if plan is result.plan else _("Choose it"),
        key="choose_next",
        icon=":material/check:",
        on_click=current_visit().select,
        args=(plan,),
        disabled=plan is result.plan,
    )


def _describe_best(added: int, is_proven: bool) -> str:
    if is_proven:
        return ngettext(
            "The best such plan buys **{count:,} more facility**.",
            "The best such plan buys **{count:,} more facilities**.",
            added,
        )
    return ngettext(
        "The best such plan found so far buys **{count:,} more facility**.",
        "The best such plan found so far buys **{count:,} more facilities**.",
        added,
    )


def _describe_nearest(added: int, is_proven: bool, is_today: bool) -> str:
    if is_today and is_proven:
        lack = _("No plan keeps the rules with so few.")
    elif is_today:
        lack = _("No plan found so far keeps the rules with so few.")
    elif is_proven:
        lack = _("No plan does better with so few.")
    else:
        lack = _("No plan found so far does better with so few.")
    nearest = ngettext(
        "The nearest buys **{count:,} more facility**.",
        "The nearest buys **{count:,} more facilities**.",
        added,
    )
    return f"{lack} {nearest}"


def _next_plan_rows(result: Result, *plans: Plan) -> list[dict[str, str]]:
    problem, metric = result.problem, result.goal_metric
    target = _("Within {walk:g} m", walk=problem.scenario.target_walk)
    figures = {
        _("Cost"): [escape(money(plan.cost, result.study.currency)) for plan in plans],
        _("Average walk"): [metres(mean_walk(problem, plan)) for plan in plans],
        target: [share(share_within(problem, plan)) for plan in plans],
    }
    if metric.in_points:
        readings = [points(metric.read(plan.dissatisfaction)) for plan in plans]
        figures[_("Points per resident")] = readings
    return [{" ": name, _("Before"): was, _("After"): now} for name, (was, now) in figures.items()]

"""Shows each group's wish, and the plan with the least regret."""

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from semiloc.analysis.groups import Agreement, Group, GroupResult, find_agreement
from semiloc.analysis.walks import mean_walk
from semiloc.core.curves import LARGEST_NUMBER
from semiloc.core.messages import Message
from semiloc.display import palette
from semiloc.display.goal_metric import explain_weight
from semiloc.text.formatting import (
    digits,
    escape,
    join_with_and,
    metres,
    money,
    percent,
    percent_sign,
    plan_name,
)
from semiloc.text.translation import _, ngettext, translate
from semiloc.ui.charts import plots
from semiloc.ui.charts.legend import LegendKey, legend
from semiloc.ui.charts.plots import ROW_COLOUR, Spec, amount, layer, plot, tooltip
from semiloc.ui.state.result import Result
from semiloc.ui.state.session import bind_widget, current_visit, notebook
from semiloc.ui.workshop.page import choose_button
from semiloc.work.state import MAX_GROUPS

KINDS = {"budget": Message("Budget"), "weight": Message("Weight")}

COLOURS = tuple(palette.SITES[i] for i in (0, 2, 3, 6, 1, 4, 8, 7, 5))
CHART_HEIGHT = 160
LETTER_WIDTH = 2.1  # percent of the chart
REGRET = Message(
    "Regret runs from 0% for a group's own favourite to 100% for the plan that it likes least. "
    "A group with a weight regrets a worse weighted total; one with a budget regrets overspending, "
    "or leaving people less satisfied than the budget allows."
)


def group_editor(result: Result) -> None:
    groups = notebook().groups

    def add() -> None:
        number = max(groups, default=0) + 1
        if len(groups) < MAX_GROUPS:
            groups[number] = Group(_default_name(number), "budget", None)

    if not groups:
        st.markdown(
            _(
                "Add each group in the room, and ask it for **a budget**: the most that it would "
                "spend. A weight on cost will do too. You then see where each lands, "
                "and which plan leaves the least happy group least unhappy."
            )
        )
    for number in list(groups):
        with st.container(border=True, gap="xsmall"):
            _group(result, number)
    st.button(
        _("Add a group"),
        key="add_group",
        icon=":material/group_add:",
        type="secondary" if len(groups) > 1 else "primary",
        on_click=add,
        disabled=len(groups) >= MAX_GROUPS,
    )


def _default_name(number: int) -> str:
    return _("Group {number}", number=number)


def _group(result: Result, number: int) -> None:
    groups = notebook().groups
    group = groups[number]

    def edit(field: str, value: Any) -> None:
        changes = {field: value}
        if field == "kind":
            changes["value"] = None
        if field == "name":
            changes["name"] = value.strip() or _default_name(number)
        if number in groups:
            groups[number] = replace(groups[number], **changes)

    def remove() -> None:
        groups.pop(number, None)

    def bound(widget: str, field: str, value: object) -> dict[str, Any]:
        default = {"default" if field == "kind" else "value": value}
        return default | bind_widget(f"group_{number}_{widget}", value, partial(edit, field))

    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        st.text_input(
            _("Name"),
            max_chars=40,
            label_visibility="collapsed",
            **bound("name", "name", group.name),
        )
        st.segmented_control(
            _("Kind of wish"),
            list(KINDS),
            format_func=lambda kind: translate(KINDS[kind]),
            required=True,
            label_visibility="collapsed",
            **bound("kind", "kind", group.kind),
        )
        key, tip = f"group_{number}_remove", _("Remove this group")
        st.button(":material/delete:", key, tip, on_click=remove, type="tertiary")
    currency = result.study.currency
    wish = bound(group.kind, "value", None if group.value is None else float(group.value))
    if group.kind == "weight":
        label, hint = _("Weight on cost, in percent"), _("0 counts only residents, 100 only money")
        st.number_input(label, 0.0, 100.0, step=5.0, format="%g", placeholder=hint, **wish)
        meant = result.weight if group.value is None else group.value
        st.caption(escape(explain_weight(result.problem, round(meant, 1), currency)))
    else:
        label = _("The most they would spend, in money")
        if currency:
            label = _("The most they would spend, in {currency}", currency=escape(currency))
        low, high = (money(result.front.plans[end].cost, currency) for end in (0, -1))
        hint = _("Plans cost {low} to {high}", low=low, high=high)
        st.number_input(
            label, 0.0, LARGEST_NUMBER, step=500.0, format="%.10g", placeholder=hint, **wish
        )


def show_agreement(result: Result) -> None:
    groups = list(notebook().groups.values())
    waiting = [group.name for group in groups if group.value is None]
    if waiting:
        text = _("No answer yet from {names}.", names=escape(join_with_and(waiting)))
        st.markdown(f":material/hourglass_top: {text}")
    if len(waiting) == len(groups):
        with st.container(border=True):
            _weights_chart(result, None)
        return
    agreement = find_agreement(result.front, groups)
    with st.container(border=True, gap="xsmall"):
        _verdict(result, agreement)
    landings, regrets = st.columns(2, border=True)
    with landings:
        _weights_chart(result, agreement)
    with regrets:
        _regret_chart(result, agreement)


def _verdict(result: Result, agreement: Agreement) -> None:
    front, currency = result.front, result.study.currency
    plan = front.plans[agreement.position]
    with st.container(horizontal=True, vertical_alignment="center"):
        price = escape(money(plan.cost, currency))
        if len(agreement.group_results) > 1:
            title = _("Easiest to agree on: the plan for {price}", price=price)
        else:
            title = _("One answer so far: the plan for {price}", price=price)
        st.subheader(title, anchor=False, help=translate(REGRET))
        choose_button("choose_compromise", current_visit().select, plan, plan is result.plan)
    size = ngettext(
        "It uses {count:,} site, with an average walk of {walk}.",
        "It uses {count:,} sites, with an average walk of {walk}.",
        len(plan.facilities),
        walk=metres(mean_walk(result.problem, plan)),
    )
    if front.status == "proven":
        regret = _(
            "No group regrets it by more than **{regret}**, and no other plan keeps the worst "
            "regret lower.",
            regret=percent(agreement.worst_regret),
        )
    else:
        regret = _(
            "No group regrets it by more than **{regret}**, and no other plan found so far keeps "
            "the worst regret lower.",
            regret=percent(agreement.worst_regret),
        )
    st.markdown(f"{size} {regret}")
    rows = [_row(result, stance, agreement.position) for stance in agreement.group_results]
    st.table(rows, border="horizontal", alt=_("Each group's favourite and regret"))


def _row(result: Result, stance: GroupResult, position: int) -> dict[str, str]:
    group, favourite, currency = stance.group, stance.favourite, result.study.currency
    wish = _("{weight} on cost", weight=percent_sign(digits(stance.wish, "g")))
    if group.kind == "budget":
        wish = _("at most {amount}", amount=escape(money(stance.wish, currency)))
        wish += f" :red-badge[{_('Buys no plan')}]" * (stance.wish < favourite.cost)
    return {
        _("Group"): f"**{escape(group.name)}**",
        _("Wish"): wish,
        _("Favourite"): escape(plan_name(favourite.cost, currency)),
        _("Its average walk"): metres(mean_walk(result.problem, favourite)),
        _("Regret"): percent(stance.regrets[position]),
    }


def _weights_chart(result: Result, agreement: Agreement | None) -> None:
    """Draw the weight ranges as bands, with a lane for each group."""
    front, group_results = result.front, agreement.group_results if agreement else ()
    currency = result.study.currency
    rows: list[Spec] = []
    for position, tradeoff in enumerate(front.tradeoffs.rows):
        if tradeoff.weight_range:
            (low, high), cost = tradeoff.weight_range, front.plans[position].cost
            is_agreed = agreement is not None and position == agreement.position
            row: Spec = {"band": True, "at": low, "high": high, "middle": (low + high) / 2}
            row["colour"] = palette.SELECTED if is_agreed else palette.MUTED
            row["shade"] = 0.45 if is_agreed else 0.12 + 0.2 * (len(rows) % 2)
            price = money(cost, currency)
            row["text"] = price * (high - low >= LETTER_WIDTH * len(price))
            span = _(
                "{low} to {high}", low=digits(low, ".1f"), high=percent_sign(digits(high, ".1f"))
            )
            row |= {"Name": plan_name(cost, currency), "Weight": span}
            rows.append(row)
    rows += [
        {"band": False, "at": stance.weight, "lane": lane + 1, "colour": colour}
        | {"Name": stance.group.name, "Weight": percent(stance.weight)}
        for lane, (stance, colour) in enumerate(zip(group_results, COLOURS, strict=False))
    ]
    axis = {**plots.PERCENTS, "values": [0, 25, 50, 75, 100], "grid": False}
    at = amount("at", _("Weight on cost"), scale={"domain": [0, 100]}, axis=axis)
    middle = at | {"field": "middle"}
    described: Spec = {"color": ROW_COLOUR, "tooltip": tooltip(Name=_("Name"), Weight=_("Weight"))}
    shade = {"field": "shade", "type": "quantitative", "scale": None}
    layers = [
        layer("rect", "datum.band", x=at, x2={"field": "high"}, opacity=shade, **described),
        layer(plots.LABEL | {"y": 13}, "datum.band", x=middle, text={"field": "text"}),
    ]
    if group_results:
        lanes = {"domain": [len(group_results) + 0.7, -0.6], "nice": False}
        lane = amount("lane", axis=None, scale=lanes)
        dot = {"type": "circle", "size": 200, "opacity": 1}
        name = plots.BOLD_LABEL | {"limit": 130, "dx": {"expr": "datum.at > 55 ? -12 : 12"}}
        name |= {"align": {"expr": "datum.at > 55 ? 'right' : 'left'"}}
        layers.append(layer(dot, "!datum.band", x=at, y=lane, **described))
        layers.append(layer(name, "!datum.band", x=at, y=lane, text={"field": "Name"}))
    height = max(CHART_HEIGHT, 90 + 20 * len(group_results))
    title = _("Where each group lands") if group_results else _("Which plan each weight leads to")
    st.markdown(f"**{title}**")
    plot(rows, {"layer": layers}, height=height, alt=_("Groups on the weight ranges"))
    about = _(
        "A band spans the weights for which one plan is best. A budget lands where "
        "the plan that it buys lies."
    )
    provisional = _("They are provisional until proven.")
    st.caption(about if front.weights_proven else f"{about} {provisional}")


def _regret_chart(result: Result, agreement: Agreement) -> None:
    plans, currency = result.front.plans, result.study.currency
    pairs = list(zip(agreement.group_results, COLOURS, strict=False))
    rows = [
        {"cost": float(plan.cost), "regret": regret, "colour": colour}
        | {"agreed": position == agreement.position, "Group": stance.group.name}
        | {"Cost": money(plan.cost, currency), "Regret": percent(regret)}
        for stance, colour in pairs
        for position, (plan, regret) in enumerate(zip(plans, stance.regrets.tolist(), strict=True))
    ]
    scale = {"zero": False, "nice": False, "padding": 8}
    axis = {**plots.SHORT_NUMBERS, "tickCount": 5}
    cost = amount("cost", _("Cost of the plan"), scale=scale, axis=axis)
    axis = {**plots.PERCENTS, "values": [0, 50, 100]}
    regret = amount("regret", _("Regret"), scale={"domain": [0, 100]}, axis=axis)
    curve: Spec = {"x": cost, "y": regret, "color": ROW_COLOUR}
    dot = {"type": "circle", "size": 22 if len(plans) <= plots.MAX_LARGE_DOTS else 5, "opacity": 1}
    rule = {"type": "rule", "color": palette.SELECTED, "strokeWidth": 2}
    layers = [
        layer(rule, "datum.agreed", x=cost),
        layer("line", **curve),
        layer(dot, tooltip=tooltip(Group=_("Group"), Cost=_("Cost"), Regret=_("Regret")), **curve),
    ]
    st.markdown(f"**{_('How much each group regrets each plan')}**")
    alt = _("Each group's regret against the plans' cost")
    plot(rows, {"layer": layers}, height=CHART_HEIGHT, alt=alt)
    keys = [LegendKey(stance.group.name, colour, "dot") for stance, colour in pairs]
    legend([*keys, LegendKey(_("Easiest to agree on"), palette.SELECTED, "line")])

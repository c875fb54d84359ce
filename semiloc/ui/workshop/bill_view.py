"""What the chosen plan costs once and each year, and its shopping list."""

import streamlit as st

from semiloc.analysis.bill import ACTIONS, Bill, bill_of
from semiloc.display.facilities import PERIOD, describe_litres
from semiloc.display.text import count_with_noun, escape, money, id_in_words
from semiloc.ui.shown import Result

MAX_ROWS_IN_VIEW = 8


def bill_figures(result: Result) -> None:
    problem, currency = result.problem, result.study.currency
    bill, people = bill_of(problem, result.plan), int(problem.inhabitants.sum())
    years = problem.scenario.years

    def figure(label: str, amount: float, note: str = "") -> None:
        each = f"{money(amount / people, currency)} per resident" if people else "nobody lives here"
        st.metric(label, escape(money(amount, currency)), delta_description=escape(note or each))

    with st.container(horizontal=True, border=True, key="figures"):
        figure("Once", bill.once)
        figure("Per year", bill.yearly, "" if problem.yearly.any() else "no yearly costs are given")
        if years and problem.yearly.any():
            figure(f"In all, over {years:g} year{'s' * (years != 1)}", result.plan.cost)
        for action in ACTIONS if problem.today.any() else ("add",):
            st.metric(
                action.capitalize(), f"{bill.count(action):,}", delta_description="facilities"
            )


def shopping_list(result: Result) -> None:
    problem, bill = result.problem, bill_of(result.problem, result.plan)
    st.markdown("**Shopping list**")
    rows = _rows(result, bill)
    height = 300 if len(rows) > MAX_ROWS_IN_VIEW else "content"
    st.table(rows, border="horizontal", height=height, alt="What to keep, add and remove")  # type: ignore[arg-type]
    remarks = [PERIOD]
    if bill.yearly and not problem.scenario.years:
        remarks.append("With 0 years, running costs play no part in choosing the plans.")
    if problem.today.any() and not problem.scenario.reuse_today:
        remarks.append("Today's containers are not kept, so everything is bought new.")
    remarks += ["Removal counts as free."] * bool(bill.count("remove"))
    st.caption(" ".join(remarks))


def _rows(result: Result, bill: Bill) -> list[dict[str, str]]:
    catalogue = {item.id: item for item in result.study.arrangements}
    actions = ACTIONS if result.problem.today.any() else ("add",)

    def row(what: str, once: float, yearly: float = 0, line: object = None) -> dict[str, str]:
        counts = {do.capitalize(): f"{getattr(line, do, 0) or ''}" for do in actions}
        sums = {"Once": once} | ({"Per year": yearly} if bill.yearly else {})
        paid = {k: escape(money(v, result.study.currency)) if v else "" for k, v in sums.items()}
        return {"Each holds": what} | counts | paid

    rows = [
        row(
            f"{escape(describe_litres(catalogue[line.id].capacity))} :gray[{escape(line.id)}]",
            *(line.once, line.yearly, line),
        )
        for line in bill.lines
    ]
    if bill.groundworks:
        rows.append(
            row(f"Groundworks at {count_with_noun(bill.dug_sites, 'site')}", bill.groundworks)
        )
    return rows + [
        row(f"Paid once: {escape(id_in_words(name))}", price)
        for name, price in bill.classes.items()
    ]

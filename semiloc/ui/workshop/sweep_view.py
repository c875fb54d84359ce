"""Runs a sweep a step at a time, and shows how the front and the sites move."""

import numpy as np
import streamlit as st

from semiloc.analysis.certainty import site_shares
from semiloc.analysis.sweep import Step
from semiloc.display import palette
from semiloc.display.text import counted, escape, money, number
from semiloc.solver.service.pool import shared_service
from semiloc.ui.legend import Key, gradient, legend
from semiloc.ui.result import Result
from semiloc.ui.session import current_visit
from semiloc.ui.workshop.notebook import SweepRun, notebook
from semiloc.ui.workshop.plots import Series, amount, category, fronts_chart, only, plot, tooltip
from semiloc.ui.workshop.sweep_runner import Sweep
from semiloc.ui.workshop.wording import differences

POLL_SECONDS = 0.5
MOST_SITES = 200  # in the grid; more would be thinner than a line
COLOURS = ("#2B83C6", "#009E73", "#E69F00", "#D55E00", "#B5519C")
BADGES = {
    "proven": ":green-badge[Proven]",
    "preview": ":blue-badge[Preview]",
    "partial": ":orange-badge[Partial]",
    "infeasible": ":red-badge[No plan possible]",
    "unsolved": ":gray-badge[Not solved]",
}


def show_sweep(result: Result) -> None:
    run = notebook().sweep_run
    if run is None:
        st.caption(
            "Choose an assumption and press **Run**. The plans are worked out for each step, so "
            "that you see whether the front and the chosen sites hold."
        )
        return
    is_running, visitor = run.sweep.current is not None, current_visit().id

    @st.fragment(run_every=POLL_SECONDS if is_running else None)
    def live() -> None:
        run.sweep.advance(shared_service(), visitor)
        if is_running and run.sweep.current is None:
            st.rerun()
        with st.container():
            _status(result, run, visitor)
        _results(result, run)

    live()


def _status(result: Result, run: SweepRun, visitor: str) -> None:
    sweep = run.sweep
    if step := sweep.current:
        with st.container(horizontal=True, vertical_alignment="center"):
            doing = "Solving" if step.previewed else "Previewing"
            st.progress(min(sweep.progress, 1.0), f"{doing} the step {escape(step.label)}")
            arguments = (shared_service(), visitor)
            st.button("Cancel", key="cancel_sweep", on_click=sweep.cancel, args=arguments)
    elif sweep.cancelled:
        st.caption("Cancelled. What had been found by then is shown.")
    if run.base != result.problem.scenario:
        st.info(
            "The assumptions have changed since this sweep, which started from "
            f"{escape(differences(result.study.scenario, run.base))}. Run it again to catch up.",
            icon=":material/history:",
        )


def _results(result: Result, run: SweepRun) -> None:
    currency, budget, steps = result.study.currency, result.plan.cost, run.sweep.steps
    series = [
        Series(step.label, colour, step.front.plans)
        for step, colour in zip(steps, COLOURS, strict=False)
        if step.front
    ]
    left, right = st.columns(2)
    with right:
        with st.container(border=True):
            st.table(
                [_row(run.subject, step, budget, currency) for step in steps],
                border="horizontal",
                alt="The steps of the sweep",
            )
            for step in steps:
                if trouble := " ".join(step.obstacles) or step.failure:
                    st.caption(f"**{escape(step.label)}:** {escape(trouble)}")
        if series:
            with st.container(border=True):
                _sites(result, run.sweep)
    if series:
        with left.container(border=True, height="stretch"):
            st.markdown("**How the front moves**")
            fronts_chart(series, [], currency, height=380)
            keys = [Key(front.name, front.colour, "dot") for front in series]
            is_proven = all(plan.proven for front in series for plan in front.plans)
            legend(keys if is_proven else [*keys, Key("Not proven", palette.MUTED, "ring")])


def _row(subject: str, step: Step, budget: float, currency: str) -> dict[str, str]:
    front = step.front
    best = front and front.best_within(budget)
    bought = "Too little money" if step.standing == "proven" else "None found" if front else ""
    if best:
        bought = f"{number(best.dissatisfaction)} points, {counted(len(best.facilities), 'site')}"
    return {
        escape(subject): escape(step.label),
        "Front": BADGES[step.standing],
        "Cheapest plan": escape(money(front.plans[0].cost, currency)) if front else "",
        f"Best plan for {escape(money(budget, currency))}": bought,
    }


def _sites(result: Result, sweep: Sweep) -> None:
    """A grid of sites and steps: shaded by the share of plans, dotted for the budget's plan."""
    budget, names = result.plan.cost, result.problem.ids.sites
    fronts = {step.label: step.front for step in sweep.steps if step.front}
    shares = {label: site_shares(front) for label, front in fronts.items()}
    best = {label: front.best_within(budget) for label, front in fronts.items()}
    used = {label: plan.facilities if plan else {} for label, plan in best.items()}
    order = np.argsort(-np.sum(list(shares.values()), axis=0), kind="stable")[:MOST_SITES].tolist()
    rows = [
        {
            "Step": label,
            "Site": names[site],
            "share": float(shares[label][site]),
            "Share of plans": f"{shares[label][site]:.0%}",
            "used": names[site] in used[label],
        }
        for label in fronts
        for site in order
    ]
    shade = amount("share", legend=None, scale={"domain": [0, 1], "range": [0.06, 0.85]})
    dot = {"type": "circle", "color": palette.SELECTED, "stroke": palette.PAPER, "opacity": 1}
    spec = {
        "encoding": {
            "x": category("Site", labelAngle=-90, labelLimit=70, labelOverlap=True),
            "y": category("Step"),
            "tooltip": tooltip("Site", "Step", "Share of plans"),
        },
        "layer": [
            {"mark": {"type": "rect", "color": palette.PLAN}, "encoding": {"opacity": shade}},
            only("datum.used") | {"mark": dot | {"size": min(90, 3000 / len(order))}},
        ],
    }
    st.markdown("**How the sites move**")
    if len(order) < len(names):
        st.caption(f"The {len(order)} most used of {len(names):,} sites.")
    plot(rows, spec, height=55 + 25 * len(fronts), alt="The sites in use at each step")
    cost = money(budget, result.study.currency)
    keys = [Key("Share of plans", gradient([f"{palette.PLAN}10", palette.PLAN]), "ramp")]
    legend([*keys, Key(f"In the best plan shown for {cost}", palette.SELECTED, "dot")])

"""Sets up a sweep, runs it a step at a time, and shows how the front and the sites move."""

from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
import streamlit as st

from semiloc.analysis.certainty import (
    MAX_STEPS,
    Sweep,
    SweepStep,
    price_steps,
    walk_steps,
    waste_steps,
)
from semiloc.core.messages import Message
from semiloc.core.scenario import Scenario
from semiloc.core.study import Study
from semiloc.display import palette
from semiloc.display.changes import scenario_differences
from semiloc.display.goal_metric import GoalMetric
from semiloc.solver.service.pool import shared_service
from semiloc.text.facilities import size_label
from semiloc.text.formatting import count_with_noun, escape, id_in_words, metres, money
from semiloc.ui.charts import plots
from semiloc.ui.charts.legend import LegendKey, gradient, legend
from semiloc.ui.charts.plots import amount, category_axis, layer, plot, tooltip
from semiloc.ui.state.result import Result
from semiloc.ui.state.session import current_visit, persistent_select, persistent_widget, window
from semiloc.ui.state.storage import store_work
from semiloc.work.sweep_runner import advance_sweep, cancel_sweep, sweep_fits_study

WALK, WASTE, PRICES = "Longest walk", "Waste growth", "Prices"
Builder = Callable[[list[float]], list[SweepStep]]

POLL_SECONDS = 0.5
MAX_SITES = 200  # in the grid; more would be thinner than a line
COLOURS = ("#2B83C6", "#009E73", "#E69F00", "#D55E00", "#B5519C")
BADGES = {
    "proven": ":green-badge[Proven]",
    "preview": ":blue-badge[Preview]",
    "partial": ":orange-badge[Partial]",
    "infeasible": ":red-badge[No plan possible]",
    "unsolved": ":gray-badge[Not solved]",
}


def sweep_form() -> None:
    visit = current_visit()
    with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
        kind = st.segmented_control(
            "What if this were different?",
            [WALK, WASTE, PRICES],
            required=True,
            **persistent_widget("sweep_kind", WALK, "default"),
        )
        build: Builder
        if kind == WALK:
            subject, build = WALK, partial(walk_steps, visit.scenario)
            values = _walk_range(visit.study.scenario.max_walk, visit.scenario.max_walk)
        elif kind == WASTE:
            subject, build = WASTE, partial(waste_steps, visit.scenario)
            values = _range("sweep_waste", -50, 200, (0, 40), 5, "%+d%%")
        else:
            subject, build = _price_choice(visit.study, visit.scenario)
            values = _range("sweep_prices", -100, 200, (-20, 20), 5, "%+d%%")
        prove = st.toggle(
            "Prove each step",
            help="Previews take a moment each and are usually close. Proofs can take minutes.",
            **persistent_widget("sweep_prove", False),
        )
        if st.button("Run", key="run_sweep", type="primary", icon=":material/play_arrow:"):
            steps = tuple(build(values))
            visit.notebook.sweep = Sweep(subject, visit.scenario, visit.problem.key, steps, prove)


def _walk_range(usual: float, now: float) -> list[float]:
    step = max(1, 10 ** (len(str(round(usual))) - 2))
    low, high = (step * round(share * usual / step) for share in (0.6, 1.4))
    top = step * (round(2 * max(usual, now) / step) + 1)
    return _range("sweep_walk", 0, top, (low, high), step, "%d m")


def _range(
    key: str, least: int, most: int, default: tuple[int, int], step: int, unit: str
) -> list[float]:
    """Draw a slider with two ends, and return evenly spaced values between them."""
    most = max(most, *current_visit().notebook.settings.get(key, default))
    low, high = st.slider(
        f"From and to, in {MAX_STEPS} steps",
        least,
        most,
        step=step,
        format=unit,
        width=260,
        **persistent_widget(key, default),
    )
    return sorted({float(value) for value in np.linspace(low, high, MAX_STEPS).round(1)})


def _price_choice(study: Study, scenario: Scenario) -> tuple[str, Builder]:
    catalogue = study.arrangements
    brands = dict.fromkeys(item.brand for item in catalogue if item.brand)
    options: dict[str, tuple[list[str], list[str]]] = {
        "All types": ([item.id for item in catalogue], []),
        **{f"Types by {b}": ([a.id for a in catalogue if a.brand == b], []) for b in brands},
        **{f"Class {id_in_words(name)}": ([], [name]) for name in study.classes},
        **{f"Type {a.id}, {size_label(study, {a.id: 1})}": ([a.id], []) for a in catalogue},
    }
    chosen = persistent_select("Of", "sweep_priced", list(options), "All types", width=190)
    return f"Price: {chosen}", lambda rises: price_steps(study, scenario, rises, *options[chosen])


def show_sweep(result: Result) -> None:
    sweep = current_visit().notebook.sweep
    if sweep is None:
        st.caption(
            "Choose an assumption and press **Run**. The plans are worked out for each step, so "
            "that you see whether the front and the chosen sites hold."
        )
        return
    today = current_visit().today
    is_outdated = not sweep_fits_study(sweep, result.study, today)
    is_running, visitor = sweep.current is not None and not is_outdated, current_visit().id

    @st.fragment(run_every=POLL_SECONDS if is_running else None)
    def live() -> None:
        if is_running:
            advance_sweep(sweep, result.study, today, shared_service(), visitor)
            if sweep.current is None:
                st.rerun()
        store_work("sweep")
        with st.container():
            if is_outdated:
                warning = Message(
                    "The study or today's containers have changed since this sweep, so its "
                    "figures are out of date. Run it again to catch up."
                )
                st.warning(warning, icon=":material/history:")
            else:
                _status(result, sweep, visitor)
        _results(result, sweep)

    live()


def _status(result: Result, sweep: Sweep, visitor: str) -> None:
    if step := sweep.current:
        with st.container(horizontal=True, vertical_alignment="center"):
            doing = "Solving" if step.previewed else "Previewing"
            st.progress(min(sweep.progress, 1.0), f"{doing} the step {escape(step.label)}")
            arguments = (sweep, shared_service(), visitor)
            st.button("Cancel", key="cancel_sweep", on_click=cancel_sweep, args=arguments)
    elif sweep.cancelled:
        st.caption("Cancelled. What had been found by then is shown.")
    if sweep.was_saved:
        st.caption("Figures and proofs are as they were saved; **Run** works them out again.")
    if sweep.base != result.problem.scenario:
        note = Message(
            "The assumptions have changed since this sweep, which started from {assumptions}. "
            "Run it again to catch up.",
            assumptions=escape(scenario_differences(result.study, sweep.base)),
        )
        st.info(note, icon=":material/history:")


def _results(result: Result, sweep: Sweep) -> None:
    currency, budget, steps = result.study.currency, result.plan.cost, sweep.steps
    metric = replace(result.goal_metric, goal=sweep.base.goal, target_walk=sweep.base.target_walk)
    series = []
    for step, colour in zip(steps, COLOURS, strict=False):
        if readings := [metric.read(plan.dissatisfaction) for plan in step.plans]:
            series.append(plots.Series(step.label, colour, step.plans, readings))
    left, right = st.columns(2)
    with right:
        with st.container(border=True, gap="xsmall"):
            rows = [_row(sweep.subject, step, budget, currency, metric) for step in steps]
            st.table(rows, border="horizontal", alt="The steps of the sweep")
            if troubled := [step for step in steps if step.obstacles or step.failure]:
                with st.container(height=50 if len(troubled) > 1 else "content", border=False):
                    for step in troubled:
                        trouble = " ".join(step.obstacles) or step.failure
                        st.caption(f"**{escape(step.label)}:** {escape(trouble)}")
        if series:
            with st.container(border=True, gap="xsmall"):
                _sites(result, sweep)
    if series:
        with left.container(border=True, height="stretch"):
            st.markdown("**How the front moves**")
            plots.fronts_chart(series, [], currency, metric, height=window().height_left(30.5))
            keys = [LegendKey(front.name, front.colour, "dot") for front in series]
            is_proven = all(plan.proven for front in series for plan in front.plans)
            legend(keys if is_proven else [*keys, LegendKey("Not proven", palette.MUTED, "ring")])


def _row(
    subject: str, step: SweepStep, budget: float, currency: str, metric: GoalMetric
) -> dict[str, str]:
    plans, best = step.plans, step.best_within(budget)
    bought = "Too little money" if step.proof_status == "proven" else "None found" if plans else ""
    if best:
        score = metric.text(metric.read(best.dissatisfaction))
        figures = [score] * (metric.goal != "walk" or best.mean_walk is None)
        figures += [] if best.mean_walk is None else [f"walk {metres(best.mean_walk)}"]
        bought = ", ".join([*figures[::-1], count_with_noun(len(best.sites), "site")])
    return {
        escape(subject): escape(step.label),
        "Front": BADGES[step.proof_status],
        "Cheapest plan": escape(money(plans[0].cost, currency)) if plans else "",
        f"Best plan for {escape(money(budget, currency))}": bought,
    }


def _sites(result: Result, sweep: Sweep) -> None:
    """Draw a grid of sites and steps, shaded by share of plans, dotted for the budget's plan."""
    budget, steps = result.plan.cost, [step for step in sweep.steps if step.plans]
    shares = {step.label: step.site_shares() for step in steps}
    best = {step.label: step.best_within(budget) for step in steps}
    used = {label: set(plan.sites if plan else ()) for label, plan in best.items()}
    totals = Counter(dict.fromkeys(result.problem.ids.sites, 0))
    for by_site in shares.values():
        totals.update(by_site)
    order = [site for site, _ in totals.most_common(MAX_SITES)]
    rows = [
        {
            "Step": label,
            "Site": result.places.site(site),
            "share": by_site.get(site, 0.0),
            "Share of plans": f"{by_site.get(site, 0):.0%}",
            "used": site in used[label],
        }
        for label, by_site in shares.items()
        for site in order
    ]
    shade = amount("share", legend=None, scale={"domain": [0, 1], "range": [0.06, 0.85]})
    dot = {"type": "circle", "color": palette.SELECTED, "opacity": 1}
    dot |= {"stroke": palette.PAPER} if len(order) < MAX_SITES / 4 else {}
    site_axis = category_axis(
        "Site", labelAngle=-90, labelLimit=70, labelOverlap=True, labels=not result.places.sites
    )
    encoding = {
        "x": site_axis,
        "y": category_axis("Step", labelOverlap=False),
        "tooltip": tooltip("Site", "Step", "Share of plans"),
    }
    layers = [
        layer({"type": "rect", "color": palette.PLAN}, opacity=shade),
        layer(dot | {"size": min(90, 3000 / len(order))}, "datum.used"),
    ]
    spec = {"encoding": encoding, "layer": layers}
    some = f" :gray[The {len(order)} most used of {len(totals):,}]" * (len(order) < len(totals))
    st.markdown(f"**How the sites move**{some}")
    plot(rows, spec, height=45 + 17 * len(steps), alt="The sites in use at each step")
    cost = money(budget, result.study.currency)
    keys = [LegendKey("Share of plans", gradient([f"{palette.PLAN}10", palette.PLAN]), "ramp")]
    legend([*keys, LegendKey(f"In the best plan shown for {cost}", palette.SELECTED, "dot")])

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
from semiloc.text.formatting import digits, escape, metres, money, percent_sign
from semiloc.text.translation import _, ngettext, translate
from semiloc.ui.charts import plots
from semiloc.ui.charts.legend import LegendKey, gradient, legend
from semiloc.ui.charts.plots import amount, category_axis, layer, plot, tooltip
from semiloc.ui.state.result import Result
from semiloc.ui.state.session import current_visit, persistent_select, persistent_widget, window
from semiloc.ui.state.storage import store_work
from semiloc.ui.workshop.sweep_words import (
    PRICES,
    WALK,
    WASTE,
    price_choices,
    price_subject,
    step_trouble,
    subject_name,
)
from semiloc.work.sweep_runner import advance_sweep, cancel_sweep, sweep_fits_study

Builder = Callable[[list[float]], list[SweepStep]]

POLL_SECONDS = 0.5
MAX_SITES = 200  # in the grid; more would be thinner than a line
COLOURS = ("#2B83C6", "#009E73", "#E69F00", "#D55E00", "#B5519C")
BADGES = {
    "proven": ("green", Message("Proven")),
    "preview": ("blue", Message("Preview")),
    "partial": ("orange", Message("Partial")),
    "infeasible": ("red", Message("No plan possible")),
    "unsolved": ("gray", Message("Not solved")),
}


def sweep_form() -> None:
    visit = current_visit()
    with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
        kind = st.segmented_control(
            _("What if this were different?"),
            [WALK, WASTE, PRICES],
            required=True,
            format_func=translate,
            **persistent_widget("sweep_kind", WALK, "default"),
        )
        subject: str
        build: Builder
        percents = percent_sign("{}").replace("%", "%%").format("%+d")
        if kind == WALK:
            subject, build = WALK, partial(walk_steps, visit.scenario)
            values = _walk_range(visit.study.scenario.max_walk, visit.scenario.max_walk)
        elif kind == WASTE:
            subject, build = WASTE, partial(waste_steps, visit.scenario)
            values = _range("sweep_waste", -50, 200, (0, 40), 5, percents)
        else:
            subject, build = _price_choice(visit.study, visit.scenario)
            values = _range("sweep_prices", -100, 200, (-20, 20), 5, percents)
        prove = st.toggle(
            _("Prove each step"),
            help=_("Previews take a moment each and are usually close. Proofs can take minutes."),
            **persistent_widget("sweep_prove", False),
        )
        if st.button(_("Run"), key="run_sweep", type="primary", icon=":material/play_arrow:"):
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
        ngettext("From and to, in {count:,} step", "From and to, in {count:,} steps", MAX_STEPS),
        least,
        most,
        step=step,
        format=unit,
        width=260,
        **persistent_widget(key, default),
    )
    return sorted({float(value) for value in np.linspace(low, high, MAX_STEPS).round(1)})


def _price_choice(study: Study, scenario: Scenario) -> tuple[str, Builder]:
    choices = price_choices(study)
    names, shown = list(choices), lambda name: choices[name].label
    name = persistent_select(
        _("Price of"), "sweep_priced", names, names[0], width=190, format_func=shown
    )
    priced = choices[name].arrangements, choices[name].classes
    return str(price_subject(name)), lambda rises: price_steps(study, scenario, rises, *priced)


def show_sweep(result: Result) -> None:
    sweep = current_visit().notebook.sweep
    if sweep is None:
        st.caption(
            _(
                "Choose an assumption and press **Run**. The plans are worked out for each step, "
                "so that you see whether the front and the chosen sites hold."
            )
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
                warning = _(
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
            name = escape(step.label)
            doing = (
                _("Solving the step {step}", step=name)
                if step.previewed
                else _("Previewing the step {step}", step=name)
            )
            st.progress(min(sweep.progress, 1.0), doing)
            arguments = (sweep, shared_service(), visitor)
            st.button(_("Cancel"), key="cancel_sweep", on_click=cancel_sweep, args=arguments)
    elif sweep.cancelled:
        st.caption(_("Cancelled. What had been found by then is shown."))
    if sweep.was_saved:
        st.caption(_("Figures and proofs are as they were saved; **Run** works them out again."))
    if sweep.base != result.problem.scenario:
        note = _(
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
            series.append(plots.Series(translate(step.label), colour, step.plans, readings))
    left, right = st.columns(2)
    with right:
        with st.container(border=True, gap="xsmall"):
            subject = subject_name(result.study, sweep)
            rows = [_row(subject, step, budget, currency, metric) for step in steps]
            st.table(rows, border="horizontal", alt=_("The steps of the sweep"))
            if troubled := [step for step in steps if step.obstacles or step.failure]:
                with st.container(height=50 if len(troubled) > 1 else "content", border=False):
                    for step in troubled:
                        st.caption(
                            f"**{escape(step.label)}:** {escape(step_trouble(result.places, step))}"
                        )
        if series:
            with st.container(border=True, gap="xsmall"):
                _sites(result, sweep)
    if series:
        with left.container(border=True, height="stretch"):
            st.markdown(f"**{_('How the front moves')}**")
            plots.fronts_chart(series, [], currency, metric, height=window().height_left(30.5))
            keys = [LegendKey(front.name, front.colour, "dot") for front in series]
            if not all(plan.proven for front in series for plan in front.plans):
                keys.append(LegendKey(_("Not proven"), palette.MUTED, "ring"))
            legend(keys)


def _row(
    subject: str, step: SweepStep, budget: float, currency: str, metric: GoalMetric
) -> dict[str, str]:
    colour, status = BADGES[step.proof_status]
    best = _("Best plan for {cost}", cost=escape(money(budget, currency)))
    return {
        escape(subject): escape(step.label),
        _("Front"): f":{colour}-badge[{translate(status)}]",
        _("Cheapest plan"): escape(money(step.plans[0].cost, currency)) if step.plans else "",
        best: _bought(step, budget, metric),
    }


def _bought(step: SweepStep, budget: float, metric: GoalMetric) -> str:
    """Describe the step's best plan within the budget, or say why there is none."""
    if (best := step.best_within(budget)) is None:
        if step.proof_status == "proven":
            return _("Too little money")
        return _("No plan found") if step.plans else ""
    figures = [] if best.mean_walk is None else [_("walk {walk}", walk=metres(best.mean_walk))]
    if metric.goal != "walk" or best.mean_walk is None:
        figures.append(metric.text(metric.read(best.dissatisfaction)))
    return ", ".join([*figures, ngettext("{count:,} site", "{count:,} sites", len(best.sites))])


def _sites(result: Result, sweep: Sweep) -> None:
    """Draw a grid of sites and steps, shaded by share of plans, dotted for the budget's plan."""
    budget, steps = result.plan.cost, [step for step in sweep.steps if step.plans]
    shares = {translate(step.label): step.site_shares() for step in steps}
    best = {translate(step.label): step.best_within(budget) for step in steps}
    used = {label: set(plan.sites if plan else ()) for label, plan in best.items()}
    totals = Counter(dict.fromkeys(result.problem.ids.sites, 0))
    for by_site in shares.values():
        totals.update(by_site)
    order = [site for site, _total in totals.most_common(MAX_SITES)]
    rows = [
        {
            "Step": label,
            "Site": result.places.site(site),
            "share": by_site.get(site, 0.0),
            "Share": digits(by_site.get(site, 0), ".0%"),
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
    encoding = {"x": site_axis, "y": category_axis("Step", labelOverlap=False)}
    tip = tooltip(Site=_("Site"), Step=_("Step"), Share=_("Share of plans"))
    layers = [
        layer({"type": "rect", "color": palette.PLAN}, opacity=shade, tooltip=tip),
        layer(dot | {"size": min(90, 3000 / len(order))}, "datum.used", tooltip=tip),
    ]
    spec = {"encoding": encoding, "layer": layers}
    heading = f"**{_('How the sites move')}**"
    if len(order) < len(totals):
        some = _("The {some:,} most used of {total:,}", some=len(order), total=len(totals))
        heading += f" :gray[{some}]"
    st.markdown(heading)
    plot(rows, spec, height=45 + 17 * len(steps), alt=_("The sites in use at each step"))
    ramp = gradient([f"{palette.PLAN}10", palette.PLAN])
    dotted = _("In the best plan shown for {cost}", cost=money(budget, result.study.currency))
    keys = [LegendKey(_("Share of plans"), ramp, "ramp")]
    legend([*keys, LegendKey(dotted, palette.SELECTED, "dot")])

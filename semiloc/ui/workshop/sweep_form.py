"""Setting up a sweep."""

from collections.abc import Callable
from functools import partial

import numpy as np
import streamlit as st

from semiloc.analysis.sweep import MAX_STEPS, SweepStep, Sweep, price_steps, walk_steps, waste_steps
from semiloc.display.facilities import size_label
from semiloc.display.text import id_in_words
from semiloc.scenario import Scenario
from semiloc.study import Study
from semiloc.ui.session import current_visit
from semiloc.ui.workshop.noted import notebook, persistent_widget, persistent_select

WALK, WASTE, PRICES = "Longest walk", "Waste growth", "Prices"
Builder = Callable[[list[float]], list[SweepStep]]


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
            subject, build = _priced(visit.study, visit.scenario)
            values = _range("sweep_prices", -100, 200, (-20, 20), 5, "%+d%%")
        prove = st.toggle(
            "Prove each step",
            help="Previews take a moment each and are usually close. Proofs can take minutes.",
            **persistent_widget("sweep_prove", False),
        )
        if st.button("Run", key="run_sweep", type="primary", icon=":material/play_arrow:"):
            steps = tuple(build(values))
            notebook().sweep = Sweep(subject, visit.scenario, visit.problem.key, steps, prove)


def _walk_range(usual: float, now: float) -> list[float]:
    step = max(1, 10 ** (len(str(round(usual))) - 2))
    low, high = (step * round(share * usual / step) for share in (0.6, 1.4))
    top = step * (round(2 * max(usual, now) / step) + 1)
    return _range("sweep_walk", 0, top, (low, high), step, "%d m")


def _range(
    key: str, least: int, most: int, default: tuple[int, int], step: int, unit: str
) -> list[float]:
    """Evenly spaced values between the two ends that the visitor sets."""
    most = max(most, *notebook().settings.get(key, default))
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


def _priced(study: Study, scenario: Scenario) -> tuple[str, Builder]:
    catalogue = study.arrangements
    brands = dict.fromkeys(item.brand for item in catalogue if item.brand)
    options: dict[str, tuple[list[str], list[str]]] = {
        "All types": ([item.id for item in catalogue], []),
        **{
            f"Types by {b}": ([item.id for item in catalogue if item.brand == b], [])
            for b in brands
        },
        **{f"Class {id_in_words(name)}": ([], [name]) for name in study.classes},
        **{f"Type {a.id}, {size_label(study, {a.id: 1})}": ([a.id], []) for a in catalogue},
    }
    chosen = persistent_select("Of", "sweep_priced", list(options), "All types", width=190)
    return f"Price: {chosen}", lambda rises: price_steps(study, scenario, rises, *options[chosen])

"""The sidebar, with everything that a workshop may change about the scenario."""

import math
from collections.abc import Callable

import streamlit as st

from semiloc.core.curves import Curve
from semiloc.core.scenario import Scenario
from semiloc.display.goal_metric import GOALS
from semiloc.ui.charts.front import curve_plot
from semiloc.ui.explore.scenario_tables import curve_editor, price_section
from semiloc.ui.explore.wishes import wish_lists
from semiloc.ui.state.session import bind_widget
from semiloc.ui.widgets.controls import undo_buttons
from semiloc.ui.widgets.frame import storage_note
from semiloc.ui.widgets.hand_edits import focus_of
from semiloc.work.visit import Visit


def curve_strength(curve: Curve) -> float:
    return max(abs(value) for _, value in curve.points)


def curve_reach(curve: Curve) -> float:
    return curve.points[-1][0]


def stretch_curve(shape: Curve, to_strength: float, to_reach: float) -> Curve:
    """The same shape with another largest value and another last distance."""
    taller, wider = to_strength / (curve_strength(shape) or 1), to_reach / (curve_reach(shape) or 1)
    return Curve(tuple((round(x * wider, 6), round(y * taller, 6) + 0.0) for x, y in shape.points))


def reverse_curve(curve: Curve, *, is_nuisance: bool) -> Curve:
    """The same distances and sizes, the strongest at the door. A nuisance lies below 0."""
    values = [-abs(y) if is_nuisance else y for _, y in curve.points]
    ordered = sorted(values, reverse=not is_nuisance)
    return Curve(tuple((x, y + 0.0) for (x, _), y in zip(curve.points, ordered, strict=True)))


def assumptions(visit: Visit) -> None:
    with st.container(horizontal=True, vertical_alignment="center", gap="small", key="acts"):
        st.header("Assumptions", anchor=False)
        undo_buttons(visit, studies_too=False, stay_on=focus_of(visit).is_open)
        st.button(
            "Reset",
            key="reset",
            icon=":material/restart_alt:",
            help="Back to the study's own assumptions",
            type="tertiary",
            on_click=visit.reset,
            disabled=visit.scenario == visit.study.scenario,
        )
    with st.container(gap="xsmall"):
        _doubts(visit)
        _goal(visit)
        if in_points := visit.scenario.goal == "satisfaction":
            _curve_sliders(visit)
            curve_plot(visit.scenario, height=110)
    sections = {
        **({"Curve breakpoints": _breakpoints} if in_points else {}),
        "Prices": price_section,
        "Wishes for sites": wish_lists,
        "Nuisance, waste and slopes": _finer_points,
    }
    with st.container(gap="xsmall"):
        for label, draw in sections.items():
            section = st.expander(
                label, key=f"section_{label.split()[0].strip(',')}", on_change="rerun"
            )
            if section.open:
                with section:
                    draw(visit)
    st.caption(storage_note())


def _slider(
    label: str,
    key: str,
    value: float,
    apply: Callable[[float], None],
    *,
    span: tuple[float, float],
    step: float,
    unit: str,
    help: str,
) -> None:
    """A slider over `span`, widened if the scenario lies outside it."""
    low, high = span
    st.slider(
        label,
        float(min(low, value)),
        float(high * max(1, math.ceil(value / high))),
        float(value),
        float(step),
        format=f"%g{unit}",
        help=help,
        **bind_widget(key, value, apply),
    )


def _doubts(visit: Visit) -> None:
    with st.container(gap="xsmall", key="doubts"):
        for name, doubt in visit.scenario.doubts().items():
            st.warning(f"**Is this meant?** {doubt.capitalize()}.")
            mended = reverse_curve(getattr(visit.scenario, name), is_nuisance=name == "repulse")
            st.button(
                "Turn it round", f"turn_{name}", on_click=visit.change, args=({name: mended},)
            )


def _goal(visit: Visit) -> None:
    scenario = visit.scenario
    st.selectbox(
        "Goal",
        list(GOALS),
        list(GOALS).index(scenario.goal),
        format_func=GOALS.__getitem__,
        help="What the plans should be good at, beside costing little. The first is the paper's.",
        **bind_widget("goal", scenario.goal, lambda goal: visit.change({"goal": goal})),
    )
    _slider(
        "Longest walk",
        "max_walk",
        scenario.max_walk,
        lambda metres: visit.change({"max_walk": metres}),
        span=(50, max(600, visit.study.scenario.max_walk)),
        step=5,
        unit=" m",
        help="Nobody is sent farther. Slopes and stairs count as extra metres. This is the "
        "paper's threshold *D*, in equivalent metres.",
    )
    if scenario.goal == "target":
        _slider(
            "Target walk",
            "target_walk",
            scenario.target_walk,
            lambda metres: visit.change({"target_walk": metres}),
            span=(25, 300),
            step=5,
            unit=" m",
            help="As many people as possible get a walk of at most this. The others are "
            "exceptions, up to the longest walk. Ties go to the shorter average walk.",
        )
    if scenario.goal != "satisfaction":
        st.caption("Only walks count for this goal, so a container may stand at somebody's door.")


def _curve_sliders(visit: Visit) -> None:
    scenario = visit.scenario
    _slider(
        "Nuisance of a container at the door",
        "repulse_strength",
        curve_strength(scenario.repulse),
        lambda points: _stretch(visit, "repulse", to_strength=points),
        span=(0, 60),
        step=1,
        unit=" points",
        help="Smell, noise and sight, per resident. Scales the paper's *repulse* function.",
    )
    _slider(
        "Nuisance is felt up to",
        "repulse_reach",
        curve_reach(scenario.repulse),
        lambda metres: _stretch(visit, "repulse", to_reach=metres),
        span=(1, 100),
        step=1,
        unit=" m",
        help="Measured along the street. Stretches the *repulse* function to this last breakpoint.",
    )
    _slider(
        "Attraction of a short walk",
        "attraction_strength",
        curve_strength(scenario.attraction),
        lambda points: _stretch(visit, "attraction", to_strength=points),
        span=(0, 60),
        step=1,
        unit=" points",
        help="What a resident loses between the shortest walk and a very long one. Scales the "
        "paper's *attraction* function.",
    )
    _slider(
        "Attraction is felt up to",
        "attraction_reach",
        curve_reach(scenario.attraction),
        lambda metres: _stretch(visit, "attraction", to_reach=metres),
        span=(50, 800),
        step=10,
        unit=" m",
        help="Lower it for people who find walking hard. Stretches the *attraction* function to "
        "this last breakpoint.",
    )


def _stretch(
    visit: Visit, name: str, to_strength: float | None = None, to_reach: float | None = None
) -> None:
    """Always stretch the curve as it was before any slider, so that sliding back restores it."""
    now: Curve = getattr(visit.scenario, name)
    shape, last = st.session_state.get(f"{name}_shape", (now, now))
    if last != now:
        shape = now
    if not (curve_strength(shape) and curve_reach(shape)):
        shape = getattr(Scenario(), name)
    curve = stretch_curve(
        shape,
        curve_strength(now) if to_strength is None else to_strength,
        to_reach or curve_reach(now) or curve_reach(shape),
    )
    st.session_state[f"{name}_shape"] = (shape, curve)
    visit.change({name: curve})


def _breakpoints(visit: Visit) -> None:
    st.caption("Straight lines join the rows. Give a distance twice to make a step.")
    st.markdown("**Nuisance**: more points are worse")
    curve_editor(visit, "repulse", ("Street (m)", "Points"), sign=-1)
    st.markdown("**Attraction**: more points are better")
    curve_editor(visit, "attraction", ("Walk (m)", "Points"))


def _finer_points(visit: Visit) -> None:
    scenario = visit.scenario
    counts_all = scenario.nuisance == "all"
    st.toggle(
        "Count every container's nuisance",
        counts_all,
        disabled=scenario.goal != "satisfaction",
        **bind_widget(
            "nuisance_all",
            counts_all,
            lambda is_on: visit.change({"nuisance": "all" if is_on else "assigned"}),
        ),
    )
    st.caption(
        "The paper counts only the container that a home uses, so it may send people past the "
        "one at their door. That one still smells."
    )
    _slider(
        "Amount of waste",
        "waste_scale",
        round(100 * scenario.waste_scale, 6),
        lambda share: visit.change({"waste_scale": share / 100}),
        span=(50, 200),
        step=5,
        unit="%%",
        help="Of the study's figures, for every type of waste.",
    )
    _slider(
        "A metre of stairs counts as",
        "stairs_factor",
        scenario.stairs_factor,
        lambda factor: visit.change({"stairs_factor": factor}),
        span=(1, 8),
        step=0.1,
        unit=" m",
        help="Up or down. The paper's factor is 3.733.",
    )
    if visit.study.distance_table is not None:
        st.caption("This study brings its own walking distances: slopes and stairs change no plan.")
        return
    st.markdown("**Speed uphill**, where level is 1")
    curve_editor(visit, "uphill_speed", ("Grade (%)", "Speed"))
    st.caption(
        "Assumed: Fruin's figures up to a 20% grade, then falling to the speed on stairs. "
        "Downhill counts as level."
    )

"""Draws the sidebar, with all that a workshop may change: the scenario and the wishes for sites."""

import math
from collections.abc import Callable
from functools import partial

import streamlit as st

from semiloc.core.curves import Curve, curve_reach, curve_strength, reverse_curve, stretch_curve
from semiloc.core.messages import Message
from semiloc.core.scenario import Scenario
from semiloc.display.goal_metric import GOALS
from semiloc.display.places import places_of
from semiloc.model.front import Front
from semiloc.solver.service.pool import shared_service
from semiloc.text.formatting import capitalised, percent_sign
from semiloc.text.translation import _, translate
from semiloc.ui.charts.front import curve_plot
from semiloc.ui.state.session import bind_widget, kept_expander
from semiloc.ui.widgets.controls import nuisance_toggle, undo_buttons
from semiloc.ui.widgets.frame import storage_note
from semiloc.ui.widgets.hand_edits import focus_of, set_site_wish
from semiloc.ui.widgets.rule_controls import residents_go_control
from semiloc.ui.widgets.scenario_tables import curve_editor, price_tables
from semiloc.ui.widgets.solving import watch
from semiloc.work.visit import Visit

CHANNEL = "without-wishes"

# By widget key: label, least, most, step and unit.
SLIDERS: dict[str, tuple[Message, float, float, float, str]] = {
    "max_walk": (Message("Longest walk"), 50, 600, 5, "m"),
    "target_walk": (Message("Target walk"), 25, 300, 5, "m"),
    "repulse_strength": (Message("Nuisance of a container at the door"), 0, 60, 1, "points"),
    "repulse_reach": (Message("Nuisance is felt up to"), 1, 100, 1, "m"),
    "attraction_strength": (Message("Attraction of a short walk"), 0, 60, 1, "points"),
    "attraction_reach": (Message("Attraction is felt up to"), 50, 800, 10, "m"),
    "waste_scale": (Message("Amount of waste"), 50, 200, 5, "%"),
    "stairs_factor": (Message("A metre of stairs counts as"), 1, 8, 0.1, "m"),
}
SLIDER_HELP = {
    "max_walk": Message(
        "Nobody is sent farther. Slopes and stairs count as extra metres. This is the "
        "paper's threshold *D*, in equivalent metres."
    ),
    "target_walk": Message(
        "As many people as possible get a walk of at most this. The others are "
        "exceptions, up to the longest walk. Ties go to the shorter average walk."
    ),
    "repulse_strength": Message(
        "Smell, noise and sight, per resident. Scales the paper's *repulse* function."
    ),
    "repulse_reach": Message(
        "Measured along the street. Stretches the *repulse* function to this last breakpoint."
    ),
    "attraction_strength": Message(
        "What a resident loses between the shortest walk and a very long one. "
        "Scales the paper's *attraction* function."
    ),
    "attraction_reach": Message(
        "Lower it for people who find walking hard. Stretches the *attraction* "
        "function to this last breakpoint."
    ),
    "waste_scale": Message("Of the study's figures, for every type of waste."),
    "stairs_factor": Message("Up or down. The paper's factor is 3.733."),
}


def wish_lists(visit: Visit) -> None:
    st.caption(_("You can also click a site on the map."))
    sites, name = [site.id for site in visit.study.sites], places_of(visit.study).site
    for wish, label in (("open", _("Must get a container")), ("closed", _("Must not get one"))):
        listed = list(getattr(visit.scenario, wish))
        apply = partial(set_site_wish, visit, wish, instead_of=set(listed))
        bound = bind_widget(f"wish_{wish}", listed, apply)
        st.multiselect(
            label, sites, listed, format_func=name, placeholder=_("Choose sites"), **bound
        )


def front_without_wishes(visit: Visit) -> Front | None:
    """Return the front with no site forced or banned. `None` without wishes or a plan so far."""
    if not (visit.scenario.open or visit.scenario.closed):
        shared_service().release(visit.id, CHANNEL)
        return None
    problem = visit.problem_under(visit.scenario.updated({"open": (), "closed": ()}))
    front = watch(problem, CHANNEL).front
    return front if front.plans else None


def assumptions(visit: Visit) -> None:
    with st.container(horizontal=True, vertical_alignment="center", gap="small", key="acts"):
        st.header(_("Assumptions"), anchor=False)
        undo_buttons(visit, studies_too=False, stay_on=focus_of(visit).is_open)
        st.button(
            _("Reset"),
            key="reset",
            icon=":material/restart_alt:",
            help=_("Back to the study's own assumptions"),
            type="tertiary",
            on_click=visit.reset,
            disabled=visit.scenario == visit.study.scenario,
        )
    with st.container(gap="xsmall"):
        _doubts(visit)
        residents_go_control(visit)
        _goal(visit)
        if in_points := visit.scenario.goal == "satisfaction":
            _curve_sliders(visit, "repulse")
            _curve_sliders(visit, "attraction")
            curve_plot(visit.scenario, height=110)
    sections = {
        **({"Curve": (_("Curve breakpoints"), _breakpoints)} if in_points else {}),
        "Prices": (_("Prices"), price_tables),
        "Wishes": (_("Wishes for sites"), wish_lists),
        "Nuisance": (_("Nuisance, waste and slopes"), _other_assumptions),
    }
    with st.container(gap="xsmall"):
        for key, (label, draw) in sections.items():
            section = kept_expander(label, f"section_{key}")
            if section.open:
                with section:
                    draw(visit)
    st.caption(storage_note())


def _slider(key: str, value: float, apply: Callable[[float], None], reaching: float = 0) -> None:
    """Draw one of `SLIDERS`, widened to include the value and `reaching`."""
    name, low, high, step, unit = SLIDERS[key]
    high = max(high, reaching)
    span = float(min(low, value)), float(high * max(1, math.ceil(value / high)))
    suffix = {"m": " m", "points": f" {_('points')}", "%": percent_sign("")}[unit]
    if step % 1 or value % 1:  # only Streamlit's own format has the language's decimal sign
        label, shown = f"{translate(name)} ({suffix.strip()})", "localized"
    else:
        label, shown = translate(name), "%g" + suffix.replace("%", "%%")
    about, bound = translate(SLIDER_HELP[key]), bind_widget(key, value, apply)
    st.slider(label, *span, float(value), float(step), shown, help=about, **bound)


def _scenario_slider(visit: Visit, key: str, reaching: float = 0) -> None:
    _slider(key, getattr(visit.scenario, key), lambda value: visit.change({key: value}), reaching)


def _doubts(visit: Visit) -> None:
    with st.container(gap="xsmall", key="doubts"):
        for name, doubt in visit.scenario.doubts().items():
            st.warning(_("**Is this meant?** {doubt}.", doubt=capitalised(doubt)))
            mended = reverse_curve(getattr(visit.scenario, name), is_nuisance=name == "repulse")
            st.button(
                _("Turn it round"), f"turn_{name}", on_click=visit.change, args=({name: mended},)
            )


def _goal(visit: Visit) -> None:
    scenario = visit.scenario
    st.selectbox(
        _("Goal"),
        list(GOALS),
        list(GOALS).index(scenario.goal),
        format_func=lambda goal: translate(GOALS[goal]),
        help=_(
            "What the plans should be good at, beside costing little. The first is the paper's."
        ),
        **bind_widget("goal", scenario.goal, lambda goal: visit.change({"goal": goal})),
    )
    _scenario_slider(visit, "max_walk", reaching=visit.study.scenario.max_walk)
    if scenario.goal == "target":
        _scenario_slider(visit, "target_walk")
    if scenario.goal != "satisfaction":
        st.caption(
            _("Only walks count for this goal, so a container may stand at somebody's door.")
        )


def _curve_sliders(visit: Visit, name: str) -> None:
    curve, stretch = getattr(visit.scenario, name), partial(_stretch, visit, name)
    _slider(f"{name}_strength", curve_strength(curve), lambda points: stretch(to_strength=points))
    _slider(f"{name}_reach", curve_reach(curve), lambda metres: stretch(to_reach=metres))


def _stretch(
    visit: Visit, name: str, to_strength: float | None = None, to_reach: float | None = None
) -> None:
    """Stretch the curve as it was before any slider moved, so that sliding back restores it."""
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
    st.caption(_("Straight lines join the rows. Give a distance twice to make a step."))
    st.markdown(_("**Nuisance**: more points are worse"))
    curve_editor(visit, "repulse", (_("Street (m)"), _("Points")), sign=-1)
    st.markdown(_("**Attraction**: more points are better"))
    curve_editor(visit, "attraction", (_("Walk (m)"), _("Points")))


def _other_assumptions(visit: Visit) -> None:
    scenario = visit.scenario
    label = _("Count every container's nuisance")
    nuisance_toggle(visit, "nuisance_all", label, disabled=scenario.goal != "satisfaction")
    st.caption(
        _(
            "The paper counts only the container that a home uses. Any other one near the door "
            "still smells."
        )
    )
    percent = round(100 * scenario.waste_scale, 6)
    _slider("waste_scale", percent, lambda share: visit.change({"waste_scale": share / 100}))
    _scenario_slider(visit, "stairs_factor")
    if visit.study.distance_table is not None:
        st.caption(
            _("This study brings its own walking distances: slopes and stairs change no plan.")
        )
        return
    st.markdown(_("**Speed uphill**, where level is 1"))
    curve_editor(visit, "uphill_speed", (_("Grade (%)"), _("Speed")))
    st.caption(
        _(
            "Assumed: Fruin's figures up to a 20% grade, then falling to the speed on stairs. "
            "Downhill counts as level."
        )
    )

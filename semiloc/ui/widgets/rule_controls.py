"""Draws the controls for where people go and for the town's limits, which several pages share."""

from functools import partial

import streamlit as st

from semiloc.core.scenario import LEAST_FILL
from semiloc.display.checks import RESIDENTS_GO
from semiloc.text.translation import _, translate
from semiloc.ui.state.session import bind_widget
from semiloc.ui.widgets.controls import scenario_number
from semiloc.ui.widgets.hand_edits import set_residents_go
from semiloc.work.visit import Visit


def residents_go_control(visit: Visit, *, horizontal: bool = False) -> None:
    value = visit.scenario.residents_go
    st.radio(
        _("People use"),
        list(RESIDENTS_GO),
        list(RESIDENTS_GO).index(value),
        format_func=lambda choice: translate(RESIDENTS_GO[choice]),
        horizontal=horizontal,
        help=_(
            "Most people take the nearest container. Giving each home its own, as the paper "
            "does, works where a pass opens only that one."
        ),
        **bind_widget("residents_go", value, partial(set_residents_go, visit)),
    )


def target_share_control(visit: Visit) -> None:
    about = _("Of the residents, within the target walk. A plan with less is marked everywhere.")
    label, none = _("Share to meet (%)"), _("No rule")
    scenario_number(
        visit, "target_share", label, step=1, least=2, most=100, placeholder=none, help=about
    )


def max_sites_control(visit: Visit) -> None:
    about = _("Every plan is worked out anew to keep within this number.")
    scenario_number(
        visit, "max_sites", _("Most sites"), step=1, least=1, placeholder=_("No limit"), help=about
    )


def max_fill_control(visit: Visit, **more: int) -> None:
    about = _("Plans leave the rest of each container empty, for busy weeks and wrong guesses.")
    label = _("Highest fill (%)")
    scenario_number(
        visit, "max_fill", label, step=5, least=LEAST_FILL, most=100, help=about, **more
    )

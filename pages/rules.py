"""What is our rule? A target walk, a number of sites, one stream at a time, and step-free walks."""

import streamlit as st

from semiloc.ui.state.session import view_switch
from semiloc.ui.widgets.frame import open_page
from semiloc.ui.widgets.picker import plan_picker
from semiloc.ui.widgets.solving import current_result
from semiloc.ui.workshop.rules import (
    count_answers,
    count_controls,
    step_free_controls,
    step_free_map,
    stream_answers,
    stream_controls,
    target_answers,
    target_controls,
    target_map,
    walk_map,
)

VIEWS = {
    "Target walk": (target_controls, target_answers, target_map),
    "Number of sites": (count_controls, count_answers, walk_map),
    "One stream at a time": (stream_controls, stream_answers, walk_map),
    "Step-free": (step_free_controls, None, step_free_map),
}

visit = open_page("What is our rule?", "What you set here holds on every page.")
top = st.container()
controls, answers, draw_map = VIEWS[view_switch("rules_view", list(VIEWS))]
left, right = st.columns([5, 6])
words = left.container(border=True)
with words:  # before the result, so that a rule that leaves no plan can be changed
    controls(visit)
result = current_result()
with top:
    plan_picker(result)
if answers:
    with words:
        answers(result)
with right.container(border=True, gap="xsmall"):
    draw_map(result)

"""Who is served? The town's rules, who loses, and whether people go where they are sent."""

from collections.abc import Callable

import streamlit as st

from semiloc.core.messages import Message
from semiloc.text.translation import _
from semiloc.ui.state.result import Result
from semiloc.ui.state.session import view_switch
from semiloc.ui.widgets.frame import open_page
from semiloc.ui.workshop import rules
from semiloc.ui.workshop.overflow import show_overflow
from semiloc.ui.workshop.page import picked_result
from semiloc.ui.workshop.people import LOSERS, show_losers
from semiloc.work.visit import Visit

Show = Callable[[Result], None]
PEOPLE: dict[str, Show] = {LOSERS: show_losers, Message("Will people go there?"): show_overflow}
RULES: dict[str, tuple[Callable[[Visit], None], Show | None, Show]] = {
    Message("Target walk"): (rules.target_controls, rules.target_answers, rules.target_map),
    Message("Number of sites"): (rules.count_controls, rules.count_answers, rules.walk_map),
    Message("One stream at a time"): (rules.stream_controls, rules.stream_answers, rules.walk_map),
    Message("Step-free"): (rules.step_free_controls, None, rules.step_free_map),
}

visit = open_page("rules", _("A total hides people. A rule that you set here holds on every page."))
top = st.container()
view = view_switch("rules_view", [*RULES, *PEOPLE])
if view in PEOPLE:
    PEOPLE[view](picked_result(top))
else:
    controls, answers, draw_map = RULES[view]
    left, right = st.columns([5, 6])
    with (words := left.container(border=True)):  # first, as a rule may leave no plan
        controls(visit)
    result = picked_result(top)
    if answers:
        with words:
            answers(result)
    with right.container(border=True, gap="xsmall"):
        draw_map(result)

"""How sure is it? The sites that nearly every plan needs, sweeps, and the method."""

import streamlit as st

from semiloc.core.messages import Message
from semiloc.text.translation import _
from semiloc.ui.state.session import view_switch
from semiloc.ui.widgets.frame import open_page
from semiloc.ui.workshop.certainty import show_sure_sites
from semiloc.ui.workshop.method import METHOD, show_method, show_paper_check
from semiloc.ui.workshop.page import picked_result
from semiloc.ui.workshop.sweep import show_sweep, sweep_form

SITES, SWEEP = Message("Safe bets"), Message("What if?")

open_page("certainty", _("Some sites are right whatever you decide. Others hang on a guess."))
top = st.container()
view = view_switch("certainty_view", [SITES, SWEEP, METHOD])
if view == METHOD:
    show_method()
    show_paper_check()
    picked_result(top)  # last, as the method does not need a plan
elif view == SITES:
    show_sure_sites(picked_result(top))
else:
    result = picked_result(top)
    sweep_form()
    show_sweep(result)

"""How sure is it? The sites that nearly every plan needs, and sweeps over the assumptions."""

from semiloc.ui.page import open_page
from semiloc.ui.picker import plan_picker
from semiloc.ui.result import current_result
from semiloc.ui.workshop.noted import view_switch
from semiloc.ui.workshop.sure_sites import show_sure_sites
from semiloc.ui.workshop.sweep_form import sweep_form
from semiloc.ui.workshop.sweep_view import show_sweep

SITES, SWEEP = "Safe bets", "What if?"

open_page("How sure is it?", "Some sites are right whatever you decide. Others hang on a guess.")
result = current_result()
plan_picker(result)
if view_switch("certainty_view", [SITES, SWEEP]) == SITES:
    show_sure_sites(result)
else:
    sweep_form()
    show_sweep(result)

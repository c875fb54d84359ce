"""How sure is it? The sites that nearly every plan needs, and sweeps over the assumptions."""

from semiloc.ui.state.session import view_switch
from semiloc.ui.widgets.frame import open_page
from semiloc.ui.widgets.picker import plan_picker
from semiloc.ui.widgets.solving import current_result
from semiloc.ui.workshop.certainty import show_sure_sites
from semiloc.ui.workshop.sweep import show_sweep, sweep_form

SITES, SWEEP = "Safe bets", "What if?"

open_page("How sure is it?", "Some sites are right whatever you decide. Others hang on a guess.")
result = current_result()
plan_picker(result)
if view_switch("certainty_view", [SITES, SWEEP]) == SITES:
    show_sure_sites(result)
else:
    sweep_form()
    show_sweep(result)

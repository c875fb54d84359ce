"""How sure is it? The sites that nearly every plan needs, and sweeps over the assumptions."""

from semiloc.ui.state.session import view_switch
from semiloc.ui.workshop.certainty import show_sure_sites
from semiloc.ui.workshop.page import open_plan_page
from semiloc.ui.workshop.sweep import show_sweep, sweep_form

SITES, SWEEP = "Safe bets", "What if?"

result = open_plan_page(
    "How sure is it?", "Some sites are right whatever you decide. Others hang on a guess."
)
if view_switch("certainty_view", [SITES, SWEEP]) == SITES:
    show_sure_sites(result)
else:
    sweep_form()
    show_sweep(result)

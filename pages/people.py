"""Who loses, and will people go where the plan sends them?"""

from semiloc.ui.state.session import view_switch
from semiloc.ui.widgets.frame import open_page
from semiloc.ui.widgets.picker import plan_picker
from semiloc.ui.widgets.solving import current_result
from semiloc.ui.workshop.overflow import show_overflow
from semiloc.ui.workshop.people import show_losers

LOSERS, SPILLS = "Walks and nuisance", "Will people go there?"

open_page("Who loses?", "A total hides people. See what the chosen plan means from door to door.")
result = current_result()
plan_picker(result)
if view_switch("people_view", [LOSERS, SPILLS]) == LOSERS:
    show_losers(result)
else:
    show_overflow(result)

"""Who loses, and will people go where the plan sends them?"""

from semiloc.ui.page import open_page
from semiloc.ui.picker import plan_picker
from semiloc.ui.result import current_result
from semiloc.ui.workshop.losers import show_losers
from semiloc.ui.workshop.noted import view_switch
from semiloc.ui.workshop.spills import show_overflow

LOSERS, SPILLS = "Walks and nuisance", "Will people go there?"

open_page("Who loses?", "A total hides people. See what the chosen plan means from door to door.")
result = current_result()
plan_picker(result)
if view_switch("people_view", [LOSERS, SPILLS]) == LOSERS:
    show_losers(result)
else:
    show_overflow(result)

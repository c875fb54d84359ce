"""Who loses, and will people go where the plan sends them?"""

from semiloc.ui.state.session import view_switch
from semiloc.ui.workshop.overflow import show_overflow
from semiloc.ui.workshop.page import open_plan_page
from semiloc.ui.workshop.people import show_losers

LOSERS, OVERFLOW = "Walks and nuisance", "Will people go there?"

result = open_plan_page(
    "Who loses?", "A total hides people. See what the chosen plan means from door to door."
)
if view_switch("people_view", [LOSERS, OVERFLOW]) == LOSERS:
    show_losers(result)
else:
    show_overflow(result)

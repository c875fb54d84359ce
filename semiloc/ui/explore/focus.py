"""What the main map is about just now: a home, a site, or the whole study. It is never saved."""

from dataclasses import dataclass, field

from semiloc.analysis.search import SearchResult, SearchMatch
from semiloc.plan import Plan
from semiloc.ui.map_ground import Camera
from semiloc.ui.visit import Visit
from semiloc.work.notebook import Work


@dataclass
class Focus:
    home: SearchMatch | None = None
    trail: list[str] = field(default_factory=list)  # the chosen site, then where it was moved to
    is_adding: bool = False  # a click near the home adds a container
    found: SearchResult | None = None  # by the last search
    typed: str = ""
    refusal: str = ""  # why the last change could not be made; plain text
    repair: Work | None = None  # as the last wish left it, if that changed the plan
    camera: Camera | None = None
    turn: int = 0  # counts the camera's moves, so that it can go to the same place again
    is_large: bool = False

    @property
    def is_open(self) -> bool:
        return bool(self.home or self.trail or self.found)

    def site_in(self, plan: Plan) -> int | None:
        """Where the chosen container stands in this plan, which Undo may have brought back."""
        sites, is_open = plan.ids.sites, plan.is_open
        trail = [sites.index(name) for name in reversed(self.trail) if name in sites]
        return next((site for site in trail if is_open[site]), trail[0] if trail else None)

    def close(self) -> None:
        self.home, self.trail, self.is_adding = None, [], False
        self.found, self.typed, self.refusal = None, "", ""

    def look(self, camera: Camera | None) -> None:
        self.camera, self.turn = camera, self.turn + 1


def focus_of(visit: Visit) -> Focus:
    focus: Focus = visit.notebook.settings.setdefault("focus", Focus())
    return focus

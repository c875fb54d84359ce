"""Chooses what the map is about, by a search or by a click."""

import streamlit as st

from semiloc.analysis.address_search import SearchMatch, nearest_sector, search_places
from semiloc.core.study import Study
from semiloc.ui.map.geometry import Camera, map_geometry, site_places
from semiloc.ui.state.result import Result
from semiloc.ui.state.session import bind_widget
from semiloc.ui.widgets.hand_edits import focus_of
from semiloc.work.visit import Visit

MAX_LETTERS = 120
AROUND_A_SITE_M, AROUND_A_HOME_M = 85, 45
FARTHEST_TODAY_M = 300  # a longer walk to today's container runs off the map


def search_box(visit: Visit, result: Result) -> None:
    focus, study = focus_of(visit), result.study
    has_names = bool(result.places.sectors)

    def find(typed: str) -> None:
        focus.close()
        if typed.strip():
            found = search_places(study, typed[:MAX_LETTERS])
            if found.matches:
                show_match(visit, result, found.matches[0])
            focus.found, focus.typed = found, typed

    st.text_input(
        "Find an address or a street",
        focus.typed,
        type="search",
        placeholder="Find an address or street" if has_names else "Find a site or sector",
        label_visibility="collapsed",
        **bind_widget("find", focus.typed, find),
    )


def show_match(visit: Visit, result: Result, match: SearchMatch) -> None:
    """Take the map to a match. A home shows with its sites, today and in the plan."""
    focus, study, problem = focus_of(visit), result.study, result.problem
    focus.home, focus.trail, focus.is_adding, focus.refusal = None, [], False, ""
    if match.kind == "site":
        choose_site(visit, study, problem.ids.sites.index(match.id))
        return
    sector, sites = sector_of(study, match), site_places(study)
    corners = [match.place, map_geometry(study).sectors[sector], sites[result.plan.site_of[sector]]]
    today = result.today
    if today and problem.trips(today.plan.site_of)[1][sector] <= FARTHEST_TODAY_M:
        corners.append(sites[today.plan.site_of[sector]])
    focus.home = match
    focus.look(Camera(tuple(map(tuple, corners)), AROUND_A_HOME_M))


def choose_site(visit: Visit, study: Study, site: int) -> None:
    focus = focus_of(visit)
    focus.trail, focus.is_adding, focus.refusal = [study.sites[site].id], False, ""
    focus.look(Camera((tuple(site_places(study)[site]),), AROUND_A_SITE_M))


def choose_sector(visit: Visit, study: Study, sector: int) -> None:
    """Choose a sector as the home, and leave the map where it is."""
    focus, name = focus_of(visit), study.sectors[sector].id
    focus.close()
    focus.home = SearchMatch("sector", name, tuple(map_geometry(study).sectors[sector]), name)


def sector_of(study: Study, home: SearchMatch) -> int:
    """Return the position of the match's own sector, or else of the nearest."""
    ids = [sector.id for sector in study.sectors]
    return ids.index(home.id) if home.id in ids else nearest_sector(study, home.place)

"""Shows how full the containers get if everybody walks to the nearest one."""

import math
from typing import Literal

import numpy as np
import streamlit as st

from semiloc.analysis.overflow import NearestUse, assess_nearest_use
from semiloc.analysis.walks import site_fills
from semiloc.display import palette
from semiloc.solver.formulation.mixes import cheapest_mix
from semiloc.text.facilities import size_label
from semiloc.text.formatting import count_with_noun, escape, money, people
from semiloc.ui.charts.legend import LegendKey
from semiloc.ui.map.layers import MAX_LARGE_SITES, SectorMark, SiteMark, faint_site
from semiloc.ui.map.marks import stairs_keys
from semiloc.ui.map.view import draw_map
from semiloc.ui.state.result import Result
from semiloc.ui.state.session import current_visit, window
from semiloc.ui.widgets.controls import nuisance_toggle

MOVED = "#E69F00"


def show_overflow(result: Result) -> None:
    use = assess_nearest_use(result.problem, result.plan, cheapest_mix)
    _figures(result, use)
    words, where = st.columns([5, 6])
    with words:
        with st.container(border=True):
            _overflows(result, use)
        if result.goal_metric.in_points:
            with st.container(border=True, gap="xsmall"):
                _nuisance_switch()
    with where.container(border=True, height="stretch", gap="xsmall"):
        _map(result, use)


def _figures(result: Result, use: NearestUse) -> None:
    overflowing = len(use.refits) + len(use.no_room)
    cost = escape(money(use.extra_cost, result.study.currency))
    with st.container(horizontal=True, border=True, key="figures"):
        st.metric("Have a nearer site than the planned one", people(use.people_moved))
        st.metric(
            "Overflow if everybody goes to the nearest",
            f"{overflowing} of {count_with_noun(len(result.plan.facilities), 'site')}",
        )
        st.metric(
            "Extra cost where there is room" if use.no_room else "Extra cost of fixing that",
            "No room" if use.no_room and not use.refits else cost,
            help="Each overflowing site gets the cheapest containers that hold its waste, and the "
            "other sites stay as they are. A class cost, such as a new truck, is paid once.",
        )


def _overflows(result: Result, use: NearestUse) -> None:
    if not use.overflows:
        st.markdown(
            ":green[:material/check_circle:] **Nothing overflows.** The plan assigns people to "
            "sites, but its containers also cope if everybody simply walks to the nearest."
        )
        return
    st.markdown("The plan assigns people to sites, but real people walk to the nearest. Then:")
    planned, rows = result.plan.facilities, []
    for site in dict.fromkeys(overflow.site for overflow in use.overflows):
        excess = ", ".join(
            f"{overflow.waste_type} {math.ceil(overflow.litres - overflow.capacity):,} L"
            for overflow in use.overflows
            if overflow.site == site
        )
        fix = use.refits.get(site)
        needed = escape(size_label(result.study, fix)) if fix else ":red[**No room for enough**]"
        place, size = result.places.site(site), size_label(result.study, planned[site])
        row = {"Site": escape(place), "Too much": escape(excess)}
        rows.append(row | {"Planned": escape(size), "Needed": needed})
    scrolls = len(rows) > (3 if result.places.sites else 6)
    height: int | Literal["content"] = window().height_left(36.5) - 25 if scrolls else "content"
    st.table(rows, border="horizontal", height=height, alt="Overflowing sites and their fixes")


def _nuisance_switch() -> None:
    nuisance_toggle(current_visit(), "all_nuisance", "Count the nuisance of every container")
    st.caption(
        "Normally only the site that people use bothers them, so plans send some past the one at "
        "their door. With this, it bothers them anyway. The plans are worked out anew."
    )


def _map(result: Result, use: NearestUse) -> None:
    study, problem, places = result.study, result.problem, result.places
    planned, nearest = result.plan.assignment, use.plan.assignment
    overflowing = {overflow.site for overflow in use.overflows}
    was, now = site_fills(problem, result.plan), site_fills(problem, use.plan)
    is_open, is_roomy = result.plan.is_open, len(result.plan.facilities) <= MAX_LARGE_SITES

    def home(name: str, inhabitants: int) -> SectorMark:
        tip = f"{places.sector_title(name)}: {people(inhabitants)}"
        tip += f"\nNearest: {places.site(nearest[name])}"
        if planned[name] == nearest[name]:
            return SectorMark(palette.MUTED, f"{tip}, as planned", 0.35)
        return SectorMark(MOVED, f"{tip}\nPlanned: {places.site(planned[name])}")

    def site(position: int, name: str) -> SiteMark:
        if not is_open[position]:
            return faint_site(f"{places.site_title(name)}: not used")
        share = f"{now[position]:.0%}" if np.isfinite(now[position]) else "over"
        tip = f"{places.site_title(name)}: {share} full\nPlanned: {was[position]:.0%}"
        label = share if name in places.sites else f"{name}\n{share}"
        if name in overflowing:
            return SiteMark(palette.WORSE, tip, label, 12)
        return SiteMark(palette.PLAN, tip, label * is_roomy, 8, now[position])

    homes = [home(sector.id, sector.inhabitants) for sector in study.sectors]
    sites = [site(position, name) for position, name in enumerate(problem.ids.sites)]
    keys = [
        LegendKey("Overflows", palette.WORSE, "dot"),
        LegendKey("Copes, % full", palette.PLAN, "dot"),
        LegendKey("Homes with a nearer site than planned", MOVED),
        *stairs_keys(study),
    ]
    height = window().height_left(28)
    draw_map(study, homes, sites, keys=keys, key="overflow_map", width=680, height=height)

"""Shows how full the containers get if everybody walks to the nearest one."""

import math
from typing import Any, Literal

import pandas as pd
import streamlit as st

from semiloc.analysis.overflow import RefittedUse, assess_nearest_use
from semiloc.analysis.walks import site_fills, spare_waste
from semiloc.core.waste import waste_name
from semiloc.display.palette import PLAN
from semiloc.solver.formulation.mixes import cheapest_mix
from semiloc.text.facilities import size_label
from semiloc.text.formatting import escape, money, people, share
from semiloc.text.translation import _, ngettext
from semiloc.ui.map.marks import plan_marks
from semiloc.ui.map.view import draw_map
from semiloc.ui.state.result import Result
from semiloc.ui.state.session import current_visit, window
from semiloc.ui.widgets.rule_controls import max_fill_control, residents_go_control


def show_overflow(result: Result) -> None:
    use, visit = assess_nearest_use(result.problem, result.plan, cheapest_mix), current_visit()
    _figures(result, use)
    words, where = st.columns([5, 6])
    with words:
        with st.container(border=True, horizontal=True):
            with st.container(width="stretch"):
                residents_go_control(visit, horizontal=True)
            max_fill_control(visit, width=130)
        with st.container(border=True):
            if use.overflows:
                _overflows(result, use)
            else:
                _fills(result, use)
    with where.container(border=True, height="stretch", gap="xsmall"):
        marks, height = plan_marks(result, "fill"), window().height_left(28)
        view: dict[str, Any] = {"key": "overflow_map", "width": 680, "height": height}
        draw_map(result.study, marks.sectors, marks.sites, keys=marks.keys, **view)


def _figures(result: Result, use: RefittedUse) -> None:
    cost = escape(money(use.extra_cost, result.study.currency))
    sites = ngettext(
        "{some:,} of {count:,} site",
        "{some:,} of {count:,} sites",
        len(result.plan.facilities),
        some=len(use.overflowing_sites),
    )
    spare = spare_waste(result.problem, result.plan)
    with st.container(horizontal=True, border=True, key="figures"):
        st.metric(_("Sent past a nearer site"), people(use.people_moved))
        st.metric(_("Overflow if all use the nearest"), sites)
        if use.overflows:
            st.metric(
                _("Extra cost where there is room")
                if use.no_room
                else _("Extra cost of fixing that"),
                _("No room") if use.no_room and not use.refits else cost,
                help=_(
                    "Each overflowing site gets the cheapest containers that hold its waste, and "
                    "the other sites stay as they are. A class cost, such as a truck, is paid once."
                ),
            )
        st.metric(
            _("Room for more waste"),
            share(spare) if math.isfinite(spare) else _("No waste"),
            help=_(
                "All waste can grow by this much before the first site overflows, if people keep "
                "to the plan. Lower the highest fill to get more."
            ),
        )


def _fills(result: Result, use: RefittedUse) -> None:
    verdict = _("**Nothing overflows** if all use the nearest site.")
    st.markdown(f":green[:material/check_circle:] {verdict}")
    fills, sites = site_fills(result.problem, use.plan), use.plan.facilities
    table = pd.DataFrame(
        {
            "Site": list(map(result.places.site, sites)),
            "Full": fills[use.plan.is_open],
        }
    )
    full = st.column_config.ProgressColumn(
        _("How full"), format="percent", step=0.01, min_value=0, max_value=1, color=PLAN, width=90
    )
    st.dataframe(
        table.sort_values("Full", ascending=False, kind="stable"),
        hide_index=True,
        row_height=28,
        height=min(window().height_left(34.5) - 45, 40 + 28 * len(table)),
        column_config={"Site": st.column_config.TextColumn(_("Site"), width=230), "Full": full},
    )


def _overflows(result: Result, use: RefittedUse) -> None:
    st.markdown(_("If people walk to the nearest site instead of the one given to them:"))
    planned, rows = result.plan.facilities, []
    no_room = f":red[**{_('No room for enough')}**]"
    for site in use.overflowing_sites:
        excess = ", ".join(
            _(
                "{waste} {litres:,} L",
                waste=waste_name(overflow.waste_type),
                litres=math.ceil(overflow.litres - overflow.capacity),
            )
            for overflow in use.overflows
            if overflow.site == site
        )
        fix = use.refits.get(site)
        needed = escape(size_label(result.study, fix)) if fix else no_room
        place, size = result.places.site(site), size_label(result.study, planned[site])
        row = {_("Site"): escape(place), _("Too much"): escape(excess)}
        rows.append(row | {_("Planned"): escape(size), _("Needed"): needed})
    scrolls = len(rows) > (3 if result.places.sites else 6)
    height: int | Literal["content"] = window().height_left(36.5) - 25 if scrolls else "content"
    st.table(rows, border="horizontal", height=height, alt=_("Overflowing sites and their fixes"))

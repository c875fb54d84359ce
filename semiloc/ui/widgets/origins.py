"""Shows what is the town's own, what comes from the map and what is assumed."""

from collections.abc import Callable

import streamlit as st

from semiloc.display.origins import STANDINGS, TOPICS, OriginRow, Topic, origin_rows
from semiloc.network.street_ways import network_warnings
from semiloc.text.formatting import escape
from semiloc.text.saved_text import translate_saved
from semiloc.text.translation import _, ngettext, translate
from semiloc.ui.widgets.frame import go_to, guide_link
from semiloc.ui.widgets.uploads import bullets
from semiloc.work.visit import Visit

COLOURS = {"own": "green", "map": "blue", "partly": "orange", "assumed": "orange"}
STEP_OF = {"people": 1, "waste": 2, "prices": 3, "heights": 0, "sites": 0, "today": 4}


def origins_menu(visit: Visit) -> None:
    """Draw the list in a menu, with a link to where each thing is changed, and the notes."""
    study, rows = visit.study, _rows(visit)
    warnings = network_warnings(study)
    count = sum(row.is_assumed for row in rows)
    label = ngettext("{count} thing assumed", "{count} things assumed", count)
    icon = ":orange[:material/warning:]" if warnings else ":material/info:"
    menu = st.popover(f"{icon} {label}", type="tertiary")
    with menu.container(width=640, gap="xsmall", key="origins"):
        for row in rows:
            with st.container(horizontal=True, wrap=False, vertical_alignment="center"):
                st.markdown(f"**{translate(TOPICS[row.topic])}** {_verdict(row)}", width="stretch")
                if row.topic in STEP_OF:
                    guide_link(
                        _("Change"), f"change_{row.topic}", STEP_OF[row.topic], type="tertiary"
                    )
                elif st.button(
                    _("Change"), "change_points", on_click=_open_curves, type="tertiary"
                ):
                    go_to("explore")
        if warnings:
            st.warning(bullets(map(translate_saved, warnings)), icon=":material/warning:")
        if notes := [n for n in (*study.notes, study.credit) if n and n not in warnings]:
            with st.expander(_("Notes on the data"), type="compact"):
                st.markdown(bullets(map(translate_saved, notes)))


def origin_line(visit: Visit, topic: Topic, confirm: Callable[[], None] | None = None) -> None:
    """Draw one row of the list. `confirm` makes the figures on the screen the town's own."""
    row = next(row for row in _rows(visit) if row.topic == topic)
    with st.container(horizontal=True, vertical_alignment="center", wrap=False, key="origin"):
        st.markdown(_verdict(row), width="stretch")
        if confirm and row.is_assumed and not visit.study.synthetic:
            about = _("If all figures above are the town's, they are no longer marked.")
            st.button(_("They are ours"), f"confirm_{topic}", about, confirm)


def _open_curves() -> None:
    st.session_state["section_Curve"] = True


def _rows(visit: Visit) -> list[OriginRow]:
    return origin_rows(visit.study, visit.scenario, bool(visit.today))


def _verdict(row: OriginRow) -> str:
    return (
        f":{COLOURS[row.standing]}-badge[{translate(STANDINGS[row.standing])}] {escape(row.text)}"
    )

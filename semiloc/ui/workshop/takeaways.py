"""What leaves the room: the link, the report, the plan for a GIS and the study."""

import re
from collections.abc import Callable
from dataclasses import replace

import streamlit as st

from semiloc.files.exports import plan_geojson
from semiloc.files.study_writer import study_zip
from semiloc.report.document import render_report
from semiloc.ui.result import Result
from semiloc.ui.session import current_link, current_visit

# Streamlit shows it only under the pointer, where a room never finds it.
COPY_BUTTON_IN_VIEW = """<style>
.st-key-link [data-testid="stCode"] div:has(button) {
  opacity: 1; visibility: visible; pointer-events: auto;
}
.st-key-link code { display: block; overflow: hidden; text-overflow: ellipsis; margin-right: 2rem; }
</style>"""


def report_of(result: Result) -> str:
    visit = current_visit()
    link = current_link() if visit.example else None
    return render_report(
        result.study, result.problem, result.front, result.plan, today=visit.today, link=link
    )


def link_card() -> None:
    st.html(COPY_BUTTON_IN_VIEW)
    with st.container(border=True, key="link"):
        st.markdown("**:material/link: Copy the link**")
        st.code(current_link(), language=None)
        st.caption(
            "It reopens these assumptions, this plan and today's containers. Pinned plans, groups "
            "and sweeps stay in this tab. The address bar holds the same link on every page."
        )
        if current_visit().example is None:
            st.warning(
                "This is your own study, so its file must travel with the link. Send the study "
                "from below too; the other side opens it under **Your data**.",
                icon=":material/attach_file:",
            )


def download_cards(result: Result, report: str) -> None:
    visit, study = current_visit(), result.study
    scenario, today = visit.scenario, visit.today
    stem = re.sub(r"\W+", "-", study.name.lower()).strip("-")[:60] or "study"
    is_proven = result.front.status == "proven"
    _card(
        "Download the report",
        "One file that opens offline and prints well."
        + ("" if is_proven else " It will say that the proof is not complete."),
        lambda: report,
        f"{stem}-report.html",
        "text/html",
    )
    _card(
        "Download the plan",
        "GeoJSON for a GIS: sites, sectors and buildings."
        if study.has_map
        else "GeoJSON needs coordinates, which this study lacks.",
        (lambda: plan_geojson(study, result.problem, result.plan)) if study.has_map else None,
        f"{stem}-plan-{result.position + 1}.geojson",
        "application/geo+json",
    )
    _card(
        "Download the study",
        "The data with these assumptions and today's containers. It reopens under Your data.",
        lambda: study_zip(replace(study, scenario=scenario, today=today)),
        f"{stem}.zip",
        "application/zip",
    )


def _card(
    label: str, about: str, make: Callable[[], str | bytes] | None, name: str, mime: str
) -> None:
    with st.container(border=True, gap="xsmall"):
        st.download_button(
            label,
            make or b"",
            name,
            mime,
            key=f"download_{name.rpartition('.')[2]}",
            on_click="ignore",
            type="primary" if mime == "text/html" else "secondary",
            icon=":material/download:",
            disabled=make is None,
        )
        st.caption(about)

"""The top of the main page: the study, and the chosen plan in a few figures."""

from contextlib import AbstractContextManager

import streamlit as st

from semiloc.analysis.residents import people_bothered, summarise_walks
from semiloc.display.text import counted, escape, money, number, percent
from semiloc.network.distances import network_warnings
from semiloc.tradeoffs import standing
from semiloc.ui.page import study_badges
from semiloc.ui.shown import Result
from semiloc.ui.visit import Visit


def heading(visit: Visit) -> AbstractContextManager[None]:
    """Draw the study's name and notes. Returns the place for the proof's progress."""
    study = visit.study
    warnings = network_warnings(study) if study.distance_table is None else []
    with st.container(horizontal=True, vertical_alignment="center", key="heading"):
        st.title(escape(study.name), anchor=False, width="content")
        if badges := study_badges(visit):
            st.markdown(badges, width="content")
        label = counted(len(warnings), "warning") if warnings else "About the data"
        icon = ":material/warning:" if warnings else ":material/info:"
        with st.popover(label, icon=icon, type="tertiary"):
            _about(visit, warnings)
        st.space("stretch")
        return st.container(width=410, key="status", horizontal_alignment="right")


def figures(result: Result) -> None:
    problem, plan = result.problem, result.plan
    above = standing((plan.cost, plan.dissatisfaction), result.front.tradeoffs.ideal)
    walks, sites = summarise_walks(problem, plan), len(problem.ids.sites)
    with st.container(horizontal=True, border=True, key="figures"):
        _figure(
            "Cost",
            escape(money(plan.cost, result.study.currency)),
            _above(above.cost_above_ideal, "the cheapest"),
            "The investment: all facilities, plus each class's extra cost once. Objective (5).",
        )
        _figure(
            "Dissatisfaction",
            number(plan.dissatisfaction),
            _above(above.dissatisfaction_above_ideal, "the lowest"),
            "Points for long walks and for containers at the door, added up over all residents. "
            "Lower is better. Objective (6).",
        )
        _figure(
            "Sites in use",
            f"{plan.is_open.sum():,} of {sites:,}",
            counted(int(plan.units.sum()), "facility", "facilities"),
            "A facility is a set of containers, one for each type of waste.",
        )
        _figure(
            "Average walk",
            f"{walks.mean:,.0f} m" if walks else "n/a",
            f"longest {walks.longest:,.0f} m" if walks else "nobody lives here",
            "Per resident and one way, in equivalent metres: slopes and stairs count extra.",
        )
        _figure(
            "People bothered",
            f"{people_bothered(problem, plan):,}",
            f"of {counted(int(problem.inhabitants.sum()), 'resident')}",
            "Those who live within the nuisance distance of any container, their own or not.",
        )


def _figure(label: str, value: str, note: str, help: str) -> None:
    st.metric(label, value, delta_description=note, help=help)


def _above(share: float | None, what: str) -> str:
    if share is None:
        return f"{what} is 0"
    return f"{percent(share)} above {what}" if share else what


def _about(visit: Visit, warnings: list[str]) -> None:
    study = visit.study
    people = counted(sum(sector.inhabitants for sector in study.sectors), "resident")
    st.markdown(
        f"**{people}** in {counted(len(study.sectors), 'street sector')}, "
        f"{counted(len(study.sites), 'candidate site')} and "
        f"{counted(len(study.arrangements), 'type')} of facility."
    )
    for warning in warnings:
        st.warning(escape(warning), icon=":material/warning:")
    if study.notes:
        st.markdown("\n".join(f"- {escape(note)}" for note in study.notes))
    if study.credit:
        st.caption(escape(study.credit))
    if not visit.example:
        st.caption(
            "The page's address carries your assumptions and the chosen plan, but not the study. "
            "Whoever gets the link needs the workshop file too: save it under **Your data**."
        )

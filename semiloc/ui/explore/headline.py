"""The top of the main page: the study, and the chosen plan in a few figures."""

from collections.abc import Sequence
from contextlib import AbstractContextManager

import streamlit as st

from semiloc.analysis.residents import people_bothered, summarise_walks
from semiloc.analysis.walks import people_beyond, share_within
from semiloc.core.scenario import Scenario
from semiloc.model.plan import new_facilities
from semiloc.model.tradeoffs import tradeoff_of
from semiloc.network.street_ways import network_warnings
from semiloc.text.formatting import (
    count_with_noun,
    escape,
    join_with_and,
    metres,
    money,
    number,
    people,
    percent,
    points,
    share,
)
from semiloc.ui.state.result import Result
from semiloc.ui.widgets.frame import rule_badges, study_badges
from semiloc.work.visit import Visit


def heading(visit: Visit) -> AbstractContextManager[None]:
    """Draw the study's name and notes, and return the place for the proof's progress."""
    study = visit.study
    warnings = network_warnings(study) if study.distance_table is None else []
    with st.container(horizontal=True, vertical_alignment="center", key="heading"):
        st.title(escape(study.name), anchor=False, width="content")
        if badges := f"{study_badges(visit)} {rule_badges(visit)}".strip():
            st.markdown(badges, width="content")
        label = count_with_noun(len(warnings), "warning") if warnings else "About the data"
        icon = ":material/warning:" if warnings else ":material/info:"
        with st.popover(label, icon=icon, type="tertiary"):
            _about(visit, warnings)
        st.space("stretch")
        return st.container(width=410, key="status", horizontal_alignment="right")


def figures(result: Result) -> None:
    problem, plan = result.problem, result.plan
    above = tradeoff_of((plan.cost, plan.dissatisfaction), result.front.tradeoffs.ideal)
    walks, sites = summarise_walks(problem, plan), len(problem.ids.sites)
    with st.container(horizontal=True, border=True, key="figures"):
        st.metric(
            "Cost",
            escape(money(plan.cost, result.study.currency)),
            delta_description=_above(above.cost_above_ideal, "the cheapest"),
            help=_cost_help(problem.scenario),
        )
        st.metric(
            "Average walk",
            metres(walks.mean) if walks else "n/a",
            delta_description=f"longest {metres(walks.longest)}" if walks else "nobody lives here",
            help="Per resident and one way, in equivalent metres: slopes and stairs count extra.",
        )
        st.metric(
            "People bothered",
            f"{people_bothered(problem, plan):,}",
            delta_description=f"of {count_with_noun(int(problem.inhabitants.sum()), 'resident')}",
            help="Those who live within the nuisance distance of any container, their own or not. "
            "Short walks take more containers, so they bother more people.",
        )
        st.metric(
            "Sites in use",
            f"{plan.is_open.sum():,} of {sites:,}",
            delta_description=count_with_noun(int(plan.units.sum()), "facility", "facilities")
            + f", {new_facilities(problem, plan):,} new" * problem.scenario.reuse_today,
            help="A facility is a set of containers, one for each type of waste.",
        )
        if (metric := result.goal_metric).in_points:
            best = metric.read(result.front.tradeoffs.ideal[1])
            st.metric(
                "Dissatisfaction",
                metric.text(metric.read(plan.dissatisfaction)),
                delta_description=f"per resident; best {points(best)}",
                help="Points for a long walk and for a container at the door. 0 is a short walk "
                "and no nuisance, and *best* is the most satisfying plan. Over all residents it "
                f"adds up to {number(plan.dissatisfaction)}, which is objective (6).",
            )
        else:
            st.metric(
                f"Within {metres(problem.scenario.target_walk)}",
                share(share_within(problem, plan)),
                delta_description=f"{people(people_beyond(problem, plan))} beyond",
                help="The share of the residents whose walk is at most the target.",
            )


def _cost_help(scenario: Scenario) -> str:
    parts = ["the facilities to buy", "any groundworks", "each class's extra cost once"]
    parts += [f"{scenario.years:g} years of running costs"] * bool(scenario.years)
    return f"Objective (5): {join_with_and(parts)}. **What do we pay?** has the bill."


def _above(excess: float | None, what: str) -> str:
    if excess is None:
        return f"{what} is 0"
    return f"{percent(excess)} above {what}" if excess else what


def _about(visit: Visit, warnings: Sequence[str]) -> None:
    study = visit.study
    residents = count_with_noun(sum(sector.inhabitants for sector in study.sectors), "resident")
    st.markdown(
        f"**{residents}** in {count_with_noun(len(study.sectors), 'street sector')}, "
        f"{count_with_noun(len(study.sites), 'candidate site')} and "
        f"{count_with_noun(len(study.arrangements), 'type')} of facility."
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

"""Enters today's containers by hand, from a list or from the map, and judges them."""

from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager
from dataclasses import replace
from typing import Any, Literal

import streamlit as st

from semiloc.analysis.comparison import TodayScore, plans_better_than
from semiloc.analysis.walks import mean_walk
from semiloc.core.messages import Message
from semiloc.core.study import Study
from semiloc.display.checks import how_today_is_used
from semiloc.display.palette import CANDIDATE, PLAN, TODAY
from semiloc.files.findings import Answers
from semiloc.files.study.today_sites import UNTYPED, default_arrangement, today_notes, with_today
from semiloc.files.tables.today_list import TodayList, mapped_today, read_today
from semiloc.model.plan import Plan
from semiloc.text.facilities import describe_arrangement, describe_mix, size_label
from semiloc.text.formatting import count_with_noun, escape, metres, money
from semiloc.ui.charts.legend import LegendKey
from semiloc.ui.data.study import working_study
from semiloc.ui.map.layers import MAX_LARGE_SITES, SiteMark, faint_site
from semiloc.ui.map.marks import plain_homes, stairs_keys
from semiloc.ui.map.view import draw_map
from semiloc.ui.state.result import Result
from semiloc.ui.state.session import current_visit, persistent_select, persistent_widget, window
from semiloc.ui.widgets.uploads import list_uploader, read_with_questions, show_notes, single_upload
from semiloc.work.study_edits import centre_of
from semiloc.work.visit import Visit

LIST, MAP = "From a list", "From OpenStreetMap"
USED = "today_lists_used"
HINT = "A row for each place, with its coordinates or a site's id, and if known its type and count."

SITES, TYPE, UNITS = "today_sites", "today_type", "today_units"
MAX_IN_VIEW = 8  # more entries scroll


def lists_used() -> int:
    """Return how many lists were used, for the keys of widgets that start afresh after each."""
    return int(current_visit().notebook.settings.get(USED, 0))


def today_from_a_list(beside: AbstractContextManager[object] | None = None) -> None:
    """Draw the upload of a list. What was read stands below it, or `beside`."""
    study = working_study()
    if found := _source(study):
        with beside or st.container():
            _offer(study, *found)


def _source(study: Study) -> tuple[TodayList, Study] | None:
    source, turn = LIST, lists_used()
    if mapped := mapped_today(study):
        how: dict[str, Any] = {"key": "today_source", "label_visibility": "collapsed"}
        source = st.segmented_control("Source", [LIST, MAP], default=LIST, required=True, **how)
    if mapped and source == MAP:
        return _read_and_place(study, (MAP, turn), lambda _: mapped)
    files = list_uploader(f"today_list_{turn}", "List of today's containers", HINT)
    if not files:
        st.caption(f"{HINT} They may stand anywhere on the streets.")
        return None

    def read(answers: Mapping[str, Answers]) -> TodayList:
        name, content = single_upload(files)
        near = centre_of(study) if study.has_map else None
        return read_today(name, content, near=near, answers=answers.get(name))

    return _read_and_place(study, tuple(file.file_id for file in files), read)


def _type_for_untyped(study: Study) -> str:
    chosen = st.session_state.get("today_untyped")
    return str(chosen) if chosen in study.ids["arrangement"] else default_arrangement(study).id


def _read_and_place(
    study: Study, upload: tuple[object, ...], read: Callable[[Mapping[str, Answers]], TodayList]
) -> tuple[TodayList, Study] | None:
    untyped = _type_for_untyped(study)

    def place(answers: Mapping[str, Answers]) -> tuple[TodayList, Study]:
        listed = read(answers)
        said = answers.get(listed.file, Answers())
        if untyped != default_arrangement(study).id:
            said = said.with_answer("type", UNTYPED, untyped)
        return listed, with_today(study, listed, said)

    return read_with_questions("today", upload, place, (study.key, untyped))


def _offer(study: Study, listed: TodayList, placed: Study) -> None:
    catalogue = {item.id: item for item in study.arrangements}
    count = sum(sum(mix.values()) for mix in placed.today.values())
    units = count_with_noun(count, "facility", "facilities")
    places = count_with_noun(len(placed.today), "place")
    st.markdown(f":green[:material/check_circle:] **{units} at {places}**")
    if not all(row.type or row.litres for row in listed.rows):
        st.selectbox(
            "Where no type is given, they are most like",
            list(catalogue),
            list(catalogue).index(_type_for_untyped(study)),
            format_func=lambda name: describe_arrangement(catalogue[name]),
            key="today_untyped",
        )
    label = "Replace today's containers" if study.today else "Use as today's containers"
    arguments = (current_visit(), placed)
    st.button(label, key="use_today", type="primary", on_click=_use, args=arguments)
    show_notes([*(note[0].upper() + note[1:] for note in today_notes(placed)), *listed.notes])


def _use(visit: Visit, placed: Study) -> None:
    """Take over today's containers. It reads no session, where a quick second action stops it."""
    if replace(placed, today=visit.study.today, scenario=visit.study.scenario) == visit.study:
        # An example stays one.
        visit.set_today(placed.today)
    else:
        visit.revise(replace(placed, scenario=visit.scenario))
    settings = visit.notebook.settings
    for name in ("compare_view", "compare_before"):
        settings.pop(name, None)
    settings[USED] = settings.get(USED, 0) + 1


def today_editor(result: Result) -> None:
    settings, ids = current_visit().notebook.settings, result.problem.ids
    # The study may have been edited since these were chosen.
    settings[SITES] = [site for site in settings.get(SITES, []) if site in ids.sites]
    if settings.get(TYPE) not in ids.arrangements:
        settings[TYPE] = ids.arrangements[0]
    form, where = st.columns([2, 3])
    with form:
        key = f"today_menu_{lists_used()}"
        menu = st.popover("Enter them all at once", icon=":material/upload_file:", key=key)
        with menu, st.container(width=480):
            today_from_a_list()
        _form(result)
        _entries(result)
    with where.container(border=True, gap="xsmall"):
        _map(result)


def ask_for_today(result: Result) -> None:
    """Ask for today's containers, in place of a comparison that lacks them."""
    streams = result.problem.scenario.streams
    with st.container(border=True):
        asking, outcome = st.columns(2, gap="large")
        with asking:
            st.subheader("Where do containers stand today?", anchor=False)
            if streams and current_visit().today:
                st.markdown(f"None of those entered holds {escape(' or '.join(streams))}.")
            today_from_a_list(beside=outcome)
    st.caption("No list? Pick the places under **Today's containers**, above.")


def _verdict(result: Result, today: TodayScore) -> str:
    """Return Markdown on what today scores, and whether the front does better."""

    def cost(plan: Plan) -> str:
        return escape(money(plan.cost, result.study.currency))

    found = "" if result.front.status == "proven" else " found so far"
    verdict = f"No plan{found} does better for that money"
    verdict += ", but today breaks the rules." if today.faults else "."
    if better := plans_better_than(result.front, today.plan):
        plans = count_with_noun(len(better), "plan does", "plans do")
        verdict = f"**{plans} better** for no more money."
    as_good = (p for p in result.front.plans if p.dissatisfaction <= today.plan.dissatisfaction)
    if match := next(as_good, None):
        verdict += f" One that is at least as satisfying costs {cost(match)}."
    metric, problem = result.goal_metric, result.problem
    score = f"an average walk of {metres(mean_walk(problem, today.plan))}"
    if metric.goal != "walk":
        score += f" and {metric.phrase(metric.measure(problem, today.plan))}"
    return (
        f"Today's containers would cost **{cost(today.plan)}** "
        f"{'to keep' if problem.scenario.reuse_today else 'new'}. They give **{score}**. "
        f"{how_today_is_used(problem, today)} {verdict}"
    )


def _form(result: Result) -> None:
    labels = {item.id: describe_arrangement(item) for item in result.study.arrangements}
    with st.container(border=True):
        st.multiselect(
            "Where do containers stand today?",
            result.problem.ids.sites,
            format_func=result.places.site,
            placeholder="Choose sites" + ", or click them on the map" * result.study.has_map,
            help="For places that are no site yet, upload a list.",
            **persistent_widget(SITES, [], "default"),
        )
        with st.container(horizontal=True, vertical_alignment="bottom"):
            names, describe = list(labels), labels.__getitem__
            persistent_select("The most similar type", TYPE, names, names[0], format_func=describe)
            st.number_input("At each", 1, 999, width=80, **persistent_widget(UNITS, 1))
            st.button("Add", key="add_today", type="primary", on_click=_add)


def _add() -> None:
    visit, settings = current_visit(), current_visit().notebook.settings
    sites, name = settings.pop(SITES, []), settings[TYPE]
    if not sites:
        st.toast(Message("Choose at least one site first."), icon=":material/location_on:")
    today = {site: dict(mix) for site, mix in visit.today.items()}
    for site in sites:
        mix = today.setdefault(site, {})
        mix[name] = mix.get(name, 0) + settings.get(UNITS, 1)
    visit.set_today(today)


def _entries(result: Result) -> None:
    visit = current_visit()
    today = result.today
    if today is None:
        st.caption(
            "Nothing is entered yet. Enter what stands there, even if it overflows or is too far "
            "for some: it is scored all the same, and appears on the front."
        )
        return

    def remove(site: str) -> None:
        visit.set_today({name: mix for name, mix in visit.today.items() if name != site})

    with st.container(border=True, gap="xsmall"):
        st.markdown(_verdict(result, today))
        if today.faults:
            st.markdown(f":orange[{escape(result.places.render(*today.faults))}]")
        standing = today.plan.facilities
        height: int | Literal["content"] = 90 if len(standing) > MAX_IN_VIEW else "content"
        with st.container(horizontal=True, gap="xsmall", height=height, border=False):
            for site, mix in standing.items():
                place, size = result.places.site(site), size_label(result.study, mix)
                st.button(
                    f"**{escape(place)}** {escape(size)}",
                    key=f"remove_today_{site}",
                    icon=":material/close:",
                    icon_position="right",
                    help="Remove",
                    on_click=remove,
                    args=(site,),
                )


def _map(result: Result) -> None:
    study, settings, today = result.study, current_visit().notebook.settings, current_visit().today
    picked: list[str] = settings.get(SITES, [])

    def toggle(position: int) -> None:
        site = study.sites[position].id
        settings[SITES] = [s for s in picked if s != site] if site in picked else [*picked, site]

    def mark(site: str) -> SiteMark:
        mix = size_label(study, today.get(site, {}))
        standing = describe_mix(study, today.get(site, {})) or "Nothing today"
        tip = f"{result.places.site_title(site)}\n{standing}"
        label = mix if site in result.places.sites else f"{site}\n{mix}".strip()
        if site in picked or mix:
            return SiteMark(PLAN if site in picked else TODAY, tip, label)
        return faint_site(tip, label * (len(study.sites) <= 2 * MAX_LARGE_SITES))

    sites = [mark(site.id) for site in study.sites]
    keys = [
        LegendKey("Today", TODAY, "dot"),
        LegendKey("Picked", PLAN, "dot"),
        LegendKey("Empty", CANDIDATE, "speck"),
        *stairs_keys(study),
    ]
    homes, height = plain_homes(study), window().height_left(22)
    draw_map(study, homes, sites, keys=keys, key="today_map", on_site=toggle, height=height)

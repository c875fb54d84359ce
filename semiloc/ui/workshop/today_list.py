"""Today's containers in one go: from a list, or as OpenStreetMap shows them."""

from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager
from dataclasses import replace

import streamlit as st

from semiloc.display.facilities import describe_arrangement
from semiloc.display.text import count_with_noun
from semiloc.files.findings import Answers
from semiloc.files.today_list import TodayList, read_today
from semiloc.files.today_sites import UNTYPED, today_notes, usual_type, with_today
from semiloc.osm.mapped_today import mapped_today
from semiloc.study import Study
from semiloc.ui.data.desk import working_study
from semiloc.ui.data.edits import centre_of
from semiloc.ui.data.questions import list_uploader, single_upload, read_with_questions, show_notes
from semiloc.ui.session import current_visit
from semiloc.ui.visit import Visit
from semiloc.ui.workshop.noted import notebook

LIST, MAP = "From a list", "From OpenStreetMap"
USED = "today_lists_used"
HINT = "A row for each place, with its coordinates or a site's id, and if known its type and count."


def lists_used() -> int:
    """For the keys of widgets that start afresh after each."""
    return int(notebook().settings.get(USED, 0))


def today_from_a_list(beside: AbstractContextManager[object] | None = None) -> None:
    """What was read stands below, or `beside`."""
    study = working_study()
    if found := _source(study):
        with beside or st.container():
            _offer(study, *found)


def _source(study: Study) -> tuple[TodayList, Study] | None:
    source, turn = LIST, lists_used()
    if mapped := mapped_today(study):
        source = st.segmented_control(
            "Source",
            [LIST, MAP],
            default=LIST,
            required=True,
            key="today_source",
            label_visibility="collapsed",
        )
    if mapped and source == MAP:
        return _placed(study, (MAP, turn), lambda _: mapped)
    files = list_uploader(f"today_list_{turn}", "List of today's containers", HINT)
    if not files:
        st.caption(f"{HINT} They may stand anywhere on the streets.")
        return None

    def read(answers: Mapping[str, Answers]) -> TodayList:
        name, content = single_upload(files)
        near = centre_of(study) if study.has_map else None
        return read_today(name, content, near=near, answers=answers.get(name))

    return _placed(study, tuple(file.file_id for file in files), read)


def _untyped(study: Study) -> str:
    chosen = st.session_state.get("today_untyped")
    return str(chosen) if chosen in study.ids["arrangement"] else usual_type(study).id


def _placed(
    study: Study, upload: tuple[object, ...], read: Callable[[Mapping[str, Answers]], TodayList]
) -> tuple[TodayList, Study] | None:
    untyped = _untyped(study)

    def place(answers: Mapping[str, Answers]) -> tuple[TodayList, Study]:
        listed = read(answers)
        said = answers.get(listed.file, Answers())
        if untyped != usual_type(study).id:
            said = said.answering("type", UNTYPED, untyped)
        return listed, with_today(study, listed, said)

    return read_with_questions("today", upload, place, (study.key, untyped))


def _offer(study: Study, listed: TodayList, placed: Study) -> None:
    catalogue = {item.id: item for item in study.arrangements}
    units = count_with_noun(
        sum(sum(mix.values()) for mix in placed.today.values()), "facility", "facilities"
    )
    st.markdown(
        f":green[:material/check_circle:] **{units} at {count_with_noun(len(placed.today), 'place')}**"
    )
    if not all(row.type for row in listed.rows):
        st.selectbox(
            "Where no type is given, they are most like",
            list(catalogue),
            list(catalogue).index(_untyped(study)),
            format_func=lambda name: describe_arrangement(catalogue[name]),
            key="today_untyped",
        )
    label = "Replace today's containers" if study.today else "Use as today's containers"
    arguments = (current_visit(), placed)
    st.button(label, key="use_today", type="primary", on_click=_use, args=arguments)
    show_notes([*(note[0].upper() + note[1:] for note in today_notes(placed)), *listed.notes])


def _use(visit: Visit, placed: Study) -> None:
    """Reads no session, where a quick second action would stop it."""
    if (placed.sites, placed.notes) == (visit.study.sites, visit.study.notes):  # an example stays
        visit.set_today(placed.today)
    else:
        visit.revise(replace(placed, scenario=visit.scenario))
    settings = visit.notebook.settings
    for name in ("compare_view", "compare_before"):
        settings.pop(name, None)
    settings[USED] = settings.get(USED, 0) + 1

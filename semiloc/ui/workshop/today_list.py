"""Today's containers in one go: from a list, or as OpenStreetMap shows them."""

from collections.abc import Callable, Mapping
from dataclasses import replace

import streamlit as st

from semiloc.display.facilities import described
from semiloc.display.text import counted
from semiloc.files.findings import Answers
from semiloc.files.today_list import TodayList, read_today
from semiloc.files.today_sites import NOTE, UNTYPED, usual_type, with_today
from semiloc.osm.mapped_today import mapped_today
from semiloc.study import Study
from semiloc.ui.data.desk import working_study
from semiloc.ui.data.edits import centre_of
from semiloc.ui.data.questions import list_uploader, one_list, read_asking, show_notes
from semiloc.ui.session import current_visit
from semiloc.ui.workshop.noted import notebook

LIST, MAP = "From a list", "From OpenStreetMap"
HINT = "A row for each place, with its coordinates or a site's id, and if known its type and count."


def lists_used() -> int:
    """For the keys of widgets that start afresh after each."""
    return int(st.session_state.get("today_lists", 0))


def today_from_a_list() -> None:
    study, turn = working_study(), lists_used()
    source = LIST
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
        _offer(study, (MAP, turn), lambda _: mapped)
        return
    files = list_uploader(f"today_list_{turn}", "List of today's containers", HINT)
    if not files:
        st.caption(f"{HINT} They may stand anywhere on the streets.")
        return

    def read(answers: Mapping[str, Answers]) -> TodayList:
        name, content = one_list(files)
        near = centre_of(study) if study.has_map else None
        return read_today(name, content, near=near, answers=answers.get(name))

    _offer(study, tuple(file.file_id for file in files), read)


def _offer(
    study: Study, upload: tuple[object, ...], read: Callable[[Mapping[str, Answers]], TodayList]
) -> None:
    catalogue = {item.id: item for item in study.arrangements}
    untyped = st.session_state.get("today_untyped")
    untyped = untyped if untyped in catalogue else usual_type(study).id

    def place(answers: Mapping[str, Answers]) -> tuple[TodayList, Study]:
        listed = read(answers)
        said = answers.get(listed.file, Answers())
        if untyped != usual_type(study).id:
            said = said.answering("type", UNTYPED, untyped)
        return listed, with_today(study, listed, said)

    if (found := read_asking("today", upload, place, (study.key, untyped))) is None:
        return
    listed, placed = found
    units = counted(
        sum(sum(mix.values()) for mix in placed.today.values()), "facility", "facilities"
    )
    st.markdown(
        f":green[:material/check_circle:] **{units} at {counted(len(placed.today), 'place')}**"
    )
    if not all(row.type for row in listed.rows):
        st.selectbox(
            "Where no type is given, they are most like",
            list(catalogue),
            list(catalogue).index(untyped),
            format_func=lambda name: described(catalogue[name]),
            key="today_untyped",
        )
    label = "Replace today's containers" if study.today else "Use as today's containers"
    if st.button(label, key="use_today", type="primary"):
        _use(study, placed)
        st.rerun()
    notes = [note.removeprefix(NOTE) for note in placed.notes if note.startswith(NOTE)]
    show_notes([*(note[0].upper() + note[1:] for note in notes), *listed.notes])


def _use(study: Study, placed: Study) -> None:
    visit = current_visit()
    if replace(study, today=placed.today) == placed:  # an example stays one, so links stay short
        visit.set_today(placed.today)
    else:
        visit.revise(placed)
    for name in ("compare_view", "compare_before"):
        notebook().settings.pop(name, None)
    st.session_state["today_lists"] = lists_used() + 1

"""Shows one question at a time beside its map, and builds the study when an answer needs that."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from semiloc.core.errors import InputError
from semiloc.core.messages import Joined, Message
from semiloc.osm.limits import require
from semiloc.text.formatting import escape
from semiloc.text.saved_text import translate_saved
from semiloc.text.translation import _, translate
from semiloc.ui.data.study import NEXT_TOAST, working_study
from semiloc.ui.data.today import today_map
from semiloc.ui.guide import collection, questions, where
from semiloc.ui.guide.answers import move_to
from semiloc.ui.guide.area_map import area_map
from semiloc.ui.state.session import bind_widget, current_visit, forget_memo, session_memo, window
from semiloc.ui.widgets.frame import MOVE, go_to
from semiloc.ui.widgets.uploads import show_faults
from semiloc.work.draft import Draft
from semiloc.work.draft_files import has_map, with_download
from semiloc.work.visit import Visit

# A label, the question, what asks it and returns whether it is settled, and the map for a height.
STEPS: list[tuple[Message, Message, Callable[[Visit], bool], Callable[[Visit, int], None]]] = [
    (Message("Where"), Message("Where do you plan?"), where.ask_where, area_map),
    (Message("People"), Message("Who lives there?"), questions.ask_people, questions.people_map),
    (
        Message("Waste"),
        Message("What is collected, and how often?"),
        collection.ask_waste,
        collection.waste_map,
    ),
    (
        Message("Containers"),
        Message("Which containers?"),
        collection.ask_containers,
        collection.sites_map,
    ),
    (Message("Today"), Message("What stands there today?"), questions.ask_today, today_map),
    (
        Message("Promise"),
        Message("What does the town promise?"),
        questions.ask_promise,
        questions.promise_map,
    ),
]


def guide() -> None:
    visit = current_visit()
    notes, draft = visit.notebook, visit.draft
    if draft and not draft.is_built and not has_map(draft) and not visit.is_edited_since_built:
        notes.step = 0  # only Next asks for a download
    is_waiting = draft and not draft.built_from
    step = notes.step = min(max(notes.step, 0), 1 if is_waiting else len(STEPS) - 1)
    _label, question, ask, draw_map = STEPS[step]
    words, answer = st.columns(2, border=True, gap="xsmall")
    with words.container(gap="xsmall", height="stretch", key="question"):
        st.segmented_control(
            _("Step"),
            range(len(STEPS)),
            default=step,
            format_func=lambda number: f"{number + 1} {translate(STEPS[number][0])}",
            required=True,
            label_visibility="collapsed",
            **bind_widget("step", step, lambda wanted: move_to(visit, wanted)),
        )
        st.subheader(translate(question), anchor=False)
        with st.container(gap="xsmall", key=f"answers_{step}"):
            is_settled = ask(visit)
        st.space("stretch")
        status = st.container(gap="xsmall")
        if not is_settled:
            status.markdown(f":orange[{_('To go on, settle or remove what you gave above.')}]")
        _buttons(visit, step)
    # A move is made only now, so that a figure typed just before the click is not lost.
    wanted = notes.settings.get(MOVE, step)
    if (step or (wanted and is_settled)) and wanted >= step:
        with status:  # a map without homes is mended in the second step
            is_settled &= _build(visit) or wanted == 1
    if notes.settings.pop(MOVE, step) != step and (is_settled or wanted < step):
        if wanted == len(STEPS):
            if visit.draft:  # the town's promise is then what Reset goes back to
                visit.revise(working_study())
            go_to("explore")
        visit.notebook.step = wanted
        st.rerun()
    with answer.container(gap="xsmall"):
        (area_map if is_waiting else draw_map)(visit, window().height_left(17.9))


def _buttons(visit: Visit, step: int) -> None:
    label = _("See the plans") if step == len(STEPS) - 1 else _("Next")
    with st.container(horizontal=True):
        if step:
            st.button(_("Back"), "step_back", on_click=move_to, args=(visit, step - 1))
        elif visit.draft and not visit.draft.built_from:
            st.button(_("Cancel this start"), "step_cancel", on_click=visit.drop_draft)
        st.space("stretch")
        style: dict[str, Any] = {"type": "primary", "icon": ":material/arrow_forward:"}
        if not step and not visit.draft:
            name = escape(translate_saved(visit.study.name))
            label, style = _("Go on with {study}", study=name), {}
        st.button(label, "step_next", on_click=move_to, args=(visit, step + 1), **style)


def _build(visit: Visit) -> bool:
    """Bring the study up to date with the answers, and return whether the guide can go on."""
    draft = visit.draft
    if draft is None or draft.is_built:
        return True
    if visit.is_edited_since_built:
        st.warning(
            _(
                "The homes and sites do not follow your new answers yet. Building them anew drops "
                "your edits of them; **Undo** brings those back."
            )
        )
        if not st.button(_("Build them anew"), "step_rebuild"):
            return True
    progress = st.empty()

    def tell(stage: str) -> None:
        progress.caption(f"{translate(stage)}…")

    def built(draft: Draft) -> InputError | None:
        from semiloc.work.draft_import import build_study, what_was_lost  # needs osmium

        try:
            study = build_study(draft, working_study(), tell)
        except InputError as error:
            return error.with_traceback(None)
        lost = what_was_lost(working_study(), study)
        had_pins = bool(draft.built_from and visit.notebook.pins)
        visit.open_built(study, draft)
        if had_pins and not visit.notebook.pins:
            lost.append(Message("The pins stay with the earlier sites, under Recent work."))
        if lost:
            st.session_state[NEXT_TOAST] = Joined(lost)
        return None

    try:
        require("osmium")
        with st.spinner(_("Reading the town from its map…"), show_time=True):
            visit.answer(draft := with_download(draft))
            error = session_memo("import", draft, lambda: built(draft))
    except InputError as failure:
        error = failure
        visit.notebook.settings.pop(MOVE, None)
    if error is None:
        forget_memo("import")  # only a failure is remembered
        st.rerun()
    progress.empty()
    show_faults(error.faults)
    return False

"""Shows the open study in a line, and replaces, revises, renames or saves it."""

from dataclasses import replace

import streamlit as st

from semiloc.core.errors import InputError
from semiloc.core.messages import Joined, Message
from semiloc.core.origins import origins_of
from semiloc.core.study import Study
from semiloc.files.study.settings import read_scenario, scenario_toml
from semiloc.files.study.writer import study_xlsx, study_zip
from semiloc.text.formatting import escape
from semiloc.text.saved_text import translate_saved
from semiloc.text.translation import _, ngettext, translate
from semiloc.ui.data.tabs import EDIT_TAB
from semiloc.ui.state.session import current_visit, session_memo
from semiloc.ui.widgets.controls import undo_buttons
from semiloc.ui.widgets.download import file_stem, mime_type
from semiloc.ui.widgets.frame import MENU, NEXT_TAB, storage_note, study_badge
from semiloc.ui.widgets.origins import origins_menu
from semiloc.ui.widgets.uploads import show_faults
from semiloc.work.workshop_file import workshop_zip

NEXT_TOAST = "data_next_toast"  # a key in the session, read once


def working_study() -> Study:
    """Return the study with everything that the visitor has changed, as it is saved."""
    visit = current_visit()
    if visit.scenario == visit.study.scenario and visit.today == visit.study.today:
        return visit.study
    # The same object is returned again, since it caches its key.
    study = replace(visit.study, scenario=visit.scenario, today=visit.today)
    return session_memo("working_study", study, lambda: study)


def open_study(study: Study, example: str | None = None) -> None:
    current_visit().open_study(study, example)
    announce_opened()


def announce_opened() -> None:
    """Say that other work is open, and show its tables."""
    name = translate_saved(current_visit().study.name)
    st.session_state[NEXT_TOAST] = Message("{study} is open.", study=name)
    st.session_state[NEXT_TAB] = EDIT_TAB


def revise(study: Study, toast: Message | None = None) -> None:
    """Carry on with an edited `working_study`."""
    current_visit().revise(study)
    st.session_state[NEXT_TOAST] = toast


def report_unchanged(error: InputError) -> None:
    cause = Joined(error.faults, "\n")
    st.session_state[NEXT_TOAST] = Message("Nothing was changed: {cause}.", cause=cause)


def describe_inhabitants(count: int) -> str:
    return ngettext("{count:,} inhabitant", "{count:,} inhabitants", count)


def describe_size(study: Study) -> str:
    people = sum(sector.inhabitants for sector in study.sectors)
    if origins_of(study).get("people") == "assumed" and not study.synthetic:
        inhabitants = ngettext(
            "{count:,} inhabitant (estimated)", "{count:,} inhabitants (estimated)", people
        )
    else:
        inhabitants = describe_inhabitants(people)
    sectors = ngettext("{count:,} sector", "{count:,} sectors", len(study.sectors))
    sites = ngettext("{count:,} candidate site", "{count:,} candidate sites", len(study.sites))
    return f"{inhabitants} · {sectors} · {sites}"


def study_bar() -> None:
    study = working_study()
    if toast := st.session_state.pop(NEXT_TOAST, None):
        st.toast(escape(toast), duration="long" if len(translate(toast)) > 60 else "short")
    visit = current_visit()
    with st.container(horizontal=True, vertical_alignment="center", key="study_bar"):
        st.title(translate(MENU["data"]), anchor=False, width="content")
        name, about = escape(translate_saved(study.name)), f":gray[:small[{describe_size(study)}]]"
        st.markdown(f"**{name}** {study_badge(visit)}  \n{about}", width="stretch")
        origins_menu(visit)
        with st.container(horizontal=True, width="content", gap="xsmall", key="acts"):
            undo_buttons(visit, studies_too=True)
            _rename_menu(study)
            _save_menu(study)


def _rename_menu(study: Study) -> None:
    shown = translate_saved(study.name)
    form = f"rename_{hash((study.key, shown, study.currency))}"
    with st.popover(_("Name and currency")), st.form(form, border=False):
        typed = st.text_input(_("Name"), shown, 200, f"{form}_name").strip()
        currency = st.text_input(_("Currency"), study.currency, 20, f"{form}_currency").strip()
        if st.form_submit_button(_("Apply")):
            name = study.name if typed in ("", shown) else typed
            revise(replace(study, name=name, currency=currency))
            st.rerun()


def scenario_upload() -> None:
    st.subheader(_("Load a scenario"), anchor=False)
    st.caption(_("Applies saved assumptions to the open study. What the file leaves out stays."))
    file = st.file_uploader(
        _("Scenario file"),
        ["toml"],
        max_upload_size=1,
        label_visibility="collapsed",
        key="scenario_file",
    )
    if file is None:
        return
    visit = current_visit()
    try:
        scenario = read_scenario(file.name, file.getvalue(), visit.scenario)
        if faults := visit.study.scenario_faults(scenario):
            raise InputError(faults)
    except InputError as error:
        show_faults(error.faults)
        return
    before, after = visit.scenario.to_dict(), scenario.to_dict()
    changed = [key for key in after if after[key] != before[key]]
    if not changed:
        st.success(_("This scenario is in use."), icon=":material/check_circle:")
        return
    st.caption(_("It changes {keys}.", keys=escape(", ".join(changed))))
    if st.button(_("Use this scenario"), type="primary"):
        visit.change(after)
        st.rerun()


def _save_menu(study: Study) -> None:
    stem, work = file_stem(study), current_visit().work
    downloads = [
        (_("Whole workshop (.zip)"), lambda: workshop_zip(work), f"{stem}-workshop.zip"),
        (_("Study (.zip)"), lambda: study_zip(study), f"{stem}.zip"),
        (_("Study as a workbook (.xlsx)"), lambda: study_xlsx(study), f"{stem}.xlsx"),
        (_("Scenario only (.toml)"), lambda: scenario_toml(study.scenario), "scenario.toml"),
    ]
    with st.popover(_("Save"), icon=":material/download:"):
        for label, content, name in downloads:
            st.download_button(
                label, content, name, mime_type(name), on_click="ignore", width="stretch"
            )
        about = _(
            "A study holds your edits and assumptions. The workshop also holds the chosen plan, "
            "pins, groups and sweep."
        )
        st.caption(f"{about}  \n{storage_note()}", width=280)

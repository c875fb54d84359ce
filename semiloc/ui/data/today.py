"""Enters today's containers from a list, from OpenStreetMap or by hand."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Literal

import streamlit as st
from streamlit.typing import UploadedFile

from semiloc.core.messages import Message
from semiloc.core.study import Study
from semiloc.display.palette import CANDIDATE, PLAN, TODAY
from semiloc.display.places import places_of
from semiloc.files.findings import Answers
from semiloc.files.study.today_sites import UNTYPED, default_arrangement, today_notes
from semiloc.files.tables.today_list import TodayList, mapped_today, read_today
from semiloc.text.facilities import describe_mix, size_label
from semiloc.text.formatting import capitalised, escape
from semiloc.text.saved_text import translate_saved
from semiloc.text.translation import _, ngettext, translate
from semiloc.text.type_labels import type_label
from semiloc.ui.charts.legend import LegendKey
from semiloc.ui.data.study import working_study
from semiloc.ui.map.layers import MAX_LARGE_SITES, SiteMark, faint_site
from semiloc.ui.map.marks import plain_homes, stairs_keys
from semiloc.ui.map.view import draw_map
from semiloc.ui.state.session import (
    current_visit,
    notebook,
    persistent_select,
    persistent_widget,
    view_switch,
)
from semiloc.ui.widgets.uploads import list_uploader, read_with_questions, show_notes, single_upload
from semiloc.work.draft_files import place_today
from semiloc.work.study_edits import centre_of
from semiloc.work.visit import Visit

LIST, MAP, HAND = Message("From a list"), Message("From OpenStreetMap"), Message("Pick on the map")
USED, OFFERED = "today_lists_used", "today_offered"  # in the notebook's settings

SITES, TYPE, UNITS = "today_sites", "today_type", "today_units"
USUAL_TYPE = "today_untyped"
MAX_IN_VIEW = 8  # more entries scroll


def today_editor(visit: Visit) -> tuple[Study | None, bool]:
    """Return the study with a list that was read but is not used yet, and whether all is read."""
    study, turn = working_study(), visit.notebook.settings.get(USED, 0)
    mapped = mapped_today(study)
    sources = [LIST, *[MAP] * bool(mapped), HAND]
    source, found, is_given = view_switch("today_source", sources), None, False
    if source == HAND:
        _form(visit)
    elif source == MAP and mapped:
        found, is_given = _read_and_place(study, (MAP, turn), lambda _answers: mapped), True
    elif files := _list_uploader(f"today_list_{turn}"):

        def read(answers: Mapping[str, Answers]) -> TodayList:
            name, content = single_upload(files)
            near = centre_of(study) if study.has_map else None
            return read_today(name, content, near=near, answers=answers.get(name))

        found, is_given = _read_and_place(study, tuple(f.file_id for f in files), read), True
    if found:
        _offer(study, *found)
    elif not is_given:
        _entries(visit)
    offered = visit.notebook.settings[OFFERED] = found and found[1]
    return offered, bool(found) or not is_given


def _list_uploader(key: str) -> list[UploadedFile]:
    hint = _(
        "A row for each place, with its coordinates or a site's id, and if known its type and "
        "count."
    )
    return list_uploader(key, _("List of today's containers"), hint)


def _type_for_untyped(study: Study) -> str:
    chosen = notebook().settings.get(USUAL_TYPE)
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
        return listed, place_today(current_visit().draft, study, listed, said)

    return read_with_questions("today", upload, place, (study.key, untyped))


def _offer(study: Study, listed: TodayList, placed: Study) -> None:
    catalogue = {item.id: item for item in study.arrangements}
    places = ngettext("{count:,} place", "{count:,} places", len(placed.today))
    found = ngettext(
        "{count:,} facility at {places}",
        "{count:,} facilities at {places}",
        placed.today_units,
        places=places,
    )
    st.markdown(f":green[:material/check_circle:] **{found}**")
    if not all(row.type or row.litres for row in listed.rows):
        persistent_select(
            _("Where no type is given, they are most like"),
            USUAL_TYPE,
            list(catalogue),
            default_arrangement(study).id,
            format_func=lambda name: translate(type_label(catalogue[name])),
        )
    label = _("Replace today's containers") if study.today else _("Use as today's containers")
    arguments = (current_visit(), placed)
    st.button(label, key="use_today", type="primary", on_click=use_today, args=arguments)
    assumed = [capitalised(translate_saved(note)) for note in today_notes(placed)]
    show_notes([*assumed, *listed.notes])


def use_today(visit: Visit, placed: Study) -> None:
    """Take over today's containers. It reads no session, where a quick second action stops it."""
    if replace(placed, today=visit.study.today, scenario=visit.study.scenario) == visit.study:
        # An example stays one.
        visit.set_today(placed.today)
    else:
        visit.revise(replace(placed, scenario=visit.scenario))
    settings = visit.notebook.settings
    for name in ("today_source", "compare_before", USUAL_TYPE):
        settings.pop(name, None)
    settings[USED] = settings.get(USED, 0) + 1


def _form(visit: Visit) -> None:
    study, settings = visit.study, visit.notebook.settings
    # The study may have been edited since these were chosen.
    settings[SITES] = [site for site in settings.get(SITES, []) if site in study.ids["site"]]
    hint = _("Choose sites, or click them on the map") if study.has_map else _("Choose sites")
    st.multiselect(
        _("Sites"),
        [site.id for site in study.sites],
        format_func=places_of(study).site,
        placeholder=hint,
        **persistent_widget(SITES, [], "default"),
    )
    labels = {item.id: translate(type_label(item)) for item in study.arrangements}
    with st.container(horizontal=True, vertical_alignment="bottom"):
        names, describe = list(labels), labels.__getitem__
        name = persistent_select(
            _("The most similar type"), TYPE, names, names[0], format_func=describe
        )
        st.number_input(_("At each"), 1, 999, width=80, **persistent_widget(UNITS, 1))
        st.button(_("Add"), key="add_today", type="primary", on_click=_add, args=(visit, name))


def _add(visit: Visit, name: str) -> None:
    settings = visit.notebook.settings
    sites, chosen = settings.pop(SITES, []), settings.get(TYPE)
    name = str(chosen) if chosen in visit.study.ids["arrangement"] else name
    if not sites:
        st.toast(_("Choose at least one site first."), icon=":material/location_on:")
    today = {site: dict(mix) for site, mix in visit.today.items()}
    for site in sites:
        mix = today.setdefault(site, {})
        mix[name] = mix.get(name, 0) + settings.get(UNITS, 1)
    visit.set_today(today)


def _entries(visit: Visit) -> None:
    def remove(site: str) -> None:
        visit.set_today({name: mix for name, mix in visit.today.items() if name != site})

    if not visit.today:
        st.caption(_("None are entered. You can go on, but then nothing is compared with today."))
    height: int | Literal["content"] = 110 if len(visit.today) > MAX_IN_VIEW else "content"
    with st.container(horizontal=True, gap="xsmall", height=height, border=False):
        for site, mix in visit.today.items():
            place, size = places_of(visit.study).site(site), size_label(visit.study, mix)
            label, key = f"**{escape(place)}** {escape(size)}", f"remove_today_{site}"
            st.button(label, key, _("Remove"), remove, (site,), icon=":material/close:")


def today_map(visit: Visit, height: int) -> None:
    """Draw today's containers, or those of a list that is on offer."""
    settings = visit.notebook.settings
    study: Study = settings.get(OFFERED) or working_study()
    picked: list[str] = settings.get(SITES, [])
    places, today = places_of(study), study.today

    def toggle(position: int) -> None:
        site = study.sites[position].id
        settings[SITES] = [s for s in picked if s != site] if site in picked else [*picked, site]
        settings["today_source"] = HAND

    def mark(site: str) -> SiteMark:
        mix = size_label(study, today.get(site, {}))
        standing = describe_mix(study, today.get(site, {})) or _("Nothing today")
        tip = f"{places.site_title(site)}\n{standing}"
        label = mix if site in places.sites else f"{site}\n{mix}".strip()
        if site in picked or mix:
            return SiteMark(PLAN if site in picked else TODAY, tip, label)
        return faint_site(tip, label * (len(study.sites) <= 2 * MAX_LARGE_SITES))

    sites = [mark(site.id) for site in study.sites]
    keys = [
        LegendKey(_("Today"), TODAY, "dot"),
        LegendKey(_("Picked"), PLAN, "dot"),
        LegendKey(_("Nothing today"), CANDIDATE, "speck"),
        *stairs_keys(study),
    ]
    homes = plain_homes(study)
    draw_map(study, homes, sites, keys=keys, key="today_map", on_site=toggle, height=height)

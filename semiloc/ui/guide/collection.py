"""Asks what waste is collected, and in which containers at what prices."""

from collections.abc import Mapping, Sequence
from dataclasses import astuple
from functools import partial

import pandas as pd
import streamlit as st

from semiloc.core.containers import CRANE, REAR_LOADER, Container, ready_kind
from semiloc.core.errors import InputError
from semiloc.core.messages import Joined, Message
from semiloc.core.origins import PRICE_FIGURES, WASTE_FIGURES
from semiloc.core.study import Study
from semiloc.core.waste import FIGURES, USUAL_WASTE, waste_name
from semiloc.display.origins import assumed_room
from semiloc.files.findings import Answers
from semiloc.files.tables.price_list import read_price_list
from semiloc.text.formatting import escape, id_in_words, join_with_and, number
from semiloc.text.translation import _, translate
from semiloc.ui.data.maps import shaded_homes, site_map
from semiloc.ui.data.study import NEXT_TOAST, working_study
from semiloc.ui.guide.answers import edit_study
from semiloc.ui.map.view import draw_map
from semiloc.ui.state.session import bind_widget, window
from semiloc.ui.widgets.origins import origin_line
from semiloc.ui.widgets.rows_editor import rows_editor
from semiloc.ui.widgets.rule_controls import max_fill_control
from semiloc.ui.widgets.scenario_tables import price_tables
from semiloc.ui.widgets.uploads import read_with_questions, show_faults
from semiloc.work import catalogue_edits as edits
from semiloc.work.visit import Visit

LABELS = [
    Message("Kg a resident a year"),
    Message("Density (kg/m³)"),
    Message("Days between collections"),
]
KINDS = {
    "surface": Message("Surface banks"),
    "semi-underground": Message("Semi-underground"),
    "underground": Message("Underground"),
    "bins": Message("1,100 L bins"),
}
HEADINGS = [Message("Litres"), Message("Purchase"), Message("Groundworks"), Message("Per year")]
EMPTIED_BY: dict[frozenset[str | None], Message] = {
    frozenset([None]): Message("It is emptied by a truck."),
    frozenset([CRANE]): Message("It is emptied by a crane truck."),
    frozenset([REAR_LOADER]): Message("It is emptied by a rear loader."),
    frozenset([CRANE, REAR_LOADER]): Message("It is emptied by a crane truck or rear loader."),
}
PASTED = Message("The pasted prices")


def ask_waste(visit: Visit) -> bool:
    study, streams = visit.study, list(visit.study.waste_rates)
    offered = list(dict.fromkeys([*USUAL_WASTE, *streams]))
    chosen = bind_widget("collected", streams, partial(edit_study, visit, edits.with_streams))
    st.pills(
        _("Waste that is collected"),
        offered,
        selection_mode="multi",
        default=streams,
        format_func=lambda stream: escape(waste_name(stream)),
        label_visibility="collapsed",
        **chosen,
    )
    for row, (stream, litres) in enumerate(study.waste_rates.items()):
        known = study.waste_figures.get(stream)
        with st.container(horizontal=True, vertical_alignment="bottom", key=f"waste-{row}"):
            each = _("{litres_per_resident}\u00a0L\u00a0each", litres_per_resident=number(litres))
            st.markdown(f"**{escape(waste_name(stream))}**  \n:gray[{each}]", width=92)
            for figure, label in zip(FIGURES, LABELS, strict=True):
                value = getattr(known or edits.usual_figures(stream), figure)
                value = None if figure == "kg" and not known else value
                apply = partial(edit_study, visit, edits.with_waste_figure, stream, figure)
                st.number_input(
                    translate(label),
                    *(min(0.1, value or 1), max(5000.0, value or 1), value, 1.0, "%g"),
                    disabled=not known and figure != "kg",
                    placeholder=_("Not known"),
                    **bind_widget(f"{figure}_{stream}", value, apply),
                )
    origin_line(visit, "waste", partial(edit_study, visit, edits.with_own_figures, WASTE_FIGURES))
    return True


def waste_map(visit: Visit, height: int) -> None:
    study, rates = visit.study, visit.study.waste_rates
    litres = [sum(sector.litres(rates)) for sector in study.sectors]
    sums = {"each": number(sum(rates.values())), "all": number(sum(litres))}
    text = _("A resident brings **{each} L** between collections: **{all} L** in all.", **sums)
    st.markdown(text)
    homes, key = shaded_homes(study, litres, _("Litres from a sector"))
    draw_map(study, homes, [], key="guide_map", keys=[key], height=height - 30)


def ask_containers(visit: Visit) -> bool:
    study = working_study()
    containers = edits.containers_of(study)
    kind = ready_kind(containers)
    chosen = bind_widget("ready", kind, partial(edit_study, visit, edits.with_ready_catalogue))
    chosen |= {"format_func": lambda each: translate(KINDS[each]), "label_visibility": "collapsed"}
    st.pills(_("Ready catalogues"), list(KINDS), default=kind, required=True, **chosen)
    lacking = [k for k in study.waste_rates if not any(a.capacity[k] for a in study.arrangements)]
    if kinds := escape(join_with_and(map(waste_name, lacking))):
        st.warning(_("No container holds {kinds}. Choose a catalogue above.", kinds=kinds))
    is_settled = not containers or _container_table(visit, study)
    if not containers:
        with st.container(height="content" if window().is_phone else 190, border=False):
            st.caption(_("These are the study's own sets, at full price whatever is collected."))
            price_tables(visit, is_wide=not window().is_phone)
    with st.container(horizontal=True):
        with st.container(gap="xsmall"):
            is_settled &= _paste_prices(visit, study)
        max_fill_control(visit, width=130)
    origin_line(visit, "prices", partial(edit_study, visit, edits.with_own_figures, PRICE_FIGURES))
    return is_settled and not lacking


def sites_map(visit: Visit, height: int) -> None:
    room = translate(Joined(assumed_room(visit.study)))
    st.markdown(room or _("The sites have the room that was given."))
    site_map(visit.study, adding=False, shows_left_out=False, height=height - 30)


def _container_table(visit: Visit, study: Study) -> bool:
    containers = edits.containers_of(study)
    rows = [(each.name, *map(float, astuple(each)[1:5])) for each in containers]
    table = pd.DataFrame(rows, columns=["Container", *map(str, HEADINGS)])
    column = partial(st.column_config.NumberColumn, min_value=0, format="localized")
    columns = {"Container": _("Container")} | {str(h): column(translate(h)) for h in HEADINGS}
    key = f"containers_{study.key}"
    edited = rows_editor(
        "containers", table, key=key, hide_index=True, row_height=28, column_config=columns
    ).dropna(how="all")
    st.caption(escape(_about_containers(study, containers)))
    if (cells := edited.values.tolist()) != table.values.tolist():
        try:
            typed = edits.with_container_rows(study, zip(edited.index, cells, strict=True))
        except InputError as error:
            show_faults(error.faults)
            return False
        visit.revise(typed, keep_plan=False)
        st.rerun()
    return True


def _about_containers(study: Study, containers: Sequence[Container]) -> str:
    if study.currency:
        said = [_("For one container, in {currency}.", currency=study.currency)]
    else:
        said = [_("For one container, in any currency.")]
    trucks = frozenset(each.cost_class for each in containers)
    if trucks in EMPTIED_BY:
        said.append(translate(EMPTIED_BY[trucks]))
    else:
        names = ", ".join(sorted(id_in_words(truck) for truck in trucks if truck))
        said.append(_("Emptied by: {trucks}.", trucks=names))
    if len(study.waste_rates) > 1:
        said.append(_("Plans combine them into islands for all streams."))
    return " ".join(said)


def _paste_prices(visit: Visit, study: Study) -> bool:
    def read(answers: Mapping[str, Answers]) -> tuple[Study, tuple[str, ...]]:
        listed = read_price_list(PASTED, text.encode(), study.currency, answers.get(PASTED))
        return edits.with_price_list(study, listed), listed.notes

    turn, hint = st.session_state.get("pastes", 0), _("Name  Volume  Price  Groundworks  Per year")
    label = _("Or paste your own from a spreadsheet, with the headings")
    text = st.text_area(label, key=f"paste_prices_{turn}", placeholder=hint, height=72)
    if text.strip() and (taken := read_with_questions("prices", (turn, text), read, study.key)):
        visit.revise(taken[0], keep_plan=False)
        notes = Message("Your prices are in use. {notes}", notes=Joined(taken[1], ". "))
        st.session_state.update({"pastes": turn + 1, NEXT_TOAST: notes})
        st.rerun()
    return not text.strip()

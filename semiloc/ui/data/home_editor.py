"""Who lives where: a map of the buildings, and the form that corrects one of them."""

from dataclasses import dataclass

import numpy as np
import pydeck as pdk
import streamlit as st

from semiloc.analysis.homes import outline_of, people_by_building, point_in_building
from semiloc.cache import BoundedCache
from semiloc.display import palette
from semiloc.display.text import count_with_noun
from semiloc.errors import InputError
from semiloc.osm.limits import INHABITANTS
from semiloc.study import Study
from semiloc.ui.data.desk import data_page_state, revise, working_study
from semiloc.ui.data.home_edits import with_building_people
from semiloc.ui.data.site_map import map_key
from semiloc.ui.legend import LegendKey, gradient, legend
from semiloc.ui.map_deck import RawJson, raw_json
from semiloc.ui.map_ground import Camera, drawn_outline
from semiloc.ui.map_layers import line_layer
from semiloc.ui.map_view import draw_map

LARGEST_OFFERED = 8


@dataclass(frozen=True)
class _Homes:
    people: list[int]  # by building
    crowded: float  # where the colours end
    rows: RawJson


_homes: BoundedCache[_Homes] = BoundedCache(4)


def home_form(study: Study, height: int) -> None:
    people, chosen = _homes_of(study).people, _building_in(study, "chosen_home")
    with st.container(border=True, height=height):
        st.markdown("**The largest homes**  \nA hotel, school or office can pass for a home.")
        with st.container(horizontal=True, gap="xsmall"):
            for index in np.argsort(np.negative(people), kind="stable")[:LARGEST_OFFERED].tolist():
                if people[index]:
                    st.button(
                        count_with_noun(people[index], "inhabitant"),
                        key=f"largest_home_{index}",
                        type="primary" if index == chosen else "secondary",
                        on_click=_seek,
                        args=(study, index),
                    )
        st.divider()
        if chosen is None:
            st.markdown("Pick one of these to see where it is, or click any building on the map.")
            return
        now = count_with_noun(people[chosen], "inhabitant") if people[chosen] else "no inhabitants"
        st.markdown(f"**The building outlined in blue** has {now}.")
        with st.form(f"home_{study.key}_{chosen}", border=False):
            with st.container(horizontal=True, vertical_alignment="bottom"):
                number = st.number_input("People who live there", 0, INHABITANTS, people[chosen])
                is_applied = st.form_submit_button("Apply", type="primary")
                is_emptied = st.form_submit_button("Nobody lives here", disabled=not people[chosen])
            keep_total = st.checkbox(
                "Keep the total",
                help="If you know the area's total: the other homes make up the difference.",
            )
    number = 0 if is_emptied else number
    if (is_applied or is_emptied) and number != people[chosen]:
        try:
            corrected = with_building_people(working_study(), chosen, number, keep_total)
            revise(corrected, f"The building now has {count_with_noun(number, 'inhabitant')}.")
        except InputError as error:
            data_page_state().news = f"Nothing was changed: {error}."
        st.rerun()


def home_map(study: Study, height: int) -> None:
    homes = _homes_of(study)
    layers = [
        pdk.Layer(
            "SolidPolygonLayer",
            homes.rows,
            id=f"buildings-{st.session_state.get('homes_chosen', 0)}",  # a new id drops the click
            get_polygon="p",
            get_fill_color="c",
            pickable=True,
            auto_highlight=True,
        )
    ]
    if (chosen := _building_in(study, "chosen_home")) is not None:
        outline = outline_of(study.buildings[chosen])
        layers.append(line_layer("chosen", [list(outline.exterior.coords)], palette.PLAN, 4))
    sought = _building_in(study, "sought_home")
    draw_map(
        study,
        [],
        [],
        key=f"{map_key(study)}_homes",
        camera=None
        if sought is None
        else Camera((point_in_building(study.buildings[sought]),), 150),
        layers=layers,
        on_building=lambda index: _choose(study, index),
        width=560,
        height=height,
        alt="Map of the buildings and their inhabitants",
    )
    lived_in = LegendKey(f"1 to {homes.crowded:,.0f}+ inhabitants", gradient(palette.RAMP), "ramp")
    legend([lived_in, LegendKey("Nobody", f"{palette.MUTED}66")])


def _homes_of(study: Study) -> _Homes:
    def prepare() -> _Homes:
        people = people_by_building(study)
        crowded = float(np.ceil(np.percentile([n for n in people if n] or [1], 98)))
        colours = palette.ramp(np.array(people, dtype=float), 0, crowded)
        rows = [
            {
                "building": index,
                "p": drawn_outline(building),
                "c": palette.rgba(colour, 0.9) if number else palette.rgba(palette.MUTED, 0.2),
                "tip": f"{count_with_noun(number, 'inhabitant')}\nClick to correct",
            }
            for index, (building, number, colour) in enumerate(
                zip(study.buildings, people, colours, strict=True)
            )
        ]
        return _Homes(people, crowded, raw_json(rows))

    return _homes.fetch(study.key, prepare)


def _choose(study: Study, index: int) -> None:
    st.session_state["chosen_home"] = index, study.buildings[index].rings
    st.session_state["homes_chosen"] = st.session_state.get("homes_chosen", 0) + 1


def _seek(study: Study, index: int) -> None:
    _choose(study, index)
    st.session_state["sought_home"] = st.session_state["chosen_home"]


def _building_in(study: Study, key: str) -> int | None:
    """None once another study is open."""
    index, rings = st.session_state.get(key, (0, None))
    return index if [b.rings for b in study.buildings[index : index + 1]] == [rings] else None

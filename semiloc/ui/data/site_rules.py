"""Asks where no container may stand: the town's own layers, distances, the slope and the truck."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from semiloc.core.errors import InputError
from semiloc.files.findings import Answers
from semiloc.files.formats.archives import zip_shapefiles
from semiloc.files.projection import LonLat
from semiloc.files.tables.keep_clear import KeepClear, read_keep_clear
from semiloc.osm import options as ranges
from semiloc.osm.options import ImportOptions, Upload
from semiloc.osm.truck_tags import Truck
from semiloc.text.formatting import escape
from semiloc.ui.widgets.uploads import list_uploader, read_with_questions, roughly, show_faults

USUAL = ImportOptions()


def site_rules(near: LonLat | None) -> dict[str, Any] | None:
    """Return options for the import, or None while a layer has a fault or an open question."""
    title = "Where no container may stand"
    with st.popover(title, icon=":material/block:", width="stretch"), st.container(width=440):
        layers = _layers(near)
        with st.container(horizontal=True):
            options: dict[str, Any] = {
                "clearance_m": _number(
                    "From facades (m)", ranges.CLEARANCE_RANGE_M, USUAL.clearance_m
                ),
                "junction_m": _number(
                    "From junctions (m)", ranges.JUNCTION_RANGE_M, USUAL.junction_m, 1
                ),
                "max_slope": _number("Steepest slope (%)", ranges.SLOPE_RANGE, USUAL.max_slope, 1),
            }
        with st.container(horizontal=True):
            labels = ("Truck's width (m)", "Its height (m)", "Its weight (t)")
            options["truck"] = Truck(*map(_number, labels, ranges.TRUCK_RANGES, USUAL.truck))
        st.caption("No site is put on an expressway, a bridge or a roundabout, or in a tunnel.")
    if layers:
        st.caption(escape(f"Kept clear: {', '.join(layer.name for layer in layers)}"))
    return None if layers is None else options | {"keep_clear": layers}


def _number(
    label: str, span: tuple[float, float], usual: float, step: float = 0.5, key: str | None = None
) -> float:
    least, most = map(float, span)
    return st.number_input(label, least, most, float(usual), float(step), "%g", key)


def _layers(near: LonLat | None) -> tuple[KeepClear, ...] | None:
    hint = "Points, lines or areas, such as cables, trees, parking or a market square."
    files = list_uploader("osm_keep_clear", "Your own layers to keep clear", hint)
    upload = tuple(file.file_id for file in files)
    try:
        uploads = zip_shapefiles({file.name: file.getvalue() for file in files})
    except InputError as error:
        show_faults(error.faults)
        return None
    layers = []
    for name, content in uploads.items():
        own = (
            tuple(f.file_id for f in files if f.name.startswith(name.rpartition(".")[0])) or upload
        )
        read = partial(_read, (name, content), near)
        if layer := read_with_questions(f"keep_clear_{name}", own, read, roughly(near)):
            label = f"Metres to keep from {escape(name)}"
            metres = _number(label, ranges.BUFFER_RANGE_M, layer.buffer_m, key=f"buffer_{name}")
            st.caption("  \n".join(map(escape, layer.notes)))
            layers.append(replace(layer, buffer_m=metres))
    return tuple(layers) if len(layers) == len(uploads) else None


def _read(file: Upload, near: LonLat | None, answers: Mapping[str, Answers]) -> KeepClear:
    return read_keep_clear(*file, near=near, answers=answers.get(file[0]))

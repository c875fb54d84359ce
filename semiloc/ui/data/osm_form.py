"""Draws the form that builds a study from an OpenStreetMap extract and files of heights."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import streamlit as st

from semiloc.core.errors import InputError
from semiloc.files.findings import Answers
from semiloc.files.limits import MEGABYTE
from semiloc.files.projection import LonLat
from semiloc.files.tables.points import Points
from semiloc.osm import limits
from semiloc.osm.area import Area
from semiloc.osm.extract.download import download_extract, find_places
from semiloc.osm.extract.osm_file import extent_of, street_sketch
from semiloc.osm.importer import import_osm
from semiloc.osm.limits import require
from semiloc.osm.options import SPACING_RANGE_M, ImportOptions, Upload
from semiloc.text.formatting import escape
from semiloc.ui.data.area_picker import pick_area
from semiloc.ui.data.site_rules import site_rules
from semiloc.ui.data.study import open_study
from semiloc.ui.widgets.controls import option_switch
from semiloc.ui.widgets.uploads import (
    read_with_questions,
    show_faults,
    show_notes,
    upload_points,
    upload_sites,
)

PROBES_ACROSS = 60
UPLOAD, DOWNLOAD = "Upload an extract", "Download"
TOTAL, FILE = "A total", "From a file"
SITE_SOURCES = {
    "kerbs": "Every kerb a truck can reach, and mapped containers",
    "both": "Mapped containers and a few proposals",
    "mapped": "Mapped containers only",
    "proposed": "A few proposals only",
    "file": "My own list",
}


@dataclass(frozen=True)
class Heights:
    files: list[Upload] = field(default_factory=list)
    answers: Mapping[str, Answers] = field(default_factory=dict)


@dataclass(frozen=True)
class StreetSource:
    area: Area | None = None
    extract: tuple[str, bytes] | None = None  # None: to be downloaded
    place: str = ""


@dataclass(frozen=True)
class FormSection:
    """The answers from one card of the form, and a caption that says what is still `missing`."""

    options: dict[str, Any]
    points: Points | None = None
    missing: str | None = None


def osm_form() -> None:
    # The first card grows with its map, so the button stands under the other two, in view.
    first, rest = st.columns([1, 2])
    second, third = rest.columns(2, border=True)
    with first.container(border=True, height="stretch"):
        streets = _streets_section()
    near = streets.area.centre if streets.area else None
    with second:
        people = _people_section(near)
        st.subheader("3. Slopes", anchor=False)
        heights = _upload_heights(streets.area)
    with third:
        sites = _sites_section(near)
    missing = "Choose the streets first." if near is None else people.missing or sites.missing
    missing = missing or (None if heights else "Settle or remove the heights first.")
    with rest.container(horizontal=True, vertical_alignment="center"):
        name = st.text_input(
            "Name of the study",
            streets.place,
            max_chars=200,
            placeholder="Name of the study",
            label_visibility="collapsed",
            width=240,
        )
        asked = st.button("Build the study", type="primary", disabled=missing is not None)
        st.caption(missing or "Prices and waste are assumed; edit them next.")
    if not asked or streets.area is None or heights is None:
        return
    progress = rest.empty()
    try:
        with rest, st.spinner("Building the study…", show_time=True):
            options = ImportOptions(
                streets.area,
                name.strip(),
                residents_go="nearest",
                **people.options,
                **sites.options,
            )
            extract = streets.extract or download_extract(streets.area, options.max_walk)
            study = import_osm(
                extract,
                options,
                heights=heights.files,
                answers=heights.answers,
                sites=sites.points,
                residents=people.points,
                progress=lambda stage: progress.caption(escape(stage)),
            )
    except InputError as error:
        progress.empty()
        with rest:
            show_faults(error.faults)
        return
    open_study(study)
    st.rerun()


def _streets_section() -> StreetSource:
    st.subheader("1. Streets and buildings", anchor=False)
    if option_switch("Source", [UPLOAD, DOWNLOAD]) == DOWNLOAD:
        return _search_place()
    file = st.file_uploader(
        "OpenStreetMap extract",
        label_visibility="collapsed",
        max_upload_size=limits.FILE_BYTES // MEGABYTE,
        key="osm_extract",
    )
    if file is None:
        st.caption(
            f"An .osm or .pbf file: get one with Export at openstreetmap.org. {limits.SUMMARY}"
        )
        return StreetSource()
    extract = (file.name, file.getvalue())
    found = read_with_questions(
        "osm_extent", file.file_id, lambda _: (extent_of(extract), street_sketch(extract))
    )
    return StreetSource(pick_area(*found), extract) if found else StreetSource()


def _search_place() -> StreetSource:
    """Ask for a place by name. The search runs only on request, as Nominatim's policy demands."""
    with st.form("place_search", border=False), st.container(horizontal=True, gap="xsmall"):
        query = st.text_input(
            "Place", placeholder="Neighbourhood, town", label_visibility="collapsed"
        )
        asked = st.form_submit_button("Find", icon=":material/search:")
    if asked:
        st.session_state["places"] = []
        try:
            with st.spinner("Searching…"):
                st.session_state["places"] = find_places(query)
        except InputError as error:
            st.error(escape(error), icon=":material/error:")
    if not (places := st.session_state.get("places")):
        return StreetSource(pick_area(None))
    place = st.selectbox("Places found", places, format_func=lambda found: found.name)
    return StreetSource(pick_area(place.area), None, place.name.split(",")[0])


def _people_section(near: LonLat | None) -> FormSection:
    st.subheader("2. Inhabitants", anchor=False)
    has_list = option_switch("Inhabitants from", [TOTAL, FILE]) == FILE
    total = st.number_input(
        "People who live in the area",
        min_value=1,
        max_value=limits.INHABITANTS,
        value=None,
        step=100,
        placeholder="Optional with head counts" if has_list else "Leave empty for an estimate",
        help="They are shared among the list's rows."
        if has_list
        else "They are spread over the homes by floor area.",
        key=f"osm_total_{has_list}",
    )
    if not has_list:
        return FormSection({"inhabitants": total})
    label = "Addresses, census areas or a grid"
    hint = "A row for each, with its inhabitants if you have them. A grid may be a GeoTIFF."
    points = upload_points("osm_residents", label, near, hint, has_total=total is not None)
    missing = None if points else "The list of inhabitants is still needed."
    return FormSection({"inhabitants": total}, points, missing)


def _upload_heights(area: Area | None) -> Heights | None:
    """Return the uploaded heights, or None while the files have a fault or an open question."""
    uploads = st.file_uploader(
        "Heights, if you have them",
        accept_multiple_files=True,
        max_upload_size=limits.FILE_BYTES // MEGABYTE,
        help="GeoTIFF, .asc, .xyz or SRTM .hgt, with any .prj or world file; loose or zipped.",
        key="osm_heights",
    )
    if not uploads:
        st.caption("Without heights the ground counts as level. Mapped stairs still count.")
    if not uploads or area is None:
        return Heights()
    files = [(file.name, file.getvalue()) for file in uploads]

    def probe(answers: Mapping[str, Answers]) -> tuple[Heights, str, list[str]]:
        require("rasterio")
        from semiloc.osm.streets.heights import ground_heights  # slow to import

        corners = np.linspace((area.west, area.south), (area.east, area.north), PROBES_ACROSS)
        places, notes = np.dstack(np.meshgrid(*corners.T)).reshape(-1, 2), list[str]()
        metres = ground_heights(files, places, answers, notes)
        span = f"Heights from {np.nanmin(metres):,.0f} to {np.nanmax(metres):,.0f} m"
        return Heights(files, answers), span, notes

    found = read_with_questions("osm_heights", tuple(file.file_id for file in uploads), probe, area)
    if found is None:
        return None
    st.markdown(f":green[:material/check_circle:] {found[1]}")
    show_notes(found[2])
    return found[0]


def _sites_section(near: LonLat | None) -> FormSection:
    st.subheader("4. Candidate sites", anchor=False)
    source = st.radio(
        "Sites from",
        list(SITE_SOURCES),
        format_func=SITE_SOURCES.__getitem__,
        label_visibility="collapsed",
    )
    options: dict[str, Any] = {} if source == "file" else {"site_source": source}
    points = missing = None
    if source == "file":
        points = upload_sites("osm_sites", near)
        missing = None if points else "The list of sites is still needed."
        if st.checkbox("Add every kerb a truck can reach"):
            options["site_source"] = "kerbs"
    rules = site_rules(near)
    options |= rules or {}
    missing = missing or (None if rules else "Settle or remove the layers to keep clear first.")
    if options.get("site_source") == "kerbs":
        options["add_missing_sites"] = st.checkbox(
            "Make do where no kerb serves",
            True,
            help="Sites may then stand on footways or in steep or narrow streets, and homes that "
            "are still too far become named exceptions. Without this, there may be no "
            "plan.",
        )
    elif source in ("mapped", "file"):
        options["add_missing_sites"] = st.checkbox("Propose more where people go unserved", True)
    with st.container(horizontal=True):
        options["max_walk"] = st.number_input(
            "Longest walk (m)", 50, 1000, 250, 25, help="From each front door to a site (D)."
        )
        options["sector_m"] = st.number_input(
            "Sectors (m)",
            10,
            200,
            20,
            10,
            help="Homes along this much street use one site. Longer sectors solve faster.",
        )
        if options.get("site_source") == "kerbs":
            options["kerb_spacing_m"] = st.number_input(
                "Spacing (m)",
                *SPACING_RANGE_M,
                round(ImportOptions().kerb_spacing_m),
                5,
                help="One candidate for about this much street. Wider spacing solves faster.",
            )
    return FormSection(options, points, missing)

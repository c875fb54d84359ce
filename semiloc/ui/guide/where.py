"""Asks for a place or a map file, the area in it, its heights and where containers may stand."""

import streamlit as st

from semiloc.core.errors import InputError
from semiloc.core.messages import Message
from semiloc.osm import options
from semiloc.osm.extract.download import Place, find_places
from semiloc.osm.limits import require
from semiloc.text.formatting import escape
from semiloc.text.translation import _, translate
from semiloc.ui.guide.answers import answer, bound, kept_upload, number_answer
from semiloc.ui.state.session import bind_widget
from semiloc.ui.widgets.uploads import SITES_HINT
from semiloc.work.draft import Draft
from semiloc.work.draft_files import with_place
from semiloc.work.visit import Visit

SHAPES = {
    "whole": Message("All of it"),
    "square": Message("A square"),
    "outline": Message("An outline"),
}
SITE_SOURCES = {
    "kerbs": Message("Every kerb a truck can reach, and mapped containers"),
    "both": Message("Mapped containers and a few proposals"),
    "mapped": Message("Mapped containers only"),
    "proposed": Message("A few proposals only"),
}
BESIDE_A_LIST = {"both": Message("Your list"), "kerbs": Message("Your list, and every kerb")}
SITE_RULES: list[list[tuple[str, Message, tuple[float, float]]]] = [
    [
        ("clearance_m", Message("From facades (m)"), options.CLEARANCE_RANGE_M),
        ("junction_m", Message("From junctions (m)"), options.JUNCTION_RANGE_M),
        ("max_slope", Message("Steepest slope (%)"), options.SLOPE_RANGE),
    ],
    [
        ("truck_width_m", Message("Truck's width (m)"), options.TRUCK_RANGES[0]),
        ("truck_height_m", Message("Its height (m)"), options.TRUCK_RANGES[1]),
        ("truck_tonnes", Message("Its weight (t)"), options.TRUCK_RANGES[2]),
    ],
    [
        ("kerb_spacing_m", Message("Spacing of kerb sites (m)"), options.SPACING_RANGE_M),
        ("sector_m", Message("Street that shares a site (m)"), options.SECTOR_RANGE_M),
    ],
]


def ask_where(visit: Visit) -> bool:
    try:
        require("osmium")
    except InputError as error:
        text = _("{cause} Studies open under **Files** as usual.", cause=escape(error))
        st.info(text, icon=":material/block:")
        return True
    _search(visit)
    about = _("An .osm or .pbf file, such as Export at openstreetmap.org gives.")
    settled = [kept_upload(visit, "map", _("Or an OpenStreetMap extract"), about)]
    draft = visit.draft or Draft()
    shapes = [shape for shape in SHAPES if shape != "whole" or draft.whole]
    shape = draft.shape if draft.shape in shapes else None
    chosen = bind_widget("draft_shape", shape, lambda new: answer(visit, shape=new or "whole"))
    st.segmented_control(
        _("Area"), shapes, default=shape, format_func=lambda each: translate(SHAPES[each]), **chosen
    )
    if draft.shape == "outline":
        about = _("One or more polygons, such as the town's boundary.")
        settled.append(kept_upload(visit, "outline", _("The area's outline"), about))
    elif draft.shape == "square":
        with st.container(horizontal=True):
            label = _("Centre (latitude, longitude)")
            hint = _("Or four edges: west, south, east, north.")
            st.text_input(label, draft.centre, help=hint, **bound(visit, "centre"))
            st.number_input(
                _("Width (m)"), 100, 7000, draft.width_m, 100, **bound(visit, "width_m")
            )
    if not visit.draft:
        st.caption(_("Heights and rules for sites need the map. An open town keeps its figures."))
        return all(settled)
    with st.container(horizontal=True, gap="xsmall"):
        with st.popover(_("Heights"), icon=":material/landscape:"), st.container(width=440):
            about = _("GeoTIFF, .asc, .xyz or SRTM .hgt, with any .prj or world file.")
            settled.append(kept_upload(visit, "heights", _("Heights, if you have them"), about))
            st.caption(_("Without heights the ground counts as level. Mapped stairs still count."))
        with st.popover(_("Where containers may stand"), icon=":material/block:"):
            settled += _site_rules(visit, draft)
    return all(settled)


def _search(visit: Visit) -> None:
    """Ask for a place by name. The search runs only on request, as Nominatim's policy demands."""

    def choose(place: Place) -> None:
        visit.answer(with_place(visit.draft or Draft(), place))

    with (
        st.form("search", border=False),
        st.container(horizontal=True, vertical_alignment="bottom"),
    ):
        hint = _("Town, or neighbourhood and town")
        query = st.text_input(_("A place name"), key="place_query", placeholder=hint)
        is_asked = st.form_submit_button(_("Find"), key="find_place", icon=":material/search:")
    if is_asked:
        try:
            with st.spinner(_("Searching…")):
                st.session_state["places"] = found = find_places(query)
            choose(found[0])
            st.rerun()
        except InputError as error:
            st.error(escape(error), icon=":material/error:")
    if name := visit.draft and visit.draft.place:
        places = {place.name: place for place in reversed(st.session_state.get("places", []))}
        names = list(places)[::-1] if name in places else [name]
        chosen = bind_widget("place", name, lambda other: choose(places[other]))
        st.selectbox(
            _("Places found"),
            names,
            names.index(name),
            placeholder=_("Choose"),
            label_visibility="collapsed",
            **chosen,
        )


def _site_rules(visit: Visit, draft: Draft) -> list[bool]:
    lists, rules = st.container(width=820).columns([2, 3])
    with lists:
        about = _("Points, lines or areas, such as cables, trees, parking or a market square.")
        settled = [kept_upload(visit, "keep_clear", _("Layers to keep clear"), about)]
        settled.append(kept_upload(visit, "sites", _("Your own list of sites"), SITES_HINT))
    with rules:
        sources = BESIDE_A_LIST if draft.files_of("sites") else SITE_SOURCES
        at, source = list(sources).index(draft.site_source), bound(visit, "site_source")
        st.selectbox(
            _("Candidate sites"),
            list(sources),
            at,
            lambda each: translate(sources[each]),
            placeholder=_("Choose"),
            **source,
        )
        for row in SITE_RULES:
            with st.container(horizontal=True, wrap=False, gap="xsmall"):
                for rule in row:
                    number_answer(visit, *rule)
        st.checkbox(
            _("Make do where no site serves"),
            draft.add_missing_sites,
            help=_(
                "Sites are then added, also on footways or in steep or narrow streets, and "
                "homes that are still too far become named exceptions. Without this, there may "
                "be no plan."
            ),
            **bound(visit, "add_missing_sites"),
        )
    return settled

"""The background of a map, which the host chooses."""

import os

import streamlit as st

NONE = "none"
OPEN_STYLES = {  # they need no key
    "light": "https://tiles.openfreemap.org/styles/positron",
    "dark": "https://tiles.openfreemap.org/styles/dark",
}
NO_BASEMAP: dict[str, str | None] = {"map_provider": None}


def basemap() -> dict[str, str | None]:
    """Arguments for a deck. One without a style would get CARTO's from Streamlit."""
    theme = "dark" if st.context.theme.type == "dark" else "light"
    names = ["SEMILOC_BASEMAP_DARK"] * (theme == "dark") + ["SEMILOC_BASEMAP"]
    given = (os.environ.get(name, "").strip() for name in names)
    style = next(filter(None, given), OPEN_STYLES[theme])
    if style.lower() == NONE:
        return NO_BASEMAP
    if not style.startswith(("https://", "http://")):
        st.caption("No basemap: the host's `SEMILOC_BASEMAP` is neither a web address nor `none`.")
        return NO_BASEMAP
    return {"map_provider": "maplibre", "map_style": style}

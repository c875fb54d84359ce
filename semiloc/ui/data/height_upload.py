"""Takes files of heights, and tries them on the area before anything is built."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
import streamlit as st

from semiloc.files.findings import Answers
from semiloc.files.limits import MEGABYTE
from semiloc.osm import limits
from semiloc.osm.area import Area
from semiloc.osm.libraries import require
from semiloc.osm.options import Upload
from semiloc.ui.data.questions import read_with_questions, show_notes

PROBES_ACROSS = 60


@dataclass(frozen=True)
class Heights:
    files: list[Upload] = field(default_factory=list)
    answers: Mapping[str, Answers] = field(default_factory=dict)


def upload_heights(area: Area | None) -> Heights | None:
    """None while the files have a fault or an open question."""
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
        from semiloc.osm.terrain import ground_heights  # slow to import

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

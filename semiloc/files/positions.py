"""Where a table's rows lie: two columns or one, degrees or projected, swapped or not."""

import re

from semiloc.errors import some
from semiloc.files.cells import Cell, as_text, parse_number
from semiloc.files.columns import Columns
from semiloc.files.findings import Question
from semiloc.files.names import fold
from semiloc.files.projection import LonLat, crs_question, km_between, middle, on_earth, to_degrees

POSITION_COLUMNS = ("lon", "lat", "position")
NEAR_KM = 50
_STRAY_KM = 200
_LARGEST_DEGREES = 360
_SEXAGESIMAL = re.compile(
    r"([NSEW-]?)\s*([\d.,]+)\s*[°º]?\s*(?:([\d.,]+)\s*['′’]\s*)?(?:([\d.,]+)\s*(?:[\"″”]|'')\s*)?"
    r"([NSEW]?)"
)


def read_positions(
    columns: Columns, *, required: bool, near: LonLat | None = None
) -> list[LonLat | None]:
    """Longitude and latitude by row. `near` is any point of the study area."""
    raw = _raw_positions(columns, required)
    indexes = [index for index, point in enumerate(raw) if point]
    points = [point for point in raw if point]
    if not points:
        return raw
    file, crs = columns.table.name, columns.answers.crs or columns.table.crs
    if max(map(abs, middle(points))) <= _LARGEST_DEGREES:
        points = _unswapped(columns, indexes, points, [(y, x) for x, y in points], near)
    elif crs:
        mirrored = to_degrees(file, [(y, x) for x, y in points], crs)
        points = _unswapped(columns, indexes, to_degrees(file, points, crs), mirrored, near)
    else:
        columns.findings.ask(crs_question(file, middle(points), near))
        return [None] * len(raw)
    for index, point in zip(indexes, points, strict=True):
        if not on_earth(point):
            x, y = raw[index] or point
            name = "lon" if abs(point[0]) > 180 else "lat"
            message = f"longitude {x:.10g}, latitude {y:.10g} is not a place on Earth"
            columns.fault(index, name if name in columns else "position", message)
        raw[index] = point if on_earth(point) else None
    return raw


def axes_question(file: str, point: LonLat, reason: str) -> Question:
    text = (
        f"latitude and longitude may be swapped: as labelled the points lie at {describe(point)}, "
        f"{reason}; choose which is right, or swap the two headings"
    )
    choices = {
        "swapped": f"Swapped: they lie at {describe((point[1], point[0]))}",
        "as labelled": f"As labelled: they lie at {describe(point)}",
    }
    return Question(file, "axes", text, choices)


def describe(point: LonLat) -> str:
    lon, lat = point
    return f"{abs(lat):.2f}° {'NS'[lat < 0]}, {abs(lon):.2f}° {'EW'[lon < 0]}"


def fits_better(point: LonLat, than: LonLat, near: LonLat) -> bool:
    """True if `point` is in the study area and `than` is clearly not."""
    if not on_earth(point) or (km := km_between(point, near)) > NEAR_KM:
        return False
    return not on_earth(than) or km_between(than, near) > max(5 * km, 10)


def _unswapped(
    columns: Columns,
    indexes: list[int],
    points: list[LonLat],
    mirrored: list[LonLat],
    near: LonLat | None,
) -> list[LonLat]:
    file, note = columns.table.name, columns.findings.note
    if columns.answers.axes:
        return mirrored if columns.answers.axes == "swapped" else points
    centre, mirror = middle(points), middle(mirrored)
    if fits_better(mirror, centre, near) if near else on_earth(mirror) and not on_earth(centre):
        note(file, "latitude and longitude were swapped, and are read the other way round")
        points, mirrored, centre = mirrored, points, mirror
    if not on_earth(anchor := near or centre):
        return points
    strays = {
        place
        for place, point in enumerate(points)
        if fits_better(mirrored[place], point, anchor)
        and (not on_earth(point) or km_between(point, anchor) > _STRAY_KM)
    }
    if strays:
        rows = some(str(columns.table.rows[indexes[place]][0]) for place in sorted(strays))
        note(file, f"latitude and longitude were swapped in row {rows}, and are read the other way")
    return [mirrored[place] if place in strays else point for place, point in enumerate(points)]


def _raw_positions(columns: Columns, required: bool) -> list[LonLat | None]:
    chosen = columns.places.get("lon"), columns.places.get("lat")
    if chosen[0] is not None and chosen[0] == chosen[1]:  # one field was picked for both
        columns.places["position"] = chosen[0]
    elif None not in chosen:
        return _two_columns(columns, required)
    elif "position" not in columns and (place := _column_of_pairs(columns)) is not None:
        columns.places["position"] = place
    if "position" in columns:
        return _one_column(columns, required)
    if required or chosen != (None, None):
        columns.require("lon", "lat")
    return [None] * len(columns)


def _two_columns(columns: Columns, required: bool) -> list[LonLat | None]:
    points: list[LonLat | None] = []
    for index, cells in enumerate(zip(columns.cells("lon"), columns.cells("lat"), strict=True)):
        x, y = map(_coordinate, cells)
        for name, cell, number in zip(("lon", "lat"), cells, (x, y), strict=True):
            if number is None and (required or cells != ("", "")):
                found = f"found “{as_text(cell)[:60]}”" if cell != "" else "but is empty"
                columns.fault(index, name, f"must be a coordinate, {found}")
        points.append(None if x is None or y is None else (x, y))
    return points


def _one_column(columns: Columns, required: bool) -> list[LonLat | None]:
    lon_first = re.search("(lon|lng).*lat|^xy$", fold(columns.heading("position")))
    points: list[LonLat | None] = []
    for index, text in enumerate(map(as_text, columns.cells("position"))):
        pair = parse_pair(text)
        if pair is None and (text or required):
            found = f"found “{text[:60]}”" if text else "but is empty"
            columns.fault(index, "position", f"must be “latitude, longitude”, {found}")
        is_projected = pair and max(map(abs, pair)) > _LARGEST_DEGREES
        x_first = lon_first or is_projected or text.upper().startswith("POINT")
        points.append(pair if pair is None or x_first else (pair[1], pair[0]))
    return points


def _column_of_pairs(columns: Columns) -> int | None:
    """The one column, whatever its heading, that holds pairs of fractional numbers."""
    top = [cells for _, cells in columns.table.rows[:20]]
    found = []
    for place in set(range(len(columns.table.header))) - set(columns.places.values()):
        pairs = [parse_pair(as_text(c[place])) for c in top if place < len(c) and c[place] != ""]
        if pairs and all(pair and pair[0] % 1 and pair[1] % 1 for pair in pairs):
            found.append(place)
    return found[0] if len(found) == 1 else None


def parse_pair(text: str) -> tuple[float, float] | None:
    """Two coordinates in one field, in the order in which they stand."""
    inner = re.sub(r"^(POINT\s*)?[(\[]\s*|\s*[)\]]$", "", text, flags=re.IGNORECASE)
    for separator in (r"\s*;\s*", r"\s*,\s+", r"\s+", ","):
        halves = re.split(separator, inner)
        if len(halves) == 2:
            first, second = map(_coordinate, halves)
            if first is not None and second is not None:
                return first, second
    return None


def _coordinate(cell: Cell) -> float | None:
    """A plain number, or the likes of 8°25'44"W."""
    if not isinstance(cell, str):
        return float(cell)
    if (number := parse_number(cell)) is not None:
        return number
    if not (match := _SEXAGESIMAL.fullmatch(cell.upper())):
        return None
    degrees, minutes, seconds = (parse_number(part or "0") for part in match.group(2, 3, 4))
    if degrees is None or minutes is None or seconds is None:
        return None
    sign = -1 if {match[1], match[5]} & {"-", "S", "W"} else 1
    return sign * (degrees + minutes / 60 + seconds / 3600)

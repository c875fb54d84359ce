"""Reads one file with GDAL or calamine and prints it as JSON. `isolated.py` runs this script."""

import json
import math
import sys
from collections.abc import Iterator
from typing import Any

DRIVERS = {"ESRI Shapefile", "GPKG", "LIBKML", "ESRIJSON"}
MAX_MEMORY = 1_500_000_000
# These exit codes say why the reading failed, and `isolated.py` makes the message for each.
HAS_PASSWORD, MISSING_LIBRARY, OUT_OF_MEMORY = 10, 11, 12
TOO_MANY_ROWS, TOO_MANY_COLUMNS, TOO_MANY_BYTES = 13, 14, 15
_KML_DISPLAY = {"altitudeMode", "tessellate", "extrude", "visibility", "drawOrder", "icon"}


def sheets(request: dict[str, Any]) -> Iterator[str]:
    """Yield the JSON of each sheet's filled rows and their numbers, by the sheet's title."""
    from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum

    try:
        book = CalamineWorkbook.from_path(request["path"])
    except PasswordError:
        sys.exit(HAS_PASSWORD)
    found = {}
    for title in (s.name for s in book.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet):
        sheet = book.get_sheet_by_name(title)
        _check_size(sheet.height - 1, sheet.width, request)
        rows = enumerate(sheet.to_python(skip_empty_area=False), 1)
        found[title] = [(number, row) for number, row in rows if any(c != "" for c in row)]
    yield json.dumps(found, default=str)


def layers(request: dict[str, Any]) -> Iterator[str]:
    pyogrio, path = _import_gdal(), request["path"]
    found = {
        name: (kind, int(pyogrio.read_info(path, name, force_feature_count=True)["features"]))
        for name, kind in pyogrio.list_layers(path)
    }
    yield json.dumps(found)


def features(request: dict[str, Any]) -> Iterator[str]:
    """Yield the GeoJSON of the layer asked for, or else of all. Each feature names its layer."""
    pyogrio, path = _import_gdal(), request["path"]
    import shapely

    names = [request["layer"]] if request["layer"] else pyogrio.list_layers(path)[:, 0]
    count, crs = 0, None
    yield '{"features":['
    for name in names:
        options = {"encoding": request["encoding"], "datetime_as_string": True}
        about, numbers, shapes, columns = pyogrio.raw.read(
            path, name, max_features=request["rows"] + 1, return_fids=True, **options
        )
        crs = about["crs"] or crs
        _check_size(count + len(numbers), len(columns), request)
        hidden = _KML_DISPLAY if path.endswith(".kml") else ()
        fields = {k: v.tolist() for k, v in zip(about["fields"], columns, strict=True)}
        for row in range(len(numbers)):
            shape = None if shapes is None else shapely.from_wkb(shapes[row], on_invalid="fix")
            item = {
                "layer": name,
                "geometry": None if shape is None or shape.is_empty else shape.__geo_interface__,
                "properties": {
                    key: values[row]
                    for key, values in fields.items()
                    if key not in hidden and _is_given(values[row])
                },
            }
            yield ("," if count else "") + json.dumps(item, ensure_ascii=False, default=list) + "\n"
            count += 1
    yield f'],"crs":{json.dumps({"properties": {"name": crs or ""}})}}}'


def _import_gdal() -> Any:
    """Import pyogrio with no drivers but `DRIVERS`, since many others follow a file's links."""
    sys.modules.update(dict.fromkeys(("pandas", "pyarrow", "geopandas", "pyproj")))  # type: ignore[arg-type]
    import pyogrio

    others = ",".join(set(pyogrio.list_drivers()) - DRIVERS)
    pyogrio.set_gdal_config_options({"GDAL_SKIP": others, "SHAPE_RESTORE_SHX": True})
    pyogrio.core._register_drivers()
    if set(pyogrio.list_drivers()) - DRIVERS:
        raise ImportError("its drivers cannot be restricted")
    return pyogrio


def _is_given(value: object) -> bool:
    is_nan = isinstance(value, float) and math.isnan(value)
    return not (value is None or is_nan or isinstance(value, bytes))


def _check_size(rows: int, columns: int, request: dict[str, Any]) -> None:
    if rows > request["rows"]:
        sys.exit(TOO_MANY_ROWS)
    if columns > request["columns"]:
        sys.exit(TOO_MANY_COLUMNS)


def main() -> int:
    if sys.platform == "linux":
        import resource

        most = resource.getrlimit(resource.RLIMIT_DATA)[1]
        if not 0 <= most < MAX_MEMORY:
            resource.setrlimit(resource.RLIMIT_DATA, (MAX_MEMORY, most))
    request, written = json.load(sys.stdin), 0
    task = {"sheets": sheets, "layers": layers, "features": features}[request["task"]]
    try:
        for piece in task(request):
            written += sys.stdout.buffer.write(piece.encode(request["encoding"] or "utf-8"))
            if written > request["bytes"]:
                return TOO_MANY_BYTES
    except ImportError as error:
        print(error, file=sys.stderr)
        return MISSING_LIBRARY
    except MemoryError:
        return OUT_OF_MEMORY
    return 0


if __name__ == "__main__":
    sys.exit(main())

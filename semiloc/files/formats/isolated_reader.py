"""Reads one file with GDAL or calamine and prints it as JSON. `isolated.py` runs this script."""

import json
import math
import sys
from collections.abc import Iterator
from typing import Any

DRIVERS = {"ESRI Shapefile", "GPKG", "LIBKML", "ESRIJSON"}
MAX_MEMORY = 1_500_000_000
REFUSED, MISSING_LIBRARY = 3, 4  # exit codes
_KML_DISPLAY = {"altitudeMode", "tessellate", "extrude", "visibility", "drawOrder", "icon"}


class Refused(Exception):
    """Its text is for the user."""


def sheets(request: dict[str, Any]) -> Iterator[str]:
    """By title, the rows that hold anything, each with its number."""
    from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum

    try:
        book = CalamineWorkbook.from_path(request["path"])
    except PasswordError:
        raise Refused("has a password; save it again without one") from None
    found = {}
    for title in (s.name for s in book.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet):
        sheet = book.get_sheet_by_name(title)
        _check_size(sheet.height - 1, sheet.width, request)
        rows = enumerate(sheet.to_python(skip_empty_area=False), 1)
        found[title] = [(number, row) for number, row in rows if any(c != "" for c in row)]
    yield json.dumps(found, default=str)


def layers(request: dict[str, Any]) -> Iterator[str]:
    pyogrio, path = _gdal(), request["path"]
    found = {
        name: (kind, int(pyogrio.read_info(path, name, force_feature_count=True)["features"]))
        for name, kind in pyogrio.list_layers(path)
    }
    yield json.dumps(found)


def features(request: dict[str, Any]) -> Iterator[str]:
    """GeoJSON of the layer asked for, or else of all. Each feature names its layer."""
    pyogrio, path = _gdal(), request["path"]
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
            yield "," * bool(count) + json.dumps(item, ensure_ascii=False, default=list) + "\n"
            count += 1
    yield f'],"crs":{json.dumps({"properties": {"name": crs or ""}})}}}'


def _gdal() -> Any:
    """pyogrio with no drivers but `DRIVERS`. Many others follow a file's links."""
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
    for things, count in (("rows", rows), ("columns", columns)):
        if count > request[things]:
            raise Refused(f"has more {things} than the limit of {request[things]:,}")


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
                raise Refused(f"unpacks to more than the limit of {request['bytes'] / 1e6:g} MB")
    except (Refused, ImportError) as error:
        print(error, file=sys.stderr)
        return REFUSED if isinstance(error, Refused) else MISSING_LIBRARY
    except MemoryError:
        print("memory allocation failed", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())

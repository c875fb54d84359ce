"""Files as GIS programs and older spreadsheets write them."""

import io
import tempfile
from pathlib import Path
from xml.sax.saxutils import escape

import numpy as np
import pyogrio.raw
import shapely
import xlwt
from pyproj import Transformer

from semiloc.files.formats.archives import pack


def projected(shapes, crs):
    project = Transformer.from_crs(4326, crs, always_xy=True).transform
    return shapely.transform(shapes, project, interleaved=False, include_z=None)


def written(name, layers, crs="EPSG:4326", **options):
    """`layers` are by name: shapes in degrees, and columns. Returns the files by name."""
    with tempfile.TemporaryDirectory() as folder:
        for layer, (shapes, columns) in layers.items():
            pyogrio.raw.write(
                str(Path(folder, name)),
                shapely.to_wkb(projected(shapes, crs)),
                [
                    np.array(v, dtype=object if str in map(type, v) else None)
                    for v in columns.values()
                ],
                list(columns),
                layer=layer,
                driver={".kml": "LIBKML"}.get(Path(name).suffix),
                geometry_type=shapes[0].geom_type + " Z" * shapes[0].has_z,
                crs=crs,
                **options,
            )
        return {path.name: path.read_bytes() for path in Path(folder).iterdir()}


def shapefile(name, shapes, crs="EPSG:4326", encoding=None, **columns):
    return written(f"{name}.shp", {name: (shapes, columns)}, crs, encoding=encoding)


def geopackage(crs="EPSG:4326", **layers):
    return written("a.gpkg", layers, crs)["a.gpkg"]


def kml(**layers):
    return written("a.kml", layers)["a.kml"]


def xls(**sheets):
    book, buffer = xlwt.Workbook(), io.BytesIO()
    for title, rows in sheets.items():
        sheet = book.add_sheet(title)
        for number, row in enumerate(rows):
            for place, value in enumerate(row):
                sheet.write(number, place, value)
    book.save(buffer)
    return buffer.getvalue()


def ods(repeated=1, **sheets):
    """With `repeated`, each row stands that many times."""

    def cell(value):
        if type(value) in (int, float):
            return f'<table:table-cell office:value-type="float" office:value="{value}"/>'
        text = f"<text:p>{escape(str(value))}</text:p>"
        filled = f'<table:table-cell office:value-type="string">{text}</table:table-cell>'
        return "<table:table-cell/>" if value in (None, "") else filled

    def row(values):
        cells = "".join(map(cell, values))
        return f'<table:table-row table:number-rows-repeated="{repeated}">{cells}</table:table-row>'

    tables = (
        f'<table:table table:name="{title}">{"".join(map(row, rows))}</table:table>'
        for title, rows in sheets.items()
    )
    base = "urn:oasis:names:tc:opendocument:xmlns"
    spaces = " ".join(f'xmlns:{n}="{base}:{n}:1.0"' for n in ("office", "table", "text"))
    body = f"<office:body><office:spreadsheet>{''.join(tables)}</office:spreadsheet></office:body>"
    content = f"<office:document-content {spaces}>{body}</office:document-content>"
    return pack(
        {
            "mimetype": b"application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": b"<manifest/>",
            "content.xml": content.encode(),
        }
    )

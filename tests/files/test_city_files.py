"""Files as cities publish them. The counts were taken from the files with other tools."""

import numpy as np
import pytest

from semiloc.files.findings import AmbiguousInput, Answers
from semiloc.files.projection import km_between
from semiloc.files.tables.points import read_points
from semiloc.network.plane import LocalPlane
from semiloc.osm.homes.census import grid_cell
from semiloc.osm.streets.heights import ground_heights
from tests.support import SHARED, needs_shared

pytestmark = needs_shared
FOLDER = SHARED / "city-files"
CITIES = {
    "agueda": (-8.45, 40.58),
    "bordeaux": (-0.58, 44.84),
    "lisbon": (-9.14, 38.71),
    "madrid": (-3.70, 40.42),
    "martinique-gpkg": (-61.02, 14.64),
    "muenster": (7.63, 51.96),
    "paris": (2.35, 48.86),
    "porto-alegre-grid": (-51.19, -30.06),
}


def read(path, is_placed=True, **options):
    near = CITIES[path.split("/")[0]] if is_placed else None
    return read_points(path, (FOLDER / path).read_bytes(), near=near, **options).points


def farthest_km(path, points):
    return max(km_between((p.lon, p.lat), CITIES[path.split("/")[0]]) for p in points)


@pytest.mark.parametrize(
    ("path", "spots"),
    [
        ("agueda/ecopontos.kml", 264),
        ("bordeaux/emplacements-pav.geo.json", 940),
        ("lisbon/dataset.csv", 121),
        ("lisbon/dataset.xlsx", 121),
        ("madrid/200284-0-puntos-limpios-fijos.csv", 16),
        ("madrid/RecogidaContenedoresAceiteUsado.csv", 119),
        ("muenster/awm-altkleider.csv", 23),
        ("muenster/awm-glascontainer-combined.csv", 249),
        ("muenster/awm-glascontainer.csv", 249),
        ("muenster/awm-glascontainer.json", 249),
        ("paris/trilib.csv", 40),
    ],
)
def test_lists_of_containers(path, spots):
    found = read(path)
    assert (len(found), farthest_km(path, found) < 21) == (spots, True)
    if path.startswith("lisbon"):
        with pytest.raises(AmbiguousInput, match="may be swapped"):
            read(path, is_placed=False)
    else:
        assert read(path, is_placed=False) == found


def test_the_communes_of_martinique():
    path = "martinique-gpkg/mtq.gpkg"
    with pytest.raises(AmbiguousInput, match=r"which layer holds the data: points .*, polygons"):
        read(path, kind="inhabitants")
    found = read(path, kind="inhabitants", answers=Answers(layer="polygons"))
    assert (len(found), sum(point.inhabitants for point in found)) == (34, 380_877)
    assert farthest_km(path, found) < 35 and all(point.outline for point in found)


def test_the_hexagons_of_porto_alegre():
    path = "porto-alegre-grid/poa_hexgrid.csv"
    found = read(path, kind="inhabitants")
    assert (len(found), sum(point.inhabitants or 0 for point in found)) == (1227, 812_935)
    centres = LocalPlane(*CITIES["porto-alegre-grid"]).to_metres([(p.lon, p.lat) for p in found])
    assert 80_000 < grid_cell(centres).area < 130_000  # H3's cells of resolution 9


def test_the_hills_of_lisbon():
    file = "dem_lisbon.tif", (FOLDER / "lisbon-dem" / "dem_lisbon.tif").read_bytes()
    places = np.array([(-9.1393, 38.7138), (-9.1335, 38.7139)])
    with pytest.raises(AmbiguousInput, match=r"dem_lisbon\.tif: .* which projected") as caught:
        ground_heights([file], places)
    assert next(iter(caught.value.questions[0].choices)) == "EPSG:3763"
    rossio, castle = ground_heights([file], places, {file[0]: Answers(crs="EPSG:3763")})
    assert rossio < 20 and castle > 80

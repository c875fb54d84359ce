import numpy as np
import pytest
from pyproj import CRS, Transformer
from rasterio.errors import NotGeoreferencedWarning
from rasterio.io import MemoryFile

from semiloc.core.errors import InputError
from semiloc.files.findings import AmbiguousInput, Answers, Notes
from semiloc.files.formats.archives import pack
from semiloc.network.graph import StreetGraph
from semiloc.osm.features import Way
from semiloc.osm.streets.heights import ground_heights
from semiloc.osm.streets.profiles import streets_of
from tests.osm.maps import at, geotiff


def way(*corners, highway="residential", **tags):
    return Way(tuple(at(*corner) for corner in corners), {"highway": highway, **tags})


def grades(ways, *files, notes=None):
    return StreetGraph.of(streets_of(ways, files, Notes() if notes is None else notes)).grade


def srtm_tile():
    """Rises by 3 m a cell towards the east and 1 m a cell towards the north."""
    rows, columns = np.mgrid[:1201, :1201]
    return (3 * columns + 1200 - rows).astype(">i2").tobytes()


@pytest.mark.parametrize(
    ("crs", "cell_m"), [("EPSG:32629", 5), ("EPSG:3763", 30), ("EPSG:3857", 90)]
)
def test_an_even_slope_is_kept_in_any_projection(crs, cell_m):
    hill = geotiff(lambda x, y: 200 + 0.1 * x, cell_m, crs)
    assert grades([way((0, 0), (300, 0))], hill) == pytest.approx(10, abs=0.1)


def test_an_srtm_tile_is_placed_by_its_name_zipped_or_not():
    tile = srtm_tile()
    for file in [("n40w009.hgt", tile), ("a.zip", pack({"srtm/N40W009.SRTMGL3.hgt": tile}))]:
        assert ground_heights([file], np.array([(-8.5, 40.25)])) == pytest.approx([1800 + 300])


def test_the_tile_that_covers_the_place_is_used():
    files = [("N10E010.hgt", srtm_tile()), geotiff(lambda x, y: 0 * x + 77, 50)]
    assert ground_heights(files, np.array([at(0, 0)])) == pytest.approx([77])


@pytest.mark.parametrize(("void", "nodata"), [(0, 0), (-9999, None), (np.nan, None)])
def test_voids_are_bridged_and_reported(void, nodata):
    hill = geotiff(lambda x, y: np.where(abs(x - 150) < 40, void, 200 + 0.1 * x), 10, nodata=nodata)
    notes = Notes()
    assert grades([way((0, 0), (300, 0))], hill, notes=notes) == pytest.approx(10, abs=1)
    assert "has no value" in notes[-1]


@pytest.mark.parametrize(("kind", "relief"), [("bridge", -60), ("tunnel", 60)])
def test_bridges_and_tunnels_ignore_the_terrain(kind, relief):
    ground = geotiff(lambda x, y: 100 + 0.02 * x + relief * (abs(x - 200) < 50), 10)
    ways = [
        way((0, 0), (100, 0)),
        way((100, 0), (300, 0), **{kind: "yes"}),
        way((300, 0), (400, 0)),
    ]
    assert grades(ways, ground) == pytest.approx(2, abs=0.1)


def test_a_step_in_the_grid_makes_no_cliff_in_a_road():
    cliff = geotiff(lambda x, y: 100 + 30.0 * (x > 200), 10)
    road = way(*((x, 0) for x in range(0, 405, 5)))
    found = grades([road], cliff)
    assert found.max() < 26
    assert (found * 5 / 100).sum() == pytest.approx(30, abs=1)


def test_without_heights_an_incline_counts_for_a_ramp_and_by_half_beyond():
    ways = [way((0, 0), (50, 0), incline="-12%"), way((50, 0), (70, 0), incline="up")]
    notes = Notes()
    assert grades(ways, notes=notes) == pytest.approx([-12, 0], abs=0.1)
    assert "counts as level" in notes[0]
    assert grades([way((0, 0), (250, 0), incline="10%")]) == pytest.approx([6], abs=0.01)


def test_an_incline_neither_raises_a_hill_nor_tilts_its_neighbours():
    hill = geotiff(lambda x, y: 100 + 0.07 * x.clip(0, 300))
    ways = [way((-200, 0), (0, 0)), way((0, 0), (300, 0), incline="13%"), way((300, 0), (500, 0))]
    low, slope, high = ([p[2] for p in s.points] for s in streets_of(ways, [hill], Notes()))
    assert slope[-1] - slope[0] == pytest.approx(21, abs=0.6)
    assert (low[:-1], high[1:]) == (
        pytest.approx([100] * 9, abs=0.1),
        pytest.approx([121] * 9, abs=0.1),
    )


def test_an_incline_lets_a_road_be_steeper_than_is_usual():
    wall = geotiff(lambda x, y: 500 + 0.32 * x)
    assert grades([way((0, 0), (100, 0))], wall).max() < 25.1
    assert grades([way((0, 0), (100, 0), incline="35%")], wall) == pytest.approx(32, abs=0.2)


@pytest.mark.parametrize(
    ("file", "cause"),
    [
        (lambda: ("N10E010.hgt", srtm_tile()), "no heights for the area.*N40W009"),
        (lambda: ("tile.hgt", srtm_tile()), "original name"),
        (lambda: ("N40W009.hgt", b"\0" * 999), "damaged"),
        (lambda: ("a.tif", b"text"), "not a grid of heights"),
        (lambda: ("a.tif", b""), "is empty"),
        (lambda: ("a.tif", geotiff(np.hypot, 10)[1][:9000]), "damaged"),
        (lambda: ("a.zip", pack({"readme.txt": b""})), "a zip without a grid"),
        (lambda: geotiff(np.hypot, 50, declared=False), "which projected coordinate system"),
    ],
)
def test_unusable_height_files_are_explained(file, cause):
    with pytest.raises(InputError, match=cause):
        ground_heights([file()], np.array([at(0, 0)]))


def height_at(file, x=0, *more, **answers):
    notes = []
    said = {file[0]: Answers(**answers)}
    return ground_heights([file, *more], np.array([at(x, 0)]), said, notes)[0], notes


def hill(x, y):
    return 200 + 0.1 * x


@pytest.mark.parametrize(
    ("crs", "band", "metres"),
    [
        ("EPSG:32629", {"units": "ft"}, 60.96),
        ("EPSG:32629", {"units": "US survey foot"}, 60.96),
        ("EPSG:32629", {"units": "cm"}, 2),
        ("EPSG:32629+6360", {}, 60.96),  # heights in feet over a map in metres
        ("+proj=utm +zone=29 +datum=WGS84 +units=us-ft", {}, 60.96),
        ("+proj=utm +zone=29 +datum=WGS84 +units=us-ft", {"units": "metre"}, 200),
    ],
)
def test_heights_are_converted_by_the_unit_of_the_band_or_of_the_system(crs, band, metres):
    found, notes = height_at(geotiff(hill, 50, crs, **band))
    assert found == pytest.approx(metres, abs=0.01)
    assert any("converted to metres" in note for note in notes) == (metres != 200)


@pytest.mark.parametrize(
    ("file", "cause"),
    [
        (lambda: geotiff(lambda x, y: 200 + 0 * x, 50, dtype="uint8"), "shaded picture"),
        (lambda: geotiff(hill, 50, units="degree"), "its unit is “degree”"),
        (lambda: geotiff(hill, 50, descriptions="Slope"), "its name says “Slope”"),
        (lambda: ("dgm_hillshade.tif", geotiff(hill, 50)[1]), "its name says"),
        (lambda: geotiff(lambda x, y: 100 * hill(x, y), 50), "its values reach"),
        (
            lambda: geotiff(lambda x, y: np.random.default_rng(0).random(x.shape) * 360),
            "would slope",
        ),
    ],
    ids=range(6),
)
def test_a_grid_of_something_else_is_questioned(file, cause):
    with pytest.raises(AmbiguousInput, match=f"may hold no heights: .*{cause}"):
        height_at(file())
    assert 0 < height_at(file(), units={"height": "cm"})[0] < 201


def test_a_grid_keeps_its_own_system_and_cannot_point_elsewhere(tmp_path):
    assert height_at(geotiff(hill, 50), crs="EPSG:3763")[0] == pytest.approx(200, abs=0.01)
    (other := tmp_path / "other.tif").write_bytes(geotiff(hill, 100)[1])
    with pytest.raises(InputError, match="points to another file"):
        height_at(geotiff(hill, 50, overviews={"OVERVIEW_FILE": str(other)}))


EAST, NORTH = Transformer.from_crs(4326, 32629, always_xy=True).transform(*at(0, 0))
STEPS = range(-200, 201, 50)


@pytest.mark.parametrize(
    ("header", "line", "cells"),
    [
        ("", "{} {} {}\n", [(x, y) for y in STEPS for x in STEPS]),
        ("", "{}\t{}\t{}\r\n", [(x, y) for x in STEPS for y in STEPS]),
        ("\ufeffx,y,z\n", "{},{},{}\n", [(x, -y) for y in STEPS for x in STEPS]),
        ("", "{} {} {}\n", [(x, y) for y in STEPS for x in STEPS][3:]),
    ],
    ids=["by row", "by column", "as CSV", "with gaps"],
)
def test_heights_as_a_list_of_points(header, line, cells):
    rows = (line.format(round(EAST) + x, round(NORTH) + y, hill(x, y) + y / 50) for x, y in cells)
    file = "dgm.xyz", (header + "".join(rows)).encode()
    assert height_at(file, 100, crs="EPSG:32629")[0] == pytest.approx(210, abs=0.1)
    with pytest.raises(AmbiguousInput) as caught:
        height_at(file)
    assert "EPSG:32629" in caught.value.questions[0].choices


def test_a_loose_world_file_and_prj_go_with_their_grid():
    with pytest.warns(NotGeoreferencedWarning), MemoryFile() as file:
        with file.open(driver="GTiff", width=9, height=9, count=1, dtype="float32") as raster:
            raster.write(np.tile(hill(np.array(STEPS), 0), (9, 1)), 1)
        grid = "dtm.tif", file.read()
    world = "DTM.TFW", f"50\n0\n0\n-50\n{EAST - 200}\n{NORTH + 200}\n".encode()
    prj = "dtm.prj", CRS(32629).to_wkt("WKT1_ESRI").encode()
    assert height_at(grid, 100, world, prj)[0] == pytest.approx(210, abs=0.05)
    with pytest.raises(InputError, match="give its world file"):
        height_at(grid, 100, prj)
    with pytest.raises(InputError, match="only the companion of a grid"):
        height_at(prj)


def test_tiles_of_one_name_each_keep_their_own_prj():
    def tile(metres, crs):
        _, content = geotiff(
            lambda x, y: np.where(x * (metres - 75) > 0, metres, np.nan), 50, crs, declared=False
        )
        return [("dem.tif", content), ("dem.prj", CRS(crs).to_wkt().encode())]

    files = [*tile(50, "EPSG:32629"), *tile(100, "EPSG:3763")]
    assert ground_heights(files, np.array([at(-500, 0), at(500, 0)])) == pytest.approx([50, 100])

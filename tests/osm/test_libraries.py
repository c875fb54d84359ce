"""A host on which a compiled library does not load."""

import os
import subprocess
import sys

from tests.osm.maps import village
from tests.support import ROOT

DATA_PAGE = """
from tests.ui.app_driver import open_app, words
print(words(open_app(page="data")))
"""


def without(library, folder, *arguments):
    (folder / f"{library}.py").write_text("raise ImportError('libexpat.so.1: no such file')")
    environment = os.environ | {"PYTHONPATH": str(folder)}
    command = [sys.executable, *map(str, arguments)]
    return subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, text=True)


def importing(folder):
    name, content = village(length=120).upload()
    (folder / name).write_bytes(content)
    return "-m", "semiloc", "import-osm", folder / name, "--out", folder / "study"


def test_without_osmium_only_the_import_goes(tmp_path):
    refused = without("osmium", tmp_path, *importing(tmp_path))
    assert refused.returncode == 2
    assert "osmium could not be loaded (libexpat.so.1" in refused.stderr
    page = without("osmium", tmp_path, "-c", DATA_PAGE).stdout
    assert "OpenStreetMap is not available here" in page and "One .zip or .xlsx" in page


def test_without_rasterio_only_the_heights_go(tmp_path):
    assert without("rasterio", tmp_path, *importing(tmp_path)).returncode == 0
    (tmp_path / "h.tif").write_bytes(b"II")
    refused = without("rasterio", tmp_path, *importing(tmp_path), "--dem", tmp_path / "h.tif")
    assert refused.returncode == 2
    assert "Reading heights is not available here" in refused.stderr

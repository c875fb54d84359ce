"""The whole set of papers for real towns. Monaco's must take under 60 s."""

import tempfile
from pathlib import Path

from benchmarks.addresses import WARMENHUIZEN
from benchmarks.command import SHARED, run
from semiloc.report.drafts import DRAFTS_FILE, read_drafts

TARGET_SECONDS = 60
TOWNS: dict[str, list[str | Path]] = {
    "Krems": [SHARED / "osm/krems.osm.gz"],
    "Monaco": [SHARED / "osm/monaco-2023.osm.pbf", "--dem", SHARED / "osm/monaco_srtm3.tif"],
    "Warmenhuizen": [
        *(WARMENHUIZEN / "streets.osm", "--residents", WARMENHUIZEN / "addresses.csv"),
        *("--inhabitants", "6000", "--max-walk", "275"),
    ],
}


def whole_sets() -> None:
    """Time `publish` from start to exit, with its quick search and with QR codes."""
    print("| town | sites | letters | `publish` | peak memory | all files | `index.html` |")
    print("|---|---|---|---|---|---|---|")
    for name, source in TOWNS.items():
        with tempfile.TemporaryDirectory() as folder:
            study, out = Path(folder, "study"), Path(folder, "papers")
            flags = "--site-source", "kerbs", "--residents-go", "nearest"
            run("import-osm", *source, *flags, "--out", study)
            ran = run("publish", study, "--out", out, "--web-address", "example.org/containers/")
            files = {path.name: path.read_bytes() for path in out.iterdir()}
        sites = len(read_drafts(DRAFTS_FILE, files[DRAFTS_FILE]).drafts[0].sites)
        letters = sum(content.count(b'class="page letter"') for content in files.values())
        verdict = " (over the target)" * (name == "Monaco" and ran.seconds > TARGET_SECONDS)
        print(
            f"| {name} | {sites:,} | {letters:,} | {ran.seconds:.0f} s{verdict} "
            f"| {ran.megabytes:.0f} MB | {sum(map(len, files.values())) / 1e6:.0f} MB "
            f"| {len(files['index.html']) / 1e6:.2f} MB |",
            flush=True,
        )

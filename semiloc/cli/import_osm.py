"""Defines the `import-osm` command. The importer loads only when the command runs."""

import argparse
import re
import shlex
import sys
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from semiloc.cli.answer_flags import FlagAnswers, add_answer_flags
from semiloc.core.errors import input_error
from semiloc.files.formats import archives
from semiloc.osm import limits
from semiloc.osm.limits import require

if TYPE_CHECKING:
    from semiloc.osm.area import Area
    from semiloc.osm.options import Upload

MAPPED = "mapped"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    # Without this, argparse takes a box west of Greenwich, -8.4,40.2,..., for an option.
    parser._negative_number_matcher = re.compile(r"-\.?\d")
    add = parser.add_argument
    add("file", metavar="FILE", nargs="?", help="a .osm, .osm.gz, .osm.bz2 or .osm.pbf extract")
    add("--out", metavar="STUDY", required=True, help="the folder, .zip or .xlsx to write")
    add("--bbox", metavar="W,S,E,N", help="the area in degrees (default: the whole extract)")
    add(
        "--dem", metavar="F", action="append", help="heights: GeoTIFF, .asc, .xyz, .hgt; repeatable"
    )
    add("--sites", metavar="F", help="candidate sites: a table or a GIS file")
    add("--today", metavar="F", help=f"today's containers: a list, or the word {MAPPED}")
    add("--inhabitants", metavar="N", type=int, help="the area's total (default: estimated)")
    add("--residents", metavar="F", help="inhabitants by address, census area or cell")
    add("--sector-length", metavar="M", type=float, default=20, help="in metres (default: 20)")
    add("--max-walk", metavar="M", type=float, default=250, help="D in metres (default: 250)")
    add(
        "--residents-go",
        choices=("assigned", "nearest"),
        default="assigned",
        help="people use the container given to them (default), or the nearest one",
    )
    add(
        "--site-source",
        choices=("both", "mapped", "proposed", "kerbs"),
        default="both",
        help="kerbs: candidates along every street that a truck can use, beside the mapped or "
        "listed sites. Without --sites also: mapped containers, a few proposals, or both (default)",
    )
    add("--kerb-spacing", metavar="M", type=float, help="between kerb sites (default: 30 m)")
    add("--clearance", metavar="M", type=float, help="from kerb sites to facades (default: 3 m)")
    add(
        "--no-extra-sites", action="store_true", help="add none to the listed, mapped or kerb sites"
    )
    add("--name", default="", help="the study's name (default: the file's)")
    add("--place", metavar="NAME", help="instead of FILE: download this place")
    add("--download", action="store_true", help="instead of FILE: download the --bbox")
    add_answer_flags(parser)


def run(args: argparse.Namespace) -> None:
    require("osmium")
    from semiloc.files.study.today_sites import with_today
    from semiloc.files.study.writer import save_study
    from semiloc.files.tables.points import read_points
    from semiloc.files.tables.today_list import mapped_today, read_today
    from semiloc.osm.area import Area
    from semiloc.osm.extract.osm_file import extent_of
    from semiloc.osm.importer import import_osm
    from semiloc.osm.options import HEIGHT_SIDECARS, ImportOptions

    kerb_settings = {"kerb_spacing_m": args.kerb_spacing, "clearance_m": args.clearance}
    given = {name: value for name, value in kerb_settings.items() if value is not None}
    if given and args.site_source != "kerbs":
        raise input_error("--kerb-spacing and --clearance need --site-source kerbs")
    options = ImportOptions(
        area=None if args.bbox is None else Area.parse(args.bbox),
        name=args.name or args.place or "",
        inhabitants=args.inhabitants,
        sector_m=args.sector_length,
        max_walk=args.max_walk,
        site_source=args.site_source,
        add_missing_sites=not args.no_extra_sites,
        residents_go=args.residents_go,
        **given,
    )
    answers = FlagAnswers(args)
    heights: list[Upload] = []
    for path in map(Path, args.dem or ()):
        heights += archives.read_with_sidecars(path, HEIGHT_SIDECARS, limits.FILE_BYTES).items()
    extract, area = _load_extract(args, options.area)
    sites = residents = today = None
    if args.sites or args.residents or args.today:
        near = (area or extent_of(extract)).centre
        if args.sites:
            name, content = _read_list(args.sites)
            sites = read_points(name, content, near=near, answers=answers.get(name))
        if args.residents:
            name, content = _read_list(args.residents)
            answered = answers.get(name)
            residents = read_points(name, content, kind="inhabitants", near=near, answers=answered)
        if args.today and (args.today != MAPPED or Path(MAPPED).is_file()):
            name, content = _read_list(args.today)
            today = read_today(name, content, near=near, answers=answers.get(name))
    study = import_osm(
        extract,
        replace(options, area=area),
        heights=heights,
        sites=sites,
        residents=residents,
        answers=answers,
        progress=_report,
    )
    if args.today:
        if (today := today or mapped_today(study)) is None:
            raise input_error(
                "--today mapped: no site lies at a mapped container. The map shows none near "
                "the homes, or --sites or --site-source proposed has left them out"
            )
        study = replace(study, notes=(*study.notes, *map(str, today.notes)))
        study = with_today(study, today, answers.get(today.file))
    answers.check_all_used()
    save_study(study, args.out)
    for note in (*study.notes, study.credit):
        _report(f"- {note}")
    _report(
        f"Wrote {args.out}: {len(study.buildings):,} buildings, {len(study.sectors):,} sectors, "
        f"{sum(s.inhabitants for s in study.sectors):,} inhabitants, {len(study.sites):,} sites."
    )
    if study.today:
        units = sum(sum(mix.values()) for mix in study.today.values())
        _report(f"Today: {units:,} facilities at {len(study.today):,} places.")
    _report(f"Next: semiloc solve {shlex.quote(args.out)} --time-limit 30")


def _load_extract(args: argparse.Namespace, area: "Area | None") -> "tuple[Upload, Area | None]":
    """Read or download the extract, and return it with the area to import."""
    if args.file and not (args.place or args.download):
        path = Path(args.file)
        return (path.name, archives.read_file(path, limits.FILE_BYTES)), area
    from semiloc.osm.extract.download import download_extract, find_places

    if args.place and not (args.file or area):
        place = find_places(args.place)[0]
        _report(f"Found {place.name}: --bbox {place.area}")
        area = place.area
    elif args.file or args.place or not (args.download and area):
        raise input_error("give one of these: an extract FILE, --place NAME, or --download --bbox")
    _report("Downloading the map")
    with_surroundings = args.site_source == "kerbs" or bool(args.residents)
    return download_extract(area, args.max_walk, with_surroundings), area


def _read_list(path: str) -> "Upload":
    sidecars = archives.SHAPEFILE_SIDECARS if path.lower().endswith(".shp") else ()
    files = archives.read_with_sidecars(Path(path), sidecars)
    return next(iter(archives.zip_shapefiles(files).items()))


def _report(text: str) -> None:
    print(text, file=sys.stderr)

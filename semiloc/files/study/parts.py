"""Finds a study's parts in a folder, an archive, a workbook or a handful of loose files."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

from semiloc.core.errors import file_error, input_error
from semiloc.core.messages import Message
from semiloc.core.names import fold_name
from semiloc.files import limits
from semiloc.files.formats.archives import (
    SHAPEFILE_SIDECARS,
    open_zip,
    read_file,
    suffix_of,
    unpack,
    zip_shapefiles,
)
from semiloc.files.formats.detection import describe_format, format_of, unsupported_format_error
from semiloc.files.formats.source import DATA_SUFFIXES, PLAIN_SUFFIXES
from semiloc.files.formats.workbook import Row, read_sheets

FILE_NAMES = {
    "study": "study.toml",
    "sectors": "sectors.csv",
    "sites": "sites.csv",
    "arrangements": "arrangements.csv",
    "streets": "streets.geojson",
    "distances": "distances.csv",
    "buildings": "buildings.geojson",
    "doors": "doors.csv",
    "left_out": "left_out.csv",
    "site_checks": "site_checks.csv",
}
NEEDED = ("study", "sectors", "sites", "arrangements")
SUFFIXES = (".toml", ".zip", *DATA_SUFFIXES)
_PACKED = ("zip", "xlsx", "spreadsheet")
_OTHER_NAMES = {"settings": "study", "catalogue": "arrangements", "catalog": "arrangements"}
_OTHER_NAMES |= {"leftout": "left_out", "sitechecks": "site_checks"}


@dataclass(frozen=True)
class StudyPart:
    name: str  # as faults call it
    content: bytes | list[Row]  # a file, or a sheet


def role_of(name: str) -> str | None:
    """Return which part of a study a file or sheet of this name is, such as "sites"."""
    path = PurePosixPath(name)
    stem = path.stem if path.suffix.lower() in SUFFIXES else name
    is_copy = stem.endswith(")")  # such as "sites (1)"
    word = fold_name(stem).rstrip("0123456789") if is_copy else fold_name(stem)
    return word if word in FILE_NAMES else _OTHER_NAMES.get(word)


def folder_parts(folder: Path) -> dict[str, StudyPart]:
    try:
        paths = sorted(p for p in folder.iterdir() if _is_part_or_sidecar(p.name) and p.is_file())
    except OSError as error:
        raise file_error(str(folder), "cannot be read: {reason}", reason=error.strerror) from None
    saved = {path.stem: path for path in paths if path.name in FILE_NAMES.values()}
    paths = [path for path in paths if saved.get(role_of(path.stem) or "", path) == path]
    return _parts_among({path.name: read_file(path) for path in paths})


def file_parts(files: Mapping[str, bytes]) -> tuple[dict[str, StudyPart], list[str]]:
    """Return the parts in one zip or workbook or in files named after them, and the rest."""
    for name, content in files.items():
        limits.check_size(name, len(content))
    files = zip_shapefiles(files)
    loose = {name: content for name, content in files.items() if is_loose_part(name, content)}
    others = [name for name in files if name not in loose]
    packed = [name for name in others if format_of(name, files[name]) in _PACKED]
    if len(packed) > 1:
        raise input_error("{files} could each be the study; keep one of them", files=packed)
    if others and not packed and not loose:
        name, standard = others[0], list(FILE_NAMES.values())
        if what := describe_format(name, files[name]):
            raise file_error(
                name,
                "is {format}, not a study (a .zip or a workbook), and is not named like one of "
                "its files: {files}",
                format=what,
                files=standard,
            )
        raise file_error(
            name,
            "is not a study (a .zip or a workbook), and is not named like one of its files: "
            "{files}",
            files=standard,
        )
    parts = _packed_parts(packed[0], files[packed[0]]) if packed else {}
    return parts | _one_per_role(loose), [name for name in others if name not in packed]


def is_part(name: str) -> bool:
    suffix, role = suffix_of(name), role_of(name)
    if name.startswith((".", "~$")) or role is None:
        return False
    return suffix == ".toml" if role == "study" else suffix in SUFFIXES


def is_loose_part(name: str, content: bytes) -> bool:
    """Return whether a file is one part. A zip called streets.zip may still be a whole study."""
    if not is_part(name) or suffix_of(name) != ".zip":
        return is_part(name)
    members = open_zip(name, content).namelist()
    return not any(suffix_of(member) == ".toml" for member in members)


def _is_part_or_sidecar(name: str) -> bool:
    is_sidecar = suffix_of(name) in SHAPEFILE_SIDECARS
    return is_part(f"{PurePosixPath(name).stem}.shp" if is_sidecar else name)


def _packed_parts(name: str, content: bytes) -> dict[str, StudyPart]:
    if format_of(name, content) != "zip":
        sheets = read_sheets(name, content, lambda t: bool(role_of(t)) or fold_name(t) == "today")
        found = {
            role_of(title) or "today": StudyPart(
                Message("{file}, sheet {title}", file=name, title=title), rows
            )
            for title, rows in sheets.items()
        }
        # A template leaves the other sheets blank.
        return {r: part for r, part in found.items() if r in NEEDED or len(part.content) > 1}
    files = unpack(name, content, _is_part_or_sidecar)
    if not files and (what := describe_format(name, content)):
        raise unsupported_format_error(name, what, Message("give a study as a .zip or a workbook"))
    folders = {PurePosixPath(path).parent for path in files if role_of(path) == "study"}
    folders = folders or {PurePosixPath(path).parent for path in files}
    top = [folder for folder in folders if len(folder.parts) == min(len(f.parts) for f in folders)]
    if len(top) > 1:
        names = sorted(map(str, top))
        raise file_error(name, "holds several studies ({folders}); pack just one", folders=names)
    paths = {PurePosixPath(path): content for path, content in files.items()}
    return _parts_among({path.name: paths[path] for path in paths if path.parent in top})


def _parts_among(files: Mapping[str, bytes]) -> dict[str, StudyPart]:
    return _one_per_role({n: c for n, c in zip_shapefiles(files).items() if is_loose_part(n, c)})


def _one_per_role(files: Mapping[str, bytes]) -> dict[str, StudyPart]:
    """Return one file per part. The saved name wins, so a folder reopens; then a plain format."""
    parts = {}
    for role, standard in FILE_NAMES.items():
        names = [standard] if standard in files else [n for n in files if role_of(n) == role]
        names = [name for name in names if suffix_of(name) in PLAIN_SUFFIXES] or names
        if len(names) > 1:
            raise input_error(
                "{files} and {last} could each be the {file_name}; keep one of them",
                files=names[:-1],
                last=names[-1],
                file_name=role,
            )
        if names:
            parts[role] = StudyPart(names[0], files[names[0]])
    return parts

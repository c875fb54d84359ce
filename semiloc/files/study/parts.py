"""Finds a study's parts in a folder, an archive, a workbook or a handful of loose files."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

from semiloc.core.errors import Fault, InputError
from semiloc.core.messages import abbreviate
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
}
SUFFIXES = (".toml", ".zip", *DATA_SUFFIXES)
_PACKED = ("zip", "xlsx", "spreadsheet")
_OTHER_NAMES = {"settings": "study", "catalogue": "arrangements", "catalog": "arrangements"}


@dataclass(frozen=True)
class StudyPart:
    name: str  # as faults call it
    content: bytes | list[Row]  # a file, or a sheet


def role_of(name: str) -> str | None:
    """Which part of a study a file or sheet of this name is, such as "sites"."""
    path = PurePosixPath(name)
    stem = path.stem if path.suffix.lower() in SUFFIXES else name
    word = (
        fold_name(stem).rstrip("0123456789") if stem.endswith(")") else fold_name(stem)
    )  # "sites (1)"
    return word if word in FILE_NAMES else _OTHER_NAMES.get(word)


def folder_parts(folder: Path) -> dict[str, StudyPart]:
    try:
        paths = sorted(path for path in folder.iterdir() if _belongs(path.name) and path.is_file())
    except OSError as error:
        raise InputError(Fault(f"cannot be read: {error.strerror}", str(folder))) from None
    saved = {path.stem: path for path in paths if path.name in FILE_NAMES.values()}
    paths = [path for path in paths if saved.get(role_of(path.stem) or "", path) == path]
    return _parts_among({path.name: read_file(path) for path in paths})


def file_parts(files: Mapping[str, bytes]) -> tuple[dict[str, StudyPart], list[str]]:
    """The parts in one zip or workbook or in files named after them, and the files left over."""
    for name, content in files.items():
        limits.check_size(name, len(content))
    files = zip_shapefiles(files)
    loose = {name: content for name, content in files.items() if is_loose_part(name, content)}
    others = [name for name in files if name not in loose]
    packed = [name for name in others if format_of(name, files[name]) in _PACKED]
    if len(packed) > 1:
        raise InputError(f"{abbreviate(packed)} could each be the study; keep one of them")
    if others and not packed and not loose:
        what = describe_format(others[0], files[others[0]])
        message = (
            f"is {f'{what}, ' if what else ''}not a study (a .zip or a workbook), and is not named "
            f"like one of its files: {abbreviate(FILE_NAMES.values())}"
        )
        raise InputError(Fault(message, others[0]))
    parts = _packed_parts(packed[0], files[packed[0]]) if packed else {}
    return parts | _one_each(loose), [name for name in others if name not in packed]


def is_part(name: str) -> bool:
    suffix, role = suffix_of(name), role_of(name)
    if name.startswith((".", "~$")) or role is None:
        return False
    return suffix == ".toml" if role == "study" else suffix in SUFFIXES


def is_loose_part(name: str, content: bytes) -> bool:
    """A zip may be called streets.zip and still be a whole study."""
    if not is_part(name) or suffix_of(name) != ".zip":
        return is_part(name)
    members = open_zip(name, content).namelist()
    return not any(suffix_of(member) == ".toml" for member in members)


def _belongs(name: str) -> bool:
    is_sidecar = suffix_of(name) in SHAPEFILE_SIDECARS
    return is_part(f"{PurePosixPath(name).stem}.shp" if is_sidecar else name)


def _packed_parts(name: str, content: bytes) -> dict[str, StudyPart]:
    if format_of(name, content) != "zip":
        sheets = read_sheets(name, content, lambda t: bool(role_of(t)) or fold_name(t) == "today")
        found = {
            role_of(title) or "today": StudyPart(f"{name}, sheet {title}", rows)
            for title, rows in sheets.items()
        }
        optional = ("streets", "distances", "buildings", "today")  # a template leaves these blank
        return {r: part for r, part in found.items() if r not in optional or len(part.content) > 1}
    files = unpack(name, content, _belongs)
    if not files and (what := describe_format(name, content)):
        raise unsupported_format_error(name, what, "a study as a .zip or a workbook")
    homes = {PurePosixPath(path).parent for path in files if role_of(path) == "study"}
    homes = homes or {PurePosixPath(path).parent for path in files}
    top = [home for home in homes if len(home.parts) == min(len(h.parts) for h in homes)]
    if len(top) > 1:
        message = f"holds several studies ({abbreviate(sorted(map(str, top)))}); pack just one"
        raise InputError(Fault(message, name))
    paths = {PurePosixPath(path): content for path, content in files.items()}
    return _parts_among({path.name: paths[path] for path in paths if path.parent in top})


def _parts_among(files: Mapping[str, bytes]) -> dict[str, StudyPart]:
    return _one_each({n: c for n, c in zip_shapefiles(files).items() if is_loose_part(n, c)})


def _one_each(files: Mapping[str, bytes]) -> dict[str, StudyPart]:
    """The standard name wins, so that a folder reopens as it was saved; then a plain format."""
    parts = {}
    for role, standard in FILE_NAMES.items():
        names = [standard] if standard in files else [n for n in files if role_of(n) == role]
        names = [name for name in names if suffix_of(name) in PLAIN_SUFFIXES] or names
        if len(names) > 1:
            raise InputError(f"{' and '.join(names)} could each be the {role}; keep one of them")
        if names:
            parts[role] = StudyPart(names[0], files[names[0]])
    return parts

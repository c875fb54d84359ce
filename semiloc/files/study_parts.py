"""Finds a study's parts in a folder, an archive, a workbook or a handful of loose files."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

from semiloc.errors import Fault, InputError, some
from semiloc.files import limits
from semiloc.files.archive import is_workbook, is_zip, open_zip, unpack
from semiloc.files.names import fold
from semiloc.files.workbook import Row, read_sheets

FILE_NAMES = {
    "study": "study.toml",
    "sectors": "sectors.csv",
    "sites": "sites.csv",
    "arrangements": "arrangements.csv",
    "streets": "streets.geojson",
    "distances": "distances.csv",
    "buildings": "buildings.geojson",
}
SUFFIXES = (".toml", ".csv", ".tsv", ".txt", ".xlsx", ".geojson", ".json")
_OTHER_NAMES = {"settings": "study", "catalogue": "arrangements", "catalog": "arrangements"}


@dataclass(frozen=True)
class Part:
    name: str  # as faults call it
    content: bytes | list[Row]  # a file, or a sheet


def role_of(name: str) -> str | None:
    """Which part of a study a file or sheet of this name is, such as "sites"."""
    path = PurePosixPath(name)
    stem = path.stem if path.suffix.lower() in SUFFIXES else name
    word = fold(stem).rstrip("0123456789") if stem.endswith(")") else fold(stem)  # "sites (1)"
    return word if word in FILE_NAMES else _OTHER_NAMES.get(word)


def read_file(path: Path) -> bytes:
    try:
        limits.check_size(path.name, path.stat().st_size)
        return path.read_bytes()
    except OSError as error:
        raise InputError(Fault(f"cannot be read: {error.strerror}", str(path))) from None


def folder_parts(folder: Path) -> dict[str, Part]:
    try:
        paths = sorted(path for path in folder.iterdir() if is_part(path.name))
    except OSError as error:
        raise InputError(Fault(f"cannot be read: {error.strerror}", str(folder))) from None
    return _one_each({path.name: read_file(path) for path in paths})


def file_parts(files: Mapping[str, bytes]) -> dict[str, Part]:
    """The parts in one zip or workbook, or in several files named after them."""
    for name, content in files.items():
        limits.check_size(name, len(content))
    parts = _one_each({n: c for n, c in files.items() if is_part(n)})
    others = [name for name in files if not is_part(name)]
    packed = [name for name in others if is_zip(name, files[name])]
    if len(packed) > 1:
        raise InputError(f"{some(packed)} could each be the study; keep one of them")
    if others and not packed and not parts:
        message = (
            "is not a study (.zip or .xlsx), nor named like one of its files: "
            f"{some(FILE_NAMES.values())}"
        )
        raise InputError(Fault(message, others[0]))
    return _packed_parts(packed[0], files[packed[0]]) | parts if packed else parts


def is_part(name: str) -> bool:
    suffix, role = PurePosixPath(name).suffix.lower(), role_of(name)
    if name.startswith((".", "~$")) or role is None:
        return False
    return suffix == ".toml" if role == "study" else suffix in SUFFIXES


def _packed_parts(name: str, content: bytes) -> dict[str, Part]:
    if is_workbook(open_zip(name, content)):
        sheets = read_sheets(name, content, lambda title: role_of(title) is not None)
        found = {role_of(t) or t: Part(f"{name}, sheet {t}", rows) for t, rows in sheets.items()}
        optional = ("streets", "distances", "buildings")  # a template leaves these blank
        return {r: part for r, part in found.items() if r not in optional or len(part.content) > 1}
    files = unpack(name, content, is_part)
    homes = {PurePosixPath(path).parent for path in files if role_of(path) == "study"}
    homes = homes or {PurePosixPath(path).parent for path in files}
    top = [home for home in homes if len(home.parts) == min(len(h.parts) for h in homes)]
    if len(top) > 1:
        message = f"holds several studies ({some(sorted(map(str, top)))}); pack just one"
        raise InputError(Fault(message, name))
    paths = {PurePosixPath(path): content for path, content in files.items()}
    return _one_each({path.name: paths[path] for path in paths if path.parent in top})


def _one_each(files: Mapping[str, bytes]) -> dict[str, Part]:
    """The standard name wins, so that a folder reopens as it was saved."""
    parts = {}
    for role, standard in FILE_NAMES.items():
        names = [standard] if standard in files else [n for n in files if role_of(n) == role]
        if len(names) > 1:
            raise InputError(f"{' and '.join(names)} could each be the {role}; keep one of them")
        if names:
            parts[role] = Part(names[0], files[names[0]])
    return parts

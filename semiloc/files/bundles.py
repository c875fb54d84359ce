"""Formats that come as several files of one name, such as a Shapefile."""

from collections.abc import Iterable, Mapping
from pathlib import Path, PurePosixPath

from semiloc.errors import Fault, InputError
from semiloc.files import limits
from semiloc.files.archive import pack

SHAPEFILE_SIDECARS = (".dbf", ".shx", ".prj", ".cpg")


def read_file(path: Path, limit: int = limits.FILE_BYTES) -> bytes:
    try:
        limits.check_size(path.name, path.stat().st_size, limit)
        return path.read_bytes()
    except OSError as error:
        raise InputError(Fault(f"cannot be read: {error.strerror}", str(path))) from None


def read_with_sidecars(
    path: Path, suffixes: Iterable[str], limit: int = limits.FILE_BYTES
) -> dict[str, bytes]:
    """The file, then those beside it that have its name and one of these suffixes."""
    files = {path.name: read_file(path, limit)}
    for suffix in suffixes:
        beside = (path.with_suffix(spelling) for spelling in (suffix, suffix.upper()))
        if found := next((other for other in beside if other.is_file()), None):
            files[found.name] = read_file(found, limit)
    return files


def suffix_of(name: str) -> str:
    return PurePosixPath(name).suffix.lower()


def sidecars_of(name: str, names: Iterable[str], suffixes: Iterable[str]) -> dict[str, str]:
    """By suffix, the names that go with this one."""
    stem = name.lower().removesuffix(suffix_of(name))
    wanted = {stem + suffix: suffix for suffix in suffixes}
    return {wanted[other.lower()]: other for other in names if other.lower() in wanted}


def zip_shapefiles(files: Mapping[str, bytes]) -> dict[str, bytes]:
    """Each loose Shapefile becomes one zip under the name of its .shp."""
    result = dict(files)
    for name in (name for name in files if suffix_of(name) == ".shp"):
        if sidecars := sidecars_of(name, files, SHAPEFILE_SIDECARS).values():
            result[name] = pack({name: files[name]} | {n: result.pop(n, b"") for n in sidecars})
    return result

"""Reads files within the size limits: from disk, from archives, and as sets like a Shapefile."""

import gzip
import io
import zipfile
import zlib
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path, PurePosixPath

from semiloc.core.errors import Fault, InputError
from semiloc.files import limits

_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError, NotImplementedError)

SHAPEFILE_SIDECARS = (".dbf", ".shx", ".prj", ".cpg")


def is_zip(content: bytes) -> bool:
    return content.startswith((b"PK\x03\x04", b"PK\x05\x06"))


def open_zip(name: str, content: bytes) -> zipfile.ZipFile:
    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
    except _DAMAGE:
        raise _damaged(name) from None
    members = archive.infolist()
    if len(members) > limits.PACKED_FILES:
        raise InputError(Fault(f"holds more than {limits.PACKED_FILES:,} files", name))
    # zipfile never unpacks more than the size that an entry declares.
    unpacked = sum(member.file_size for member in members)
    limits.check_size(name, unpacked, limits.UNPACKED_BYTES, "unpacks to")
    if any(member.flag_bits & 1 for member in members):
        raise InputError(Fault("has a password; pack it again without one", name))
    return archive


def read_member(name: str, archive: zipfile.ZipFile, member: zipfile.ZipInfo | str) -> bytes:
    try:
        return archive.read(member)
    except _DAMAGE:
        raise _damaged(name) from None


def gunzip(name: str, content: bytes) -> bytes:
    try:
        unpacked = gzip.GzipFile(fileobj=io.BytesIO(content)).read(limits.UNPACKED_BYTES + 1)
    except _DAMAGE:
        raise _damaged(name) from None
    limits.check_size(name, len(unpacked), limits.UNPACKED_BYTES, "unpacks to at least")
    return unpacked


def unpack(name: str, content: bytes, wanted: Callable[[str], bool]) -> dict[str, bytes]:
    """The wanted files by their path in the archive, without an operating system's litter."""
    archive, files = open_zip(name, content), {}
    for member in archive.infolist():
        path = PurePosixPath(member.filename.replace("\\", "/"))
        is_litter = "__MACOSX" in path.parts or path.name.startswith((".", "~$"))
        if not member.is_dir() and not is_litter and wanted(path.name):
            files[str(path)] = read_member(name, archive, member)
    return files


def pack(files: Mapping[str, bytes]) -> bytes:
    """The same files always give the same bytes."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in files.items():
            member = zipfile.ZipInfo(name)
            member.external_attr = 0o644 << 16
            archive.writestr(member, content, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def _damaged(name: str) -> InputError:
    return InputError(Fault("is damaged or incomplete; save or download it again", name))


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

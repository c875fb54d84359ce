"""Zip archives, workbooks included, opened within the limits."""

import gzip
import io
import zipfile
import zlib
from collections.abc import Callable, Mapping
from pathlib import PurePosixPath

from semiloc.errors import Fault, InputError
from semiloc.files import limits

_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError, NotImplementedError)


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

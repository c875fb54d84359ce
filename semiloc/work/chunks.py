"""Packs work into chunks for the browser's storage, so that only changed chunks need be sent."""

import base64
import hashlib
import zlib
from collections.abc import Mapping
from dataclasses import dataclass, replace

import msgspec

from semiloc.core.cache import BoundedCache
from semiloc.core.errors import InputError
from semiloc.core.messages import Message
from semiloc.files import limits
from semiloc.files.findings import Answers
from semiloc.files.study.parts import FILE_NAMES
from semiloc.files.study.reader import load_example, read_study_files
from semiloc.files.study.writer import study_zip
from semiloc.work.document import document_of, read_document, to_json, work_of
from semiloc.work.draft import Draft, KeptFile
from semiloc.work.link_token import with_added
from semiloc.work.state import Work

MAX_BYTES = 10 * limits.MEGABYTE  # as text, well within the 25 MB that Streamlit accepts back
VIEW, STUDY, GUIDE = "view", "study", "guide"
NOTEBOOK_CHUNKS = ("pins", "sweep", "drafts")  # the keys of the document with chunks of their own
DAMAGED = Message("it is damaged")
_AS_SAVED = {name: Answers(axes="as labelled") for name in FILE_NAMES.values()}


@dataclass(frozen=True)
class Chunk:
    text: str
    digest: str

    @staticmethod
    def of(content: bytes) -> "Chunk":
        text = base64.b64encode(content).decode()
        return Chunk(text, _digest(text))


class _Guide(msgspec.Struct):
    step: int
    draft: Draft | None  # its files are chunks of their own, named by their digests


_packed: BoundedCache[Chunk] = BoundedCache(3 * MAX_BYTES, lambda chunk: 500 + len(chunk.text))


def pack_work(work: Work) -> dict[str, Chunk]:
    """Return the work's chunks by name. An example's study is only named, not packed."""
    document = document_of(work)
    chunks = {name: _deflate(getattr(document, name)) for name in NOTEBOOK_CHUNKS}
    chunks[VIEW] = _deflate(msgspec.structs.replace(document, pins=[], sweep=None, drafts=()))
    if work.example is None:
        chunks[STUDY] = _packed.fetch(work.base.key, lambda: Chunk.of(study_zip(work.base)))
    draft, files = work.draft, work.draft.files if work.draft else ()
    bare = draft and replace(draft, files=tuple(replace(file, content=b"") for file in files))
    chunks[GUIDE] = _deflate(_Guide(work.notebook.step, bare))
    for file in sorted(files, key=lambda file: len(file.content)):
        room = MAX_BYTES - sum(len(chunk.text) for chunk in chunks.values())
        if file.content and 0 < len((chunk := _file_chunk(file)).text) <= room:
            chunks[file.digest] = chunk
    return chunks


def is_storable(work: Work, file: KeptFile) -> bool:
    """Return whether the browser's storage has room for an upload beside the work."""
    return file.digest in pack_work(work)


def _file_chunk(file: KeptFile) -> Chunk:
    """Return an upload's chunk, which is empty if it could never be stored."""

    def pack() -> Chunk:
        packed = zlib.compress(file.content, 4)
        return Chunk.of(packed if len(packed) < MAX_BYTES else b"")

    return _packed.fetch(file.digest, pack)


def unpack_work(
    texts: Mapping[str, object], digests: Mapping[str, object]
) -> tuple[Work, list[str]]:
    """Return the work and the names of damaged chunks. Other damage raises InputError."""
    intact = {
        name: text
        for name, text in texts.items()
        if isinstance(text, str) and _digest(text) == digests.get(name)
    }
    try:
        content = _inflate(intact[VIEW])
        read_document(content)  # a later version is named before its chunks are opened
        assert isinstance(content, dict)
        notes = {name: _inflate(intact[name]) for name in NOTEBOOK_CHUNKS if name in intact}
        document = read_document(content | notes)
        if document.example is None:
            study, _ = read_study_files({"study.zip": base64.b64decode(intact[STUDY])}, _AS_SAVED)
        else:
            study = load_example(document.example)
    except InputError:
        raise
    except (KeyError, ValueError, zlib.error, RecursionError):
        raise InputError(DAMAGED) from None
    work = work_of(document, with_added(study, document.added))
    # Work that was stored before there were drafts has no chunk for them.
    expected = (name for name in NOTEBOOK_CHUNKS if name != "drafts" or name in digests)
    lost = [name for name in expected if name not in intact]
    try:
        return (_with_guide(work, intact) if GUIDE in digests else work), lost
    except (KeyError, ValueError, zlib.error, RecursionError):
        return work, [*lost, GUIDE]


def _with_guide(work: Work, texts: Mapping[str, str]) -> Work:
    guide = msgspec.json.decode(_inflated(texts[GUIDE]), type=_Guide)
    work.notebook.step, draft = guide.step, guide.draft
    if draft is None:
        return work
    files = tuple(
        replace(file, content=_inflated(texts[file.digest])) if file.digest in texts else file
        for file in draft.files
    )
    return replace(work, draft=replace(draft, files=files))


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:16]


def _deflate(value: object) -> Chunk:
    content = to_json(value)
    return _packed.fetch(hashlib.sha256(content).digest(), lambda: Chunk.of(zlib.compress(content)))


def _inflate(text: str) -> object:
    return msgspec.json.decode(_inflated(text))


def _inflated(text: str) -> bytes:
    return zlib.decompressobj().decompress(base64.b64decode(text), limits.UNPACKED_BYTES)

"""Decodes bytes to text, whatever program saved them."""

import codecs
import re
from contextlib import suppress
from dataclasses import dataclass, replace

from semiloc.core.errors import file_error
from semiloc.core.messages import Joined, Message
from semiloc.files.findings import Findings, Question
from semiloc.files.formats.detection import wrong_file_error

CODE_PAGES = {
    "cp1252": Message("Western European (Windows)"),
    "cp1250": Message("Central European (Windows)"),
    "cp1251": Message("Cyrillic (Windows)"),
    "cp1253": Message("Greek (Windows)"),
    "cp1254": Message("Turkish (Windows)"),
    "cp1255": Message("Hebrew (Windows)"),
    "cp1256": Message("Arabic (Windows)"),
    "cp1257": Message("Baltic (Windows)"),
    "iso8859_2": Message("Central European (ISO)"),
    "mac_roman": Message("Western European (Mac)"),
    "cp850": Message("Western European (DOS)"),
    "cp932": Message("Japanese (Shift JIS)"),
    "gb18030": Message("Chinese (GB, simplified)"),
    "cp950": Message("Chinese (Big5)"),
    "cp949": Message("Korean (Windows)"),
}
_BYTE_ORDER_MARKS = {
    "utf-32": (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE),  # first, as one starts like UTF-16's
    "utf-16": (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE),
    "utf-8": (codecs.BOM_UTF8,),
}
_SAMPLE_BYTES = 200_000
# What Western text never looks like: a run of accents, or a rare sign or stray capital in a word.
_NOT_WESTERN = re.compile(
    r"[À-ÿ]{3}|[a-zß-ÿ][À-ÖØ-Þ]|[ðþýÐÞÝ‚ƒ†‡ˆ‰‹›˜¤¦¨¬¯¸ŽžŸ]"
    r"|[£¥¢¹³±¶¼½¾¡¿][a-zß-ÿ]|[a-zß-ÿ][£¥¢¹±¶¼½¾¡¿]|[a-z][„“”•—…][a-z]|[ÈÌÙÏÒ][à-ÿ]"
)
# No Western language has both, but Czech and Polish text does when it is read as Western.
_NORDIC, _SOUTHERN = re.compile("[øæ]"), re.compile("[áíìùêñ]")
_SURE_COHERENCE = 0.5
_NOT_TEXT = Message("is not a text file, nor of any known format")


@dataclass(frozen=True)
class DecodedText:
    """A file's text. Nothing in a file marks a legacy code page, so that may be a guess."""

    file: str
    content: str
    guessed_encoding: str | None = None  # the code page that was assumed
    encoding_question: Question | None = None  # set where the guess is too weak to go by

    def report_encoding(self, findings: Findings) -> None:
        """Ask about the code page, or note the guess. Call it where text beyond ASCII matters."""
        if self.encoding_question:
            findings.ask(self.encoding_question)
        elif self.guessed_encoding:
            page = CODE_PAGES[self.guessed_encoding]
            findings.note(self.file, Message("not UTF-8, so read as {page} text", page=page))


def decode(name: str, content: bytes, encoding: str | None = None) -> DecodedText:
    """Return the text. `encoding` applies only to content that is neither marked nor UTF-8."""
    if encoding and content.decode(errors="replace").encode() == content:
        encoding = None  # it is valid UTF-8
    encoding = _marked_encoding(content) or encoding
    try:
        text = DecodedText(name, content.decode(encoding or "utf-8"))
    except LookupError:
        raise file_error(name, "there is no text encoding called {code}", code=encoding) from None
    except UnicodeError:
        if encoding:
            raise file_error(
                name, "is not valid {code} text; save it again as UTF-8", code=encoding
            ) from None
        text = _guess_code_page(name, content)
    cleaned = text.content.lstrip("\ufeff").rstrip("\x1a\0")
    if re.search(r"[\x01-\x08]", cleaned[:2000]) and "\0" in cleaned:
        raise wrong_file_error(name, _NOT_TEXT)
    return replace(text, content=cleaned.replace("\0", ""))


def _marked_encoding(content: bytes) -> str | None:
    for encoding, marks in _BYTE_ORDER_MARKS.items():
        if content.startswith(marks):
            return encoding
    even, odd = content[0:400:2], content[1:400:2]
    if odd.count(0) > len(odd) / 2 > even.count(0):
        return "utf-16-le"
    return "utf-16-be" if even.count(0) > len(even) / 2 > odd.count(0) else None


def _guess_code_page(name: str, content: bytes) -> DecodedText:
    if b"\0" in content.rstrip(b"\0"):
        raise wrong_file_error(name, _NOT_TEXT)
    lines = b"\n".join(line for line in content.splitlines() if not line.isascii())
    sample = lines if len(lines) <= _SAMPLE_BYTES else lines[: lines.rfind(b"\n", 0, _SAMPLE_BYTES)]
    readings = {}
    for page in CODE_PAGES:
        with suppress(UnicodeError):
            readings[page] = sample.decode(page)
    western = readings.get("cp1252")
    is_mixed = western and _NORDIC.search(western) and _SOUTHERN.search(western)
    if western is not None and not (is_mixed or _NOT_WESTERN.search(western)):
        return DecodedText(name, content.decode("cp1252", "replace"), "cp1252")

    from charset_normalizer import from_bytes  # slow to import

    best = from_bytes(sample, cp_isolation=list(readings)).best()
    page = best.encoding if best and best.encoding in readings else next(iter(readings))
    text = content.decode(page, "replace")
    is_latin = re.search(r"[A-Za-z][^\x00-\x7f]|[^\x00-\x7f][A-Za-z]", readings[page])
    if best and best.coherence >= _SURE_COHERENCE and not is_latin:
        return DecodedText(name, text, page)
    choices = {
        p: Joined([_non_ascii_words(readings[p]), CODE_PAGES[p]], " – ") for p in (page, *readings)
    }
    question = Message(
        "the text is not UTF-8 and its encoding is unclear (is “{example}” right?); "
        "choose the encoding, or save the file as UTF-8",
        example=_non_ascii_words(readings[page]),
    )
    return DecodedText(name, text, page, Question(name, "encoding", question, choices))


def _non_ascii_words(text: str) -> str:
    words = (word for word in re.split(r'[ \t\r\n,;"]+', text[:2000]) if not word.isascii())
    return " ".join(list(dict.fromkeys(words))[:3])[:40]

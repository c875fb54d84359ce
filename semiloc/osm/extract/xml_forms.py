"""Rewrites the OSM XML of editors and scripts where libosmium would refuse or misread it."""

import mmap
import re
from collections.abc import Iterator
from pathlib import Path
from xml.etree import ElementTree
from xml.sax.saxutils import quoteattr

from semiloc.core.errors import file_error

_PLAIN_HEAD = re.compile(rb"""<osm\s(?![^>]*OSMnx)[^>]*?version=["']0\.6["']""")
_UNUSUAL = (
    rb"""action\s*=\s*["']delete""",  # JOSM
    rb"""visible\s*=\s*["']false""",
    rb"""<nd\s[^>]*?lat\s*=""",  # Overpass's `out geom`
)
_ERROR_REMARK = re.compile(rb"<remark>\s*([^<]*?(?:error|timed out|out of memory)[^<]*)", re.I)
_FIRST_NEW_ID = 2**48  # for corners that come with a position and no id


def error_remark(content: bytes | mmap.mmap) -> str | None:
    """Return the remark that Overpass appends to a query that it gave up on, if there is one."""
    found = _ERROR_REMARK.search(content)
    return found[1].decode(errors="replace").strip()[:200] if found else None


def normalise_osm_xml(name: str, path: Path) -> Path:
    with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as content:
        if remark := error_remark(content):
            raise file_error(
                name,
                "is incomplete, as the server gave up on it (“{remark}”); download it again, "
                "or a smaller area",
                remark=remark,
            )
        if b"<!DOCTYPE" in content[:4096]:
            raise file_error(name, "declares a DOCTYPE, which no OpenStreetMap file does")
        if _PLAIN_HEAD.search(content[:4096]) and not any(re.search(m, content) for m in _UNUSUAL):
            return path
    plain = path.with_name("plain.osm")
    with plain.open("w", encoding="utf-8") as out:
        out.write('<?xml version="1.0" encoding="UTF-8"?>\n<osm version="0.6">\n')
        out.writelines(_Rewriter().lines(path))
        out.write("</osm>\n")
    return plain


class _Rewriter:
    def __init__(self) -> None:
        self._corners: dict[tuple[str | None, str, str], str] = {}

    def lines(self, path: Path) -> Iterator[str]:
        events = ElementTree.iterparse(path, ("start", "end"))
        _, root = next(events)
        depth = 0
        for event, element in events:
            depth += 1 if event == "start" else -1
            if event == "end" and depth == 0:
                if element.get("action") != "delete" and element.get("visible") != "false":
                    yield from self._item(element)
                root.clear()

    def _item(self, element: ElementTree.Element) -> Iterator[str]:
        tags = "".join(_to_xml(tag, "k", "v") for tag in element.iterfind("tag"))
        if element.tag == "bounds":
            yield _to_xml(element, "minlat", "minlon", "maxlat", "maxlon")
        elif element.tag == "node":
            yield _to_xml(element, "id", "lat", "lon", body=tags)
        elif element.tag == "way":
            yield from self._way(element.get("id", ""), element, tags)
        elif element.tag == "relation":
            members = element.findall("member")
            for member in (member for member in members if member.find("nd") is not None):
                yield from self._way(member.get("ref", ""), member, "")
            body = "".join(_to_xml(member, "type", "ref", "role") for member in members)
            yield _to_xml(element, "id", body=body + tags)

    def _way(self, number: str, element: ElementTree.Element, tags: str) -> Iterator[str]:
        refs = []
        for corner in element.iterfind("nd"):
            ref, lat, lon = corner.get("ref"), corner.get("lat"), corner.get("lon")
            if lat and lon:
                if (ref, lat, lon) not in self._corners:
                    new = ref or str(_FIRST_NEW_ID + len(self._corners))
                    self._corners[ref, lat, lon] = new
                    yield f"<node id={quoteattr(new)} lat={quoteattr(lat)} lon={quoteattr(lon)}/>\n"
                ref = self._corners[ref, lat, lon]
            refs.append(f"<nd ref={quoteattr(ref or '0')}/>")
        yield f"<way id={quoteattr(number)}>{''.join(refs)}{tags}</way>\n"


def _to_xml(element: ElementTree.Element, *keys: str, body: str = "") -> str:
    given = "".join(f" {k}={quoteattr(element.attrib[k])}" for k in keys if k in element.attrib)
    return f"<{element.tag}{given}>{body}</{element.tag}>\n"

"""Gathers all that a visitor can read on a page in AppTest, and finds the English in it."""

import json
import re

from streamlit.dataframe_util import convert_arrow_bytes_to_pandas_df as frame_of

from semiloc.text.languages import CODES, language_name

FIELDS = ("label", "body", "help", "placeholder", "text", "delta", "delta_description", "alt")
# Markup, what is quoted as code, and web addresses.
NOT_READ = re.compile(
    r"<style>.*?</style>|<[^>]*>|:material/\w+:|:[a-z-]+\[|\]\{[^}]*\}|`[^`]*`|\$\$.*?\$\$|&\w+;"
    r"|https?://\S+",
    re.S,
)
# Units, and names of formats, products and languages, which no language changes.
EVERYWHERE = "kg km MB ha CSV xlsx GeoJSON TOML zip EUR semiloc OpenStreetMap ODbL Ctrl EO"
EVERYWHERE += " " + " ".join(map(language_name, CODES))


def english_in(texts, names=""):
    """Return the texts that hold a word in plain letters which is not among these names."""
    known = set(_words(f"{EVERYWHERE} {names}"))
    plain = (NOT_READ.sub(" ", re.sub(r"[\\\u2060]", "", text)) for text in texts)
    return {text.strip()[:200] for text in plain if set(_words(text)) - known}


def _words(text):
    return (word for word in re.findall(r"[^\W\d_]{2,}", text) if re.search("[a-zA-Z]", word))


def page_texts(app):
    for node in app._tree:
        yield from proto_texts(getattr(node, "proto", None))


def proto_texts(proto):
    """Yield the texts of an element or a block."""
    if proto is None:
        return
    kind = proto.DESCRIPTOR.name
    if kind in READERS:
        yield from READERS[kind](proto)
    if kind in ("Code", "Latex") or getattr(proto, "element_type", 0) == 4:  # a formula
        return
    for field, value in proto.ListFields():
        if field.name in FIELDS and isinstance(value, str):
            yield value
        elif field.name == "options":
            yield from (getattr(option, "content", option) for option in value)
        elif kind in ("Block", "Element") and field.message_type:
            yield from proto_texts(value)


def _table(proto):
    frame = frame_of(proto.arrow_data.data)
    config = json.loads(getattr(proto, "columns", "") or "{}")
    if any(frame.index.names) and not config.get("_index", {}).get("hidden"):
        config[frame.index.name] = config.get("_index", {})
        frame = frame.reset_index()
    for name in getattr(proto, "column_order", None) or frame.columns:
        column = config.get(str(name), {})
        if column.get("hidden"):
            continue
        yield from filter(None, (column.get("label", str(name)), column.get("help")))
        choices = column.get("type_config", {}).get("options") or ()
        labels = {c["value"]: c.get("label", c["value"]) for c in choices if isinstance(c, dict)}
        yield from (labels.get(cell, cell) for cell in frame[name] if isinstance(cell, str))


def _chart(proto):
    sets = [proto.data.data, *(each.data.data for each in proto.datasets)]
    frames = [frame_of(data) for data in sets if data]
    for encoding in _values_of(json.loads(proto.spec), "encoding"):
        for channel, given in encoding.items():
            for each in given if isinstance(given, list) else [given]:
                yield from _channel(channel, each, frames)


def _channel(channel, given, frames):
    field, guide = given.get("field"), given.get("axis", given.get("legend", {}))
    has_guide = channel in ("x", "y", "color") and guide is not None and given.get("scale", 1)
    if (field and "type" in given and has_guide) or channel == "tooltip":
        title = (guide or {}).get("title", given.get("title", field))
        yield from [title] * (isinstance(title, str) and title != "title")
    if has_guide or channel in ("tooltip", "text", "description"):
        cells = (cell for frame in frames if field in frame for cell in frame[field])
        yield from (cell for cell in cells if isinstance(cell, str))


def _in_json(proto):
    content = json.loads(proto.json or "null")
    texts = (text for name in ("tip", "text") for text in _values_of(content, name))
    yield from (text for text in texts if isinstance(text, str) and text != "{tip}")


def _values_of(content, name):
    if isinstance(content, dict):
        yield from [content[name]] if name in content else ()
        content = list(content.values())
    for part in content if isinstance(content, list) else ():
        yield from _values_of(part, name)


READERS = {"Dataframe": _table, "Table": _table, "VegaLiteChart": _chart}
READERS |= {"DeckGlJsonChart": _in_json}

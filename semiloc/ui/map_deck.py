"""A deck that is quick to write: no indentation, and data that was encoded beforehand."""

import json
from dataclasses import dataclass

import pydeck as pdk
from pydeck.bindings.json_tools import default_serialize

_GAP = {"encoded": None}  # no text can pass for it, because JSON escapes the quotes in text


@dataclass(frozen=True)
class RawJson:
    """JSON that goes into a layer's data as it is."""

    json: str


def raw_json(value: object) -> RawJson:
    """For what many reruns send. Also takes a tenth of the memory of Python's lists."""
    pieces = []

    def unusual(item: object) -> object:
        if isinstance(item, RawJson):
            pieces.append(item.json)
            return _GAP
        return default_serialize(item)

    text = json.dumps(value, default=unusual, separators=(",", ":"), check_circular=False)
    first, *rest = text.split(json.dumps(_GAP, separators=(",", ":")))
    return RawJson(
        first + "".join(piece + after for piece, after in zip(pieces, rest, strict=True))
    )


class CompactDeck(pdk.Deck):  # type: ignore[misc]
    def to_json(self) -> str:
        for layer in self.layers:
            _colour_by_row(layer)
        return raw_json(self).json


def _colour_by_row(layer: pdk.Layer) -> None:
    """Streamlit does this on a click. Without a GPU, the new shaders then take seconds."""
    for name in ("get_fill_color", "get_color"):
        if isinstance(colour := getattr(layer, name, None), list):
            setattr(layer, name, f"@@={colour}")

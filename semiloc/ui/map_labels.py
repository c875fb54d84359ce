"""Names as a pydeck layer, in which each appears as the visitor zooms in."""

import math
from collections.abc import Sequence

import pydeck as pdk
from pydeck.types import String

from semiloc.display import palette
from semiloc.display.labels import MOST_LETTERS, Label, free_scales
from semiloc.network.plane import LocalPlane
from semiloc.ui.map_deck import inert

SITE_PIXELS = 12
BOX_PIXELS = 180  # holds the longest line


def label_rows(
    labels: Sequence[Label], plane: LocalPlane, pixels: float
) -> list[dict[str, object]]:
    """deck.gl hides a text whose box, given in metres, is narrower than `BOX_PIXELS`."""
    texts = ["\n".join(map(_cut, label.text.split("\n"))) for label in labels]
    return [
        {
            "p": plane.to_degrees(label.xy).round(6).tolist(),
            "t": inert(text),
            "a": round(math.degrees(label.angle)),
            "w": round(BOX_PIXELS * scale),
            "y": -round(label.lift + pixels * (text.count("\n") + 1) / 2) * bool(label.lift),
        }
        for label, text, scale in zip(labels, texts, free_scales(labels, pixels), strict=True)
        if scale > 0.02
    ]


def label_layer(name: str, rows: object, pixels: float, *, on_dark: bool, **more: str) -> pdk.Layer:
    ink, halo = ("#F2F5F8", "#11171E") if on_dark else (palette.INK, palette.PAPER)
    return pdk.Layer(
        "TextLayer",
        rows,
        id=name,
        get_position="p",
        get_text="t",
        get_angle="a",
        get_pixel_offset="[0, y]",
        get_content_box="[-w / 2, 0, w, -1]",
        content_cutoff_pixels=[BOX_PIXELS, 0],
        get_size=pixels,
        get_color=palette.rgba(ink),
        outline_color=palette.rgba(halo),
        outline_width=6,
        character_set=String("auto"),
        font_family=String("Source Sans, sans-serif"),
        font_weight=600,
        font_settings={"sdf": True, "fontSize": 36, "buffer": 7, "radius": 10, "smoothing": 0.2},
        **more,
    )


def _cut(line: str) -> str:
    return line if len(line) <= MOST_LETTERS else f"{line[: MOST_LETTERS - 1]}…"

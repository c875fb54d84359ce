"""Draws the legend under a map or a chart."""

import html
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

import streamlit as st

from semiloc.text.translation import translate


@dataclass(frozen=True)
class LegendKey:
    """One entry of a legend. `label` is plain text or a message, `colour` a CSS background."""

    label: str
    colour: str
    shape: Literal["square", "dot", "speck", "ring", "diamond", "cross", "line", "ramp"] = "square"


def gradient(colours: Iterable[str]) -> str:
    return f"linear-gradient(90deg, {', '.join(colours)})"


def legend(keys: Iterable[LegendKey]) -> None:
    entries = "".join(
        f'<span><i class="{key.shape}" style="--colour: {key.colour}"></i>'
        f"{html.escape(translate(key.label))}</span>"
        for key in keys
    )
    st.html(f'<div class="legend">{entries}</div>')

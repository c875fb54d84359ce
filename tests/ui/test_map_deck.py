import json

import pydeck as pdk

from semiloc.ui.map.geometry import CompactDeck, raw_json


def test_encoded_parts_go_in_their_places_whatever_the_text_says():
    text = '{"encoded":null}'
    whole = {"a": raw_json([1, text]), "tip": text, "b": [raw_json(None), raw_json({"c": 2})]}
    assert json.loads(raw_json(whole).json) == {"a": [1, text], "tip": text, "b": [None, {"c": 2}]}


def test_a_layers_one_colour_is_given_row_by_row():
    layers = [
        pdk.Layer("PathLayer", [], get_color=[1, 2, 3, 255]),
        pdk.Layer("ScatterplotLayer", [], get_fill_color="c"),
    ]
    path, dots = json.loads(CompactDeck(layers).to_json())["layers"]
    assert (path["getColor"], dots["getFillColor"]) == ("@@=[1, 2, 3, 255]", "@@=c")
    assert "getFillColor" not in path

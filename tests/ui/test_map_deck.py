import json

from semiloc.ui.map_deck import encoded


def test_encoded_parts_go_in_their_places_whatever_the_text_says():
    text = '{"encoded":null}'
    whole = {"a": encoded([1, text]), "tip": text, "b": [encoded(None), encoded({"c": 2})]}
    assert json.loads(encoded(whole).json) == {"a": [1, text], "tip": text, "b": [None, {"c": 2}]}

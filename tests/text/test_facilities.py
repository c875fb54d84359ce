from semiloc.files.study.reader import load_example
from semiloc.text.facilities import describe_mix, size_label
from semiloc.text.type_labels import type_label


def plain(text):
    return text.replace("\xa0", " ")


def test_facilities_go_by_what_they_hold():
    alta, mix = load_example("alta"), {"T3": 2, "T1": 1, "T2": 0}
    assert plain(type_label(alta.arrangements[4])) == (
        "800 L each of glass and plastic, 1,000 L each of paper and organic (T5)"
    )
    assert plain(describe_mix(alta, mix)) == (
        "3 facilities: 2,400 L each of glass, plastic and paper, 4,000 L organic"
    )
    assert plain(size_label(alta, mix)) == "2×4,000 L + 3,200 L"
    assert describe_mix(alta, {}) == size_label(alta, {}) == ""

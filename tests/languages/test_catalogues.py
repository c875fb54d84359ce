"""Each catalogue has every message of the source, no other, and the same placeholders."""

import re
from collections import Counter
from functools import cache
from string import Formatter

import pytest
from babel.messages.catalog import Catalog
from babel.messages.pofile import read_po

from scripts.update_catalogues import source_messages, update
from semiloc.text.languages import CATALOGUES, CODES, Language, forms_of

MARKUP = re.compile(r"\*\*|`[^`]*`|:material/\w+:|:[a-z-]+\[|\]\([^)]*\)|<[^>]+>|\n|%[\d.]*[dg]")
messages = cache(source_messages)


def read(path):
    with path.open("rb") as file:
        return read_po(file, abort_invalid=True)


def faults_of(catalogue, wanted):
    entries = {forms_of(entry.id): entry for entry in catalogue if entry.id}
    faults = [("missing", forms[0]) for forms in wanted if forms not in entries]
    is_zero_singular = Language.of("", catalogue).form_for(0) == 0
    for forms, entry in entries.items():
        # A singular may leave its count out, unless the language uses it for 0 as well.
        allowed = [marks(english) for english in (forms[-1:] if is_zero_singular else forms)]
        texts = forms_of(entry.string)
        if forms not in wanted:
            faults.append(("stale", forms[0]))
        elif entry.fuzzy or not all(texts):
            faults.append(("missing", forms[0]))
        elif marks(texts[-1]) != allowed[-1] or any(marks(t) not in allowed for t in texts):
            faults.append(("differs", forms[0]))
    return faults


def marks(template):
    try:
        fields = {piece[1:] for piece in Formatter().parse(template) if piece[1] is not None}
    except ValueError:
        fields = template
    return fields, Counter(MARKUP.findall(template))


def test_the_six_languages_are_on_offer():
    assert set(CODES) >= {"en", "pt", "es", "fr", "de", "nl"}


@pytest.mark.parametrize("code", CODES[1:])
def test_a_catalogue_is_in_step_with_the_source(code):
    """If this fails, run scripts/update_catalogues.py and translate what it adds."""
    assert faults_of(read(CATALOGUES / f"{code}.po"), messages()) == []


def test_no_text_is_both_a_message_and_a_singular():
    """gettext knows an entry by its first text alone."""
    assert [text for text, n in Counter(forms[0] for forms in messages()).items() if n > 1] == []


@pytest.mark.parametrize(
    ("english", "german", "faults"),
    [
        ("**{n:,}** sites", "**{n:,}** Orte", []),
        ("**{n:,}** sites", "", ["missing"]),
        ("**{n:,}** places", "**{n:,}** Orte", ["missing", "stale"]),
        ("**{n:,}** sites", "**{zahl:,}** Orte", ["differs"]),
        ("**{n:,}** sites", "**{n}** Orte", ["differs"]),
        ("**{n:,}** sites", "**{n:,** Orte", ["differs"]),
        ("**{n:,}** sites", "{n:,} Orte", ["differs"]),
    ],
)
def test_each_kind_of_fault_is_found(english, german, faults):
    catalogue = Catalog("de_DE")
    catalogue.add(english, german)
    assert [kind for kind, _ in faults_of(catalogue, {("**{n:,}** sites",)})] == faults


def test_an_update_keeps_translations_adds_new_messages_and_drops_old_ones(tmp_path):
    catalogue, path = Catalog("pl_PL"), tmp_path / "pl.po"
    sites = ("{count} site", "{count} sites")
    catalogue.add(sites, ("{count} miejsce", "{count} miejsca", "{count} miejsc"))
    catalogue.add("Gone", "Nie ma")
    assert update(path, catalogue, {sites: ["a.py"], ("New",): ["a.py"]}) == 1
    assert [entry.id for entry in read(path)][1:] == [sites, "New"]
    polish = Language.of("pl", read(path))
    assert [polish.template(sites, n)[8:] for n in (1, 2, 5)] == ["miejsce", "miejsca", "miejsc"]
    assert polish.template(("New",)) == "New"

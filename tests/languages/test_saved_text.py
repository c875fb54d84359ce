"""English that semiloc saved in a file is translated, and nothing else is."""

import pytest

from semiloc.core.messages import Joined, Message, plural
from semiloc.files.study.reader import example_names, load_example
from semiloc.text.languages import in_language
from semiloc.text.saved_text import translate_saved
from semiloc.text.translation import translate

HOMES = Message(
    "Homes that have no other site with room within {walk:g} m: {homes} (people: {people:,}). "
    "{reason}",
    walk=262.5,
    homes=[f"St. Mary's to Nowhere {n}" for n in range(1, 1300)],
    people=1234,
    reason=Message(
        "The nearer street has no place for a site. {rule}", rule=Message("It is on a roundabout.")
    ),
)


@pytest.fixture(autouse=True)
def german():
    with in_language("de"):
        yield


@pytest.mark.parametrize(
    "message",
    [
        HOMES,
        Joined(
            [Message("It is on a roundabout."), "My own words.", Message("No home is near it.")]
        ),
        plural("{count:,} candidate site", "{count:,} candidate sites", 1),
        plural("{count:,} candidate site", "{count:,} candidate sites", 1200),
    ],
)
def test_saved_text_reads_as_its_message_would(message):
    assert translate_saved(str(message)) == translate(message) != message


@pytest.mark.parametrize("text", ["Today", "Road to Nowhere", "Surveyed {in} May: 1,200.5 m", ""])
def test_a_users_own_text_stays(text):
    assert translate_saved(text) == text


@pytest.mark.parametrize("name", example_names())
def test_the_examples_notes_are_translated(name):
    study = load_example(name)
    assert [text for text in (study.name, *study.notes) if translate_saved(text) == text] == []

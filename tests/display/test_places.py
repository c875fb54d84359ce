from dataclasses import replace

import pytest
from babel import Locale

from semiloc.core.errors import Fault
from semiloc.core.messages import KeyHint, Message, WalkLimit, sector_ids, site_ids
from semiloc.core.study import Site
from semiloc.display import places
from semiloc.display.places import places_of
from semiloc.files.study.reader import load_example
from semiloc.text import languages
from semiloc.text.languages import in_language
from tests.languages.pseudo import CODE, pseudo_on_offer, widened
from tests.streets import at, crossroads


@pytest.mark.parametrize(
    ("site", "name"),
    [
        ("K3", "Rue Émile, by no. 12"),
        ("K7", "Rue Émile, by no. 120"),
        ("K13", "Rue Émile, by no. 7"),
        ("K4", "Rue Émile, 25 m east of no. 12"),
        ("K10", "Rue Émile, at Hauptstraße"),
        ("K20", "Rue Émile, 300 m east of Hauptstraße"),
        ("H6", "Hauptstraße, by Town Hall"),
    ],
)
def test_a_site_is_named_by_its_place(site, name):
    assert places_of(crossroads()).site(site) == name


def test_a_site_far_from_every_name_is_placed_by_the_nearest_street():
    study = replace(crossroads(), sites=(Site("K1", 1, *at(90, -150)),))
    assert places_of(study).site("K1") == "150 m from Rue Émile"


def test_without_street_names_a_far_site_is_placed_by_the_nearest_address():
    study = replace(crossroads(), sites=(Site("K1", 1, *at(90, -150)),))
    streets = tuple(replace(street, name="") for street in study.streets)
    assert places_of(replace(study, streets=streets)).site("K1") == "155 m south of Rue Émile 12"


def test_names_differ_and_a_new_site_renames_no_other():
    study = crossroads()
    twins = (Site(f"New {n}", 1, *at(90, 0)) for n in range(3))
    before, after = (
        places_of(s).sites for s in (study, replace(study, sites=(*study.sites, *twins)))
    )
    assert len(set(after.values())) == len(after) == len(study.sites) + 3
    assert before.items() <= after.items()


def test_an_id_stays_where_it_is_a_name_or_no_name_is_known():
    study = replace(crossroads(), sites=(Site("Market square", 1, *at(90, 0)),))
    assert places_of(study).site("Market square") == "Market square"
    assert places_of(load_example("alta")).site_title("C04") == "Site C04"


def test_a_message_loses_its_keys_centimetres_and_codes():
    far = Message(
        "Nothing lies near {sectors}. The least longest walk{key} is {walk:.10g} m.",
        sectors=sector_ids(["S1", "S2", "S4", "S5", "S6", "S7"]),
        key=KeyHint("max_walk"),
        walk=WalkLimit(231.07),
    )
    ban = Message("Lift the ban on {sites}.", sites=site_ids(["K3", "X9"]))
    assert far == (
        "Nothing lies near S1, S2, S4, S5, S6, S7. The least longest walk (max_walk) is 231.07 m."
    )
    assert places_of(crossroads()).render(far, Fault(ban)) == (
        "Nothing lies near Rue Émile, by no. 12; Rue Émile, by no. 120 and 4 more. "
        "The least longest walk is 232 m. Lift the ban on Rue Émile, by no. 12; X9."
    )


def test_text_that_only_looks_like_a_site_or_a_walk_stays_as_it_is():
    message = Message("The study has no type {name}.", name="K3 (max_walk) 2.5 m {x}")
    assert places_of(crossroads()).render(message) == message


def test_each_language_has_its_own_words_for_the_same_search_of_the_map(monkeypatch):
    study = crossroads()
    english = places_of(study)
    monkeypatch.delattr(places._Namer, "_describe")
    with pseudo_on_offer(), in_language(CODE):
        other = places_of(study)
    assert other.site("K4") == "Rue Émile, " + widened("25 m east of no. 12")
    assert other.sector("S1") == "Rue Émile, " + widened("by no. 12")
    assert places_of(study).sites == english.sites


def test_addresses_follow_the_language_and_names_that_come_out_alike_are_numbered(monkeypatch):
    catalogue = {
        ("{street} {number}",): ("{number} {street}",),
        ("{metres:,} m south of {place}",): ("près du {place}",),
    }
    french = languages.Language("rough", Locale("fr"), catalogue)
    monkeypatch.setattr(languages, "load_language", lambda code: french)
    sites = Site("K1", 1, *at(90, -150)), Site("K2", 1, *at(90, -170))
    streets = tuple(replace(street, name="") for street in crossroads().streets)
    names = places_of(replace(crossroads(), sites=sites, streets=streets)).sites
    assert names == {"K1": "Près du 12 Rue Émile", "K2": "Près du 12 Rue Émile (2)"}


def test_a_list_of_translated_words_is_not_cut_short_like_one_of_places():
    message = Message("{text}", text=[Message("glass"), Message("paper"), Message("plastic")])
    with pseudo_on_offer(), in_language(CODE):
        assert places_of(crossroads()).render(message) == widened("glass, paper, plastic")

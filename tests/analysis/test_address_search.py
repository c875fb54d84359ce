import pytest

from semiloc.analysis.address_search import nearest_sector, search_places
from tests.streets import crossroads


@pytest.mark.parametrize(
    ("typed", "kind", "label", "sector"),
    [
        ("Rue Émile 12", "address", "Rue Émile 12", "S1"),
        ("12, rue emile", "address", "Rue Émile 12", "S1"),
        ("emile no. 120", "address", "120 Rue Émile", "S2"),
        ("Emille 7", "address", "Rue Émile 7", "S4"),
        ("r. emile 9 B", "address", "Rue Émile 9b", "S4"),
        ("EMILE", "street", "Rue Émile", ""),
        ("hauptstr.", "street", "Hauptstraße", ""),
        ("town hall", "address", "Town Hall", ""),
        ("site k4", "site", "K4", "K4"),
    ],
)
def test_an_address_is_found_as_people_type_it(typed, kind, label, sector):
    found = search_places(crossroads(), typed)
    best = found.matches[0]
    assert (best.kind, best.label, best.id, found.lacks_number) == (kind, label, sector, False)


def test_an_unknown_number_is_never_taken_for_another():
    found = search_places(crossroads(), "Rue Émile 1")
    assert (found.matches[0].kind, found.lacks_number) == ("street", True)


@pytest.mark.parametrize("typed", ["Oxford Street 3", "", "(*", "999", "\\"])
def test_nothing_is_found_for_what_the_study_lacks(typed):
    assert search_places(crossroads(), typed).matches == []


def test_a_building_without_residents_goes_by_the_nearest_homes():
    study = crossroads()
    assert nearest_sector(study, search_places(study, "town hall").matches[0].place) == 3

import pytest

from semiloc.core.errors import InputError
from semiloc.files.findings import AmbiguousInput, Answers
from semiloc.files.study.reader import read_study_files
from tests.files.samples import files_of
from tests.support import lane


def read(file, text, **answers):
    return read_study_files(files_of(lane()) | {file: text.encode()}, {file: Answers(**answers)})


def walk(heading, cell, **answers):
    text = f"sector;site;street_m;{heading}\nA;West;5;{cell}\n"
    return read("distances.csv", text, **answers)[0].distance_table.walk_m.tolist()


def arrangement(headings, cells, **answers):
    return read("arrangements.csv", f"id;{headings}\nT;{cells}\n", **answers)[0].arrangements[0]


@pytest.mark.parametrize(
    ("heading", "cell", "metres"),
    [
        ("walk (km)", "0,07", 70),
        ("Walk [KM]", "0.07", 70),
        ("walk_km", "0.07", 70),
        ("walkKm", "0.07", 70),
        ("Walking distance in kilometres", "0.07", 70),
        ("walk / ft", "100", 30.48),
        ("walk (mi)", "1", 1609.344),
        ("walk (m, uphill counted)", "70", 70),
        ("Walk (2024)", "70", 70),
        ("walk_m", "0.07 km", 70),
        ("walk (km)", "70 m", 70),
        ("distance (km)", "0.07", 70),
    ],
)
def test_lengths_become_metres(heading, cell, metres):
    assert walk(heading, cell) == [metres]


@pytest.mark.parametrize(
    "heading",
    ["walk (min)", "walk_minutes", "walk [s]", "walk (km/h)", "walk (blocks)", "walk (100 m)"],
)
def test_what_is_no_length_is_a_question(heading):
    with pytest.raises(AmbiguousInput) as caught:
        walk(heading, "2")
    assert [(q.topic, heading in q.text) for q in caught.value.questions] == [("unit", True)]
    assert walk(heading, "2", units={"walk_m": "min"}) == [160]


def test_a_column_that_the_user_picked_keeps_its_unit():
    assert walk("Weg_km", "0.07", columns={"walk_m": "Weg_km"}) == [70]
    with pytest.raises(AmbiguousInput, match="“Gehzeit” must be in metres"):
        walk("Gehzeit", "2", columns={"walk_m": "Gehzeit"})
    with pytest.raises(InputError, match="found “2 min”"):
        walk("walk_m", "2 min")


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        *(
            (h, "1.1")
            for h in ("mixed (m3)", "Mixed [m³]", "mixed_m3", "mixed (cubic metres)", "mixed (m^3)")
        ),
        ("mixed (hl)", "11"),
        ("mixed_l", "1100"),
        ("mixed", "1,1 m³"),
    ],
)
def test_volumes_become_litres(heading, cell):
    assert arrangement(f"cost;{heading}", f"5;{cell}").capacity == {"mixed": 1100}


@pytest.mark.parametrize(
    "headings",
    [
        "cost;mixed (kg)",
        "cost;mixed_t",
        "cost;mixed (gal)",
        "cost;mixed (L/week)",
        "cost (USD);mixed",
        "cost ($);mixed",
        "cost (€/year);mixed",
    ],
)
def test_weights_rates_and_other_currencies_are_a_question(headings):
    with pytest.raises(AmbiguousInput, match="its unit does not convert"):
        arrangement(headings, "5;5")


@pytest.mark.parametrize(
    ("heading", "cost"),
    [
        ("cost (k€)", 2450),
        ("Price (1000 EUR)", 2450),
        ("cost_eur", 2.45),
        ("cost (net, per set)", 2.45),
    ],
)
def test_prices(heading, cost):
    assert arrangement(f"{heading};mixed", "2.45;5").cost == cost


def test_people_and_their_waste():
    rows = "\n".join(f"{name};0.04;0.5" for name in "ABC")
    study, notes = read("sectors.csv", f"id;population (thousands);mixed (m3)\n{rows}")
    assert (study.sectors[0].inhabitants, study.sectors[0].waste) == (40, {"mixed": 500})
    assert "sectors.csv: “mixed (m3)” is converted to litres (× 1000)" in notes
    with pytest.raises(AmbiguousInput, match="must be in people"):
        read("sectors.csv", f"id;population (per km²);mixed\n{rows}")


def test_a_second_distance_that_may_be_misspelt_is_asked_for():
    with pytest.raises(AmbiguousInput, match="no column is called walk_m"):
        walk("wlak", "7")
    table = read("distances.csv", "from,to,walk\nA,West,7\n")[0].distance_table
    assert (table.street_m.tolist(), table.walk_m.tolist()) == ([7], [7])


def test_an_unused_column_of_distances_is_named():
    _, notes = read("distances.csv", "from,to,distance,duration\nA,West,7,1\nSource: a router\n")
    assert notes[-1] == "distances.csv: these columns are not used: duration"

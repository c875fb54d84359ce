"""What the rows of registers and of lists of today's containers mean."""

import pytest

from semiloc.analysis.address_search import search_places
from semiloc.files.findings import AmbiguousInput, Answers
from semiloc.files.study.today_sites import with_today
from semiloc.files.study.writer import study_files
from semiloc.files.tables.points import read_points
from semiloc.files.tables.today_list import mapped_today, read_today
from semiloc.osm.importer import import_osm
from semiloc.osm.options import ImportOptions
from tests.osm.maps import at, village


def table(header, *rows):
    """CSV whose rows end with their x on the village's street."""
    lines = (f"{cells},{at(x, 5)[0]},{at(x, 5)[1]}" for cells, x in rows)
    return "\n".join([f"{header},lon,lat", *lines]).encode()


def register(header, *rows, has_total=True, **answers):
    said = {"near": at(0, 0), "answers": Answers(**answers), "has_total": has_total}
    return read_points("r.csv", table(header, *rows), kind="inhabitants", **said)


@pytest.fixture(scope="module")
def town():
    return import_osm(village(200).upload())


def litres_today(study, content=None, **answers):
    said = Answers(**answers)
    listed = read_today("t.csv", content, answers=said) if content else mapped_today(study)
    placed = with_today(study, listed, said)
    catalogue = {item.id: item.capacity for item in placed.arrangements}
    return [
        {k: v for k in study.waste_rates if (v := sum(n * catalogue[a][k] for a, n in mix.items()))}
        for mix in placed.today.values()
    ]


@pytest.mark.parametrize(
    ("header", "cells", "address"),
    [
        ("straatnaam,huisnummer,huisletter,woonplaats", "Dijk,3,b,Oss", ("Dijk 3b", "", "Oss")),
        ("Straße,Hausnr.,PLZ", "Am Tor,12,01067", ("Am Tor 12", "01067", "")),
        ("numero,rep,nom_voie", "4,bis,Rue Haute", ("Rue Haute 4 bis", "", "")),
        ("address", '"Dijk 3, 1749 EC Oss"', ("Dijk 3", "1749 EC", "Oss")),
        (
            "address",
            '"Flat 2, 5 Elm Road, Leeds, LS1 2AB"',
            ("Flat 2, 5 Elm Road", "LS1 2AB", "Leeds"),
        ),
        ("morada", '"Rua Nova, 1234"', ("Rua Nova, 1234", "", "")),
        ("street,number", "Dijk,3.0", ("Dijk 3", "", "")),
        ("nr", "7", ("", "", "")),
    ],
)
def test_an_address_is_put_together_from_its_columns(header, cells, address):
    assert register(header, (cells, 10)).points[0].address == address


def test_the_study_holds_no_other_column_of_a_register():
    content = table("owner,address", ("Secret One,Dijk 1", 10), ("Secret Two,Dijk 3", 30))
    listed = read_points(
        "r.csv", content + b"\nSecret Three,Dijk 5,,", kind="inhabitants", has_total=True
    )
    study = import_osm(village(60).upload(), ImportOptions(inhabitants=5), residents=listed)
    saved = b"".join(study_files(study).values())
    assert b"Dijk 3" in saved
    assert b"lack of a position: row 4" in saved
    assert b"Secret" not in saved


def test_every_dwelling_keeps_its_door_even_if_its_share_is_nobody():
    listed = register("address", *((f"Dijk {x}", x) for x in range(10, 200, 20)))
    study = import_osm(village(200).upload(), ImportOptions(inhabitants=3), residents=listed)
    assert (len(study.doors), sum(door.inhabitants for door in study.doors)) == (10, 3)


def test_a_column_that_may_hold_head_counts_is_named_or_offered():
    rows = ("Dijk,1,4", 10), ("Dijk,3,2", 30)
    assert "if one of EW holds them" in register("street,house no,EW", *rows).notes[0]
    with pytest.raises(AmbiguousInput) as error:
        register("street,house no,EW", *rows, has_total=False)
    assert list(error.value.questions[0].choices) == ["EW", "dwellings"]


def test_dwellings_uses_and_statuses_decide_what_counts():
    rows = [("6,woonfunctie,in gebruik", 10), ("1,winkelfunctie,in gebruik", 30)]
    listed = register("woningen,gebruiksdoel,status", *rows, ("2,woonfunctie,ingetrokken", 50))
    assert [point.inhabitants for point in listed.points] == [6]
    assert listed.are_dwellings


@pytest.mark.parametrize(
    ("header", "rows", "total"),
    [
        ("Stichtag,inhabitants", [("31.12.2023,5", 10), ("01.06.2024,3", 10)], 3),
        ("x1,inhabitants", [("2021,5", 10), ("2022,3", 10), ("2021,1", 30), ("2022,1", 30)], 4),
        ("year,inhabitants", [("2020,5", 10), ("2024,3", 10), ("2021,1", 30), ("2019,1", 50)], 5),
        ("address,year,inhabitants", [("Dijk 1,2023,5", 10), ("DIJK 1,2024,3", 11)], 3),
        ("built,inhabitants", [("1950,5", 10), ("1980,3", 30)], 8),
        ("sex,inhabitants", [("Total,5", 10), ("F,3", 10), ("M,2", 10)], 5),
        ("sex,inhabitants", [("F,3", 10), ("M,2", 10)], 5),
    ],
)
def test_people_are_counted_once(header, rows, total):
    assert sum(point.inhabitants for point in register(header, *rows).points) == total


@pytest.mark.parametrize(
    ("header", "stands", "gone"),
    [
        ("Zustand", "in Betrieb", "außer Betrieb"),
        ("active", "TRUE", "FALSE"),
        ("remark", "", "removed"),
        ("etat", "en service", "supprimé"),
    ],
)
def test_a_known_status_is_heeded(header, stands, gone):
    listed = read_today("t.csv", table(f"id,{header}", (f"A,{stands}", 10), (f"B,{gone}", 90)))
    assert [row.name for row in listed.rows] == ["A"]


@pytest.mark.parametrize(
    ("header", "cells", "text"),
    [("status", ("existing", "new"), "new"), ("end date", ("", "2021-03-01"), "end date")],
)
def test_an_unclear_status_is_asked_once(header, cells, text):
    content = table(f"id,{header}", *((f"{n},{cells[n > 0]}", 50 * n) for n in range(3)))
    with pytest.raises(AmbiguousInput) as error:
        read_today("t.csv", content)
    assert [(q.topic, q.column) for q in error.value.questions] == [("rows", text)]
    assert len(read_today("t.csv", content, answers=Answers(rows={text: "skip"})).rows) == 1


@pytest.mark.parametrize(
    ("header", "rows", "held"),
    [
        ("Fraktion,Volumen (m³)", ["Weißglas,1.5", "Grünglas,1.5"], {"glass": 3000}),
        ("fractie,inhoud,aantal", ["Papier,5,2", "GFT,3,1"], {"paper": 10_000, "organic": 3000}),
        ("sort", ["glass", "paper"], {"glass": 800, "paper": 800}),
        ("type", ["Glas", "PMD"], {"glass": 800, "plastic": 800}),
        ("stream,type", ["glass,T11"], {"glass": 3000}),
        ("stream,litres", ["glass/paper,1000"], {"glass": 500, "paper": 500}),
    ],
)
def test_streams_and_volumes_say_what_stands_there(town, header, rows, held):
    content = table(header, *((cells, 50 + 6 * n) for n, cells in enumerate(rows)))
    assert litres_today(town, content) == [held]


@pytest.mark.parametrize(
    ("header", "cells", "key"), [("stream,volume", "Rest,5000", "Rest"), ("volume", "5000", "none")]
)
def test_an_unknown_stream_is_asked(town, header, cells, key):
    content = table(header, (cells, 50))
    with pytest.raises(AmbiguousInput) as error:
        litres_today(town, content)
    assert [(q.topic, q.column) for q in error.value.questions] == [("stream", key)]
    assert litres_today(town, content, streams={key: "organic"}) == [{"organic": 5000}]


def test_a_mapped_container_takes_only_what_the_map_says():
    town = village(200)
    town.node(20, -4, amenity="recycling", recycling__glass_bottles="yes", recycling__shoes="yes")
    town.node(24, -4, amenity="recycling", recycling__cardboard="yes")
    town.node(120, -5, amenity="recycling")
    one, other = sorted(litres_today(import_osm(town.upload())), key=len)
    assert (one, len(other)) == ({"glass": 800, "paper": 800}, 4)


def test_a_flats_number_is_not_taken_for_the_houses():
    listed = register("address", ("Dijk 12-2", 10), ("Dijk 137 ap4", 30), ("Dijk 1;3;5", 50))
    study = import_osm(village(60).upload(), ImportOptions(inhabitants=9), residents=listed)
    assert [search_places(study, f"Dijk {n}").lacks_number for n in (2, 4)] == [True, True]
    for typed, label in [
        ("Dijk 12-2", "Dijk 12-2"),
        ("Dijk 12", "Dijk 12-2"),
        ("Dijk 3", "Dijk 1;3;5"),
    ]:
        assert search_places(study, typed).matches[0].label == label

"""What holds for every paper of a set."""

import io
import re
from dataclasses import replace

import numpy as np
import openpyxl
import pytest
import shapely
from pyogrio.raw import read

from semiloc.core.errors import InputError
from semiloc.core.study import Sector, Site
from semiloc.network.routes import route
from semiloc.report import publishing
from semiloc.report.maps import route_metres
from semiloc.report.publishing import is_paper_file, paper_files, what_is_missing
from semiloc.report.settings import PaperSettings
from semiloc.report.town_shapes import shapes_of
from semiloc.text.addresses import split_address
from tests.osm.maps import at
from tests.report.papers import SETTINGS, Page, dorp, page_data, pages, papers_for, rows
from tests.support import lane

MARKED = '=1+1 </script><b title="x">R&D</b>{{7*7}}'


def layer(content):
    about, _, points, columns = read(io.BytesIO(content))
    table = [dict(zip(about["fields"], row, strict=True)) for row in zip(*columns, strict=True)]
    return about["crs"], shapely.get_coordinates(shapely.from_wkb(points)).tolist(), table


def text_of(name, content):
    if name.endswith(".html"):
        return Page(content).text
    if name.endswith(".xlsx"):
        return str([list(sheet.values) for sheet in openpyxl.load_workbook(io.BytesIO(content))])
    return str(layer(content))


@pytest.fixture(scope="module")
def files():
    study = replace(dorp(), synthetic=True)
    first = papers_for("A1", "C1", study=study)
    return paper_files(papers_for("A2", "C1", study=study, drafts=first.history))


def test_every_paper_names_its_draft_and_its_sources_and_carries_the_warnings(files):
    assert len(files) == 12 and all(map(is_paper_file, files))
    texts = [text_of(name, each) for name, each in files.items() if name != "drafts.json"]
    for name in ("site-sheets.html", "posters.html", "letters.html", "new-letters.html"):
        texts += pages(files[name])
    for text in texts:
        for expected in ("Draft 2 of 1 March 2027", "OpenStreetMap", "Synthetic", "assumed prices"):
            assert expected in text


def test_real_data_and_own_prices_are_not_marked():
    files = paper_files(papers_for("A1", "C1", study=replace(dorp(), origins={"people": "own"})))
    for name in (name for name in files if name.endswith(".html")):
        assert not re.search("Synthetic|assumed prices", Page(files[name]).text)


def test_no_paper_fetches_anything_and_only_the_residents_page_has_a_script(files):
    for name in (name for name in files if name.endswith(".html")):
        page = Page(files[name])
        assert not {"img", "iframe", "object"} & set(page.tags)
        assert ("script" in page.tags) == (name == "index.html")
        links = [value for key, value in page.attributes if key in ("href", "src")]
        assert all(link.startswith(("#", "data:", "https://example.org/bins/#")) for link in links)
        assert not re.search(rb"url\(|@import", files[name])


def test_markup_and_formulas_stay_text_everywhere():
    study = dorp()
    study = replace(
        study,
        name=MARKED,
        currency=MARKED,
        credit=MARKED,
        notes=(MARKED,),
        waste_rates={MARKED: 1},
        sites=(*study.sites[:-1], replace(study.sites[-1], id=MARKED)),
        streets=tuple(replace(street, name=MARKED) for street in study.streets),
        arrangements=(replace(study.arrangements[0], id=MARKED, capacity={MARKED: 1000}),),
        doors=tuple(
            replace(d, address=f"{MARKED} {n}", town=MARKED) for n, d in enumerate(study.doors)
        ),
    )
    words = dict.fromkeys(("title", "sender", "paragraphs", "message"), MARKED)
    settings = replace(SETTINGS, **words, reasons={"moved A1 A2": f"Why: {MARKED}"})
    drafts = papers_for("A1", MARKED, study=study).history
    files = paper_files(papers_for("A2", MARKED, study=study, settings=settings, drafts=drafts))
    for name, content in files.items():
        if name.endswith(".html"):
            page = Page(content)
            assert MARKED in page.text and "b" not in page.tags, name
            assert page.tags.count("script") == 2 * (name == "index.html")
        elif name.endswith(".xlsx"):
            book = openpyxl.load_workbook(io.BytesIO(content))
            cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
            assert any(cell.value == MARKED for cell in cells)
            assert all(cell.data_type != "f" for cell in cells)
    for name in ("changes.html", "site-sheets.html"):
        assert f"Why: {MARKED}" in Page(files[name]).text
    assert page_data(files["index.html"])["sites"][0]["code"] == MARKED
    assert layer(files["contractor.gpkg"])[2][0]["code"] == MARKED


def test_the_residents_page_is_the_same_however_many_live_in_each_house():
    study = dorp()
    sectors = tuple(replace(s, inhabitants=n + 1) for n, s in enumerate(study.sectors))
    other = replace(study, sectors=sectors, notes=("Kerkstraße 1 has 99 people.",))
    one, two = (paper_files(papers_for("A1", "C1", study=each)) for each in (study, other))
    assert one["report.html"] != two["report.html"]
    for name in ("index.html", "letters.html", "drafts.json"):
        assert one[name] == two[name]


def test_a_letter_and_a_poster_link_to_their_address_and_site(files):
    letters = re.findall(r"<section.*?</section>", files["letters.html"].decode(), re.S)
    link = "https://example.org/bins/#address=Kerkstra%C3%9Fe%202%2C%201234%20AB%20Dorp"
    assert len(letters) == 25 and f'href="{link}"' in letters[1] and 'class="qr"' in letters[1]
    assert rows(files["letters.xlsx"], "Letters")[1]["link"] == link
    assert re.findall(rb'#site=(\w+)"', files["posters.html"]) == [b"A1", b"C1"]


def test_many_letters_come_in_several_files(monkeypatch):
    monkeypatch.setattr(publishing, "LETTERS_PER_FILE", 10)
    files = paper_files(papers_for("A1", "C1"))
    assert [len(pages(files[f"letters-{n}.html"])) for n in (1, 2, 3)] == [10, 10, 5]


def test_the_contractor_is_told_what_to_keep_add_and_remove():
    study = replace(dorp(), today={"A1": {"bin": 1}, "B1": {"bin": 2}})
    study = replace(study, scenario=study.scenario.updated({"reuse_today": True}))
    files = paper_files(papers_for("A1", "C1", study=study))
    crs, points, table = layer(files["contractor.gpkg"])
    expected = [("A1", "keep", 1, 0, 0), ("C1", "add", 0, 1, 0), ("B1", "remove", 0, 0, 2)]
    for found in (table, rows(files["contractor.xlsx"], "Sites")):
        keys = ("code", "action", "keep", "add", "remove")
        assert [tuple(row[key] for key in keys) for row in found] == expected
    assert (crs, points[2]) == ("EPSG:4326", list(at(250, 4)))
    total = rows(files["contractor.xlsx"], "Bill")[-1]
    assert (total["once"], total["yearly"]) == (1000, 100)


def test_a_route_on_a_paper_is_the_explorers():
    papers, study = papers_for("A1", "C1"), dorp()
    for trip, door in zip(papers.trips, study.doors, strict=True):
        site = papers.entries[trip.site].position
        line = route(study, study.scenario, trip.home.sector, site, door).there
        lines = shapes_of(study).plane.to_metres(np.array(line)), route_metres(papers, trip)
        assert shapely.hausdorff_distance(*map(shapely.LineString, lines)) < 0.01
        assert shapely.LineString(lines[1]).length == pytest.approx(trip.walk_m, abs=1)


def test_the_doors_of_one_house_share_a_letter_and_a_bare_street_gets_none():
    study = dorp()
    names = {"Kerkstraße 2": "Kerkstraße 1", "Kerkstraße 25": "Kerkstraße 1"}
    names |= {"Kerkstraße 9": "Kerkstrasse"}
    doors = tuple(replace(d, address=names.get(d.address, d.address)) for d in study.doors)
    papers = papers_for("A1", "C1", study=replace(study, doors=doors))
    assert [a.key for a in papers.addresses[:2]] == [
        "Kerkstraße 1, 1234 AB Dorp",
        "Kerkstraße 1, 1234 AB Dorp (2)",
    ]
    letters = pages(paper_files(papers)["letters.html"])
    assert len(letters) == 23
    assert sum("From another door of this address" in letter for letter in letters) == 1
    assert what_is_missing(papers) == [
        "1 home has no postal address in the study, and gets no letter."
    ]


@pytest.mark.parametrize(
    ("study", "lacks"),
    [
        (lane(), set()),
        (replace(lane(), sites=(Site("West", 1), Site("East", 1))), {"contractor.gpkg"}),
        (replace(lane(), sectors=tuple(Sector(name, 0, 0, 0) for name in "ABC")), set()),
    ],
    ids=["no addresses", "no coordinates", "nobody"],
)
def test_a_bare_study_gets_what_makes_sense_and_is_told_why(study, lacks):
    study = replace(study, arrangements=study.arrangements[::-1])
    papers = papers_for("East", study=study, settings=PaperSettings())
    files, missing = paper_files(papers), " ".join(what_is_missing(papers))
    usual = {"report.html", "site-sheets.html", "index.html", "posters.html", "drafts.json"}
    assert set(files) == usual | {"contractor.xlsx", "contractor.gpkg"} - lacks
    assert "no letters, because the study has no postal addresses" in missing
    assert "no QR codes" in missing and ("no coordinates" in missing) == bool(lacks)
    for name in usual - {"drafts.json"}:
        page = Page(files[name])
        assert not re.search(r"\b(nan|inf|None(?! were))\b", page.text), name
        assert not re.search(r"\b(nan|inf)\b", str(page.attributes)), name


@pytest.mark.parametrize(
    ("line", "parts"),
    [
        ("Dorpsstraat 137 ap6", ("Dorpsstraat", "137 ap6")),
        ("Tuinstraat 15p 3", ("Tuinstraat", "15p 3")),
        ("Plein 1945 12b", ("Plein 1945", "12b")),
        ("Ringstraße 5-7", ("Ringstraße", "5-7")),
        ("12 bis, Rue Émile", ("Rue Émile", "12 bis")),
        ("Town Hall", ("Town Hall", "")),
    ],
)
def test_an_address_splits_into_street_and_number(line, parts):
    assert split_address(line) == parts


@pytest.mark.parametrize(
    "typed", ["javascript:alert(1)", "ftp://example.org", "our website", "a@example.org", "http://"]
)
def test_what_is_no_web_address_is_refused(typed):
    with pytest.raises(InputError, match="is not a web address"):
        PaperSettings(web_address=typed)

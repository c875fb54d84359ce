"""The papers in the pseudo-language, and what must be the same in every language."""

import io
import re
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import openpyxl
import pytest

from semiloc.cli.commands import main
from semiloc.core.study import Site
from semiloc.core.waste import USUAL_WASTE
from semiloc.files.tables.points import read_points
from semiloc.model.front import Front
from semiloc.model.plan import PlanRecord
from semiloc.model.problem import build_problem
from semiloc.osm.importer import import_osm
from semiloc.osm.options import ImportOptions
from semiloc.report import documents
from semiloc.report.listings import homes_xlsx
from semiloc.report.paper_set import PaperSet
from semiloc.report.publishing import paper_files
from semiloc.text.languages import in_language
from semiloc.work.state import Notebook, Work
from semiloc.work.workshop_file import read_workshop, workshop_zip
from tests.analysis.lane_plans import east_only, two_small
from tests.languages.page_text import english_in
from tests.languages.pseudo import CODE, pseudo_language, pseudo_on_offer, widened
from tests.osm.maps import Map, geotiff
from tests.report.papers import SETTINGS, Page, dorp, dorp_map, page_data, papers_for, rows
from tests.support import lane
from tests.ui.app_driver import open_app, words
from tests.ui.workshop.room import control, enter, visit

# The studies' own names and files, the web address, and two words of the German locale.
NAMES = "Dorp Kerkstraße AB bin Lane West East small large mixed example org bins März und"
NAMES += " heights.tif"
READ_ATTRIBUTES = ("title", "alt", "aria-label", "placeholder")
ADOPTED = replace(SETTINGS, is_adopted=True)


@pytest.fixture(autouse=True)
def on_offer(monkeypatch):
    for module in ("report.settings", "cli.publish", "ui.workshop.share"):
        monkeypatch.setattr(f"semiloc.{module}.CODES", ("en", CODE))
    with pseudo_on_offer():
        yield


def translated(papers):
    return replace(papers, default_language=CODE)


def with_rules(study, **rules):
    return replace(study, scenario=study.scenario.updated(rules))


def names_in(papers):
    catalogue = (item.id for item in papers.study.arrangements)
    return " ".join([NAMES, *catalogue, *(draft.reference for draft in papers.history)])


def texts_of(html):
    page = Page(html)
    yield from re.split(r"(?<=\.) ", page.text)
    yield from (value for name, value in page.attributes if name in READ_ATTRIBUTES)
    yield from re.findall(r'content: "(.*?)"', html.decode())
    if "script" in page.tags:
        data = page_data(html)
        yield from (re.sub(r"\{\w+\}", "", text) for text in data["words"].values())
        yield from (site[key] for site in data["sites"] for key in ("place", "waste"))
        yield from (entry.get("name", entry["key"]) for entry in data["entries"])


def cells_of(workbook):
    for sheet in openpyxl.load_workbook(io.BytesIO(workbook)):
        header, *others = sheet.values
        for row in others:
            for key, cell in zip(header, row, strict=False):
                if isinstance(cell, str) and key not in ("action", "type", "link"):
                    yield cell


def second_draft():
    study = replace(dorp(), today={"A1": {"bin": 1}, "B1": {"bin": 2}}, waste_rates={"glass": 1})
    study = with_rules(study, reuse_today=True, years=10, usual_site_cost=250, open=["A2"])
    drafts = papers_for("A1", "B1", study=study).history
    return papers_for("A2", "C1", study=study, settings=ADOPTED, drafts=drafts, is_own=True)


def exceptions():
    sectors = tuple(replace(sector, exception_walk=300) for sector in dorp().sectors)
    doors = (replace(dorp().doors[0], address=""), *dorp().doors[1:])
    study = replace(dorp(), sectors=sectors, doors=doors, synthetic=True)
    rules = {"max_walk": 190, "target_walk": 170, "target_share": 99, "step_free": True}
    study = with_rules(study, **rules, goal="target", closed=["B2"], max_sites=3, streams=["glass"])
    return papers_for("A1", "C1", study=study, link="https://example.org/")


def kerbs():
    options = ImportOptions(name="Dorp", site_source="kerbs", max_walk=600, clearance_m=2)
    study = import_osm(dorp_map().upload(), options, heights=[geotiff(lambda x, y: 0 * x, 20)])
    return papers_for("K05", study=study)


def nameless_footway():
    town = Map()
    town.street((0, 0), (100, 0))
    town.street((100, 0), (600, 0), highway="footway")
    town.house(50, 12)
    town.house(580, 12)
    study = import_osm(town.upload(), ImportOptions(name="Dorp", site_source="kerbs"))
    return papers_for("K01", "F01", study=study)


def no_map():
    study = replace(lane(goal="walk"), sites=(Site("West", 1), Site("East", 1)))
    study = replace(study, arrangements=study.arrangements[::-1])
    return papers_for("East", study=study, drafts=papers_for("West", study=study).history)


def on_a_front(chosen, status):
    prices = {"costs": {"small": 99.5}, "yearly_costs": {"large": 6}, "site_costs": {"East": 5}}
    curves = {"nuisance": "all", "attraction": [[0, 0], [200, 10]]} if chosen else {}
    study = lane(target_share=90, waste_scale=0.5, **prices, **curves)
    problem = build_problem(study, today={"West": {"small": 1}})
    plans = [replace(make(problem), proven=status == "proven") for make in (east_only, two_small)]
    return PaperSet(study, problem, Front(tuple(plans), status, gap=1.5), plans[chosen], SETTINGS)


CASES = [second_draft, exceptions, kerbs, nameless_footway, no_map]
CASES += [lambda: on_a_front(0, "proven"), lambda: on_a_front(1, "partial")]


@pytest.mark.parametrize("make", CASES)
def test_no_paper_holds_english(make):
    papers = translated(make())
    texts = []
    for name, content in paper_files(papers).items():
        if name.endswith(".html"):
            assert b'<html lang="de-DE">' in content
            texts += texts_of(content)
        elif name.endswith(".xlsx"):
            texts += cells_of(content)
    assert english_in(texts, names_in(papers)) == set()


def test_numbers_money_dates_and_waste_follow_the_language():
    glass = {"glass": USUAL_WASTE["glass"]}
    study = replace(dorp(), waste_figures=glass, waste_rates={"glass": glass["glass"].litres})
    files = paper_files(translated(papers_for("A1", "B1", "C1", study=study)))
    report = Page(files["report.html"]).text
    for expected in ("3.000 €", "1. März 2027", f"{widened('glass')} 3,196", "100 %"):
        assert expected in report
    assert page_data(files["index.html"])["thousands"] == "."
    assert re.search(r"\d\.\d{6}, -?\d+\.\d{6}", Page(files["site-sheets.html"]).text)


def test_the_papers_keep_their_language_whoever_asks():
    english, other = second_draft(), translated(second_draft())
    with in_language(CODE):
        asked_by_visitor = english.title, english.entries["A2"].place, paper_files(english)
    with ThreadPoolExecutor() as pool:
        assert pool.submit(documents.council_paper, other).result() == documents.council_paper(
            other
        )
    title, place, files = asked_by_visitor
    assert (title, place) == ("Waste containers: Dorp", second_draft().entries["A2"].place)
    for name, content in paper_files(second_draft()).items():
        assert not name.endswith(".html") or files[name] == content


def test_drafts_and_links_are_the_same_in_every_language():
    english, other = (paper_files(each) for each in (second_draft(), translated(second_draft())))
    assert (list(english), english["drafts.json"]) == (list(other), other["drafts.json"])
    read = ("address", "place", "fallback_place", "waste", "holds", "side", "nearest_address")
    read += ("draft", "notice", "credit")
    sheets = [("contractor.xlsx", sheet) for sheet in ("Sites", "Items", "Bill")]
    for name, sheet in [*sheets, ("letters.xlsx", "Letters")]:
        for one, two in zip(rows(english[name], sheet), rows(other[name], sheet), strict=True):
            assert list(one) == list(two)
            assert all(one[key] == two[key] for key in one if key not in read)


def test_a_draft_in_another_language_shows_no_change():
    again = papers_for("A1", "C1", drafts=translated(papers_for("A1", "C1")).history)
    assert (again.draft.number, again.changes) == (1, None)


@pytest.mark.parametrize(("litres", "before"), [(1000, widened("1.000 L")), (1200, "1 × bin")])
def test_the_record_rewords_an_earlier_site_that_the_study_has_lost(litres, before):
    bigger = replace(dorp().arrangements[0], id="bins", capacity={"glass": 2000})
    changed = replace(dorp().arrangements[0], capacity={"glass": litres})
    study = replace(dorp(), sites=dorp().sites[1:], arrangements=(bigger, changed))
    papers = papers_for("A2", "C1", study=study, drafts=papers_for("A1", "C1").history)
    record = Page(documents.record_of_changes(translated(papers))).text
    assert f"“Kerkstraße, {widened('by no.')} 3”" in record and before in record
    assert english_in([record], names_in(papers)) == set()


def test_an_address_is_shown_in_the_languages_order_and_linked_in_the_towns(monkeypatch):
    translations = pseudo_language().translations
    monkeypatch.setitem(translations, ("{street} {number}",), ("{number} {street}",))
    files = paper_files(translated(papers_for("A1", "C1")))
    entry, row = (
        page_data(files["index.html"])["entries"][1],
        rows(files["letters.xlsx"], "Letters")[1],
    )
    assert entry["key"] == "Kerkstraße 2, 1234 AB Dorp"
    assert (entry["name"], row["address"]) == ("2 Kerkstraße, 1234 AB Dorp", "2 Kerkstraße")
    assert row["link"] == SETTINGS.link_to("address", entry["key"])
    for name in ("letters.html", "report.html", "site-sheets.html", "index.html"):
        text = Page(files[name]).text
        assert re.search(r"\d Kerkstraße", text) and not re.search(r"Kerkstraße \d+,", text)


def test_a_translation_cannot_break_out_of_the_page_or_the_style_sheet(monkeypatch):
    stamp = ("Draft {number} of {day} (plan {reference})",)
    monkeypatch.setitem(pseudo_language().translations, stamp, ('L\'essai "</style><b>"',))
    html = documents.council_paper(translated(papers_for("A1", "C1")))
    assert "b" not in Page(html).tags and 'L\'essai "</style><b>"' in Page(html).text
    assert r"""content: "L'essai \22 \3c /style>""" in html


def test_the_files_import_the_same_from_every_language():
    def imported(language):
        papers = replace(second_draft(), default_language=language)
        files, parts = paper_files(papers), (papers.study, papers.problem, papers.plan)
        with in_language(language):
            files["homes.xlsx"] = homes_xlsx(*parts)
        kinds = {
            "contractor.xlsx": "sites",
            "contractor.gpkg": "sites",
            "homes.xlsx": "inhabitants",
        }
        return [read_points(name, files[name], kind=kind).points for name, kind in kinds.items()]

    assert imported("en") == imported(CODE)


@pytest.mark.parametrize(
    ("saved", "flags", "tag"),
    [
        ("", [], "en-GB"),
        ("", ["--language", CODE], "de-DE"),
        (CODE, [], "de-DE"),
        (CODE, ["--language", "en"], "en-GB"),
        ("tlh", [], "en-GB"),
    ],
)
def test_the_command_takes_its_flag_or_the_workshops_choice(tmp_path, capsys, saved, flags, tag):
    notes = Notebook(papers=replace(SETTINGS, language=saved))
    work = replace(Work.on(dorp()), plan=PlanRecord.of(papers_for("A1", "C1").plan), notebook=notes)
    (file := tmp_path / "workshop.zip").write_bytes(workshop_zip(work))
    assert main(["publish", str(file), "--out", str(tmp_path / "out"), *flags]) == 0
    assert f'<html lang="{tag}">' in (tmp_path / "out/report.html").read_text("utf-8")
    said = capsys.readouterr().err
    assert "Draft 1 of 1 March 2027" in said and "Cost: €2,000." in said
    assert ("has no language tlh" in said) == (saved == "tlh")


def test_the_command_refuses_an_unknown_language(tmp_path, capsys):
    with pytest.raises(SystemExit):
        main(["publish", "alta", "--out", str(tmp_path), "--language", "tlh"])
    assert "--language: invalid choice: 'tlh'" in capsys.readouterr().err


def test_the_preview_follows_the_page_until_a_language_is_chosen():
    def preview():
        return app.get("iframe")[0].proto.srcdoc

    app = open_app(dorp(), "share", language=CODE)
    assert widened("What is proposed") in preview()
    enter(app, "paper_language", "en")
    assert "What is proposed" in preview() and widened("One zip for the council") in words(app)
    saved = read_workshop({"w.zip": workshop_zip(visit(app).work)}).work.notebook.papers
    assert saved.language == "en"
    visit(app).notebook.papers = replace(saved, language="tlh")
    assert control(app.run(), "paper_language").value == ""
    assert widened("What is proposed") in preview()

"""Codes from draft to draft, and the record of changes."""

import json
from dataclasses import replace

import pytest

from semiloc.core.errors import InputError
from semiloc.core.study import Site
from semiloc.files.formats.archives import pack
from semiloc.model.plan import PlanRecord
from semiloc.report.changes import agreed_sites
from semiloc.report.drafts import write_drafts
from semiloc.report.listings import homes_xlsx
from semiloc.report.publishing import paper_files
from semiloc.work.chunks import pack_work, unpack_work
from semiloc.work.draft import Draft
from semiloc.work.earlier_drafts import read_earlier_drafts, with_earlier, with_reasons
from semiloc.work.state import Notebook, Work
from semiloc.work.visit import Visit
from semiloc.work.workshop_file import read_workshop, workshop_zip
from tests.report.papers import SETTINGS, Page, dorp, pages, papers_for, rows
from tests.support import ROOT, lane

SAVED = ROOT / "tests" / "files" / "format_1"


def after(*plans, **more):
    """Return the papers of the last plan, after those of the others were handed out."""
    drafts = ()
    for sites in plans[:-1]:
        drafts = papers_for(*sites.split(), drafts=drafts).history
    return papers_for(*plans[-1].split(), drafts=drafts, **more)


def told(papers):
    return [(change.kind, change.site.code) for change in papers.changes.sites]


def renamed(study, names):
    sites = tuple(replace(site, id=names.get(site.id, site.id)) for site in study.sites)
    return replace(study, sites=sites)


def test_the_same_plan_stays_the_same_draft():
    again = after("A1 C1", "A1 C1")
    assert (again.draft.number, again.changes, len(again.history)) == (1, None, 1)
    assert after("A1 C1", "A2 C1", "A2 C1").changes.earlier.number == 1
    assert after("A1 C1", "A2 C1", "A1 C1").draft.number == 3


def test_a_move_keeps_its_code_and_only_its_addresses_get_a_new_letter():
    papers = with_reasons(after("A1 B1 C1", "A1 B2 C1"), [("B1", "A water main lies there.")])
    assert (papers.codes, told(papers)) == ({"A1": "A1", "B2": "B1", "C1": "C1"}, [("moved", "B1")])
    files = paper_files(papers)
    record = Page(files["changes.html"]).text
    assert "It moves 30 m, from “Kerkstraße, by no. 13” to “Kerkstraße, by no. 14”." in record
    assert "A water main lies there." in record
    before, now = ({a.line: a.trip.site for a in p.addresses} for p in (after("A1 B1 C1"), papers))
    changed = [line for line in now if now[line] != before[line]]
    assert 5 < len(changed) < 15
    assert [row["address"] for row in rows(files["new-letters.xlsx"], "Letters")] == changed
    letters = pages(files["new-letters.html"])
    assert len(letters) == len(changed)
    assert all("has changed since draft 1 of 1 March 2027" in letter for letter in letters)
    assert sum("has changed" in letter for letter in pages(files["letters.html"])) == len(changed)
    listed = rows(homes_xlsx(dorp(), papers.problem, papers.plan, papers.codes), "Sites")
    assert [row["Code in the papers"] for row in listed] == ["A1", "B1", "C1"]
    assert "The best other spot is B1 (2)" in pages(files["site-sheets.html"])[1]


def test_additions_and_removals_are_priced():
    added, removed = after("A1 C1", "A1 B1 C1"), after("A1 B1 C1", "A1 C1")
    assert (told(added), told(removed)) == ([("added", "B1")], [("removed", "B1")])
    record = Page(paper_files(added)["changes.html"]).text
    assert "Cost once €2,000 €3,000 +€1,000 Cost per year €100 €150 +€50" in record
    assert "€3,000 €2,000 −€1,000" in Page(paper_files(removed)["changes.html"]).text


def test_codes_outlast_an_import_that_numbers_the_sites_afresh():
    study = renamed(dorp(), {"A1": "C1", "C1": "B1", "B1": "A1"})
    papers = after("A1 C1", "C1 A1 B1", study=study)
    assert papers.codes == {"C1": "A1", "A1": "A1 (2)", "B1": "C1"}
    assert told(papers) == [("added", "A1 (2)")]
    assert agreed_sites(study, study.scenario, papers.changes.earlier) == ["B1", "C1"]


def test_a_site_that_returns_gets_its_code_back_and_no_other_site_does():
    assert after("A1 B1 C1", "A1 B2 C1", "A1 C1", "A1 B2 C1").codes["B2"] == "B1"
    assert after("A1 B1 C1", "A1 B2 C1", "A1 B1 B2 C1").codes["B1"] == "B1 (2)"


def test_a_reason_belongs_to_one_change():
    moved = with_reasons(after("A1 B1 C1", "A1 B2 C1"), [("B1", "A water main.")])
    back = papers_for("A1", "B1", "C1", settings=moved.settings, drafts=moved.history)
    assert "A water main." not in Page(paper_files(back)["changes.html"]).text
    with pytest.raises(InputError, match="reason for C1, but the sites that have changed are: B1"):
        with_reasons(back, [("C1", "No change.")])


def test_any_earlier_draft_can_be_compared_with():
    first = after("A1 C1").draft
    assert told(after("A1 C1", "A1 B1 C1", "A2 B1 C1")) == [("moved", "A1")]
    since_first = after("A1 C1", "A1 B1 C1", "A2 B1 C1", since=first.reference)
    assert told(since_first) == [("added", "B1"), ("moved", "A1")]


def test_without_a_map_a_move_is_told_by_its_homes():
    study = replace(lane(), sites=(Site("West", 1), Site("East", 1)))
    papers = papers_for("East", study=study, drafts=papers_for("West", study=study).history)
    assert "It moves from “West” to “East”." in Page(paper_files(papers)["changes.html"]).text


def work_with_papers():
    papers = with_reasons(after("A1 C1", "A2 C1"), [("A1", "Roots.")])
    notes = Notebook(papers=replace(papers.settings, title="Glas"), drafts=papers.history)
    return replace(Work.on(dorp()), plan=PlanRecord.of(papers.plan), notebook=notes)


def test_words_and_drafts_are_kept_in_the_browser_and_the_workshop_file():
    work = work_with_papers()
    chunks = pack_work(work)
    texts, digests = ({n: getattr(c, key) for n, c in chunks.items()} for key in ("text", "digest"))
    opened = read_workshop({"w.zip": workshop_zip(work)}).work
    for notes in (unpack_work(texts, digests)[0].notebook, opened.notebook, work.notebook.copy()):
        assert (notes.papers, notes.drafts) == (work.notebook.papers, work.notebook.drafts)
    again = papers_for("A2", "C1", study=opened.study, drafts=opened.notebook.drafts)
    assert again.draft.number == 2
    damaged, lost = unpack_work(texts | {"drafts": "AAAA"}, digests)
    assert (lost, damaged.notebook.papers.title) == (["drafts"], "Glas")


@pytest.mark.parametrize(("name", "count"), [("Dorp", 2), ("Elsewhere", 0)])
def test_drafts_stay_when_the_same_town_is_built_from_its_map_again(name, count):
    visit = Visit(lane())
    visit.open_work(work_with_papers())
    visit.open_built(replace(dorp(), name=name), Draft())
    assert len(visit.notebook.drafts) == count


@pytest.mark.parametrize("name", ["drafts.json", "workshop-with-papers.zip"])
def test_drafts_saved_in_format_1_still_open(name):
    found = read_earlier_drafts(name, (SAVED / name).read_bytes())
    assert [(d.number, [s.code for s in d.sites], len(d.homes)) for d in found.drafts] == [
        (1, ["A1", "C1"], 25),
        (2, ["A1", "C1"], 25),
    ]
    papers = with_earlier(papers_for("A2", "C1"), name, found)
    assert (papers.draft.number, told(papers)) == (2, [("moved", "A1")])
    assert papers.settings.reasons[papers.changes.sites[0].key] == "Roots."


def test_the_zip_of_the_papers_and_a_plain_workshop_serve_as_drafts():
    first = papers_for("A1", "C1")
    work = replace(
        Work.on(dorp()), plan=PlanRecord.of(first.plan), notebook=Notebook(papers=SETTINGS)
    )
    for content in (pack(paper_files(first)), workshop_zip(work)):
        assert read_earlier_drafts("a.zip", content).drafts == first.history


def edited(change):
    document = json.loads(write_drafts(papers_for("A1", "C1").history, {}))
    change(document)
    return json.dumps(document).encode()


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("a.json", lambda: b"{", "is damaged"),
        ("a.json", lambda: edited(lambda d: d.update(format=2)), "a later version"),
        (
            "a.json",
            lambda: edited(lambda d: d["drafts"][0]["sites"].pop()),
            "a site that the draft",
        ),
        (
            "a.json",
            lambda: write_drafts(papers_for("East", study=lane()).history, {}),
            "another place",
        ),
        ("a.html", lambda: b"<html>", "is no earlier draft"),
        ("a.zip", lambda: workshop_zip(Work.on(dorp())), "holds no plan"),
    ],
)
def test_what_is_no_draft_of_this_town_is_refused(name, content, cause):
    with pytest.raises(InputError, match=cause):
        with_earlier(papers_for("A1", "C1"), name, read_earlier_drafts(name, content()))

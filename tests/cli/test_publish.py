from dataclasses import replace

import pytest

from semiloc import save_study
from semiloc.cli.commands import main
from semiloc.files.formats.archives import pack
from semiloc.files.study.writer import study_files
from semiloc.model.plan import PlanRecord
from semiloc.report.settings import PaperSettings
from semiloc.text.formatting import money
from semiloc.work.state import Notebook, Work
from semiloc.work.workshop_file import workshop_zip
from tests.report.papers import Page, dorp, papers_for, rows
from tests.support import lane
from tests.ui.app_driver import figure, open_app


@pytest.fixture
def publish(tmp_path, monkeypatch, capsys):
    """Run the command in an empty folder. Returns its status and what it said."""
    monkeypatch.chdir(tmp_path)

    def run(*words, out="out"):
        return main(["publish", *words, "--out", out]), capsys.readouterr().err

    return run


def text(tmp_path, name="report.html"):
    return Page((tmp_path / "out" / name).read_bytes()).text


def codes(tmp_path):
    return [row["code"] for row in rows((tmp_path / "out/contractor.xlsx").read_bytes(), "Sites")]


def workshop(tmp_path, *sites, **notes):
    plan = PlanRecord.of(papers_for(*sites).plan)
    work = replace(Work.on(dorp()), plan=plan, notebook=Notebook(**notes))
    (tmp_path / "workshop.zip").write_bytes(workshop_zip(work))
    return "workshop.zip"


@pytest.mark.parametrize("study", [dorp, lambda: lane(target_share=90)])
def test_it_takes_the_plan_that_the_explorer_opens_on(publish, tmp_path, study):
    save_study(study(), tmp_path / "study")
    assert publish("study")[0] == 0
    assert f"Cost once {figure(open_app(study()), 'Cost')} " in text(tmp_path)


def test_kotka_gets_a_small_page_and_is_told_why_it_has_no_letters(publish, tmp_path):
    status, said = publish("kotka-kerbs")
    assert status == 0 and "no letters, because the study has no postal addresses" in said
    assert (tmp_path / "out/index.html").stat().st_size < 2_000_000
    assert not list((tmp_path / "out").glob("letters*"))


def test_it_takes_a_workshops_plan_and_words_unless_flags_replace_them(publish, tmp_path):
    file = workshop(tmp_path, "A1", "A2", "B1", "C1", papers=PaperSettings("Glas", sender="Team"))
    (tmp_path / "words.txt").write_bytes("Größer.\r\n\r\nNäher.".encode("cp1252"))
    flags = "--sender", "Council", "--date", "2027-05-04", "--paragraphs", "words.txt", "--adopted"
    assert publish(file, *flags)[0] == 0
    for expected in ["Council Glas Draft 1 of 4 May 2027", money(4000, "EUR"), "Größer. Näher."]:
        assert expected in text(tmp_path)
    assert "has been adopted" in text(tmp_path, "letters.html")


def test_the_next_set_in_a_folder_is_compared_with_the_last(publish, tmp_path):
    publish(workshop(tmp_path, "A1", "C1"))
    (tmp_path / "out/mine.txt").write_text("stays")
    status, said = publish(workshop(tmp_path, "A2", "C1"), "--reason", "A1=Roots, 2=3.")
    assert status == 0 and "Changes since draft 1: sites 1," in said
    publish("workshop.zip", "--title", "Mended")
    assert "Draft 2" in text(tmp_path) and "Roots, 2=3." in text(tmp_path, "changes.html")
    assert "about another place" in publish("alta")[1]
    left = {path.name for path in (tmp_path / "out").iterdir()}
    assert "mine.txt" in left and not {"changes.html", "letters.html"} & left


def test_solving_again_keeps_the_agreed_sites(publish, tmp_path):
    publish(workshop(tmp_path, "A1", "A2", "B1", "C1"), out="first")
    (tmp_path / "ban.toml").write_text('closed = ["B1"]')
    flags = "--scenario", "ban.toml", "--earlier", "first", "--keep-sites"
    assert publish("workshop.zip", *flags)[0] == 0
    assert codes(tmp_path) == ["A1", "A2", "B1", "C1"]
    assert "Removed 0 Moved 1" in text(tmp_path, "changes.html")


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["--web-address", "our site"], "is not a web address"),
        (["--reason", "A1"], "--reason needs CODE=TEXT"),
        (["--reason", "A1=Why"], "the sites that have changed are: none"),
        (["--keep-sites"], "needs an earlier draft"),
        (["--earlier", "nowhere"], "cannot be read"),
        (["--scenario", "ban.toml"], "The workshop's plan does not fit"),
    ],
)
def test_bad_input_is_named_and_nothing_is_written(publish, tmp_path, words, cause):
    (tmp_path / "ban.toml").write_text('closed = ["A1"]')
    status, said = publish(workshop(tmp_path, "A1", "C1"), *words)
    assert (status, cause in said, (tmp_path / "out").exists()) == (2, True, False)


def test_a_damaged_workshop_is_not_replaced_by_another_plan(publish, tmp_path):
    (tmp_path / "w.zip").write_bytes(pack(study_files(lane()) | {"workshop.json": b"{"}))
    status, said = publish("w.zip")
    assert status == 2 and "workshop.json cannot be read" in said


def test_a_websites_own_page_is_never_overwritten(publish, tmp_path):
    (tmp_path / "index.html").write_text("Our town")
    status, said = publish("alta", out=".")
    assert status == 2 and "holds index.html, which would be overwritten" in said
    assert (tmp_path / "index.html").read_text() == "Our town"


def test_without_a_feasible_plan_it_says_so(publish, tmp_path):
    save_study(lane(max_walk=20), tmp_path / "study")
    assert publish("study")[0] == 3

import json
from dataclasses import replace

import pytest

from semiloc.core.errors import InputError
from semiloc.files.study.reader import load_example
from semiloc.work.chunks import pack_work, unpack_work
from semiloc.work.state import Work
from tests.support import ROOT
from tests.work.samples import EAST_ONLY, contents, workshop


def stored(work):
    chunks = pack_work(work)
    return {n: p.text for n, p in chunks.items()}, {n: p.digest for n, p in chunks.items()}


def test_work_that_a_browser_kept_in_format_1_still_opens():
    kept = json.loads((ROOT / "tests" / "files" / "format_1" / "browser.json").read_text())
    work, lost = unpack_work(**kept)
    assert (contents(work), lost) == (contents(workshop()), [])


@pytest.mark.parametrize("work", [workshop(), Work.on(load_example("alta"), "alta")])
def test_work_comes_back_and_packs_as_it_was(work):
    back, _ = unpack_work(*stored(work))
    assert contents(back) == contents(work)
    assert pack_work(back).keys() == pack_work(work).keys()
    assert ("study" in pack_work(work)) == (work.example is None)


def test_choosing_another_plan_changes_the_small_chunk_alone():
    before, after = pack_work(workshop()), pack_work(replace(workshop(), plan=EAST_ONLY))
    assert [name for name in before if before[name] != after[name]] == ["view"]


@pytest.mark.parametrize("text", [None, 7, "AAAA"])
def test_damaged_pins_are_named_and_take_nothing_else_with_them(text):
    texts, digests = stored(workshop())
    work, lost = unpack_work(texts | {"pins": text}, digests)
    assert (lost, work.notebook.pins, work.plan) == (["pins"], {}, workshop().plan)
    assert work.notebook.sweep and work.notebook.groups


@pytest.mark.parametrize("name", ["study", "view"])
def test_a_damaged_study_or_view_is_refused(name):
    texts, digests = stored(workshop())
    with pytest.raises(InputError, match="damaged"):
        unpack_work(texts | {name: texts[name][:-4]}, digests)

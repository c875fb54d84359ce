import ast
import copy
import pickle
import re
from functools import cache
from string import Formatter

import pytest

from scripts.update_catalogues import METHODS, template_nodes
from semiloc import InputError
from semiloc.core.errors import file_error
from semiloc.core.messages import KeyHint, Message, abbreviate, plural, site_ids
from tests.support import ROOT


def test_a_message_is_its_english_text_and_keeps_its_values():
    message = Message("{sites} lack room{key}.", sites=site_ids("AB"), key=KeyHint("max"))
    assert message == "A, B lack room (max)."
    assert (message.template, message.values["sites"]) == ("{sites} lack room{key}.", ["A", "B"])


def test_braces_in_a_value_stay_text():
    inner = Message("{name} is unknown", name="{0.x}")
    assert Message("Note: {inner}", inner=inner) == "Note: {0.x} is unknown"


@pytest.mark.parametrize("clone", [copy.deepcopy, lambda each: pickle.loads(pickle.dumps(each))])
def test_a_message_can_be_copied(clone):
    message = clone(Message("{name} has {count:,}", name="{x}", count=1000))
    assert (message, message.values) == ("{x} has 1,000", {"name": "{x}", "count": 1000})


def test_plurals_and_long_lists():
    assert [plural("{count} site", "{count} sites", n) for n in (1, 2)] == ["1 site", "2 sites"]
    assert abbreviate("ABCD", 2) == "A, B and 2 more"


def test_an_error_keeps_the_values_of_its_faults():
    error = file_error("a.csv", "has {rows} rows", rows=3)
    assert (str(error), error.faults[0].message.values) == ("a.csv: has 3 rows", {"rows": 3})


def test_a_brief_error_cuts_long_values_and_keeps_its_sentences():
    fault = plural("{ids} is unknown", "{ids} are unknown", 2, ids=["A", "B" * 9999])
    brief = InputError([Message("{key}: {fault}", key="open", fault=fault)] * 3).in_brief
    assert brief == "; ".join([f"open: A, {'B' * 60}… are unknown"] * 2) + " and 1 more"
    assert isinstance(brief, Message)


def test_a_program_may_still_raise_an_error_with_plain_text():
    assert str(InputError("no {braces} needed")) == "no {braces} needed"


@cache
def calls():
    """Each call in the source: where it stands, the name called, and its node."""
    files = [*(ROOT / "semiloc").rglob("*.py"), *(ROOT / "pages").glob("*.py")]
    return [
        (f"{file.relative_to(ROOT)}:{node.lineno}", ast.unparse(node.func), node)
        for file in files
        for node in ast.walk(ast.parse(file.read_text("utf-8")))
        if isinstance(node, ast.Call)
    ]


def test_every_template_is_a_literal_whose_placeholders_have_values():
    wrong, checked = [], 0
    for where, name, call in calls():
        templates = template_nodes(call)
        if not templates or where.startswith("semiloc/core/messages"):
            continue
        checked += 1
        given = {keyword.arg for keyword in call.keywords}
        given |= {"server"} if name.endswith(".trouble") else set()
        if not all(isinstance(template, ast.Constant) for template in templates):
            # With `**values`, a function passes its caller's template on.
            wrong += [] if None in given else [where]
            continue
        counted = {"count"} if len(templates) == 2 else set()
        for template in templates:
            used = {field for _, field, _, _ in Formatter().parse(template.value)} - {None}
            fits = given - {None} <= used if None in given else used | counted == given | counted
            wrong += [] if fits else [where]
    assert checked > 100
    assert wrong == []


def test_no_note_or_fault_is_added_as_finished_text():
    found = [
        where
        for where, name, call in calls()
        if name.rpartition(".")[2] in METHODS
        and re.search(r"note|fault|sentences|^self\.add$", name)
        and any(isinstance(each, ast.JoinedStr) for each in call.args)
    ]
    assert found == []


def test_no_error_is_raised_with_finished_text():
    texts = ast.Constant | ast.JoinedStr | ast.BinOp
    errors = {"InputError", "Fault", "Fix", "NewerFormat", "TooManyPairs"}
    found = [at for at, name, c in calls() if name in errors and isinstance(c.args[0], texts)]
    assert found == []

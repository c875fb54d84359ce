"""The readers' shortcuts for notes and faults take templates, as `Message` does."""

import ast
from string import Formatter

from tests.core.test_messages import calls

# By method, the position of its template.
TEMPLATE_AT = {"note": 0, "fault": 2}


def test_every_placeholder_has_a_value_and_no_text_is_glued():
    checked = 0
    for where, name, call in calls():
        owner, _, method = name.rpartition(".")
        is_reader = where.startswith(("semiloc/files", "semiloc/osm"))
        if not is_reader or method not in TEMPLATE_AT or owner.endswith("findings"):
            continue  # `Findings` itself takes finished messages
        template = call.args[0 if name == "shape.fault" else TEMPLATE_AT[method]]
        assert not isinstance(template, ast.JoinedStr | ast.BinOp), where
        if isinstance(template, ast.Constant):
            used = {field for _, field, _, _ in Formatter().parse(template.value)} - {None}
            assert used == {keyword.arg for keyword in call.keywords}, where
            checked += 1
    assert checked > 40

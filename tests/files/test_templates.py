"""The readers' shortcuts for notes and faults take templates, as `Message` does."""

import ast
from string import Formatter

from tests.core.test_messages import calls

TEMPLATE_AT = {
    "columns.note": 0,
    "self.note": 0,
    "self._note": 0,
    "columns.fault": 2,
    "self.fault": 2,
}


def test_every_placeholder_has_a_value_and_no_text_is_glued():
    checked = 0
    for where, name, call in calls():
        if name not in TEMPLATE_AT or not where.startswith(
            ("semiloc/files/tables", "semiloc/files/study")
        ):
            continue
        template = call.args[TEMPLATE_AT[name]]
        assert not isinstance(template, ast.JoinedStr | ast.BinOp), where
        if isinstance(template, ast.Constant):
            used = {field for _, field, _, _ in Formatter().parse(template.value)} - {None}
            assert used == {keyword.arg for keyword in call.keywords}, where
            checked += 1
    assert checked > 20

import pytest

from semiloc.text.formatting import escape, money, number


@pytest.mark.parametrize(
    ("amount", "currency", "shown"),
    [(17760, "EUR", "€17,760"), (99.5, "CHF", "99.50 CHF"), (-5, "GBP", "−£5"), (100, "", "100")],
)
def test_money(amount, currency, shown):
    assert money(amount, currency) == shown


def test_numbers():
    assert [number(v) for v in (12.54, 23135.4, -0.01, 7.0)] == ["12.5", "23,135", "0", "7"]


def test_escape_disarms_markdown():
    assert escape("*a* [b](c) <i>\n# $x$") == r"\*a\* \[b\]\(c\) \<i\> \# \$x\$"
    assert ":smile" not in escape(":smile:")

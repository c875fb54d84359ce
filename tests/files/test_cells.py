import pytest

from semiloc.files.cells import escape_formula, parse_number, unescape_formula


@pytest.mark.parametrize(
    "text", ["1234.5", "1234,5", "1.234,50", "1,234.50", "1\u202f234,5", "1'234.5", "€ 1234,5"]
)
def test_spellings_of_one_number(text):
    assert parse_number(text) == parse_number(text, ",") == parse_number(text, ".") == 1234.5


@pytest.mark.parametrize("text", ["", "nan", "inf", "1_000", "1,2,3", "12 34", "1.2.3", "0x10"])
def test_what_is_no_number(text):
    assert parse_number(text) is None


@pytest.mark.parametrize("text", ["=A1", "+x", "-x", "@x", "'=A1", " =A1", "-5", "'s", "a=b"])
def test_guarding_is_reversible(text):
    assert unescape_formula(escape_formula(text)) == text
    assert escape_formula(text) == "-5" or escape_formula(text)[0] not in "=+-@ "

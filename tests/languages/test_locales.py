"""Numbers, money, dates, counts and addresses follow the language."""

from concurrent.futures import ThreadPoolExecutor
from datetime import date
from threading import Barrier

import pytest

from semiloc.core.errors import Fault, InputError
from semiloc.core.messages import Message
from semiloc.files.tables.price_list import read_price_list
from semiloc.text.addresses import address_line
from semiloc.text.formatting import date_pattern, long_date, money, people, percent
from semiloc.text.languages import CODES, in_language, matching_code
from semiloc.text.translation import _, translate


@pytest.mark.parametrize(
    ("code", "written"),
    [
        ("en", "−€17,760.50|99.50 CHF|12.5%|1 March 2027|Rua Nova 12"),
        ("pt", "−17 760,50 €|99,50 CHF|12,5%|1 de março de 2027|Rua Nova 12"),
        ("es", "−17.760,50 €|99,50 CHF|12,5 %|1 de marzo de 2027|Rua Nova 12"),
        ("fr", "−17 760,50 €|99,50 CHF|12,5 %|1 mars 2027|12 Rua Nova"),
        ("de", "−17.760,50 €|99,50 CHF|12,5 %|1. März 2027|Rua Nova 12"),
        ("nl", "−€ 17.760,50|99,50 CHF|12,5%|1 maart 2027|Rua Nova 12"),
    ],
)
def test_figures_and_addresses_follow_the_language(code, written):
    with in_language(code):
        parts = [money(-17760.5, "EUR"), money(99.5, "CHF"), percent(12.5)]
        parts += [long_date(date(2027, 3, 1)), address_line("Rua Nova 12")]
    assert "|".join(parts).replace("\xa0", " ") == written


def test_a_date_is_typed_in_the_languages_order():
    for code, pattern in {"en": "YYYY-MM-DD", "de": "DD.MM.YYYY", "fr": "DD/MM/YYYY"}.items():
        with in_language(code):
            assert date_pattern() == pattern


def test_an_address_is_turned_round_only_if_its_number_can_be_told():
    with in_language("de"):
        assert address_line("12 bis Rue Haute") == "Rue Haute 12 bis"
        assert address_line("Villa Paloma") == "Villa Paloma"


def test_french_counts_nobody_in_the_singular():
    with in_language("fr"):
        assert [people(n).split()[-1] for n in (0, 1, 2)] == ["personne", "personne", "personnes"]


@pytest.mark.parametrize(
    ("tag", "code"),
    [
        ("pt-PT", "pt"),
        ("de-AT", "de"),
        ("NL", "nl"),
        ("pl-PL", "en"),
        ("../de", "en"),
        (None, "en"),
    ],
)
def test_a_browsers_tag_picks_a_language(tag, code):
    assert matching_code(tag) == code


def test_users_text_is_never_translated_or_filled_in():
    with in_language("de"):
        assert translate("Today") == "Today" != translate(Message("Today"))
        assert _("Plan for {cost}", cost="{Today}").endswith("{Today}")


def test_an_error_stays_english_and_is_written_in_the_readers_language():
    with in_language("de"):
        error = InputError(Fault(Message("every row needs a price"), "a.csv", 1200, "cost"))
        assert translate(error).startswith("a.csv, Zeile 1200, Spalte cost: ")
    assert str(error) == "a.csv, row 1200, column cost: every row needs a price"


def test_threads_write_their_own_languages_at_the_same_time():
    all_have_chosen = Barrier(3)

    def written(code):
        with in_language(code):
            all_have_chosen.wait()
            return money(1000, "EUR").replace("\xa0", " ")

    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(written, ["en", "de", "nl"])) == ["€1,000", "1.000 €", "€ 1.000"]


@pytest.mark.parametrize("code", CODES)
def test_a_price_list_is_read_under_the_headings_that_the_page_shows(code):
    with in_language(code):
        hinted = _("Name  Volume  Price  Groundworks  Per year").split("  ")
        shown = [_("Container"), _("Litres"), _("Purchase"), _("Groundworks"), _("Per year")]
    for headings in (hinted, shown):
        text = "\t".join(headings) + "\nIgloo\t2500\t950\t150\t400\n"
        (read,) = read_price_list("pasted", text.encode(), "EUR", None).rows
        assert (read.litres, *read.prices.values()) == (2500, 950, 150, 400)

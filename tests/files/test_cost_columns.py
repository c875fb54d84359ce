import pytest

from semiloc.core.errors import InputError
from semiloc.files.findings import AmbiguousInput, Answers
from semiloc.files.study.reader import read_study_files
from semiloc.files.tables.points import read_points
from tests.files.samples import files_of
from tests.support import lane


def read(name, text, **answers):
    return read_study_files(files_of(lane()) | {name: text.encode()}, {name: Answers(**answers)})[0]


@pytest.mark.parametrize(
    ("heading", "amount"),
    [
        ("yearly_cost", 12),
        ("Annual cost (EUR)", 12),
        ("Cost per year", 12),
        ("Yearly cost (EUR/year)", 12),
        ("yearly_cost_keur", 12_000),
    ],
)
def test_a_yearly_cost(heading, amount):
    (item,) = read("arrangements.csv", f"id,{heading},cost,mixed\nT,12,500,600\n").arrangements
    assert (item.cost, item.yearly_cost) == (500, amount)


def test_another_period_is_asked_about():
    text = "id,cost,mixed,yearly_cost (EUR/month)\nT,500,600,12\n"
    with pytest.raises(AmbiguousInput, match="currency a year"):
        read("arrangements.csv", text)
    answered = read("arrangements.csv", text, units={"yearly_cost": "month"})
    assert answered.arrangements[0].yearly_cost == 144


def test_groundworks_may_be_empty_or_nothing():
    sites = read("sites.csv", "id,max_facilities,Site cost (€)\nWest,1,0\nEast,1,\n").sites
    assert [site.site_cost for site in sites] == [0, None]
    assert read_points("list.csv", b"lon,lat,site_cost\n7,52,400\n").points[0].site_cost == 400


@pytest.mark.parametrize("column", ["site_cost\nWest,1,-5", "site_cost (USD)\nWest,1,5"])
def test_doubtful_groundworks_are_refused(column):
    with pytest.raises(InputError, match="site_cost"):
        read("sites.csv", f"id,max_facilities,{column}\nEast,1,5\n")


def test_a_column_that_was_ignored_still_is():
    sites = read("sites.csv", "id,max_facilities,cost\nWest,1,9\nEast,1,9\n").sites
    assert [site.site_cost for site in sites] == [None, None]

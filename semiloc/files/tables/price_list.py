"""Reads a town's own containers and their prices, as they are copied from a spreadsheet."""

from dataclasses import dataclass

from semiloc.core.errors import file_error
from semiloc.files import limits
from semiloc.files.findings import Answers
from semiloc.files.formats.source import POINTS
from semiloc.files.tables.points import read_columns
from semiloc.files.tables.today_list import container_litres
from semiloc.files.units import money, yearly_money

_COLUMNS = ("container", "volume", "purchase", "groundworks", "upkeep")
MAX_ROWS = 50


@dataclass(frozen=True)
class PriceRow:
    name: str  # may be empty where the volume is given
    litres: float | None
    prices: dict[str, float]  # those that the row gives, by the names of `PRICES`


@dataclass(frozen=True)
class PriceList:
    file: str
    rows: tuple[PriceRow, ...]
    notes: tuple[str, ...]


def read_price_list(
    name: str, content: bytes, currency: str, answers: Answers | None = None
) -> PriceList:
    """Read a table with a price, and a name or a volume, in each row."""
    columns = read_columns(name, content, _COLUMNS, answers, POINTS)
    if not len(columns):
        raise file_error(name, "needs a row of headings, and under it a row for each container")
    limits.check_count(name, len(columns), MAX_ROWS, "rows")
    prices = {
        "cost": columns.numbers("purchase", required=True, quantity=money(currency)),
        "unit_groundworks": columns.numbers("groundworks", quantity=money(currency)),
        "yearly_cost": columns.numbers("upkeep", quantity=yearly_money(currency)),
    }
    litres = container_litres(columns)
    has_volumes = "volume" in columns
    names = columns.texts("container") if has_volumes else columns.ids("container")
    if has_volumes and not columns.findings.faults:
        for index in (index for index, amount in enumerate(litres) if not amount):
            columns.fault(index, "volume", "must be a number above 0")
    columns.findings.raise_faults()
    columns.note_unused()
    rows = (
        PriceRow(label, amount, {p: n for p in prices if (n := prices[p][index]) is not None})
        for index, (label, amount) in enumerate(zip(names, litres, strict=True))
    )
    return PriceList(name, tuple(rows), tuple(columns.findings.notes))

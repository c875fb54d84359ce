"""Makes a workbook to fill in: a tiny study that opens as it is, and a sheet that explains it."""

from collections.abc import Callable

from semiloc.core.messages import Message
from semiloc.core.study import Arrangement, Sector, Site, Street, Study
from semiloc.files.formats.workbook import write_sheets
from semiloc.files.study.geometry import BUILDING_COLUMNS, street_rows
from semiloc.files.study.writer import Sheets, study_sheets
from semiloc.files.tables.study_tables import DISTANCE_COLUMNS, arrangement_rows, site_rows

_TITLE = Message("How to fill this in")
_GUIDE = (
    (Message("Sheet"), Message("Column or key"), Message("What to enter")),
    (
        Message("all sheets"),
        "",
        Message("Replace the invented rows with your own. Keep the names of sheets and columns."),
    ),
    ("study", "name, currency", Message("Any text.")),
    ("study", "synthetic", Message("Set it to FALSE once the data is real.")),
    (
        "study",
        "waste.NAME",
        Message("Litres per inhabitant between two collections. One row per waste type."),
    ),
    (
        "study",
        "waste_figures.NAME",
        Message(
            "Instead of litres: {example}, by the year.",
            example="{kg = 25, density = 300, days = 14}",
        ),
    ),
    ("study", "classes.NAME", Message("A cost paid once if any arrangement of the class is used.")),
    (
        "study",
        "scenario.KEY",
        Message("The assumptions. They are easier to change in the explorer."),
    ),
    ("sectors", "id, inhabitants", Message("One row per stretch of street, about 20 m long.")),
    ("sectors", "lon, lat", Message("Degrees (WGS84). Optional if you give distances.")),
    (
        "sectors",
        Message("a waste type"),
        Message("Optional column: the sector's own litres, instead of the rate."),
    ),
    ("sites", "id, lon, lat", Message("One row per place that could hold containers.")),
    ("sites", "max_facilities", Message("How many arrangements fit there.")),
    (
        "sites",
        "arrangements",
        Message("The ids allowed there, separated by spaces. Empty allows all."),
    ),
    ("sites", "site_cost", Message("Optional: groundworks, paid once if the site is used.")),
    ("arrangements", "id, brand, cost", Message("One row per set of containers that you can buy.")),
    ("arrangements", "class", Message("Empty, or a class from the sheet study.")),
    (
        "arrangements",
        Message("each waste type"),
        Message("The litres that it holds between two collections."),
    ),
    ("arrangements", "yearly_cost", Message("Optional: emptying and upkeep of one, for a year.")),
    (
        "arrangements",
        "unit_groundworks",
        Message("Optional column: paid with each one bought, such as its pit."),
    ),
    (
        "today",
        "site, lon, lat",
        Message("Optional: where containers stand now. A site's id, or any place."),
    ),
    (
        "today",
        "type, count",
        Message("The most similar arrangement's id, and how many stand there."),
    ),
    (
        "streets",
        "street, lon, lat",
        Message("One row per bend, in order. Streets join where they meet."),
    ),
    ("streets", "height", Message("Optional, in metres.")),
    (
        "streets",
        "stairs, impedance",
        Message("Optional, on a street's first row: TRUE, and a factor."),
    ),
    ("streets", "name", Message("Optional, on a street's first row. The map shows it.")),
    (
        "streets",
        "bridge",
        Message("TRUE on the first row of a bridge or tunnel, which joins at its ends."),
    ),
    (
        "distances",
        "sector, site",
        Message("Instead of streets: delete that sheet. A missing pair has no way."),
    ),
    (
        "distances",
        "street_m, walk_m",
        Message("Metres by street, and as walked with slopes and stairs."),
    ),
    (
        "buildings",
        "building, ring",
        Message("Optional outlines, one row per corner. Ring 1 is the outside."),
    ),
    ("buildings", "address", Message("Optional, on a building's first row.")),
)


def template_study() -> Study:
    return Study(
        name="My neighbourhood",
        currency="EUR",
        waste_rates={"glass": 0.6, "plastic": 1.2, "paper": 1.5, "organic": 4.76},
        classes={"crane": 2000},
        sectors=(
            Sector("S1", 40, 0.0002, 0.0),
            Sector("S2", 65, 0.0012, 0.0),
            Sector("S3", 30, 0.002, 0.0008),
        ),
        sites=(Site("C1", 2, 0.0005, 0.0), Site("C2", 1, 0.002, 0.0004, ("small",))),
        arrangements=(
            Arrangement("small", 2450, _litres(800), "Brand A"),
            Arrangement("large", 4200, _litres(3000), "Brand B", "crane"),
        ),
        streets=(
            Street(((0.0, 0.0, 10.0), (0.001, 0.0, 12.0), (0.002, 0.0, 13.0))),
            Street(((0.002, 0.0, 13.0), (0.002, 0.001, 20.0))),
        ),
        synthetic=True,
    )


def template_xlsx(write: Callable[[str], str] = str) -> bytes:
    """Return the workbook. `write` may translate the messages of its explaining sheet."""
    blank: Sheets = {"distances": [DISTANCE_COLUMNS], "buildings": [BUILDING_COLUMNS]}
    study = template_study()
    sheets = study_sheets(study) | {"streets": street_rows(study.streets, joined=False)}
    sheets["sites"] = site_rows(study, in_full=True)
    sheets["arrangements"] = arrangement_rows(study, in_full=True)
    sheets["today"] = [("site", "lon", "lat", "type", "count")]
    guide = [list(map(write, row)) for row in _GUIDE]
    return write_sheets({write(_TITLE): guide, **sheets, **blank})


def _litres(each: float) -> dict[str, float]:
    return dict.fromkeys(("glass", "plastic", "paper", "organic"), each)

"""Defines the starter catalogue, T1 to T16 after the paper, and sizes each site."""

import math
from collections.abc import Iterable

from semiloc.core.errors import input_error
from semiloc.core.study import Arrangement, Site
from semiloc.files.tables.points import Point

CURRENCY = "EUR"
WASTE_RATES = {"glass": 0.6, "plastic": 1.2, "paper": 1.5, "organic": 4.76}
GENERAL_WASTE = "organic"  # as in the paper, it stands for all that is not sorted
CLASSES = {"adaptation": 2300.0, "new_truck": 144_000.0}
NOTE = (
    "The prices of T1 to T4 and the 4.76 L of organic waste per inhabitant are inferred from the "
    "paper's tables (Coimbra, 2012). The other prices and waste rates are assumed."
)

_BRAND_CLASS = {1: None, 2: "adaptation", 3: "new_truck"}
_ROWS = [  # brand, cost, litres by waste type
    (1, 2450, 800, 800, 800, 800),
    (1, 2530, 800, 800, 800, 1000),
    (1, 2600, 800, 800, 800, 1600),
    (1, 2760, 800, 800, 800, 2000),
    (1, 2610, 800, 800, 1000, 1000),
    (1, 2680, 800, 800, 1000, 1600),
    (1, 2840, 800, 800, 1000, 2000),
    (1, 2770, 1000, 1000, 1000, 1000),
    (1, 2840, 1000, 1000, 1000, 1600),
    (1, 3000, 1000, 1000, 1000, 2000),
    (2, 9000, 3000, 3000, 3000, 3000),
    (2, 10000, 3000, 3000, 3000, 5000),
    (3, 20000, 3000, 3000, 3000, 12000),
    (3, 20000, 3000, 3000, 4000, 9000),
    (3, 21000, 3000, 3000, 4000, 12000),
    (3, 22000, 3000, 3000, 4000, 15000),
]
ARRANGEMENTS = tuple(
    Arrangement(
        id=f"T{number}",
        cost=float(cost),
        capacity=dict(zip(WASTE_RATES, map(float, litres), strict=True)),
        brand=f"Brand {brand}",
        cost_class=_BRAND_CLASS[brand],
    )
    for number, (brand, cost, *litres) in enumerate(_ROWS, start=1)
)

USUAL_FACILITIES = 3  # the most at any site in the paper
MAX_SMALL_FACILITIES = 6  # a site that would need more counts on the large arrangements
SPARE_FACTOR = 1.5  # room at a site, against the people to whom it is nearest


def _people_served(arrangements: Iterable[Arrangement]) -> int:
    """Return how many people one facility of the roomiest of these arrangements serves."""
    rates = WASTE_RATES
    return max((int(min(a.capacity[k] / rates[k] for k in rates)) for a in arrangements), default=0)


_PEOPLE_PER_SMALL = _people_served(a for a in ARRANGEMENTS if a.cost_class is None)
COMFORTABLE_PEOPLE = USUAL_FACILITIES * _PEOPLE_PER_SMALL / SPARE_FACTOR
# The people that a kerb takes: at first, then for those who find no other room, then at most.
KERB_CAPACITY = (
    USUAL_FACILITIES * _PEOPLE_PER_SMALL,
    MAX_SMALL_FACILITIES * _PEOPLE_PER_SMALL,
    MAX_SMALL_FACILITIES * _people_served(ARRANGEMENTS),
)


def people_capacity(point: Point) -> float:
    """Return how many people the site can take, or infinity if the importer sizes it."""
    each = _people_served(_allowed(point))
    return math.inf if point.max_facilities is None else point.max_facilities * each


def staged_capacity(point: Point) -> tuple[float, ...]:
    """Return the site's capacity by stage: that of a kerb, unless its list says what it holds."""
    if point.max_facilities is None and not point.arrangements:
        return KERB_CAPACITY
    return (people_capacity(point),) * len(KERB_CAPACITY)


def size_site(point: Point, people: float) -> Site:
    """Return the site with facilities for this many people, or as many as its list gives."""
    most = point.max_facilities
    if most is None:
        small = min(math.ceil(people / _PEOPLE_PER_SMALL), MAX_SMALL_FACILITIES)
        large = math.ceil(people / _people_served(_allowed(point)))
        most = max(USUAL_FACILITIES, small, large)
    given = point.arrangements, point.site_cost, point.mapped_waste
    return Site(point.id, most, point.lon, point.lat, *given)


def _allowed(point: Point) -> list[Arrangement]:
    known = {item.id: item for item in ARRANGEMENTS}
    if unknown := [name for name in point.arrangements if name not in known]:
        raise input_error(
            "site {site} allows {ids}; the catalogue has T1 to T16", site=point.id, ids=unknown
        )
    return [known[name] for name in point.arrangements or known]

"""How many people a site can serve, and how many facilities it is given."""

import math
from collections.abc import Iterable

from semiloc.errors import InputError
from semiloc.files.points import Point
from semiloc.messages import abbreviate
from semiloc.osm import catalogue
from semiloc.study import Arrangement, Site

USUAL_FACILITIES = 3  # the most at any site in the paper
MAX_SMALL_FACILITIES = 6  # a site that would need more counts on the large arrangements
SPARE = 1.5  # room at a site, against the people to whom it is nearest


def _people_served(arrangements: Iterable[Arrangement]) -> int:
    """By one facility of the roomiest of these arrangements."""
    rates = catalogue.WASTE_RATES
    return max((int(min(a.capacity[k] / rates[k] for k in rates)) for a in arrangements), default=0)


_SMALL = _people_served(a for a in catalogue.ARRANGEMENTS if a.cost_class is None)
COMFORTABLE_PEOPLE = USUAL_FACILITIES * _SMALL / SPARE
# The people that a kerb takes: at first, then for those who find no other room, then at most.
KERB_CAPACITY = (
    USUAL_FACILITIES * _SMALL,
    MAX_SMALL_FACILITIES * _SMALL,
    MAX_SMALL_FACILITIES * _people_served(catalogue.ARRANGEMENTS),
)


def people_capacity(point: Point) -> float:
    """In people; infinite where the importer sizes the site."""
    each = _people_served(_allowed(point))
    return math.inf if point.max_facilities is None else point.max_facilities * each


def staged_capacity(point: Point) -> tuple[float, ...]:
    """A site that stands among kerbs fills as they do, unless its list says what it holds."""
    if point.max_facilities is None and not point.arrangements:
        return KERB_CAPACITY
    return (people_capacity(point),) * len(KERB_CAPACITY)


def size_site(point: Point, people: float) -> Site:
    """The site, with facilities for this many people unless its list says how many it holds."""
    most = point.max_facilities
    if most is None:
        small = min(math.ceil(people / _SMALL), MAX_SMALL_FACILITIES)
        large = math.ceil(people / _people_served(_allowed(point)))
        most = max(USUAL_FACILITIES, small, large)
    return Site(point.id, most, point.lon, point.lat, point.arrangements, point.site_cost)


def _allowed(point: Point) -> list[Arrangement]:
    known = {item.id: item for item in catalogue.ARRANGEMENTS}
    if unknown := [name for name in point.arrangements if name not in known]:
        raise InputError(
            f"site {point.id} allows {abbreviate(unknown)}; the catalogue has T1 to T16"
        )
    return [known[name] for name in point.arrangements or known]

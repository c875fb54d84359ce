"""A scenario, which holds the assumptions that a workshop can change, and its goal's curves."""

import difflib
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields, replace
from functools import partial
from itertools import pairwise
from typing import Annotated, Any, Literal, get_args

import numpy as np
from numpy.typing import ArrayLike

from semiloc.core.arrays import Floats
from semiloc.core.curves import Curve, is_number
from semiloc.core.errors import InputError, input_error
from semiloc.core.messages import Message, site_ids

# Eq. (15) and (17) of the paper.
PAPER_REPULSE = Curve(((0, -24), (20, 0)))
PAPER_ATTRACTION = Curve(
    ((0, 24), (50, 24), (50, 17.5), (100, 17.5), (100, 10), (150, 10), (150, 6), (200, 6), (400, 0))
)
PAPER_STAIRS_FACTOR = 3.733
# Uphill grade in percent -> share of level speed: Fruin's figures, then down to stairs speed.
UPHILL_SPEED = Curve(((5, 1), (10, 0.885), (20, 0.75), (45, 1 / PAPER_STAIRS_FACTOR)))
MAX_YEARS = 100
LEAST_FILL = 10  # percent

Nuisance = Literal["assigned", "all"]
Goal = Literal["satisfaction", "walk", "target"]
ResidentsGo = Literal["assigned", "nearest"]
NOT_SET = "none"  # stands for `None` in files, which have no such value
# The keys that hold ids of a study, and what kind of thing each id names.
ID_KEYS = {
    "open": "site",
    "closed": "site",
    "site_costs": "site",
    "costs": "arrangement",
    "yearly_costs": "arrangement",
    "class_costs": "class",
    "streams": "waste type",
}

BEYOND_TARGET = 100.0  # points for one resident
FARTHEST_M = 10_000.0  # only today's walks can be longer than D
_NO_NUISANCE = Curve(((0, 0),))


def _not_negative(value: Any) -> float:
    if not is_number(value) or value < 0:
        raise input_error("must be a number of 0 or more, found {found}", found=repr(value))
    return float(value)


def _positive(value: Any) -> float:
    if not is_number(value) or value <= 0:
        raise input_error("must be a number above 0, found {found}", found=repr(value))
    return float(value)


def _curve(value: Any) -> Curve:
    return value if isinstance(value, Curve) else Curve(value)


def _speed_curve(value: Any) -> Curve:
    curve = _curve(value)
    if any(speed <= 0 for _, speed in curve.points):
        raise input_error("every speed must be above 0")
    return curve


def _prices(value: Any) -> dict[str, float]:
    if not isinstance(value, Mapping):
        raise input_error("must be a table of id = price, found {found}", found=repr(value))
    if wrong := [f"{k} = {v!r}" for k, v in value.items() if not is_number(v) or v < 0]:
        raise input_error("prices must be numbers of 0 or more, found {found}", found=wrong)
    return {str(key): float(price) for key, price in value.items()}


def _names(rule: Message, value: Any) -> tuple[str, ...]:
    is_list = isinstance(value, list | tuple | set | frozenset)
    if not is_list or not all(isinstance(name, str | int) for name in value):
        raise input_error("{rule}, found {found}", rule=rule, found=repr(value))
    return tuple(sorted(set(map(str, value))))


def _one_of(words: tuple[str, ...], value: Any) -> object:
    if value not in words:
        quoted = [f'"{word}"' for word in words]
        raise input_error("must be one of {words}, found {found}", words=quoted, found=repr(value))
    return value


def _boolean(value: Any) -> bool:
    if not isinstance(value, bool):
        raise input_error("must be true or false, found {found}", found=repr(value))
    return value


def _years(value: Any) -> float:
    if not is_number(value) or not 0 <= value <= MAX_YEARS:
        raise input_error(
            "must be a number from 0 to {most}, found {found}", most=MAX_YEARS, found=repr(value)
        )
    return float(value)


def _percentage(least: float, value: Any) -> float:
    """Check a percentage. Above 0 and up to 1 it would be a fraction that was meant as one."""
    if is_number(value) and 0 < value <= 1:
        raise input_error(
            "is a percentage, so write {meant} for {meant}%; found {found}",
            meant=f"{100 * value:g}",
            found=repr(value),
        )
    if not is_number(value) or not least <= value <= 100:
        raise input_error(
            "must be a percentage from {least} to 100, found {found}",
            least=least,
            found=repr(value),
        )
    return float(value)


def _count(value: Any) -> int:
    if not is_number(value) or value < 1 or value != int(value):
        raise input_error("must be a whole number of 1 or more, found {found}", found=repr(value))
    return int(value)


def _optional(validate: Callable[[Any], object], value: Any) -> object:
    return None if value is None or value == NOT_SET else validate(value)


_LIST_OF_SITES = Message("must be a list of site ids such as {example}", example='["C01"]')
_LIST_OF_WASTE = Message("must be a list of waste types such as {example}", example='["glass"]')
Amount = Annotated[float, _not_negative]
Prices = Annotated[Mapping[str, float], _prices]
SiteList = Annotated[tuple[str, ...], partial(_names, _LIST_OF_SITES)]
WasteList = Annotated[tuple[str, ...], partial(_names, _LIST_OF_WASTE)]


@dataclass(frozen=True)
class Scenario:
    """The keys of a study's `[scenario]` table, each with its check. Defaults are the paper's."""

    max_walk: Amount = 250.0
    repulse: Annotated[Curve, _curve] = PAPER_REPULSE
    attraction: Annotated[Curve, _curve] = PAPER_ATTRACTION
    costs: Prices = field(default_factory=dict)
    class_costs: Prices = field(default_factory=dict)
    open: SiteList = ()
    closed: SiteList = ()
    nuisance: Annotated[Nuisance, partial(_one_of, get_args(Nuisance))] = "assigned"
    waste_scale: Amount = 1.0
    uphill_speed: Annotated[Curve, _speed_curve] = UPHILL_SPEED
    stairs_factor: Annotated[float, _positive] = PAPER_STAIRS_FACTOR
    reuse_today: Annotated[bool, _boolean] = False
    years: Annotated[float, _years] = 0.0
    yearly_costs: Prices = field(default_factory=dict)
    site_costs: Prices = field(default_factory=dict)
    usual_site_cost: Amount = 0.0
    goal: Annotated[Goal, partial(_one_of, get_args(Goal))] = "satisfaction"
    target_walk: Annotated[float, _positive] = 100.0
    streams: WasteList = ()
    step_free: Annotated[bool, _boolean] = False
    max_grade: Amount = 8.0
    residents_go: Annotated[ResidentsGo, partial(_one_of, get_args(ResidentsGo))] = "assigned"
    max_fill: Annotated[float, partial(_percentage, LEAST_FILL)] = 100.0
    max_sites: Annotated[int | None, partial(_optional, _count)] = None
    target_share: Annotated[float | None, partial(_optional, partial(_percentage, 0))] = None

    def __post_init__(self) -> None:
        faults = []
        for key, validate in _VALIDATORS.items():
            try:
                object.__setattr__(self, key, validate(getattr(self, key)))
            except InputError as error:
                faults.append(Message("{key}: {fault}", key=key, fault=error.faults[0].message))
        if not faults and (both := set(self.open) & set(self.closed)):
            faults.append(Message("open and closed both name {ids}", ids=site_ids(sorted(both))))
        if faults:
            raise InputError(faults)

    def updated(self, changes: Mapping[str, Any]) -> "Scenario":
        """Return a copy with each key that `changes` names replaced, as a scenario file does."""
        faults = [_unknown_key(key) for key in changes if key not in _VALIDATORS]
        try:
            result = replace(self, **{k: v for k, v in changes.items() if k in _VALIDATORS})
        except InputError as error:
            raise InputError([*faults, *error.faults]) from None
        if faults:
            raise InputError(faults)
        return result

    def to_dict(self) -> dict[str, Any]:
        """Return plain lists, dicts and numbers, which `updated` reads back."""
        return {f.name: _plain(getattr(self, f.name)) for f in fields(self)}

    def renamed(self, kind: str, names: Mapping[str, str]) -> "Scenario":
        """Return a copy with new ids for one kind of thing. Ids not in `names` are dropped."""
        changes: dict[str, object] = {}
        for key in (key for key, its_kind in ID_KEYS.items() if its_kind == kind):
            was = getattr(self, key)
            kept = {names[old]: old for old in was if old in names}
            is_table = isinstance(was, Mapping)
            changes[key] = {new: was[old] for new, old in kept.items()} if is_table else list(kept)
        return self.updated(changes)

    def doubts(self) -> dict[str, Message]:
        """Return, by key, how a curve in use runs the wrong way. Such a curve is still allowed."""
        repulse, attraction = ([y for _, y in c.points] for c in (self.repulse, self.attraction))
        doubts = {}
        if max(repulse) > 0 and max(repulse) > repulse[-1]:
            doubts["repulse"] = Message("the nuisance curve rewards a container close to home")
        elif any(far < near for near, far in pairwise(repulse)):
            doubts["repulse"] = Message("the nuisance grows with the distance from the container")
        if any(far > near for near, far in pairwise(attraction)):
            doubts["attraction"] = Message("the attraction curve rewards a longer walk")
        return doubts if self.goal == "satisfaction" else {}

    def dissatisfaction(self, street_m: ArrayLike, walk_m: ArrayLike) -> Floats:
        """Return one resident's dissatisfaction u, Eq. (3)-(4)."""
        return np.asarray(
            self.attraction.highest - self.attraction(walk_m) - self.repulse(street_m)
        )


_VALIDATORS = {key.name: get_args(key.type)[1] for key in fields(Scenario)}


def goal_curves(scenario: Scenario, people: int) -> tuple[Curve, Curve]:
    """Return the goal's attraction and repulse curves. A goal about walks counts no nuisance."""
    if scenario.goal == "walk":  # a point for each metre
        far = max(scenario.max_walk, FARTHEST_M)
        return Curve(((0, 0), (far, -far))), _NO_NUISANCE
    if scenario.goal == "target":
        return _target_curve(scenario, people), _NO_NUISANCE
    return scenario.attraction, scenario.repulse


def _target_curve(scenario: Scenario, people: int) -> Curve:
    """Return a curve on which all walks together score less than one resident beyond the target.

    The walks therefore only break ties.
    """
    edge = math.nextafter(scenario.target_walk, math.inf)  # the target itself is within
    far = max(scenario.max_walk, edge)
    at_far = BEYOND_TARGET / (people + 1)
    at_edge = at_far * (edge / far)
    beyond = ((edge, -at_edge - BEYOND_TARGET), (far, -at_far - BEYOND_TARGET))
    return Curve(((0, 0), (edge, -at_edge), *beyond))


def _plain(value: object) -> object:
    if isinstance(value, Curve):
        return [list(point) for point in value.points]
    if isinstance(value, Mapping):
        return dict(value)
    return list(value) if isinstance(value, tuple) else value


def _unknown_key(key: str) -> Message:
    if close := difflib.get_close_matches(str(key), _VALIDATORS, n=1):
        return Message("unknown scenario key {key!r}; did you mean {near}?", key=key, near=close[0])
    keys = ", ".join(_VALIDATORS)  # a list would be abbreviated
    return Message("unknown scenario key {key!r}; the keys are {keys}", key=key, keys=keys)

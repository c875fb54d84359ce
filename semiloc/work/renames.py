"""Lets pins and the plan on the screen follow an id that is changed in the study's tables."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

from semiloc.core.scenario import ID_KEYS
from semiloc.core.study import Arrangement, Sector, Site, Study
from semiloc.model.plan import PlanRecord
from semiloc.work.state import Pin

Row = TypeVar("Row", Sector, Site, Arrangement)
Value = TypeVar("Value")


@dataclass(frozen=True)
class Renames:
    """Each maps an old id to its new one."""

    sectors: Mapping[str, str]
    sites: Mapping[str, str]
    types: Mapping[str, str]
    classes: Mapping[str, str]
    waste_types: Mapping[str, str]

    @staticmethod
    def between(before: Study, after: Study) -> "Renames":
        """A row was renamed if it kept its place in the table and all but its id."""
        return Renames(
            _renamed_rows(before.sectors, after.sectors),
            _renamed_rows(before.sites, after.sites),
            _renamed_rows(before.arrangements, after.arrangements),
            _renamed_keys(before.classes, after.classes),
            _renamed_keys(before.waste_rates, after.waste_rates),
        )

    def __bool__(self) -> bool:
        return bool(self.sectors or self.sites or self.types or self.classes or self.waste_types)

    def plan(self, plan: PlanRecord) -> PlanRecord:
        facilities = {site: _rekeyed(mix, self.types) for site, mix in plan.facilities.items()}
        assignment = {name: self.sites.get(site, site) for name, site in plan.assignment.items()}
        return replace(
            plan,
            facilities=_rekeyed(facilities, self.sites),
            assignment=_rekeyed(assignment, self.sectors),
        )

    def pin(self, pin: Pin) -> Pin:
        """A pin that still knows a deleted row of the new name stays as it is."""
        was, plan = pin.scenario, pin.plan
        used_types = {name for mix in plan.facilities.values() for name in mix}
        known = [(self.sites, {*plan.facilities, *was.open, *was.closed}), (self.types, used_types)]
        if any(ids & (set(names.values()) - set(names)) for names, ids in known):
            return pin
        kinds = {"site": self.sites, "arrangement": self.types, "class": self.classes}
        for kind, names in (*kinds.items(), ("waste type", self.waste_types)):
            named = (i for key in ID_KEYS if ID_KEYS[key] == kind for i in getattr(was, key))
            was = was.renamed(kind, {name: names.get(name, name) for name in named})
        return replace(pin, scenario=was, plan=self.plan(plan))


def _renamed_rows(before: Sequence[Row], after: Sequence[Row]) -> dict[str, str]:
    if len(before) != len(after):
        return {}
    pairs = (pair for pair in zip(before, after, strict=True) if pair[0].id != pair[1].id)
    return _new_names((old.id, new.id) for old, new in pairs if replace(old, id=new.id) == new)


def _renamed_keys(before: Mapping[str, float], after: Mapping[str, float]) -> dict[str, str]:
    if len(before) != len(after):
        return {}
    pairs = zip(before, after, strict=True)
    return _new_names((old, new) for old, new in pairs if before[old] == after[new])


def _new_names(pairs: Iterable[tuple[str, str]]) -> dict[str, str]:
    return {old: new for old, new in pairs if old != new}


def _rekeyed(by_id: Mapping[str, Value], names: Mapping[str, str]) -> dict[str, Value]:
    return {names.get(name, name): value for name, value in by_id.items()}

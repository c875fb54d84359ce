"""Lets pins and the plan on the screen follow an id that is changed in the study's tables."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

from semiloc.plan_record import PlanRecord
from semiloc.study import Arrangement, Sector, Site, Study
from semiloc.work.notebook import Pin

Row = TypeVar("Row", Sector, Site, Arrangement)
Value = TypeVar("Value")


@dataclass(frozen=True)
class Renames:
    """Each maps an old id to its new one."""

    sectors: Mapping[str, str]
    sites: Mapping[str, str]
    types: Mapping[str, str]
    classes: Mapping[str, str]

    @staticmethod
    def between(before: Study, after: Study) -> "Renames":
        """A row was renamed if it kept its place in the table and all but its id."""
        classes = zip(before.classes.items(), after.classes.items(), strict=False)
        return Renames(
            _renamed_rows(before.sectors, after.sectors),
            _renamed_rows(before.sites, after.sites),
            _renamed_rows(before.arrangements, after.arrangements),
            _new_names((old, new) for (old, cost), (new, now) in classes if cost == now)
            if len(before.classes) == len(after.classes)
            else {},
        )

    def __bool__(self) -> bool:
        return bool(self.sectors or self.sites or self.types or self.classes)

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
        changes = {
            "open": [self.sites.get(site, site) for site in was.open],
            "closed": [self.sites.get(site, site) for site in was.closed],
            "costs": _rekeyed(was.costs, self.types),
            "class_costs": _rekeyed(was.class_costs, self.classes),
        }
        return Pin(was.updated(changes), self.plan(plan))


def _renamed_rows(before: Sequence[Row], after: Sequence[Row]) -> dict[str, str]:
    if len(before) != len(after):
        return {}
    pairs = (pair for pair in zip(before, after, strict=True) if pair[0].id != pair[1].id)
    return _new_names((old.id, new.id) for old, new in pairs if replace(old, id=new.id) == new)


def _new_names(pairs: Iterable[tuple[str, str]]) -> dict[str, str]:
    return {old: new for old, new in pairs if old != new}


def _rekeyed(by_id: Mapping[str, Value], names: Mapping[str, str]) -> dict[str, Value]:
    return {names.get(name, name): value for name, value in by_id.items()}

"""Lets pins and the plan on the screen follow an id that is changed in the study's tables."""

from collections.abc import Mapping, Sequence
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
    """The changed ids of each kind, from the old id to the new."""

    sectors: Mapping[str, str]
    sites: Mapping[str, str]
    types: Mapping[str, str]
    classes: Mapping[str, str]
    waste_types: Mapping[str, str]

    @staticmethod
    def between(before: Study, after: Study) -> "Renames":
        """Find the rows that have a new id, but the same place in the table and the same values."""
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
        """Return the pin with the new ids, unless it still uses one of them for a deleted row."""
        scenario, plan = pin.scenario, pin.plan
        used_types = {name for mix in plan.facilities.values() for name in mix}
        used_sites = {*plan.facilities, *scenario.open, *scenario.closed}
        known = [(self.sites, used_sites), (self.types, used_types)]
        if any(ids & (set(names.values()) - set(names)) for names, ids in known):
            return pin
        kinds = {"site": self.sites, "arrangement": self.types, "class": self.classes}
        for kind, names in (*kinds.items(), ("waste type", self.waste_types)):
            named = (i for key in ID_KEYS if ID_KEYS[key] == kind for i in getattr(scenario, key))
            scenario = scenario.renamed(kind, {name: names.get(name, name) for name in named})
        return replace(pin, scenario=scenario, plan=self.plan(plan))


def _renamed_rows(before: Sequence[Row], after: Sequence[Row]) -> dict[str, str]:
    pairs = zip(before, after, strict=True) if len(before) == len(after) else ()
    return {a.id: b.id for a, b in pairs if a.id != b.id and replace(a, id=b.id) == b}


def _renamed_keys(before: Mapping[str, float], after: Mapping[str, float]) -> dict[str, str]:
    pairs = zip(before, after, strict=True) if len(before) == len(after) else ()
    return {old: new for old, new in pairs if old != new and before[old] == after[new]}


def _rekeyed(by_id: Mapping[str, Value], names: Mapping[str, str]) -> dict[str, Value]:
    return {names.get(name, name): value for name, value in by_id.items()}

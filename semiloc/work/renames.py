"""Lets pins and the plan on the screen follow an id that is changed in the study's tables."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TypeVar

from semiloc.core.scenario import ID_KEYS
from semiloc.core.study import Arrangement, Sector, Site, Study
from semiloc.work.state import Pin

Row = TypeVar("Row", Sector, Site, Arrangement)
Value = TypeVar("Value")
Renames = Mapping[str, Mapping[str, str]]  # by kind of id, from the old id to the new


def renames_between(before: Study, after: Study) -> Renames | None:
    """Return the ids that are new in a row with the same place and values, if there are any."""
    renames = {
        "sector": _renamed_rows(before.sectors, after.sectors),
        "site": _renamed_rows(before.sites, after.sites),
        "arrangement": _renamed_rows(before.arrangements, after.arrangements),
        "class": _renamed_keys(before.classes, after.classes),
        "waste type": _renamed_keys(before.waste_rates, after.waste_rates),
    }
    return renames if any(renames.values()) else None


def renamed_pin(pin: Pin, renames: Renames) -> Pin:
    """Return the pin with the new ids, unless it still uses one of them for a deleted row."""
    scenario, plan = pin.scenario, pin.plan
    sites, types = renames["site"], renames["arrangement"]
    used_types = {name for mix in plan.facilities.values() for name in mix}
    used_sites = {*plan.facilities, *scenario.open, *scenario.closed}
    known = [(sites, used_sites), (types, used_types)]
    if any(ids & (set(names.values()) - set(names)) for names, ids in known):
        return pin
    for kind, names in renames.items():
        named = (i for key in ID_KEYS if ID_KEYS[key] == kind for i in getattr(scenario, key))
        scenario = scenario.renamed(kind, {name: names.get(name, name) for name in named})
    mixes = {site: _rekeyed(mix, types) for site, mix in plan.facilities.items()}
    site_of = {sector: sites.get(site, site) for sector, site in plan.assignment.items()}
    facilities, assignment = _rekeyed(mixes, sites), _rekeyed(site_of, renames["sector"])
    return Pin(scenario, replace(plan, facilities=facilities, assignment=assignment), pin.is_own)


def _renamed_rows(before: Sequence[Row], after: Sequence[Row]) -> dict[str, str]:
    pairs = zip(before, after, strict=True) if len(before) == len(after) else ()
    return {a.id: b.id for a, b in pairs if a.id != b.id and replace(a, id=b.id) == b}


def _renamed_keys(before: Mapping[str, float], after: Mapping[str, float]) -> dict[str, str]:
    pairs = zip(before, after, strict=True) if len(before) == len(after) else ()
    return {old: new for old, new in pairs if old != new and before[old] == after[new]}


def _rekeyed(by_id: Mapping[str, Value], names: Mapping[str, str]) -> dict[str, Value]:
    return {names.get(name, name): value for name, value in by_id.items()}

"""Candidate sites that a room has added on the map. They travel in its links."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import count, islice

from semiloc.errors import InputError
from semiloc.files import limits
from semiloc.link import AddedSite
from semiloc.study import Position, Site, Study


def new_ids(taken: set[str], how_many: int) -> list[str]:
    free = (name for number in count(1) if (name := f"New {number}") not in taken)
    return list(islice(free, how_many))


def sites_at(study: Study, places: Sequence[Position]) -> list[AddedSite]:
    ids = new_ids(study.ids["site"], len(places))
    return [AddedSite(name, *place) for name, place in zip(ids, places, strict=True)]


def with_added(study: Study, added: Sequence[AddedSite]) -> Study:
    """Each gets the study's usual room."""
    if not added:
        return study
    if study.distance_table is not None:
        raise InputError("a study with a distance table cannot take new sites")
    limits.check_count(None, len(study.sites) + len(added), limits.SITES, "sites")
    sites = (Site(site.id, study.usual_room, site.lon, site.lat) for site in added)
    return replace(study, sites=(*study.sites, *sites))

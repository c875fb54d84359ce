"""Words the sites of a draft: in English for the record, and again in the reader's language."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace

from semiloc.core.errors import InputError
from semiloc.core.names import free_id
from semiloc.core.study import Site, Study
from semiloc.display.places import places_of
from semiloc.report.changes import SiteChange
from semiloc.report.drafts import Degrees, DraftSite, same_places
from semiloc.report.listings import SiteEntry
from semiloc.text.facilities import describe_mix
from semiloc.text.languages import ENGLISH, current_language, in_language


def draft_sites(study: Study, entries: Iterable[SiteEntry]) -> tuple[DraftSite, ...]:
    """Return the sites as a draft records them, which is the same for papers in any language."""
    with in_language(ENGLISH):
        places = places_of(study).whereabouts
        return tuple(
            replace(
                DraftSite.of(study, entry.site),
                place=places.get(entry.site.id, ""),
                mix=dict(entry.mix),
                contents=describe_mix(study, entry.mix),
            )
            for entry in entries
        )


def reworded(study: Study, changes: Sequence[SiteChange]) -> list[SiteChange]:
    """Return the changes with their sites' places and contents in the current language."""
    if current_language().code == ENGLISH:
        return list(changes)
    sites = [site for change in changes for site in (change.site, change.before) if site]
    places = _places(study, [site for site in sites if site.place and site.position])

    def worded(site: DraftSite) -> DraftSite:
        place = places.get(site.position) or site.place
        return replace(site, place=place, contents=_contents(study, site))

    return [replace(c, site=worded(c.site), before=c.before and worded(c.before)) for c in changes]


def _places(study: Study, sites: Sequence[DraftSite]) -> dict[Degrees | None, str]:
    """Name the sites by their positions, also those where the study has no candidate any more."""
    if not (sites and study.has_map):
        return {}
    candidates = [DraftSite.of(study, site) for site in study.sites]
    best_last = reversed(same_places(sites, candidates))
    ids = {sites[old].position: candidates[new].id for old, new in best_last}
    taken, gone = set(study.ids["site"]), []
    for site in sites:
        if site.position and site.position not in ids:
            taken.add(name := ids.setdefault(site.position, free_id(site.id, taken)))
            gone.append(Site(name, 1, *site.position))
    with suppress(InputError):
        study = replace(study, sites=(*study.sites, *gone)) if gone else study
    places = places_of(study).whereabouts
    return {position: places.get(name, "") for position, name in ids.items()}


def _contents(study: Study, site: DraftSite) -> str:
    """Describe a site's mix, or only list its types if they have changed since the draft."""
    with in_language(ENGLISH):
        is_unchanged = describe_mix(study, site.mix).split() == site.contents.split()
    if is_unchanged:
        return describe_mix(study, site.mix)
    return ", ".join(f"{units} × {name}" for name, units in site.mix.items())

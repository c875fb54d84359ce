"""Gathers the figures of one plan, so that every paper takes each from the same place."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property, wraps
from typing import Concatenate, ParamSpec, TypeVar

import numpy as np

from semiloc.analysis.bill import Bill, BillLine, bill_of, lines_by_site
from semiloc.analysis.comparison import TodayScore, score_today
from semiloc.analysis.residents import WalkSummary, people_bothered, summarise_walks
from semiloc.analysis.target_rule import breaks_rule
from semiloc.analysis.walks import share_within
from semiloc.core.messages import Message
from semiloc.core.names import free_id
from semiloc.core.origins import assumed_prices, has_heights
from semiloc.core.study import Site, SiteCheck, Study
from semiloc.core.waste import waste_name
from semiloc.display.places import places_of
from semiloc.model.front import Front
from semiloc.model.plan import Plan
from semiloc.model.problem import Problem
from semiloc.network.routes import RouteTrees, route_trees
from semiloc.report.addresses import PostalAddress, Trip, fallback_trips, postal_addresses, trips_of
from semiloc.report.changes import DraftChanges, SiteChange, changes_since, homes_by_key
from semiloc.report.draft_words import draft_sites, reworded
from semiloc.report.drafts import IssuedDraft, in_sequence, with_drafts
from semiloc.report.listings import SiteEntry, natural_order, site_entries
from semiloc.report.settings import PaperSettings
from semiloc.solver.today import assign_today
from semiloc.text.formatting import join_with_and, long_date
from semiloc.text.languages import ENGLISH, in_language
from semiloc.text.saved_text import translate_saved
from semiloc.text.translation import _, translate

SYNTHETIC = Message("Synthetic data: this is not a real place.")
ASSUMED_PRICES = Message("This plan rests on assumed prices.")
More = ParamSpec("More")
Made = TypeVar("Made")


def in_papers_language(
    write: Callable[Concatenate["PaperSet", More], Made],
) -> Callable[Concatenate["PaperSet", More], Made]:
    """Make a function of the papers write in their language, whoever calls it."""

    @wraps(write)
    def written(papers: "PaperSet", /, *args: More.args, **named: More.kwargs) -> Made:
        with in_language(papers.language):
            return write(papers, *args, **named)

    return written


@dataclass(frozen=True)
class PlanFigures:
    """The totals of a plan, by the functions that the explorer's pages use."""

    cost: float
    bill: Bill
    sites: int
    facilities: int
    walks: WalkSummary
    within: float
    breaks_rule: bool
    bothered: int

    @staticmethod
    def of(problem: Problem, plan: Plan) -> "PlanFigures":
        return PlanFigures(
            cost=plan.cost,
            bill=bill_of(problem, plan),
            sites=int(plan.is_open.sum()),
            facilities=int(plan.purchases[:, 2].sum()),
            walks=summarise_walks(problem, plan) or WalkSummary(0, 0, 0),
            within=share_within(problem, plan),
            breaks_rule=breaks_rule(problem, plan),
            bothered=people_bothered(problem, plan),
        )


@dataclass(frozen=True, eq=False)
class PaperSet:
    """One plan on its way into the papers. The front holds the plan, unless that is beaten.

    Its text is in its own `language`, apart from the messages in `marks` and the drafts' English.
    """

    study: Study
    problem: Problem
    front: Front
    plan: Plan
    settings: PaperSettings = field(default_factory=PaperSettings)
    drafts: tuple[IssuedDraft, ...] = ()  # those that were handed out before
    since: str = ""  # the reference of the draft to compare with; by default the last
    is_own: bool = False  # changed by hand
    link: str | None = None  # to the plan in the explorer
    default_language: str = ENGLISH  # unless the settings choose one

    @property
    def language(self) -> str:
        return self.settings.known_language or self.default_language

    @cached_property
    def figures(self) -> PlanFigures:
        return PlanFigures.of(self.problem, self.plan)

    @cached_property
    def today(self) -> TodayScore | None:
        return score_today(self.problem, assign_today)

    @cached_property
    def people(self) -> int:
        return int(self.problem.inhabitants.sum())

    @cached_property
    @in_papers_language
    def entries(self) -> dict[str, SiteEntry]:
        """Return the sites in use by their ids, in the study's order."""
        return {each.site.id: each for each in site_entries(self.study, self.problem, self.plan)}

    @cached_property
    def by_code(self) -> list[SiteEntry]:
        return sorted(self.entries.values(), key=lambda e: natural_order(self.codes[e.site.id]))

    @cached_property
    def lines(self) -> dict[str, tuple[BillLine, ...]]:
        return lines_by_site(self.problem, self.plan)

    @cached_property
    def given_up(self) -> list[Site]:
        """Return the sites that have containers today, and none in the plan."""
        return [s for s in self.study.sites if s.id in self.lines and s.id not in self.entries]

    def stands_today(self, site: str) -> bool:
        return any(line.keep or line.remove for line in self.lines.get(site, ()))

    @in_papers_language
    def place(self, site: str) -> str:
        """Return where a site is, by street and address, or nothing if that is not known."""
        return places_of(self.study).whereabouts.get(site, "")

    @in_papers_language
    def stretch_name(self, trip: Trip) -> str:
        """Return the name of the stretch of street in which a trip starts."""
        return places_of(self.study).sector(self.study.sectors[trip.home.sector].id)

    def check_of(self, site: Site) -> SiteCheck | None:
        """Return what an import has checked at a site's position, if anything."""
        return self._checks.get((site.lon, site.lat))

    @cached_property
    def _checks(self) -> dict[tuple[float | None, float | None], SiteCheck]:
        return {(check.lon, check.lat): check for check in self.study.site_checks}

    def code(self, site: str) -> str:
        """Return a site's code. An unused spot goes by its id, unless a moved site has that."""
        return self.codes.get(site) or free_id(site, self.codes.values())

    @in_papers_language
    def name(self, site: str) -> str:
        """Return a site's code with its place."""
        code, place = self.code(site), self.place(site)
        return _("{code} ({place})", code=code, place=place) if place else code

    def list_codes(self, sites: Iterable[str]) -> str:
        return ", ".join(map(self.code, sites))

    @property
    @in_papers_language
    def waste(self) -> str:
        """Return the types of waste that are planned for."""
        return _list_waste(self.problem.scenario.streams or self.study.waste_rates)

    @in_papers_language
    def waste_at(self, site: str) -> str:
        """Return the types of waste that a site's containers take."""
        kinds, mix = self.study.waste_rates, self.entries[site].mix
        held = [item.capacity for item in self.study.arrangements if item.id in mix]
        return _list_waste(kind for kind in kinds if any(each[kind] for each in held))

    @cached_property
    def trips(self) -> list[Trip]:
        return trips_of(self.study, self.problem, self.plan)

    @cached_property
    def fallbacks(self) -> list[Trip | None]:
        """Return the trip to each home's fallback, by the home's number."""
        return fallback_trips(self.study, self.problem, self.plan)

    @cached_property
    def trips_by_site(self) -> dict[str, list[Trip]]:
        found = defaultdict(list)
        for trip in self.trips:
            found[trip.site].append(trip)
        return found

    @cached_property
    def addresses(self) -> list[PostalAddress]:
        return postal_addresses(self.study, self.trips)

    @cached_property
    def unaddressed(self) -> list[Trip]:
        known = {trip for address in self.addresses for trip in address.trips}
        return [trip for trip in self.trips if trip not in known]

    @cached_property
    def routes(self) -> RouteTrees:
        """Return the way of each trip to its site, followed by those to the fallbacks."""
        position = {name: at for at, name in enumerate(self.problem.ids.sites)}
        ends = [(trip.site, trip.walk_m) for trip in self.trips]
        ends += [(t.site, t.walk_m) if t else (ends[0][0], math.inf) for t in self.fallbacks]
        rows = np.array([trip.home.row for trip in self.trips] * 2, dtype=np.int64)
        sites = np.array([position[site] for site, _walk in ends], dtype=np.int64)
        walks = np.array([walk for _site, walk in ends], dtype=float)
        return route_trees(self.study, self.problem.scenario, rows, sites, walks)

    @cached_property
    def draft(self) -> IssuedDraft:
        position, bill = {name: at for at, name in enumerate(self.entries)}, self.figures.bill
        sites = draft_sites(self.study, self.entries.values())
        homes = {
            key: (position[trip.site], round(trip.walk_m))
            for key, trip in homes_by_key(self.addresses, self.unaddressed).items()
        }
        day, currency = self.settings.day or date.today(), self.study.currency
        first = IssuedDraft(1, day, currency, bill.once, bill.yearly, sites, homes)
        return in_sequence(first, self.drafts)

    @cached_property
    def codes(self) -> dict[str, str]:
        """Return the code of each site in use, by its id."""
        return {site.id: site.code for site in self.draft.sites}

    @property
    def history(self) -> tuple[IssuedDraft, ...]:
        """Return the drafts as they are once these papers are handed out."""
        return with_drafts(self.drafts, [self.draft])

    @property
    def earlier_drafts(self) -> tuple[IssuedDraft, ...]:
        return self.history[:-1]

    @cached_property
    def changes(self) -> DraftChanges | None:
        if not (drafts := self.earlier_drafts):
            return None
        earlier = next((d for d in reversed(drafts) if d.reference == self.since), drafts[-1])
        return changes_since(earlier, self.draft, self.addresses, self.unaddressed)

    @cached_property
    @in_papers_language
    def site_changes(self) -> list[SiteChange]:
        return reworded(self.study, self.changes.sites) if self.changes else []

    @cached_property
    @in_papers_language
    def study_name(self) -> str:
        return translate_saved(self.study.name)

    @cached_property
    @in_papers_language
    def credit(self) -> str:
        return translate_saved(self.study.credit)

    @property
    @in_papers_language
    def title(self) -> str:
        name, streams = self.study_name, _list_waste(self.problem.scenario.streams)
        if streams:
            usual = _("Containers for {streams}: {name}", streams=streams, name=name)
        else:
            usual = _("Waste containers: {name}", name=name)
        return self.settings.title.strip() or usual

    @cached_property
    @in_papers_language
    def stamp(self) -> str:
        return describe_draft(self.draft)

    @cached_property
    def marks(self) -> list[Message]:
        """Return the warnings that every paper carries."""
        is_assumed = bool(assumed_prices(self.study, self.problem.scenario))
        return [SYNTHETIC] * self.study.synthetic + [ASSUMED_PRICES] * is_assumed

    @cached_property
    @in_papers_language
    def notice(self) -> str:
        """Return the warnings in one line."""
        return " ".join(map(translate, self.marks))

    @cached_property
    @in_papers_language
    def about_walks(self) -> str:
        """Return the sentences that tell a resident how a walk was measured."""
        study, said = self.study, []
        if self.problem.doors.has_doors:
            said.append(_("Walks are one way, from the front door."))
        else:
            said.append(_("Walks are one way, from the middle of each stretch of street."))
        is_uneven = has_heights(study) or any(street.stairs for street in study.streets)
        if study.distance_table is None and is_uneven:
            said.append(_("Slopes and stairs count as extra metres."))
        return " ".join(said)


def _list_waste(kinds: Iterable[str]) -> str:
    return join_with_and(map(waste_name, kinds))


def describe_draft(draft: IssuedDraft) -> str:
    return _(
        "Draft {number} of {day} (plan {reference})",
        number=draft.number,
        day=long_date(draft.day),
        reference=draft.reference,
    )

"""Says in one short list what is the town's own, what comes from the map and what is assumed."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from semiloc.core.messages import Joined, Message, plural
from semiloc.core.origins import (
    CLASS_COST,
    LITRES,
    assumed_ids,
    assumed_prices,
    assumed_rooms,
    has_heights,
    is_cost_assumed,
    origins_of,
)
from semiloc.core.scenario import PAPER_ATTRACTION, PAPER_REPULSE, Scenario
from semiloc.core.study import Origin, Study
from semiloc.core.waste import FIGURES, waste_name
from semiloc.text.formatting import join_with_and
from semiloc.text.translation import translate

Topic = Literal["people", "waste", "prices", "heights", "sites", "today", "points"]
Standing = Origin | Literal["partly"]
TOPICS: dict[Topic, Message] = {
    "people": Message("People"),
    "waste": Message("Waste"),
    "prices": Message("Prices"),
    "heights": Message("Heights"),
    "sites": Message("Streets and sites"),
    "today": Message("Today"),
    "points": Message("What residents mind"),
}
STANDINGS: dict[Standing, Message] = {
    "own": Message("The town's own"),
    "map": Message("From the map"),
    "partly": Message("Partly assumed"),
    "assumed": Message("Assumed"),
}
ASSUMED_COST = Message("The cost rests on assumed prices.")
INVENTED = Message("This is synthetic data: it is invented.")
_ASSUMED_PRICES = {
    "cost": Message("purchase prices"),
    "unit_groundworks": Message("groundworks"),
    "yearly_cost": Message("yearly costs"),
    CLASS_COST: Message("one-off costs such as a truck"),
}
Verdict = tuple[Standing, Sequence[str]]


@dataclass(frozen=True)
class OriginRow:
    topic: Topic
    standing: Standing
    text: str  # whole sentences in the current language

    @property
    def is_assumed(self) -> bool:
        return self.standing in ("assumed", "partly")


def origin_rows(study: Study, scenario: Scenario, has_today: bool) -> list[OriginRow]:
    verdicts: dict[Topic, Verdict | None] = {
        "people": _people(study),
        "waste": _waste(study, scenario),
        "prices": _prices(study, scenario),
        "heights": _heights(study),
        "sites": _sites(study),
        "today": _today(study, has_today),
        "points": _points(scenario),
    }
    return [OriginRow(topic, v[0], translate(Joined(v[1]))) for topic, v in verdicts.items() if v]


def origin_cells(study: Study, scenario: Scenario, has_today: bool) -> list[tuple[str, str]]:
    """Return the list as two columns, for a paper or a workbook."""
    rows = origin_rows(study, scenario, has_today)
    return [
        (translate(TOPICS[row.topic]), f"{translate(STANDINGS[row.standing])}. {row.text}")
        for row in rows
    ]


def cost_caveat(study: Study, scenario: Scenario) -> Message | None:
    return ASSUMED_COST if is_cost_assumed(study, scenario) else None


def _people(study: Study) -> Verdict:
    origins, count = origins_of(study), sum(sector.inhabitants for sector in study.sectors)
    if origins.get("people") == "assumed":
        estimate = Message(
            "The total of {count:,} is an estimate, and can be far off.", count=count
        )
        return "assumed", [INVENTED if study.synthetic else estimate]
    given = Message("The total of {count:,} was given.", count=count)
    if origins.get("homes") == "assumed":
        return "partly", [given, Message("How many live in each home is an estimate.")]
    return "own", [given]


def _waste(study: Study, scenario: Scenario) -> Verdict:
    planned = list(scenario.streams or study.waste_rates)
    assumed = {f: [k for k in planned if k in assumed_ids(study, f)] for f in (LITRES, *FIGURES)}
    guessed = [k for k in planned if k in assumed[LITRES] or all(k in assumed[f] for f in FIGURES)]
    every = _waste_names(planned)
    if guessed == planned:
        return "assumed", [Message("The amounts of {kinds} are assumed.", kinds=every)]
    litres, kg, density, days = map(_waste_names, assumed.values())
    said = [
        litres and Message("The litres of {kinds} are assumed.", kinds=litres),
        kg and Message("The kilograms of {kinds} are assumed.", kinds=kg),
        density and Message("The density of {kinds} is assumed.", kinds=density),
        days and Message("The days between collections of {kinds} are assumed.", kinds=days),
    ]
    if any(said):
        return "partly", list(filter(None, said))
    return "own", [Message("The amounts of {kinds} were given.", kinds=every)]


def _waste_names(kinds: Sequence[str]) -> str:
    return join_with_and(map(waste_name, kinds))


def _prices(study: Study, scenario: Scenario) -> Verdict:
    assumed, bought = (
        assumed_prices(study, scenario),
        [a for a in study.arrangements if not a.only_today],
    )
    trucks = [scenario.class_costs.get(name, cost) for name, cost in study.classes.items()]
    no_truck = [Message("No new truck is paid for.")] if trucks and not any(trucks) else []
    if not assumed:
        return "own", [Message("All prices were given."), *no_truck]
    is_all = {item.id for item in bought} <= set(assumed_ids(study, "cost", scenario))
    what = join_with_and([_ASSUMED_PRICES[figure] for figure in assumed])
    if is_all:
        return "assumed", [Message("These are assumed: {prices}.", prices=what), *no_truck]
    return "partly", [Message("Some of these are assumed: {prices}.", prices=what), *no_truck]


def _heights(study: Study) -> Verdict | None:
    if study.distance_table is not None:
        return None
    if not has_heights(study):
        return "assumed", [Message("The ground counts as level. Mapped stairs still count.")]
    if study.synthetic:
        return "assumed", [INVENTED]
    return "own", [Message("Slopes come from the heights that were given.")]


def _sites(study: Study) -> Verdict:
    origins = origins_of(study)
    if study.synthetic:
        return "assumed", [INVENTED]
    standing = origins.get("sites", "own")
    said = [
        Message("Nobody has checked the sites on the ground.")
        if standing == "map"
        else Message("The sites were given.")
    ]
    if standing == "own" and origins.get("streets") == "map":
        said.append(Message("The streets come from the map."))
    return standing, [*said, *assumed_room(study)]


def assumed_room(study: Study) -> list[Message]:
    """Say how much room is assumed at the sites, if any is."""
    if not (rooms := assumed_rooms(study)):
        return []
    usual = min(rooms)
    said = [
        plural(
            "A site is assumed to have room for {count:,} facility.",
            "A site is assumed to have room for {count:,} facilities.",
            usual,
        )
    ]
    if raised := sum(room > usual for room in rooms):
        more = plural(
            "{count:,} site needs room for {most:,}, and is given it.",
            "{count:,} sites need room for up to {most:,}, and are given it.",
            raised,
            most=max(rooms),
        )
        said.append(more)
    return said


def _today(study: Study, has_today: bool) -> Verdict:
    if not has_today:
        return "assumed", [Message("None were entered, so plans start from nothing.")]
    if study.synthetic:
        return "assumed", [INVENTED]
    if origins_of(study).get("today") == "map":
        return "map", [Message("The map may miss many, and their sizes are assumed.")]
    return "own", [Message("Today's containers were given, each as the most similar type.")]


def _points(scenario: Scenario) -> Verdict | None:
    if scenario.goal != "satisfaction":
        return None
    if (scenario.repulse, scenario.attraction) == (PAPER_REPULSE, PAPER_ATTRACTION):
        return "assumed", [Message("The points for walks and nuisance are those of the paper.")]
    return "own", [Message("The points for walks and nuisance were set for this study.")]

"""Seeded small studies whose cheap plans are nearly exact fits."""

from collections import Counter

import numpy as np
from numpy.random import Generator

from semiloc.core.arrays import Floats, Ints
from semiloc.core.scenario import Scenario
from semiloc.core.study import Arrangement, Distances, Sector, Site, Study


def tight_study(seed: int) -> Study:
    """Return a study in which some choice of facilities holds at most 5 % more than the waste.

    In two of three, the sectors are cut to fit those facilities. The others may have no plan.
    """
    rng = np.random.default_rng(seed)
    kinds = ["mixed", "paper", "glass"][: rng.choice([1, 1, 2, 3])]
    rates = rng.uniform(1, 8, len(kinds)).round(2)
    classes = {"crane": float(rng.integers(200, 4000)), "truck": float(rng.integers(0, 1500))}
    classes = classes if rng.random() < 0.4 else {}
    catalogue = _catalogue(rng, dict(zip(kinds, rates, strict=True)), list(classes))
    sites = _sites(rng, [item.id for item in catalogue])
    sectors = int(rng.integers(10, 61))
    count = min(max(2, round(len(sites) * rng.uniform(0.3, 1.1))), len(sites), sectors // 2)
    mixes = [_mix(rng, site) for site in sites[:count]]  # the facilities that nearly fit
    litres = {item.id: np.array(list(item.capacity.values())) for item in catalogue}
    room = np.array([sum(litres[name] for name in mix) for mix in mixes])
    home = np.append(np.arange(count), rng.choice(count, sectors - count, p=_shares(room[:, 0])))
    people, waste = _loads(rng, room / (1 + 0.05 * rng.random() ** 2), home, rates)

    spots, homes = rng.uniform(0, 400, (len(sites), 2)), rng.uniform(0, 400, (sectors, 2))
    if rng.random() < 0.7:
        homes = spots[home] + rng.normal(0, rng.uniform(30, 90), (sectors, 2))
    metres = np.linalg.norm(homes[:, None] - spots, axis=2).round(1)
    reach = metres[np.arange(sectors), home].max() * rng.choice([1, 1, 1.3, 3])
    kept = rng.random() < 0.25
    scenario = {
        "max_walk": float(reach),
        "open": [site.id for site in sites if rng.random() < 0.04][:1],
        "reuse_today": kept,
        "nuisance": "all" if rng.random() < 0.15 else "assigned",
    }
    if count < len(sites) and rng.random() < 0.25 and [sites[-1].id] != scenario["open"]:
        scenario["closed"] = [sites[-1].id]
    order = rng.permutation(len(sites))
    own = [dict(zip(kinds, row, strict=True)) for row in waste.tolist()] or [{}] * sectors
    return Study(
        name=f"Tight {seed}",
        currency="EUR",
        waste_rates=dict(zip(kinds, rates.tolist(), strict=True)),
        sectors=tuple(Sector(f"S{n}", int(people[n]), waste=own[n]) for n in range(sectors)),
        sites=tuple(sites[n] for n in order),
        arrangements=catalogue,
        classes=classes,
        today={s.id: dict(Counter(_mix(rng, s))) for s in sites if kept and rng.random() < 0.4},
        scenario=Scenario().updated(scenario),
        distance_table=Distances.from_matrices(metres[:, order], metres[:, order]),
        synthetic=True,
    )


def _catalogue(
    rng: Generator, rates: dict[str, float], classes: list[str]
) -> tuple[Arrangement, ...]:
    scale, spread, items = rng.uniform(0.3, 1), rng.choice([0.05, 0.3]), []
    for n in range(rng.integers(2, 7)):
        people = rng.uniform(60, 400)
        cost = round(2500 * (people / 200) ** scale * rng.uniform(1 - spread, 1 + spread), -1)
        held = {k: round(people * rate * rng.uniform(1, 1.15), -1) for k, rate in rates.items()}
        paid = classes[rng.integers(2)] if classes and rng.random() < 0.6 else None
        items.append(Arrangement(f"T{n}", cost, held, cost_class=paid))
    return tuple(items)


def _sites(rng: Generator, names: list[str]) -> list[Site]:
    most, choice, works = rng.integers(1, 4), rng.integers(1, 4), rng.random() < 0.35
    return [
        Site(
            f"C{n}",
            int(rng.integers(1, most + 1)),
            arrangements=tuple(rng.permutation(names)[: rng.integers(1, choice + 1)].tolist()),
            site_cost=float(rng.choice([0, 400, 1500])) if works else None,
        )
        for n in range(rng.integers(4, 13))
    ]


def _mix(rng: Generator, site: Site) -> list[str]:
    return list(rng.choice(site.arrangements, rng.integers(1, site.max_facilities + 1)).tolist())


def _loads(rng: Generator, room: Floats, home: Ints, rates: Floats) -> tuple[Ints, Floats]:
    """Return each sector's people, and its litres by waste type unless they follow the rates."""
    is_uneven = rng.random() < 0.4
    size = rng.lognormal(0, rng.choice([0.15, 0.5, 1.0]), (len(home), 1))
    size = size * rng.lognormal(0, 0.3 * is_uneven, (len(home), len(rates)))
    if rng.random() < 1 / 3:  # only the totals fit
        room, home = room.sum(axis=0, keepdims=True), 0 * home
    litres = np.zeros(size.shape)
    for site, held in enumerate(room):
        litres[home == site] = held * _shares(size[home == site])
    people = (litres / rates).min(axis=1).astype(np.int64)
    return people, np.floor(10 * litres) / 10 if is_uneven else np.zeros((0, len(rates)))


def _shares(amounts: Floats) -> Floats:
    return np.asarray(amounts / amounts.sum(axis=0))

"""Seeded tiny studies, and their fronts by trying everything. Shares no code with the solver."""

import itertools
import math
import random
from collections import Counter
from dataclasses import replace
from functools import cache

import numpy as np

from semiloc.core.scenario import Scenario
from semiloc.core.study import Arrangement, Distances, Sector, Site, Study
from tests.support import matrices_of


@cache
def random_study(seed):
    """From seed 1000 on, with the real bill. From 2000 on, with the rules that the paper lacks."""
    if seed >= 2000:
        return _with_the_street_rules(seed)
    return _with_the_real_bill(_plain_study(seed), seed) if seed >= 1000 else _plain_study(seed)


def _with_the_street_rules(seed):
    """Few distances are drawn, so that many tie. Every other study keeps today's units."""
    rng, study = random.Random(f"rules {seed}"), _plain_study(seed)
    sites = tuple(Site(f"C{n}", rng.randint(1, 3)) for n in range(len(study.sites), 4))
    study = replace(study, sites=study.sites + sites, distance_table=_tied(rng, study))
    study = _with_the_real_bill(study, seed) if seed % 2 else study
    rules = {
        "residents_go": rng.choice(["nearest", "nearest", "nearest", "assigned"]),
        "max_fill": rng.choice([100, 100, 85, 62.5]),
        "max_sites": rng.choice([None, None, None, 1, 2, 3]),
    }
    return replace(study, scenario=study.scenario.updated(rules))


def _tied(rng, study):
    walk = np.array([rng.choices([5, 15, 15, 70, 70, 120, 260], k=4) for _ in study.sectors])
    street = walk / np.array([rng.choices([1, 1, 2.5], k=4) for _ in study.sectors])
    return Distances.from_matrices(street, walk)


def _with_the_real_bill(study, seed):
    rng = random.Random(-seed)
    names, kinds = [item.id for item in study.arrangements], list(study.waste_rates)
    today = {
        site.id: dict(Counter(rng.choices(names, k=rng.choice([1, 1, 2, 3, 4]))))
        for site in study.sites
        if rng.random() < 0.6
    }
    scenario = {
        "reuse_today": rng.random() < 0.85,
        "years": rng.choice([0, 0, 1, 2.5, 10]),
        "usual_site_cost": rng.choice([0, 0, 45]),
        "site_costs": {"C0": 17.5} if rng.random() < 0.2 else {},
        "yearly_costs": {names[-1]: 3.33} if rng.random() < 0.2 else {},
        "streams": kinds[:1] if rng.random() < 0.2 else [],
    }
    return replace(
        study,
        today=today,
        sites=tuple(replace(s, site_cost=rng.choice([None, 0, 30, 199.99])) for s in study.sites),
        arrangements=tuple(
            replace(item, yearly_cost=rng.choice([0, 4, 12.5, 30])) for item in study.arrangements
        ),
        scenario=study.scenario.updated(scenario),
    )


def _plain_study(seed):
    rng = random.Random(seed)
    kinds = ["glass", "paper", "organic"][: rng.randint(1, 3)]
    uneven, cents = rng.random() < 0.5, rng.random() < 0.5
    classes = {"crane": rng.choice([0, 35, 400]), "truck": 80.25} if rng.random() < 0.6 else {}
    arrangements = tuple(
        Arrangement(
            f"T{n}",
            rng.choice([0, 60, 100, 100, 110, 140, 230]) + cents * rng.randint(0, 99) / 100,
            {kind: rng.choice([30, 60, 90, 150]) for kind in kinds},
            cost_class=rng.choice([None, *classes]),
        )
        for n in range(rng.randint(1, 3))
    )
    names = [item.id for item in arrangements]
    sectors = tuple(
        Sector(
            f"S{n}",
            rng.choice([0, 3, 8, 13, 20, 31]),
            waste={kind: rng.randint(0, 500) / 10 for kind in kinds[: rng.randint(0, 3) * uneven]},
        )
        for n in range(rng.randint(1, 6))
    )
    sites = tuple(
        Site(f"C{n}", rng.randint(1, 3), arrangements=tuple(rng.sample(names, rng.randint(0, 1))))
        for n in range(rng.choice([1, 2, 3, 3, 4, 4]))
    )
    street = np.array(
        [[rng.choice([4, 12, 20, 50, 70, 120, 210, math.inf]) for _ in sites] for _ in sectors]
    )
    walk = street * np.array([[rng.choice([1, 1, 1.25]) for _ in sites] for _ in sectors])
    wishes = rng.sample([site.id for site in sites], len(sites))
    scenario = {
        "max_walk": rng.choice([120, 210, 300, 300]),
        "nuisance": rng.choice(["assigned", "all"]),
        "waste_scale": rng.choice([1, 1, 0.5, 1.3]),
        "open": wishes[:1] if rng.random() < 0.25 else [],
        "closed": wishes[1:2] if rng.random() < 0.2 else [],
        "costs": {names[0]: 75.5} if rng.random() < 0.3 else {},
        "class_costs": {"crane": 12.01} if classes and rng.random() < 0.3 else {},
    }
    if rng.random() < 0.4:
        scenario["repulse"] = [[10, -9], [50, -4], [50, rng.choice([-1, 0, 2])]]
        scenario["attraction"] = [[0, 3], [30, 10], [250, rng.choice([-2, 1])]]
    return Study(
        name=f"Random {seed}",
        currency="EUR",
        waste_rates={kind: rng.choice([0.6, 1.5, 2.38]) for kind in kinds},
        sectors=sectors,
        sites=sites,
        arrangements=arrangements,
        classes=classes,
        scenario=Scenario().updated(scenario),
        distance_table=Distances.from_matrices(street, walk),
    )


def value_at(curve, distance):
    points = curve.points
    for (x0, y0), (x1, y1) in itertools.pairwise(points):
        if x0 <= distance < x1:
            return y0 + (y1 - y0) * (distance - x0) / (x1 - x0)
    return points[0][1] if distance < points[0][0] else points[-1][1]


def true_front(study):
    """Cost and dissatisfaction of every efficient plan, by rising cost."""
    scenario, table = study.scenario, matrices_of(study)
    top = max(value for _, value in scenario.attraction.points)
    reachable = [
        [j for j, metres in enumerate(row) if metres <= scenario.max_walk] for row in table.walk_m
    ]
    mixes = [list(_mixes(study, site)) for site in study.sites]
    usable = scenario.max_fill / 100
    standing = {name for mix in study.today.values() for name in mix if scenario.reuse_today}
    paid = {item.cost_class for item in study.arrangements if item.id in standing}

    @cache
    def fitting(j, users):
        here = [study.sectors[i] for i in users]
        load = {
            kind: scenario.waste_scale * sum(s.waste.get(kind, rate * s.inhabitants) for s in here)
            for kind, rate in study.waste_rates.items()
            if kind in (scenario.streams or study.waste_rates)
        }
        cheapest = {}
        for price, classes, room, is_open in mixes[j]:
            if (is_open or not here) and all(room[k] * usable >= load[k] - 1e-9 for k in load):
                cheapest[classes, is_open] = min(price, cheapest.get((classes, is_open), price))
        return cheapest.items()

    @cache
    def dissatisfaction(i, j, opened):
        near = table.street_m[i, list(opened) if scenario.nuisance == "all" else [j]]
        push = sum(value_at(scenario.repulse, d) for d in near if math.isfinite(d))
        pull = value_at(scenario.attraction, table.walk_m[i, j])
        return study.sectors[i].inhabitants * (top - pull - push)

    points, walk = set(), table.walk_m.tolist()
    for goes in itertools.product(*reachable):
        users = [tuple(i for i, to in enumerate(goes) if to == j) for j in range(len(mixes))]
        for bought in itertools.product(*itertools.starmap(fitting, enumerate(users))):
            classes = set().union(*(classes for (classes, _), _ in bought)) - paid
            cost = sum(price for _, price in bought)
            cost += sum(scenario.class_costs.get(name, study.classes[name]) for name in classes)
            opened = tuple(j for j, ((_, is_open), _) in enumerate(bought) if is_open)
            passes = (walk[i][k] < walk[i][j] for i, j in enumerate(goes) for k in opened)
            if scenario.residents_go == "nearest" and any(passes):
                continue
            if len(opened) > (scenario.max_sites or len(opened)):
                continue
            score = sum(dissatisfaction(i, j, opened) for i, j in enumerate(goes))
            points.add((round(cost, 4), round(score, 6)))
    front = []
    for cost, score in sorted(points):
        if not front or score < front[-1][1] - 1e-5:
            front.append((cost, score))
    return front


def _mixes(study, site):
    scenario = study.scenario
    allowed = [a for a in study.arrangements if not site.arrangements or a.id in site.arrangements]
    most = 0 if site.id in scenario.closed else site.max_facilities
    prices = {item.id: scenario.costs.get(item.id, item.cost) for item in allowed}
    stock = Counter(study.today.get(site.id, {}) if scenario.reuse_today else {})
    works = scenario.usual_site_cost if site.site_cost is None else site.site_cost
    works = scenario.site_costs.get(site.id, works)
    for count in range(site.id in scenario.open, most + 1):
        for mix in itertools.combinations_with_replacement(allowed, count):
            bought = Counter(item.id for item in mix) - stock
            yearly = sum(scenario.yearly_costs.get(item.id, item.yearly_cost) for item in mix)
            yield (
                sum(prices[name] for name in bought.elements())
                + scenario.years * yearly
                + (works if mix and not stock else 0),
                frozenset(item.cost_class for item in mix if item.cost_class),
                {kind: sum(item.capacity[kind] for item in mix) for kind in study.waste_rates},
                count > 0,
            )

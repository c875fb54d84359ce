"""A plan's figures and rules from the study alone. Shares no code with the scoring."""

import math

from tests.solver.brute_force import value_at
from tests.support import matrices_of


def rescored(study, facilities, assignment, table=None):
    """Cost and dissatisfaction. Fails on a broken rule, other than a site that must be open."""
    scenario, table = study.scenario, table or matrices_of(study)
    column = {site.id: j for j, site in enumerate(study.sites)}
    items = {item.id: item for item in study.arrangements}
    stock = study.today if scenario.reuse_today else {}
    cost = 0
    assert len(facilities) <= (scenario.max_sites or len(facilities))
    for name, mix in facilities.items():
        site, kept = study.sites[column[name]], stock.get(name, {})
        assert name not in scenario.closed
        assert sum(mix.values()) <= site.max_facilities
        assert set(mix) <= set(site.arrangements or mix)
        works = scenario.usual_site_cost if site.site_cost is None else site.site_cost
        cost += scenario.site_costs.get(name, works) * (not kept)
        for kind, count in mix.items():
            cost += max(count - kept.get(kind, 0), 0) * scenario.costs.get(kind, items[kind].cost)
            cost += (
                count * scenario.years * scenario.yearly_costs.get(kind, items[kind].yearly_cost)
            )
        users = [sector for sector in study.sectors if assignment[sector.id] == name]
        for waste in scenario.streams or study.waste_rates:
            litres = sum(
                s.waste.get(waste, study.waste_rates[waste] * s.inhabitants) for s in users
            )
            room = sum(count * items[kind].capacity[waste] for kind, count in mix.items())
            assert scenario.waste_scale * litres <= room * scenario.max_fill / 100 + 1e-6

    def classes(layout):
        return {items[kind].cost_class for mix in layout.values() for kind in mix} - {None}

    unpaid = classes(facilities) - classes(stock)
    cost += sum(scenario.class_costs.get(name, study.classes[name]) for name in unpaid)
    top, harm = max(value for _, value in scenario.attraction.points), 0
    for i, sector in enumerate(study.sectors):
        own = assignment[sector.id]
        walk = table.walk_m[i, column[own]]
        assert own in facilities and walk <= scenario.max_walk
        if scenario.residents_go == "nearest":
            assert walk <= min(table.walk_m[i, column[name]] for name in facilities)
        near = [
            table.street_m[i, column[s]]
            for s in (facilities if scenario.nuisance == "all" else [own])
        ]
        push = sum(value_at(scenario.repulse, metres) for metres in near if math.isfinite(metres))
        harm += sector.inhabitants * (top - value_at(scenario.attraction, walk) - push)
    return cost, harm

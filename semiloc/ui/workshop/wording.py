"""Phrases that the workshop's pages share. They return plain text."""

from semiloc.display.places import places_of
from semiloc.display.text import join_with_and, number
from semiloc.display.yardstick import GOALS
from semiloc.scenario import Scenario
from semiloc.study import Study


def with_sign(value: float) -> str:
    return ("+" if value > 0 else "−" if value < 0 else "") + number(abs(value))


def scenario_differences(study: Study, scenario: Scenario) -> str:
    """How a scenario departs from the study's, such as "walks up to 200 m; C03 banned"."""
    base, some = study.scenario, places_of(study).few_sites
    phrases = {
        "max_walk": f"walks up to {scenario.max_walk:,.0f} m",
        "closed": f"{some(scenario.closed, 4) or 'no site'} banned",
        "open": f"{some(scenario.open, 4) or 'no site'} forced open",
        "waste_scale": f"waste at {100 * scenario.waste_scale:g}%",
        "nuisance": f"nuisance from {'every' if scenario.nuisance == 'all' else 'own'} site",
        "repulse": "another nuisance curve",
        "attraction": "another walking curve",
        "costs": "other prices",
        "class_costs": "other class costs",
        "uphill_speed": "other uphill speeds",
        "stairs_factor": f"stairs count {scenario.stairs_factor:g} times",
        "reuse_today": "today's containers kept" if scenario.reuse_today else "all bought new",
        "years": f"{scenario.years:g} years of running costs",
        "yearly_costs": "other yearly costs",
        "site_costs": "other groundworks at some sites",
        "usual_site_cost": f"groundworks at {scenario.usual_site_cost:,.10g} a site",
        "goal": f"the goal “{GOALS[scenario.goal].lower()}”",
        "target_walk": f"a target of {scenario.target_walk:,.0f} m",
        "streams": f"{join_with_and(scenario.streams)} only" if scenario.streams else "all waste",
        "step_free": "step-free walks" if scenario.step_free else "stairs allowed",
        "max_grade": f"slopes up to {scenario.max_grade:g}%",
    }
    changed = [
        text for key, text in phrases.items() if getattr(base, key) != getattr(scenario, key)
    ]
    return "; ".join(changed) or "the study's own assumptions"

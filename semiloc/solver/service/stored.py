"""Fronts of the bundled examples, filed under the content of their problem."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np

from semiloc.core.paths import DATA
from semiloc.model.front import Front
from semiloc.model.plan import broken_rules, score_plan
from semiloc.model.problem import Problem

FRONTS = DATA / "fronts"


def store_front(problem: Problem, front: Front, folder: Path = FRONTS) -> Path:
    if front.status != "proven" and front.gap is None:
        raise ValueError("only a front that is proven, or has a proven gap, may be stored")
    plans = [
        json.dumps({"purchases": plan.purchases.tolist(), "site_of": plan.site_of.tolist()})
        for plan in front.plans
    ]
    folder.mkdir(parents=True, exist_ok=True)
    path = folder / f"{problem.key}.json"
    lines = ",\n".join(plans).replace(" ", "")
    path.write_text(f'{{"gap":{json.dumps(front.gap)},"plans":[\n{lines}\n]}}\n', encoding="utf-8")
    return path


def stored_front(problem: Problem, folder: Path = FRONTS) -> Front | None:
    """Return the stored front, scored and checked again; `None` if it is missing or damaged."""
    plans = []
    try:
        stored = json.loads((folder / f"{problem.key}.json").read_text(encoding="utf-8"))
        proven = stored["gap"] is None
        for entry in stored["plans"]:
            units = np.zeros(problem.allowed.shape, dtype=np.int64)
            sites, arrangements, counts = np.array(entry["purchases"]).T
            units[sites, arrangements] = counts
            plan = score_plan(problem, units, np.array(entry["site_of"]))
            plans.append(replace(plan, proven=proven))
    except (OSError, ValueError, LookupError, TypeError):
        return None
    if not plans or any(broken_rules(problem, plan) for plan in plans):
        return None
    return Front(tuple(plans), "proven" if proven else "partial", 0, stored["gap"], proven)

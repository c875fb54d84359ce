"""Place things that people want near, but not at their door.

The names below are the public API. Submodules are internal and may change.
"""

from semiloc.core.errors import InputError, NoFeasiblePlan
from semiloc.core.scenario import Scenario
from semiloc.core.study import Study
from semiloc.files.study.reader import load_study
from semiloc.files.study.settings import load_scenario
from semiloc.files.study.writer import save_study
from semiloc.model.front import Front
from semiloc.model.plan import Plan
from semiloc.solver.service.api import solve

__all__ = [
    "Front",
    "InputError",
    "NoFeasiblePlan",
    "Plan",
    "Scenario",
    "Study",
    "load_scenario",
    "load_study",
    "save_study",
    "solve",
]

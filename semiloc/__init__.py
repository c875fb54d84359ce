"""Place things that people want near, but not at their door.

The names below are the public API. Submodules are internal and may change.
"""

from semiloc.errors import InputError, NoFeasiblePlan
from semiloc.files.scenario_file import load_scenario
from semiloc.files.study_reader import load_study
from semiloc.files.study_writer import save_study
from semiloc.front import Front
from semiloc.plan import Plan
from semiloc.scenario import Scenario
from semiloc.solver.service.api import solve
from semiloc.study import Study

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

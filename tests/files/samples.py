"""Studies for the tests of reading and writing."""

from dataclasses import replace

import numpy as np

from semiloc.core.scenario import Scenario
from semiloc.core.study import Arrangement, Building, Distances, Sector, Site, Street, Study
from semiloc.files.formats.archives import unpack
from semiloc.files.study.writer import study_zip

OUTLINE = ((-8.4291, 40.2071), (-8.4281, 40.2071), (-8.4281, 40.2081), (-8.4291, 40.2071))
COURTYARD = ((-8.4285, 40.2073), (-8.4283, 40.2075), (-8.4283, 40.2073), (-8.4285, 40.2073))


def awkward():
    """Uses the first released fields, with the ids and numbers that files tend to damage."""
    return Study(
        name='São "João" \\ 東京',
        currency="€",
        waste_rates={"orgânico": 4.76, "paper & card": 1.234},
        classes={"new truck": 144000, "1.5": 0.1 + 0.2},
        sectors=(
            Sector("007", 17, -8.429371, 40.207603, {"orgânico": 1.234}),
            Sector("7", 0, -8.428135123456789, 40.207578),
            Sector("=1+1", 1297, -8.427907, 40.208231, {"paper & card": 0}),
        ),
        sites=(
            Site("Praça, 8 de Maio", 2, -8.428093, 40.208062, ("big bin", '@"T"')),
            Site("'-x", 0, -8.430036, 40.208041),
        ),
        arrangements=(
            Arrangement("big bin", 2450.55, {"orgânico": 800, "paper & card": 0}, "+Müller; Co"),
            Arrangement('@"T"', 1.5, {"orgânico": 1e3, "paper & card": 5}, "#N/A", "new truck"),
        ),
        scenario=Scenario().updated(
            {
                "max_walk": 280.125,
                "repulse": [[0, -30], [25, 0]],
                "costs": {"big bin": 2000},
                "class_costs": {"1.5": 7},
                "open": ["Praça, 8 de Maio"],
                "closed": ["'-x"],
                "nuisance": "all",
                "waste_scale": 1.1,
                "uphill_speed": [[0, 1], [30, 0.5]],
                "stairs_factor": 2.5,
            }
        ),
        streets=(
            Street(((-8.429, 40.207, 10.0), (-8.428, 40.208, -1.5)), stairs=True, impedance=1.125),
            Street(((-8.428, 40.208), (-8.427, 40.209))),
        ),
        distance_table=Distances.from_matrices(
            np.array([[0, 1.234], [np.inf, 1 / 3], [40, 50]]),
            np.array([[0, 2.0], [np.inf, 2 / 3], [np.inf, 56]]),
        ),
        buildings=(Building((OUTLINE, COURTYARD), "007"), Building((OUTLINE,))),
        today={"Praça, 8 de Maio": {"big bin": 2}},
        synthetic=True,
        notes=("=Estimated", "Two\nlines"),
        credit="© Somebody",
    )


def with_costs_and_rules():
    """Uses the fields for costs, rules and addresses."""
    study = awkward()
    (square, other), (big, small), (home, shed) = study.sites, study.arrangements, study.buildings
    changes = {
        "reuse_today": True,
        "years": 7.5,
        "yearly_costs": {'@"T"': 3},
        "site_costs": {"Praça, 8 de Maio": 1.125},
        "usual_site_cost": 12,
        "goal": "target",
        "target_walk": 125,
        "streams": ["orgânico"],
        "step_free": True,
        "max_grade": 6,
    }
    return replace(
        study,
        sites=(replace(square, site_cost=1.234), other),
        arrangements=(replace(big, yearly_cost=0.125), small),
        buildings=(replace(home, address="=Rua São João, 7"), shed),
        scenario=study.scenario.updated(changes),
    )


def with_street_names():
    """Uses every field."""
    study = with_costs_and_rules()
    named = (
        replace(way, name=name) for way, name in zip(study.streets, ("=Rua 25", "007"), strict=True)
    )
    return replace(study, streets=tuple(named))


def files_of(study):
    return unpack("study.zip", study_zip(study), lambda _: True)

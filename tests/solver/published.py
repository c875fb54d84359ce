"""Published single-source siting instances as studies: their value is cost + dissatisfaction."""

from pathlib import Path

import numpy as np

from semiloc import Scenario, Study
from semiloc.core.arrays import Floats
from semiloc.core.study import Arrangement, Distances, Sector, Site


def read_instance(path: Path) -> Study:
    return _kong(path) if path.name.startswith("zy") else _holmberg(path)


def _holmberg(path: Path) -> Study:
    numbers = np.array(path.read_text().split(), dtype=float)
    sites, sectors = numbers[:2].astype(int)
    room, price, demand, metres = np.split(numbers[2:], np.cumsum([sites, sites, sectors]))
    people = [Sector(f"S{i}", 1, waste={"load": load}) for i, load in enumerate(demand)]
    return _study(path.stem, people, room, price, metres.reshape(sectors, sites), 1)


def _kong(path: Path) -> Study:
    rows = np.loadtxt(path, skiprows=1)
    sites = rows[rows[:, 6] > 0]
    metres = np.linalg.norm(rows[:, None, 2:4] - sites[:, 2:4], axis=2)
    people = [Sector(f"S{i}", round(demand)) for i, demand in enumerate(rows[:, 1])]
    return _study(path.stem, people, sites[:, 6], sites[:, 5], metres, 0.001)


def _study(
    name: str, sectors: list[Sector], room: Floats, price: Floats, metres: Floats, per_metre: float
) -> Study:
    far = np.ceil(metres.max())
    curves = {"repulse": [[0, 0]], "attraction": [[0, far * per_metre], [far, 0]]}
    return Study(
        name=name,
        currency="",
        waste_rates={"load": 1},
        sectors=tuple(sectors),
        sites=tuple(Site(f"C{j}", 1, arrangements=(f"T{j}",)) for j in range(len(room))),
        arrangements=tuple(Arrangement(f"T{j}", price[j], {"load": r}) for j, r in enumerate(room)),
        scenario=Scenario().updated({"max_walk": far, **curves}),
        distance_table=Distances.from_matrices(metres, metres),
    )

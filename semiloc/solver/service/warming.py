"""Gets the compiled code ready. Run as a program, it compiles into numba's cache."""

import numpy as np

from semiloc.core.study import Arrangement, Distances, Sector, Site, Study
from semiloc.model.problem import build_problem
from semiloc.solver import compiler
from semiloc.solver.formulation.milp import NO_LIMITS
from semiloc.solver.formulation.space import SearchSpace
from semiloc.solver.proof.bounds import lower_bound
from semiloc.solver.proof.screen import screen
from semiloc.solver.search.archive import Archive
from semiloc.solver.search.cheapest import find_cheapest
from semiloc.solver.search.packing import pack
from semiloc.solver.search.tactics import greedy_plans


def warm_up() -> None:
    compiler.start(_call_kernels)


def needs_compiling() -> bool:
    warm_up()
    return not compiler.is_warm()


def _call_kernels() -> None:
    """Call every kernel, on two sectors that want the same site and do not both fit."""
    metres = np.array([[30.0, 90], [30, 90]])
    study = Study(
        name="",
        currency="",
        waste_rates={"waste": 1},
        sectors=(Sector("a", 1), Sector("b", 1)),
        sites=(Site("a", 1), Site("b", 1)),
        arrangements=(Arrangement("bin", 1, {"waste": 1}),),
        distance_table=Distances.from_matrices(metres, metres),
    )
    archive = Archive(SearchSpace.of(build_problem(study)))
    greedy_plans(archive)
    greedy_plans(Archive(SearchSpace.of(archive.space.problem.with_rules(residents_go="nearest"))))
    find_cheapest(Archive(archive.space), NO_LIMITS)
    pack(archive.space, np.ones(2, dtype=np.int64), 1, 0)
    lower_bound(archive.space, 0.5, archive.plans[0], 1, 1, NO_LIMITS)
    list(screen(Archive(archive.space)))


if __name__ == "__main__":
    compiler.compile_here(_call_kernels)

import random

from semiloc.solver.formulation import milp
from semiloc.solver.formulation.milp import IntegerProgram, Limits, SolveStatus


def cover():
    """Pay 3 for 2 units or 5 for 4, and reach 5: one of each, for 8."""
    program = IntegerProgram()
    small, large = program.variable(3, 9), program.variable(5, 9)
    program.require([(small, 2), (large, 4)], ">=", 5)
    return program


def test_optimum_and_cutoff():
    assert (cover().solve().bound, cover().solve().values.tolist()) == (8, [1, 1])
    assert cover().solve(cutoff=7.5).bound == 7.5


def test_an_equal_program_is_answered_from_the_cache():
    milp.finished_solves.clear()
    assert cover().solve() is cover().solve()


def test_a_cancelled_solve_is_neither_optimal_nor_infeasible_nor_cached():
    rng, program, asked = random.Random(1), IntegerProgram(), []
    items = [program.variable() for _ in range(40)]
    for _ in range(5):  # a market split, far too hard to finish
        sizes = [rng.randrange(100) for _ in items]
        program.require(zip(items, sizes, strict=True), "==", sum(sizes) // 2)
    milp.finished_solves.clear()
    outcome = program.solve(Limits(cancelled=lambda: asked.append(1) or len(asked) > 3))
    assert outcome.status is SolveStatus.STOPPED
    assert not len(milp.finished_solves)

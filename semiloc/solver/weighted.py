"""The one plan that is best for a given weight, without proving the whole front."""

import time
from dataclasses import replace

from semiloc.front import Front
from semiloc.problem import Problem
from semiloc.solver.archive import Archive
from semiloc.solver.diagnosis import diagnose, plainly_infeasible
from semiloc.solver.gap import edge_weights
from semiloc.solver.job import INTERRUPTED, OUT_OF_TIME, stopped_by
from semiloc.solver.milp import NO_LIMITS, Limits, SolverFailure
from semiloc.solver.preview import preview
from semiloc.solver.prover import Prover
from semiloc.solver.space import Space

CONTEXT_SECONDS = 8  # for the plan's weight range and the ideal, once the plan is proven


def best_for_weight(problem: Problem, weight: float, limits: Limits = NO_LIMITS) -> Front:
    """A front whose `best_for_weight` is the plan; the rest were met on the way.

    The front's status speaks of that plan alone, and `weights_proven` of its range and the ideal.
    """
    began = time.monotonic()
    archive = Archive(Space.of(problem))
    if plainly_infeasible(archive.space):
        raise diagnose(problem, NO_LIMITS)
    preview(archive, limits)
    prover = Prover(archive)

    def settle(first: list[float], limits: Limits, *, edges: bool) -> bool:
        while not prover.infeasible:
            wanted = [*first, *(_edges_beside(prover, weight) if edges else ())]
            left = [w for w in wanted if w not in prover.evidence.settled_weights]
            if not left or limits.reached():
                return not left
            prover.solve_weight(left[0], limits)
        raise diagnose(problem, NO_LIMITS)

    proven = in_context = False
    try:
        # At an end one objective counts for nothing, and the next edge breaks the tie.
        proven = settle([weight], limits, edges=weight in (0, 1))
        in_context = proven and settle([0.0, 1.0], limits.within(CONTEXT_SECONDS), edges=True)
        note = INTERRUPTED if limits.was_cancelled() else OUT_OF_TIME
    except SolverFailure as error:
        note = stopped_by(error)
    return replace(
        prover.evidence.front()[0],
        status="proven" if proven else "partial",
        seconds=time.monotonic() - began,
        gap=None if proven else prover.evidence.gap(weight),
        weights_proven=in_context,
        note=None if proven else note,
    )


def _edges_beside(prover: Prover, weight: float) -> list[float]:
    """The weights at which the plan now best for `weight` gives way to its neighbours."""
    edges = edge_weights(prover.evidence.points)
    return [*[w for w in edges if w >= weight][-1:], *[w for w in edges if w < weight][:1]]

"""Solve every bundled example and store its front, so that the explorer opens at once."""

from semiloc import solve
from semiloc.files.study.reader import example_names, load_example
from semiloc.model.problem import build_problem
from semiloc.solver.service.stored import FRONTS, store_front

SECONDS = 120  # for an example that is too large to prove


def main() -> None:
    current = set()
    for name in example_names():
        study = load_example(name)
        front = solve(study, time_limit=SECONDS)
        current.add(store_front(build_problem(study), front))
        print(f"{name}: {len(front.plans)} plans, {front.status}, in {front.seconds:.1f} s")
    for stale in set(FRONTS.glob("*.json")) - current:
        stale.unlink()


if __name__ == "__main__":
    main()

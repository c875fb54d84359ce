"""Prove the front of every bundled example and store it, so that the explorer opens proven."""

from semiloc import solve
from semiloc.files.examples import example_names, load_example
from semiloc.problem import build_problem
from semiloc.solver.stored import FRONTS, store_front


def main() -> None:
    current = set()
    for name in example_names():
        study = load_example(name)
        front = solve(study)
        current.add(store_front(build_problem(study), front))
        print(f"{name}: {len(front.plans)} plans proven in {front.seconds:.1f} s")
    for stale in set(FRONTS.glob("*.json")) - current:
        stale.unlink()


if __name__ == "__main__":
    main()

"""How large a full workshop on Monaco is in the browser, as a file and as a link."""

from dataclasses import replace

from benchmarks.browser import imported_monaco
from semiloc import solve
from semiloc.analysis.certainty import Sweep, walk_steps
from semiloc.files.study.reader import read_study
from semiloc.model.plan import PlanRecord
from semiloc.model.problem import build_problem
from semiloc.work.chunks import pack_work
from semiloc.work.link_token import encode
from semiloc.work.links import link_to
from semiloc.work.state import MAX_PINS, Pin, Work
from semiloc.work.workshop_file import workshop_zip

WALKS = (250, 275, 300, 325, 350)


def sizes() -> None:
    work = Work.on(read_study("monaco.zip", imported_monaco()))
    steps, pins = tuple(walk_steps(work.scenario, WALKS)), work.notebook.pins
    for step in steps:
        front = solve(work.study, step.scenario, preview=True)
        step.record_front(build_problem(work.study, step.scenario), front)
        each = MAX_PINS // len(steps)
        for number in range(each):
            plan = front.plans[number * (len(front.plans) - 1) // (each - 1)]
            pins[f"{step.label} {number}"] = Pin(step.scenario, PlanRecord.of(plan))
    work.notebook.sweep = Sweep("Longest walk", work.scenario, "", steps, prove=False)
    kept = sum(len(chunk.text) for chunk in pack_work(work).values())
    links = [len(encode(link_to(replace(work, plan=pin.plan)))) for pin in pins.values()]
    print(
        f"Monaco, {len(pins)} pins and a sweep: {kept / 1e6:.2f} MB in the browser, "
        f"{len(workshop_zip(work)) / 1e6:.2f} MB as a file, links of {min(links)} to {max(links)}"
    )

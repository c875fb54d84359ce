"""Opens a command's study and solves it, with warnings and progress on standard error."""

import argparse
import math
import signal
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from itertools import compress
from pathlib import Path

from tqdm import tqdm

from semiloc.cli.answer_flags import FlagAnswers
from semiloc.core.messages import Message, sector_ids
from semiloc.core.scenario import Scenario
from semiloc.core.study import Study
from semiloc.files.formats.archives import read_file
from semiloc.files.study.reader import open_study
from semiloc.files.study.settings import read_scenario
from semiloc.model.front import Front
from semiloc.model.problem import Problem
from semiloc.solver.service.api import solve_problem
from semiloc.solver.service.job import COMPILING, Snapshot, StopRule
from semiloc.solver.service.warming import needs_compiling
from semiloc.text.formatting import shown_gap

HOW_TO_STOP = Message(
    "A proof for this study may never end. Press Ctrl+C to stop and print the plans so far, "
    "or run it with --time-limit 60 or --gap 2."
)
STUDY_HELP = "a study folder, .zip or workbook, or the name of an example such as alta"


def open_with_flags(args: argparse.Namespace) -> tuple[Study, Scenario]:
    """Return the command's study, and its scenario with any `--scenario` applied."""
    answers = FlagAnswers(args)
    study, notes = open_study(args.study, answers)
    return study, scenario_with_flags(args, answers, study, notes)


def scenario_with_flags(
    args: argparse.Namespace, answers: FlagAnswers, study: Study, notes: Sequence[str]
) -> Scenario:
    """Apply any `--scenario` to a study that was just read, and print the notes on reading it."""
    scenario = study.scenario
    if file := getattr(args, "scenario", None):
        name, content = Path(file).name, read_file(Path(file))
        scenario = read_scenario(name, content, scenario, answers.get(name).encoding)
    answers.check_all_used()
    warn(*notes)
    if study.distance_table is None:
        from semiloc.network.street_ways import network_warnings  # slow to import

        warn(*network_warnings(study))
    return scenario


def scenario_warnings(problem: Problem) -> Iterator[Message]:
    for key, doubt in problem.scenario.doubts().items():
        asked = Message("{key}: {doubt}. Is that meant?", key=key, doubt=doubt)
        hinted = Message("{asked} A nuisance is written below 0.", asked=asked)
        yield hinted if key == "repulse" else asked
    if problem.cut_off.any():
        yield Message(
            "No step-free walk within the limit for sectors {sectors} ({people:,} inhabitants). "
            "They are planned for with their ordinary walks.",
            sectors=sector_ids(compress(problem.ids.sectors, problem.cut_off)),
            people=int(problem.inhabitants[problem.cut_off].sum()),
        )
    elif problem.scenario.step_free and not problem.is_step_free:
        yield Message("step_free has no effect, since the study has a distance table.")


def warn(*lines: object) -> None:
    for line in lines:
        print(line, file=sys.stderr)


@contextmanager
def first_interrupt() -> Iterator[Callable[[], bool]]:
    """Yield a test for the first Ctrl+C, which then loses no plans. A second one quits."""
    pressed = threading.Event()
    if threading.current_thread() is not threading.main_thread():  # signals never get there
        yield pressed.is_set
        return

    def note(*_: object) -> None:
        pressed.set()
        signal.signal(signal.SIGINT, before)

    before = signal.signal(signal.SIGINT, note)
    try:
        yield pressed.is_set
    finally:
        signal.signal(signal.SIGINT, before)


def solve_with_bar(problem: Problem, rule: StopRule, preview: bool) -> Front:
    layout = "{desc} {bar} [{elapsed}] Ctrl+C prints the plans so far"
    owes_advice = math.isinf(rule.seconds) and rule.gap < 0 and not preview
    if needs_compiling():
        warn(f"{COMPILING}…")
    is_hidden = preview or not sys.stderr.isatty()
    with tqdm(
        total=1.0, desc="Solving", bar_format=layout, leave=False, miniters=0, disable=is_hidden
    ) as bar:

        def show(now: Snapshot) -> None:
            nonlocal owes_advice
            if owes_advice and (not now.is_provable or now.front.seconds > 10):
                owes_advice = False
                bar.write(HOW_TO_STOP, file=sys.stderr)
            bar.set_description_str(_progress_text(now), refresh=False)
            bar.update(now.progress - bar.n)

        return solve_problem(problem, rule, show, preview=preview)


def _progress_text(now: Snapshot) -> str:
    plans, proven = len(now.front.plans), sum(plan.proven for plan in now.front.plans)
    gap = "" if now.gap is None else f", within {shown_gap(now.gap)} % of the best possible"
    return (f"{proven} of {plans} plans proven" if proven else f"{plans} plans") + gap

"""The `semiloc` command."""

import argparse
import io
import os
import sys
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from semiloc.analysis.target_rule import is_out_of_reach, plans_meeting_rule
from semiloc.cli import import_osm, publish
from semiloc.cli.answer_flags import add_answer_flags, flag_hints
from semiloc.cli.printing import front_json, front_text
from semiloc.cli.solving import (
    STUDY_HELP,
    first_interrupt,
    open_with_flags,
    scenario_warnings,
    solve_with_bar,
    warn,
)
from semiloc.core.errors import InputError, NoFeasiblePlan, input_error
from semiloc.core.messages import Message
from semiloc.core.paths import APP_ROOT
from semiloc.core.study import Study
from semiloc.display.checks import why_rule_is_unmet
from semiloc.display.origins import cost_caveat
from semiloc.files.exports import distances_csv
from semiloc.files.findings import AmbiguousInput
from semiloc.model.front import Front
from semiloc.model.problem import Problem, build_problem
from semiloc.solver.formulation.milp import SolverFailure
from semiloc.solver.service.api import checked_stop_rule

BAD_INPUT, NO_FEASIBLE_PLAN, SOLVER_FAILED, INTERRUPTED = 2, 3, 4, 130
OUT_OF_MEMORY = Message("semiloc ran out of memory.")


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    if words[:1] == ["app"]:
        return _run_app(words[1:])
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a console may lack the letters of a name
            stream.reconfigure(errors="backslashreplace")
    args = _parser().parse_args(words)
    try:
        args.run(args)
        sys.stdout.flush()
    except InputError as error:
        warn(error)
        for question in error.questions if isinstance(error, AmbiguousInput) else ():
            warn("", *flag_hints(question))
        return BAD_INPUT
    except NoFeasiblePlan as error:
        warn(Message("No plan meets the rules."), error)
        return NO_FEASIBLE_PLAN
    except (SolverFailure, MemoryError) as error:
        warn(error if isinstance(error, SolverFailure) else OUT_OF_MEMORY)
        return SOLVER_FAILED
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="semiloc", description="Place containers near people, but not at their door."
    )
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    commands.add_parser("app", help="start the explorer; takes Streamlit's options")

    solving = commands.add_parser("solve", help="print every efficient plan")
    solving.add_argument("study", metavar="STUDY", help=STUDY_HELP)
    solving.add_argument("--scenario", metavar="F", help="a TOML file of scenario overrides")
    solving.add_argument("--preview", action="store_true", help="good plans at once, unproven")
    solving.add_argument("--time-limit", type=float, metavar="S", help="stop after S seconds")
    solving.add_argument(
        "--gap", type=float, metavar="P", help="stop once the proven gap is at most P percent"
    )
    solving.add_argument(
        "--weight",
        type=float,
        metavar="W",
        help="only the plan that minimises W*cost + (1-W)*dissatisfaction, W in 0..1",
    )
    solving.add_argument("--json", action="store_true", help="print one JSON object")
    add_answer_flags(solving)
    solving.set_defaults(run=_solve)

    measuring = commands.add_parser("distances", help="print the study's distances.csv")
    measuring.add_argument("study", metavar="STUDY", help=STUDY_HELP)
    add_answer_flags(measuring)
    measuring.set_defaults(run=_distances)

    importing = commands.add_parser("import-osm", help="build a study from OpenStreetMap data")
    import_osm.add_arguments(importing)
    importing.set_defaults(run=import_osm.run)

    publishing = commands.add_parser("publish", help="write the papers for one plan")
    publish.add_arguments(publishing)
    publishing.set_defaults(run=publish.run)
    return parser


def _run_app(options: list[str]) -> int:
    from streamlit.web.cli import main as streamlit  # only this command needs it

    return int(streamlit(["run", str(APP_ROOT / "app.py"), *options], prog_name="streamlit") or 0)


def _distances(args: argparse.Namespace) -> None:
    for piece in distances_csv(open_with_flags(args)[0]):
        sys.stdout.buffer.write(piece.encode())


def _solve(args: argparse.Namespace) -> None:
    rule = checked_stop_rule(args.time_limit, args.gap)
    if args.weight is not None and not 0 <= args.weight <= 1:
        raise input_error("--weight must lie between 0 and 1, found {found:g}", found=args.weight)
    study, scenario = open_with_flags(args)
    problem = build_problem(study, scenario)
    warn(*scenario_warnings(problem))
    with first_interrupt() as interrupted:
        rule = replace(rule, weight=None if args.preview else args.weight, interrupted=interrupted)
        try:
            front = solve_with_bar(problem, rule, args.preview)
        except SolverFailure as failure:
            if failure.front.plans:
                _print_front(args, study, problem, failure.front)
            raise
    if front.note:
        warn(front.note)
    if not front.plans:
        warn(Message("No plan was found yet, which does not mean that there is none."))
    elif not plans_meeting_rule(problem, front.plans):
        is_proven = front.status == "proven" and scenario.goal == "target" and args.weight is None
        if scenario.goal == "target" or is_out_of_reach(problem):
            warn(*why_rule_is_unmet(problem, front.plans, is_proven=is_proven))
        else:
            warn(Message('No plan shown meets target_share. Look for one with goal = "target".'))
    _print_front(args, study, problem, front)


def _print_front(args: argparse.Namespace, study: Study, problem: Problem, front: Front) -> None:
    shown = front.plans
    if args.weight is not None and shown:
        shown = (front.best_for_weight(args.weight),)
    if shown and not args.json and (caveat := cost_caveat(study, problem.scenario)):
        warn(caveat)
    as_text = front_json if args.json else partial(front_text, study)
    print(as_text(problem, front, shown))

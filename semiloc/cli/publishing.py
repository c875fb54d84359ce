"""Chooses the plan for `publish`, and writes its papers into a folder."""

import argparse
from dataclasses import replace
from pathlib import Path

from semiloc.analysis.target_rule import needs_search_for_rule, preferred_plans
from semiloc.cli.answer_flags import FlagAnswers
from semiloc.cli.solving import (
    first_interrupt,
    scenario_warnings,
    scenario_with_flags,
    solve_with_bar,
    warn,
)
from semiloc.core.errors import InputError, file_error, input_error
from semiloc.core.messages import Message
from semiloc.display.checks import rule_verdict
from semiloc.files.findings import Findings
from semiloc.files.formats.archives import read_file
from semiloc.files.formats.encoding import decode
from semiloc.files.study.writer import replace_files
from semiloc.model.front import Choice, Front
from semiloc.model.plan import Plan, recheck
from semiloc.model.problem import Problem, build_problem
from semiloc.report.changes import agreed_sites
from semiloc.report.drafts import DRAFTS_FILE, DraftsFile
from semiloc.report.paper_set import PaperSet, describe_draft
from semiloc.report.publishing import is_paper_file, paper_files, what_is_missing
from semiloc.report.settings import PaperSettings
from semiloc.solver.formulation.space import SearchSpace
from semiloc.solver.proof.schedule import is_provable
from semiloc.solver.service.api import checked_stop_rule
from semiloc.solver.service.stored import stored_front
from semiloc.text.formatting import money
from semiloc.work.earlier_drafts import read_earlier_drafts, with_earlier, with_reasons
from semiloc.work.state import Work
from semiloc.work.workshop_file import open_workshop

PROOF_SECONDS = 45
QUICK_SEARCH = Message(
    "This plan comes from the quick search. For a better one, add --time-limit 60, or choose one "
    "in the explorer and publish its workshop file."
)


def publish(args: argparse.Namespace) -> None:
    folder, answers = Path(args.out), FlagAnswers(args)
    checked_stop_rule(args.time_limit, None)
    reasons = [_reason(flag) for flag in args.reason or ()]
    present = _papers_in(folder)
    opened = open_workshop(args.study, answers)
    if opened.loss:
        raise InputError(opened.loss)
    work = opened.work
    settings = _settings(args, answers, work.notebook.papers)
    own = replace(work.study, scenario=work.scenario)
    work = replace(work, scenario=scenario_with_flags(args, answers, own, opened.notes))
    in_folder = _drafts_at(folder) if present else None
    given = _drafts_at(Path(args.earlier)) if args.earlier else None
    if args.keep_sites:
        work = _with_agreed_sites(work, given or in_folder)
    problem = build_problem(work.study, work.scenario, work.today)
    warn(*scenario_warnings(problem))
    front, plan = _chosen_plan(work, problem, args.time_limit)
    drafts, is_own = work.notebook.drafts, work.choice.rule == "own"
    papers = PaperSet(work.study, problem, front, plan, settings, drafts, is_own=is_own)
    if in_folder and in_folder.drafts[-1].is_about_town_of(papers.draft):
        papers = replace(with_earlier(papers, args.out, in_folder), since="")
    elif in_folder:
        warn(Message("The papers in {folder} were about another place.", folder=args.out))
    papers = with_earlier(papers, args.earlier, given) if given else papers
    papers = with_reasons(papers, reasons)
    files = paper_files(papers)
    try:
        replace_files(folder, files, stale=set(present) - set(files))
    except OSError as error:
        raise file_error(args.out, "cannot be written: {reason}", reason=error.strerror) from None
    _report(papers)
    print("\n".join(str(folder / name) for name in files))


def _papers_in(folder: Path) -> list[str]:
    """Return the files of an earlier set, or raise if others would be overwritten."""
    if folder.exists() and not folder.is_dir():
        raise file_error(str(folder), "is a file; name a folder")
    names = sorted(path.name for path in folder.glob("*") if is_paper_file(path.name))
    if names and DRAFTS_FILE not in names:
        raise file_error(
            str(folder),
            "holds {files}, which would be overwritten; choose another folder",
            files=names,
        )
    return names


def _drafts_at(path: Path) -> DraftsFile:
    file = path / DRAFTS_FILE if path.is_dir() else path
    return read_earlier_drafts(str(file), read_file(file))


def _reason(flag: str) -> tuple[str, str]:
    code, _, reason = flag.partition("=")
    if not (code.strip() and reason.strip()):
        raise input_error("--reason needs CODE=TEXT, found {flag}", flag=flag)
    return code.strip(), reason.strip()


def _settings(
    args: argparse.Namespace, answers: FlagAnswers, saved: PaperSettings
) -> PaperSettings:
    """Return the workshop's settings with those that the flags replace."""
    names = ("title", "sender", "message", "web_address", "language")
    flags = {name: getattr(args, name) for name in names}
    flags |= {"day": args.date, "is_adopted": args.adopted or None}
    if saved.language and not (saved.known_language or args.language):
        warn(Message("semiloc has no language {code}, so it writes English.", code=saved.language))
    if args.paragraphs:
        path = Path(args.paragraphs)
        text = decode(path.name, read_file(path), answers.get(path.name).encoding)
        text.report_encoding(findings := Findings())
        findings.raise_faults()
        warn(*findings.notes)
        flags["paragraphs"] = "\n".join(text.content.splitlines())
    return replace(saved, **{name: value for name, value in flags.items() if value is not None})


def _with_agreed_sites(work: Work, earlier: DraftsFile | None) -> Work:
    drafts = earlier.drafts if earlier else work.notebook.drafts
    if not (agreed := drafts and agreed_sites(work.study, work.scenario, drafts[-1])):
        raise input_error(
            "--keep-sites needs an earlier draft of this place; name it with --earlier"
        )
    if work.choice.rule == "own":
        raise input_error(
            "--keep-sites would drop the workshop's changes by hand. Leave it out, or keep the "
            "agreed sites in the explorer"
        )
    scenario = work.scenario.updated({"open": [*work.scenario.open, *agreed]})
    budget = Choice("budget", drafts[-1].cost_over(scenario.years))
    return replace(work, scenario=scenario, choice=budget, plan=None)


def _chosen_plan(work: Work, problem: Problem, seconds: float | None) -> tuple[Front, Plan]:
    """Return the workshop's plan, or else the one that the explorer would show, with its front."""
    if checked := work.plan and recheck(work.plan, problem):
        if checked.plan is None or checked.faults:
            start = Message("The workshop's plan does not fit its study or the scenario.")
            raise InputError([start, *checked.faults])
        return _front(problem, seconds).including(checked.plan)
    front, for_rule = _front(problem, seconds), None
    if not front.plans:
        raise input_error("no plan was found in the time; give a longer --time-limit")
    if needs_search_for_rule(problem, front.plans):
        for_rule = _front(problem.with_rules(goal="target"), seconds)
    warn(*filter(None, [QUICK_SEARCH if front.status == "preview" else front.note]))
    return front.including(work.choice.pick(front, preferred_plans(problem, front, for_rule)))


def _front(problem: Problem, seconds: float | None) -> Front:
    """Prove the front of a small study. A town gets the preview, which is the same every time."""
    if stored := stored_front(problem):
        return stored
    with first_interrupt() as interrupted:
        rule = replace(checked_stop_rule(seconds or PROOF_SECONDS, None), interrupted=interrupted)
        is_quick = not (seconds or is_provable(SearchSpace.of(problem)))
        return solve_with_bar(problem, rule, preview=is_quick)


def _report(papers: PaperSet) -> None:
    summary = Message(
        "{draft}. Sites: {sites:,}. Cost: {cost}.",
        draft=describe_draft(papers.draft),
        sites=papers.figures.sites,
        cost=money(papers.plan.cost, papers.study.currency),
    )
    changes = papers.changes and Message(
        "Changes since draft {number}: sites {sites:,}, new letters {letters:,}.",
        number=papers.changes.earlier.number,
        sites=len(papers.changes.sites),
        letters=len(papers.changes.addresses),
    )
    rule = rule_verdict(papers.problem, papers.plan)
    warn(summary, *filter(None, [changes, rule]), *papers.marks, *what_is_missing(papers))

"""Finds the earlier drafts in a zip of papers, a drafts file or a workshop file."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import PurePosixPath

from semiloc.core.errors import file_error, input_error
from semiloc.core.messages import Message
from semiloc.files.formats.archives import is_zip, suffix_of, unpack
from semiloc.model.front import Front
from semiloc.model.plan import recheck
from semiloc.model.problem import build_problem
from semiloc.report.drafts import DRAFTS_FILE, FORMAT, DraftsFile, read_drafts, with_drafts
from semiloc.report.paper_set import PaperSet
from semiloc.work.workshop_file import NAME, read_workshop


def read_earlier_drafts(name: str, content: bytes) -> DraftsFile:
    """Return the drafts in a file. A workshop file's chosen plan counts as its last draft."""
    if suffix_of(name) == ".json" and not is_zip(content):
        return read_drafts(name, content)
    found = unpack(name, content, {DRAFTS_FILE, NAME}.__contains__) if is_zip(content) else {}
    if len(found) != 1:
        raise file_error(
            name,
            "is no earlier draft. Give the zip of one set of papers, its {file}, or a workshop "
            "file",
            file=DRAFTS_FILE,
        )
    ((path, packed),) = found.items()
    if PurePosixPath(path).name == DRAFTS_FILE:
        return read_drafts(name, packed)
    opened = read_workshop({name: content})
    work, notes = opened.work, opened.work.notebook
    problem = build_problem(work.study, work.scenario, work.today)
    checked = work.plan and recheck(work.plan, problem)
    if not (checked and checked.plan) or checked.faults:
        cause = opened.loss or Message("it holds no plan that fits its study")
        raise file_error(name, "cannot serve as a draft: {cause}", cause=cause)
    front = Front((checked.plan,), "preview")
    papers = PaperSet(work.study, problem, front, checked.plan, notes.papers, notes.drafts)
    is_issued = notes.drafts and notes.drafts[-1].reference == papers.draft.reference
    return DraftsFile(FORMAT, notes.drafts if is_issued else papers.history, notes.papers.reasons)


def with_earlier(papers: PaperSet, name: str, earlier: DraftsFile) -> PaperSet:
    """Return the papers with these drafts too, and compared with the last of them."""
    last = earlier.drafts[-1]
    if not last.is_about_town_of(papers.draft):
        raise file_error(name, "is about another place than {study}", study=papers.study.name)
    settings = replace(papers.settings, reasons=earlier.reasons | papers.settings.reasons)
    drafts = with_drafts(papers.drafts, earlier.drafts)
    return replace(papers, settings=settings, drafts=drafts, since=last.reference)


def with_reasons(papers: PaperSet, reasons: Iterable[tuple[str, str]]) -> PaperSet:
    """Return the papers with a reason for each of these codes, whose sites must have changed."""
    keys = {c.site.code: c.key for c in papers.changes.sites} if papers.changes else {}
    given = dict(papers.settings.reasons)
    for code, reason in reasons:
        if code not in keys:
            raise input_error(
                "there is a reason for {code}, but the sites that have changed are: {codes}",
                code=code,
                codes=list(keys) or Message("none"),
            )
        given[keys[code]] = reason
    return replace(papers, settings=replace(papers.settings, reasons=given))

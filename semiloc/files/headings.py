"""Which of a table's headings holds what, and which hold nothing that is used."""

from collections.abc import Collection, Sequence

from semiloc.errors import Fault
from semiloc.files.cells import as_text
from semiloc.files.findings import Answers, Findings, Question
from semiloc.files.names import heading_forms, loose_form, spellings
from semiloc.files.table import Table
from semiloc.messages import abbreviate

_MAX_NAMED = 40


def match_headings(
    table: Table, names: Sequence[str], answers: Answers, findings: Findings
) -> dict[str, int]:
    """The user's choice, then exact headings, synonyms in their order, and looser ones."""
    header, places = table.header, {}
    forms = [heading_forms(heading) for heading in header]
    for name in names:
        if (heading := answers.columns.get(key := name.split()[-1])) in header:
            places[name] = header.index(heading)
            answers.heed("column", key)
    for fit in ("exact", "synonym", "loose"):
        for name in (name for name in names if name not in places):
            free = [i for i in range(len(header)) if i not in places.values()]
            if fit == "loose":
                forms = [{loose_form(heading, name)} for heading in header]
            options = (
                [[i for i in free if header[i] == name]]
                if fit == "exact"
                else ([i for i in free if word in forms[i]] for word in spellings(name))
            )
            if found := next(filter(None, options), None):
                places[name] = found[0]
                _check_twins(table, name, found, findings)
    return places


def column_question(table: Table, name: str, text: str, headings: Sequence[str]) -> Question:
    first = dict(zip(table.header, table.rows[0][1], strict=False)) if table.rows else {}
    choices = {
        h: f"{h} (such as {as_text(first[h])[:30]})" if first.get(h, "") != "" else h
        for h in headings
    }
    return Question(table.name, "column", text, choices, name.split()[-1])


def unused_headings(table: Table, used: Collection[int]) -> list[str]:
    """A column without a heading counts if it holds anything."""
    widest = 0 if table.text else max((len(cells) for _, cells in table.rows), default=0)
    headings = [*table.header, *[""] * (widest - len(table.header))]
    return [
        heading or f"column {place + 1} (no heading)"
        for place, heading in enumerate(headings)
        if place not in used
        and (heading or any(row[place : place + 1] not in ([], [""]) for _, row in table.rows))
    ]


def note_unused(file: str, headings: Sequence[str], findings: Findings) -> None:
    if headings:
        findings.note(file, f"these columns are not used: {abbreviate(headings, _MAX_NAMED)}")


def _check_twins(table: Table, name: str, places: list[int], findings: Findings) -> None:
    """Two columns that fit equally well must agree."""
    rows = (cells for _, cells in table.rows if len(cells) > places[-1])
    if len(places) > 1 and any(len({cells[i] for i in places}) > 1 for cells in rows):
        headings = [table.header[place] for place in places]
        text = f"{len(places)} columns could hold {name}: {abbreviate(headings)}; keep one of them"
        if len(set(headings)) < len(headings):
            findings.add(Fault(text, table.name))
        else:
            findings.ask(column_question(table, name, text, headings))

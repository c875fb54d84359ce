"""Leaves out the rows of a list that do not count: by their status, their use or their year."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterator, Sequence

from semiloc.core.messages import Message
from semiloc.core.names import fold_name
from semiloc.files.cells import as_text
from semiloc.files.findings import Question
from semiloc.files.tables.columns import Columns
from semiloc.files.tables.headings import TOTAL_WORDS

STATUS_COLUMNS = ("status", "ended")
KEEP, SKIP, ALL_YEARS = "keep", "skip", "all"
MAX_QUESTIONS = 12  # a column with more unknown texts holds no status
MAX_YEARS = 60

# These are compared after `fold_name`.
_GONE = re.compile(
    r"removed|deleted|retired|demolished|decommissioned|dismantled|planned|proposed|cancell?ed"
    r"|inactive|notinuse|outof(use|service)|disused|historic(al)?|entfernt|abgebaut|geplant"
    r"|inaktiv|stillgelegt|ausserbetrieb|verwijderd|vervallen|gepland|inactief|buitengebruik"
    r"|\w*(ingetrokken|gesloopt)|supprimee?|retiree?|projetee?|prevue?|inactif|horsservice"
    r"|(retirad|eliminad|removid|previst|planead|inactiv|inativ|desativad)[oa]|(de)?baja|rimosso"
)
_STANDING = re.compile(
    r"inuse|active|existing|current|installed|inservice|operational|operating|valid|ok|aktiv"
    r"|inbetrieb|bestand|vorhanden|aktuell|actief|(verblijfsobject|pand)?ingebruik\w*|bestaand"
    r"|geplaatst|naamgevinguitgegeven|actif|enservice|existante?|existente|(activ|ativ|attiv)[oa]"
    r"|e[nm](uso|servici?o)|alta"
)
_LIVED_IN = re.compile(r".*(?<!non)(?<!nicht)(residen|dwelling|woonfunctie|wohn|habita|vivienda).*")
_NOT_LIVED_IN = re.compile(
    r"nonresiden\w+|commercial|industrial|office|retail|shop|garage|gewerbe|(?!woon)\w+functie"
)
_YES_OR_NO = dict.fromkeys(("yes", "y", "true", "1", "ja", "oui", "si", "sim"), True)
_YES_OR_NO |= dict.fromkeys(("no", "n", "false", "0", "nein", "nee", "non", "nao"), False)
_YES_MEANS_STANDING = re.compile("active|aktiv|actief|actif|activo|ativo|inuse")
_YEAR_HEADING = re.compile(
    r"(reference|census|berichts)?(year|jahr)|(peil)?(jaar|datum)|ann?o|annee|rok|vuosi|date"
    r"|stichtag|stand|period[eo]?|timeperiod"
)
_YEAR = re.compile(r"((?:19|20)\d\d)([-/.]\d\d?[-/.]?\d*.*|\d{4})?|\d\d?[-/.]\d\d?[-/.](\d{4}).*")


def keep_standing(columns: Columns) -> None:
    """Leave out the rows that are removed or only planned. Ask about a status that is unclear."""
    if "status" not in columns:
        match_by_content(columns, "status", lambda texts: any(map(_GONE.fullmatch, texts)))
    is_flag = _YES_MEANS_STANDING.fullmatch(fold_name(columns.heading("status")))

    def stands(text: str) -> bool | None:
        if is_flag and text in _YES_OR_NO:
            return _YES_OR_NO[text]
        return _by_words(text, _STANDING, _GONE)

    _keep_by_text(columns, "status", columns.texts("status"), stands)
    heading = columns.heading("ended")
    ended = [fold_name(text) for text in columns.texts("ended")]
    marks = [heading if _YES_OR_NO.get(t, t and not t.startswith("9999")) else "" for t in ended]
    _keep_by_text(columns, "ended", marks, lambda _: None, always_asks=True)


def keep_dwellings(columns: Columns) -> None:
    """Leave out the addresses of shops, works and the like. Ask about a use that is unclear."""
    texts = columns.texts("use")
    _keep_by_text(columns, "use", texts, lambda text: _by_words(text, _LIVED_IN, _NOT_LIVED_IN))


def match_by_content(columns: Columns, name: str, fits: Callable[[list[str]], bool]) -> None:
    """Give the name to the first unused column with few different texts that fit it."""
    for column, cells in unused_cells(columns):
        if len(texts := set(cells) - {""}) <= MAX_QUESTIONS and fits([*map(fold_name, texts)]):
            columns.matched[name] = column
            return


def unused_cells(columns: Columns) -> Iterator[tuple[int, list[str]]]:
    """Yield each column that has no name yet, with its cells as text."""
    rows = [cells for _, cells in columns.table.rows]
    for column in range(len(columns.table.header)):
        if column not in columns.matched.values():
            yield column, [as_text(row[column]) if column < len(row) else "" for row in rows]


def _by_words(text: str, kept: re.Pattern[str], left_out: re.Pattern[str]) -> bool | None:
    return True if kept.fullmatch(text) else False if left_out.fullmatch(text) else None


def _keep_by_text(
    columns: Columns,
    name: str,
    texts: list[str],
    judge: Callable[[str], bool | None],
    always_asks: bool = False,
) -> None:
    counts, heading, answers = Counter(filter(None, texts)), columns.heading(name), columns.answers
    verdicts = {text: judge(fold_name(text)) for text in counts}
    for text in counts.keys() & answers.rows.keys():
        answers.mark_used("rows", text)
        verdicts[text] = {KEEP: True, SKIP: False}.get(answers.rows[text])
    unknown = [text for text, verdict in verdicts.items() if verdict is None]
    # Census areas have a status too, such as "capital", which does not say whether they count.
    is_label = len(set(texts)) == 1 or ("inhabitants" in columns and len(unknown) == len(counts))
    if len(unknown) > MAX_QUESTIONS or (unknown and is_label and not always_asks):
        columns.note(
            "rows count although “{heading}” marks them as {texts}", heading=heading, texts=unknown
        )
        unknown = []
    for text in unknown:
        asked = Message(
            "the column “{heading}” marks {count:,} of {rows:,} rows as “{text}”; say whether "
            "they count",
            heading=heading,
            count=counts[text],
            rows=len(texts),
            text=text,
        )
        choices = {KEEP: Message("They count"), SKIP: Message("Leave these out")}
        columns.findings.ask(Question(columns.file, "rows", asked, choices, text))
    if gone := [text for text, verdict in verdicts.items() if verdict is False]:
        listed = [f"{text} ({counts[text]})" for text in gone]
        columns.note("rows left out by “{heading}”: {texts}", heading=heading, texts=listed)
        columns.keep(i for i, text in enumerate(texts) if verdicts.get(text) is not False)


def rows_of_one_year(columns: Columns, keys: Sequence[Hashable]) -> list[int]:
    """Return the rows that count where a list repeats its `keys` for each year: the latest."""
    everything, answer = list(range(len(keys))), columns.answers.year
    for column, cells in unused_cells(columns):
        heading, years = columns.table.header[column], set(cells)
        is_named, are_dates = (
            _YEAR_HEADING.fullmatch(fold_name(heading)),
            all(map(_YEAR.fullmatch, years)),
        )
        if not (is_named or (are_dates and len(years) <= MAX_YEARS)):
            continue
        seen = defaultdict(set)
        for key, year in zip(keys, cells, strict=True):
            seen[key].add(year)
        repeats = sum(map(len, seen.values())) / len(seen)
        is_yearly = repeats >= max(1.5, len(years) / 2)
        if not (is_yearly or is_named):
            continue
        columns.matched["year"] = column
        asked = [year for year in years if answer and answer in (year, *_in_order(year)[:1])]
        if answer and (asked or answer == ALL_YEARS):
            columns.answers.mark_used("year", answer)
        if answer == ALL_YEARS or len(years) == 1:
            return everything
        if not (asked or are_dates):
            if repeats > 1:
                text = Message(
                    "the rows repeat by “{heading}”; say which of them count", heading=heading
                )
                choices = {year: year for year in sorted(years - {""})} | {
                    ALL_YEARS: Message("All rows")
                }
                columns.findings.ask(Question(columns.file, "year", text, choices))
            return everything
        if asked or is_yearly:
            year = max(asked or years, key=_in_order)
            columns.note(
                "the rows repeat by “{heading}”, so only those for {year} count",
                heading=heading,
                year=year,
            )
            return [row for row in everything if cells[row] == year]
        latest = {key: max(own, key=_in_order) for key, own in seen.items()}
        kept = [row for row in everything if cells[row] == latest[keys[row]]]
        columns.note(
            "rows count whatever their “{heading}”, but for {count:,} that a later row replaces",
            heading=heading,
            count=len(keys) - len(kept),
        )
        return kept
    return everything


def rows_without_parts(columns: Columns, keys: Sequence[Hashable]) -> list[int]:
    """Return the rows that count where each place has a total beside its parts, as by age."""
    kept = list(range(len(keys)))
    for column, cells in unused_cells(columns) if len(set(keys)) < len(keys) else ():
        totals = {text for text in set(cells) if fold_name(text) in TOTAL_WORDS}
        rows = [row for row in kept if cells[row] in totals]
        if len(rows) < len(kept) and {keys[row] for row in rows} == set(keys):
            heading, kept = columns.table.header[column], rows
            columns.matched[f"total {column}"] = column
            columns.note("only the totals by “{heading}” count, not their parts", heading=heading)
    return kept


def _in_order(date: str) -> list[str]:
    """Return a date's numbers with the year first, so that dates sort."""
    numbers = [number.zfill(2) for number in re.findall(r"\d{4}|\d\d?", date)[:3]]
    return numbers if numbers and len(numbers[0]) == 4 else numbers[::-1]

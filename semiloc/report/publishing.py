"""Makes the whole set of papers, and says which of them a study cannot have."""

import re
from collections.abc import Iterator, Sequence

from semiloc.core.messages import Message, plural
from semiloc.report import documents, tables
from semiloc.report.addresses import PostalAddress
from semiloc.report.drafts import DRAFTS_FILE, write_drafts
from semiloc.report.paper_set import PaperSet

LETTERS_PER_FILE = 500  # a browser prints this many pages in under a minute
_FILE_NAME = re.compile(
    r"(report|index|site-sheets|posters|changes|(new-)?letters(-\d+)?)\.html"
    r"|(contractor|(new-)?letters)\.xlsx|contractor\.gpkg|drafts\.json"
)


def paper_files(papers: PaperSet) -> dict[str, bytes]:
    """Return every file of the set by its name."""
    files = {
        "report.html": documents.council_paper(papers).encode(),
        "site-sheets.html": documents.sheets(papers, papers.by_code).encode(),
        "index.html": documents.residents_page(papers).encode(),
        "posters.html": documents.posters(papers, papers.by_code).encode(),
        **dict(_letter_files(papers, "letters", papers.addresses)),
        "contractor.xlsx": tables.contractor_xlsx(papers),
    }
    if papers.study.has_map:
        files["contractor.gpkg"] = tables.contractor_geopackage(papers)
    if papers.changes:
        files["changes.html"] = documents.record_of_changes(papers).encode()
        changed = [change.address for change in papers.changes.addresses]
        files |= _letter_files(papers, "new-letters", changed)
    return files | {DRAFTS_FILE: write_drafts(papers.history, papers.settings.reasons)}


def is_paper_file(name: str) -> bool:
    """Return whether some set of papers could have a file of this name."""
    return bool(_FILE_NAME.fullmatch(name))


def what_is_missing(papers: PaperSet) -> list[Message]:
    """Return a sentence for each thing that the set lacks, with the reason."""
    said = []
    if not papers.addresses:
        said.append(
            Message(
                "There are no letters, because the study has no postal addresses. An address "
                "register gives it some."
            )
        )
    elif count := len(papers.unaddressed):
        said.append(
            plural(
                "{count:,} home has no postal address in the study, and gets no letter.",
                "{count:,} homes have no postal address in the study, and get no letter.",
                count,
            )
        )
    if not papers.study.has_map:
        said.append(
            Message("There are no maps and no GeoPackage, because the study has no coordinates.")
        )
    elif papers.study.distance_table is not None:
        said.append(Message("The maps show no routes, because the walks come from a table."))
    if not papers.settings.web_address:
        said.append(Message("There are no QR codes, because no web address is given."))
    return said


def _letter_files(
    papers: PaperSet, stem: str, addresses: Sequence[PostalAddress]
) -> Iterator[tuple[str, bytes]]:
    starts = range(0, len(addresses), LETTERS_PER_FILE)
    for number, start in enumerate(starts, 1):
        name = f"{stem}-{number:0{len(str(len(starts)))}}" if len(starts) > 1 else stem
        some = addresses[start : start + LETTERS_PER_FILE]
        yield f"{name}.html", documents.letters(papers, some).encode()
    if addresses:
        yield f"{stem}.xlsx", tables.mail_merge_xlsx(papers, addresses)

"""Defines the `publish` command. The papers' modules load only when the command runs."""

import argparse
from datetime import date

from semiloc.cli.answer_flags import add_answer_flags
from semiloc.cli.solving import STUDY_HELP
from semiloc.text.languages import CODES


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("study", metavar="STUDY", help=f"a workshop file, {STUDY_HELP}")
    add("--out", metavar="FOLDER", required=True, help="where the papers go")
    add("--scenario", metavar="F", help="a TOML file of scenario overrides")
    add("--time-limit", type=float, metavar="S", help="search for up to S seconds")
    add("--language", choices=CODES, help="of the papers (default: the workshop's choice, or en)")
    add("--title", metavar="TEXT", help="of all papers")
    add("--date", type=_day, metavar="YYYY-MM-DD", help="default: today")
    add("--sender", metavar="TEXT", help="who sends the papers")
    add("--paragraphs", metavar="F", help="a text file with your own words for the council")
    add("--message", metavar="TEXT", help="for residents, such as how to respond")
    add("--web-address", metavar="URL", help="where index.html will be; adds QR codes")
    add("--adopted", action="store_true", help="call the plan adopted, not proposed")
    add(
        "--earlier",
        metavar="DRAFT",
        help="the folder or zip of earlier papers, or a workshop file, to list the changes since "
        "(default: the papers in FOLDER)",
    )
    add("--reason", metavar="CODE=TEXT", action="append", help="why a site changed; repeatable")
    add("--keep-sites", action="store_true", help="solve again, and keep the last draft's sites")
    add_answer_flags(parser)


def run(args: argparse.Namespace) -> None:
    from semiloc.cli.publishing import publish  # slow to import

    publish(args)


def _day(text: str) -> date:
    try:
        return date.fromisoformat(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"write it as 2027-03-31, not {text}") from None

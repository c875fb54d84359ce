"""A small imported town with addresses, and ways to read its papers."""

import io
import json
import re
from dataclasses import replace
from datetime import date
from functools import cache
from html.parser import HTMLParser

import openpyxl

from semiloc.analysis.walks import walk_to_nearest
from semiloc.core.study import Arrangement
from semiloc.files.tables.points import Point, Points
from semiloc.model.front import Front
from semiloc.model.problem import build_problem
from semiloc.osm.importer import import_osm
from semiloc.osm.options import ImportOptions
from semiloc.report.paper_set import PaperSet
from semiloc.report.settings import PaperSettings
from tests.osm.maps import Map, at

SITES = {"A1": (50, -4), "A2": (80, -4), "B1": (250, 4), "B2": (280, 4), "C1": (450, -4)}
SETTINGS = PaperSettings(day=date(2027, 3, 1), web_address="example.org/bins/")


def dorp_map():
    """Kerkstraße runs 500 m east. Numbers 1 to 25 stand every 20 m from 10 m on, 12 m north."""
    town = Map()
    town.street((0, 0), (500, 0), name="Kerkstraße")
    for number in range(1, 26):
        address = {"addr__street": "Kerkstraße", "addr__housenumber": number}
        town.house(20 * number - 10, 12, addr__postcode="1234 AB", addr__city="Dorp", **address)
    return town


@cache
def dorp():
    """Each house has 37 people. A bin for all of them costs 1,000, and 50 a year."""
    sites = Points(tuple(Point(name, *at(*xy)) for name, xy in SITES.items()))
    options = ImportOptions(
        name="Dorp", inhabitants=925, residents_go="nearest", add_missing_sites=False
    )
    study = import_osm(dorp_map().upload(), options, sites=sites)
    return replace(
        study,
        waste_rates={"glass": 1},
        arrangements=(Arrangement("bin", 1000, {"glass": 1000}, yearly_cost=50),),
        classes={},
        origins={"cost.bin": "assumed"},
    )


def papers_for(*sites, study=None, settings=SETTINGS, **more):
    """Return the papers for a bin at each of these sites, where all use the nearest."""
    study = study or dorp()
    problem, kind = build_problem(study), study.arrangements[0].id
    plan = walk_to_nearest(problem, problem.ids.units({site: {kind: 1} for site in sites}))
    return PaperSet(study, problem, Front((plan,), "preview"), plan, settings, **more)


class Page(HTMLParser):
    """The text of a paper, without its scripts and styles, and the tags in it."""

    def __init__(self, html):
        super().__init__()
        self.tags, self.attributes, self._parts = [], [], []
        self.feed(html if isinstance(html, str) else html.decode())
        self.text = " ".join(" ".join(self._parts).split())

    def handle_starttag(self, tag, attrs):
        self.tags.append(tag)
        self.attributes += attrs

    def handle_data(self, data):
        if not self.cdata_elem or self.cdata_elem == "title":
            self._parts.append(data)


def pages(html):
    """Return the text of each sheet, poster or letter."""
    html = html if isinstance(html, str) else html.decode()
    return [Page(part).text for part in re.findall(r"<section.*?</section>", html, re.S)]


def page_data(html):
    return json.loads(re.search(rb'id="data">(.*?)</script>', html, re.S)[1])


def rows(content, sheet):
    header, *others = openpyxl.load_workbook(io.BytesIO(content))[sheet].values
    return [dict(zip(header, row, strict=False)) for row in others]

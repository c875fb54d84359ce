"""Opens a study from a folder, a zip, a workbook, loose files or the bundled examples."""

import logging
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import TypeVar

from semiloc.core.errors import Fault, file_error, input_error
from semiloc.core.messages import Message
from semiloc.core.names import KnownIds
from semiloc.core.paths import EXAMPLES
from semiloc.core.study import (
    Arrangement,
    Building,
    Distances,
    Door,
    LeftOut,
    Sector,
    Site,
    SiteCheck,
    Street,
    Study,
)
from semiloc.files.findings import Answers, AnswersByFile, FileReading, Findings
from semiloc.files.formats.archives import read_file
from semiloc.files.formats.geojson import FeatureCollection
from semiloc.files.formats.gis_layers import GeometryKinds
from semiloc.files.formats.source import POINTS, DataFileReader
from semiloc.files.formats.table import Table, as_table, table_from_rows
from semiloc.files.projection import LonLat, median_point
from semiloc.files.study import geometry, import_tables
from semiloc.files.study.parts import FILE_NAMES, NEEDED, StudyPart, file_parts, folder_parts
from semiloc.files.study.settings import (
    SETTING_COLUMNS,
    Settings,
    parse_toml,
    read_settings,
    sheet_document,
)
from semiloc.files.tables import study_tables
from semiloc.files.tables.columns import Columns
from semiloc.files.tables.features import features_of
from semiloc.files.tables.positions import (
    axes_question,
    city_if_swapped,
    describe_position,
    fits_better,
)
from semiloc.files.tables.today_list import TODAY_COLUMNS, today_list

_log = logging.getLogger(__name__)
_UNREAD = Settings()  # stands in for settings that are missing or cannot be read
Value = TypeVar("Value")


def load_study(source: str | Path) -> Study:
    """Open a folder, a .zip, a workbook, or the bundled example of that name."""
    return _logged(*open_study(source, {}))


def open_study(source: str | Path, answers: AnswersByFile) -> tuple[Study, list[str]]:
    """Return the study as `load_study` does, and notes on how it was read."""
    path = Path(source)
    is_example = isinstance(source, str) and source in example_names()
    if is_example and not (path / FILE_NAMES["study"]).exists():
        return load_example(str(source)), []
    if path.name == FILE_NAMES["study"] and path.is_file():
        path = path.parent
    if path.is_dir():
        return _Reader(folder_parts(path), answers).read(path.resolve().name)
    if not path.exists():
        examples = example_names() or Message("none")
        raise input_error(
            "there is no study at {at}; the bundled examples are {names}", at=source, names=examples
        )
    return read_study_files({path.name: read_file(path)}, answers)


def read_study(name: str, content: bytes) -> Study:
    """Open the content of a .zip or a workbook."""
    return _logged(*read_study_files({name: content}))


def read_study_files(
    files: Mapping[str, bytes], answers: AnswersByFile | None = None
) -> tuple[Study, list[str]]:
    """Return the study in these files, and notes on how it was read."""
    name = Path(next(iter(files))).stem if len(files) == 1 else str(Message("Untitled study"))
    parts, left_over = file_parts(files)
    reader = _Reader(parts, answers or {})
    for file in left_over:
        reader.findings.note(file, Message("not named like a part of a study, so it is left out"))
    return reader.read(name)


def example_names() -> list[str]:
    return sorted(path.parent.name for path in EXAMPLES.glob("*/study.toml"))


@cache
def load_example(name: str) -> Study:
    if name not in (names := example_names()):
        raise input_error(
            "there is no example called {name}; there are {names}", name=name, names=names
        )
    return load_study(EXAMPLES / name)


def _logged(study: Study, notes: Sequence[str]) -> Study:
    for note in notes:
        _log.warning(note)
    return study


class _Reader:
    """Reads every part, even after a fault, and then reports once."""

    def __init__(self, parts: Mapping[str, StudyPart], answers: AnswersByFile) -> None:
        self.parts, self.answers = parts, answers
        self.findings = Findings()
        self.settings = _UNREAD
        self.needs_positions = "distances" not in parts

    def read(self, fallback_name: str) -> tuple[Study, list[str]]:
        self._check_complete(fallback_name)
        settings = self.settings = self._part("study", self._settings) or _UNREAD
        streets = self._part("streets", self._streets) or ()
        near = median_point([street.points[0] for street in streets]) if streets else None
        arrangements = self._part("arrangements", self._arrangements) or ()
        sectors = self._part("sectors", lambda: self._sectors(near)) or ()
        sites = self._part("sites", lambda: self._sites(arrangements, near)) or ()
        if near is None:
            self._check_axes(sectors, sites)
        distances = self._part("distances", lambda: self._distances(sectors, sites))
        buildings = self._part("buildings", lambda: self._buildings(sectors, near)) or ()
        doors = self._part("doors", lambda: self._doors(sectors, near)) or ()
        left_out = self._part("left_out", lambda: self._left_out(near)) or ()
        site_checks = self._part("site_checks", self._site_checks) or ()
        self.findings.raise_faults()
        # The tables are sound by now, so any further fault lies in the settings.
        with self.findings.collecting_faults(self.parts["study"].name):
            study = Study(
                name=settings.name or fallback_name,
                currency=settings.currency,
                waste_rates=settings.waste,
                sectors=sectors,
                sites=sites,
                arrangements=arrangements,
                classes=settings.classes,
                scenario=settings.scenario,
                streets=streets,
                distance_table=distances,
                buildings=buildings,
                doors=doors,
                left_out=left_out,
                site_checks=site_checks,
                today=settings.today,
                synthetic=settings.synthetic,
                notes=settings.notes,
                credit=settings.credit,
                waste_figures=settings.waste_figures,
                origins=settings.origins,
            )
        self.findings.raise_faults()
        self._note_if_swapped(study)
        return self._with_today(study), self.findings.notes

    def _check_complete(self, name: str) -> None:
        if not self.parts:
            files = [FILE_NAMES[role] for role in NEEDED]
            raise input_error(
                "{name} is not a study: it needs {files}, or sheets of those names",
                name=name,
                files=files,
            )
        has_sheets = any(isinstance(part.content, list) for part in self.parts.values())
        for role in (role for role in NEEDED if role not in self.parts):
            as_sheet = Message("the sheet {name} is missing", name=role)
            as_file = Message("{file} is missing", file=FILE_NAMES[role])
            self.findings.add(Fault(as_sheet if has_sheets else as_file))
        if "streets" not in self.parts and "distances" not in self.parts:
            as_sheet = Message(
                "the study needs the sheet {one} or the sheet {other}",
                one="streets",
                other="distances",
            )
            as_file = Message(
                "the study needs {one} or {other}",
                one=FILE_NAMES["streets"],
                other=FILE_NAMES["distances"],
            )
            self.findings.add(Fault(as_sheet if has_sheets else as_file))

    def _part(self, role: str, read: Callable[[], Value]) -> Value | None:
        """Return what `read` makes of a part, or None if it is missing or reading it fails."""
        if role in self.parts:
            file = self.parts[role].name if role == "study" else None
            with self.findings.collecting_faults(file):
                return read()
        return None

    def _reading(self, role: str) -> FileReading:
        """Return the reading of a part. The study's own `crs` wins over an answer."""
        name = self.parts[role].name
        answers = self.answers.get(name) or Answers()
        crs = self.settings.crs or answers.crs or None
        return FileReading(name, replace(answers, crs=crs), self.findings)

    def _content(
        self, role: str, names: Sequence[str], kinds: GeometryKinds
    ) -> Table | FeatureCollection:
        part = self.parts[role]
        if isinstance(part.content, list):
            return table_from_rows(part.name, part.content, names)
        return DataFileReader(self._reading(role), names, kinds).read(part.content)

    def _columns(self, role: str, names: Sequence[str]) -> Columns:
        table = as_table(self.parts[role].name, self._content(role, names, POINTS))
        return Columns(table, names, self._reading(role).answers, self.findings)

    def _features(self, role: str, names: Sequence[str], kind: str) -> FeatureCollection:
        found, reading = self._content(role, names, [kind]), self._reading(role)
        if isinstance(found, FeatureCollection):
            if not found.features or any(item["geometry"] for item in found.features):
                return found
            found = as_table(reading.file, found)
        return features_of(found, names, reading)

    def _settings(self) -> Settings:
        part = self.parts["study"]
        if isinstance(part.content, bytes):
            document = parse_toml(self._reading("study"), part.content)
        else:
            document = sheet_document(self._columns("study", SETTING_COLUMNS))
        if not document:
            raise file_error(part.name, "is empty")
        return read_settings(part.name, document, self.findings)

    def _streets(self) -> tuple[Street, ...]:
        lines = self._features("streets", geometry.READ_COLUMNS, "LineString")
        is_imported = "OpenStreetMap" in self.settings.credit
        return geometry.read_streets(self._reading("streets"), lines, is_imported)

    def _arrangements(self) -> tuple[Arrangement, ...]:
        kinds = list(self.settings.waste)
        columns = self._columns("arrangements", [*kinds, *study_tables.ARRANGEMENT_COLUMNS])
        classes = None if self.settings is _UNREAD else KnownIds(self.settings.classes)
        return study_tables.read_arrangements(columns, kinds, classes, self.settings.currency)

    def _sectors(self, near: LonLat | None) -> tuple[Sector, ...]:
        kinds = list(self.settings.waste)
        columns = self._columns("sectors", [*kinds, *study_tables.SECTOR_COLUMNS])
        return study_tables.read_sectors(columns, kinds, placed=self.needs_positions, near=near)

    def _sites(self, catalogue: Sequence[Arrangement], near: LonLat | None) -> tuple[Site, ...]:
        columns, ids = self._columns("sites", study_tables.SAVED_SITE_COLUMNS), _ids(catalogue)
        placed, currency = self.needs_positions, self.settings.currency
        return study_tables.read_sites(columns, ids, placed=placed, near=near, currency=currency)

    def _distances(self, sectors: Sequence[Sector], sites: Sequence[Site]) -> Distances:
        columns = self._columns("distances", study_tables.READ_COLUMNS)
        return study_tables.read_distances(columns, [s.id for s in sectors], [s.id for s in sites])

    def _buildings(self, sectors: Sequence[Sector], near: LonLat | None) -> tuple[Building, ...]:
        areas = self._features("buildings", geometry.BUILDING_COLUMNS, "Polygon")
        return geometry.read_buildings(self._reading("buildings"), areas, _ids(sectors), near)

    def _doors(self, sectors: Sequence[Sector], near: LonLat | None) -> tuple[Door, ...]:
        columns = self._columns("doors", import_tables.DOOR_COLUMNS)
        return import_tables.read_doors(columns, _ids(sectors), near)

    def _left_out(self, near: LonLat | None) -> tuple[LeftOut, ...]:
        columns = self._columns("left_out", import_tables.LEFT_OUT_COLUMNS)
        return import_tables.read_left_out(columns, near)

    def _site_checks(self) -> tuple[SiteCheck, ...]:
        columns = self._columns("site_checks", import_tables.CHECK_COLUMNS)
        return import_tables.read_site_checks(columns)

    def _with_today(self, study: Study) -> Study:
        if "today" not in self.parts:
            return study
        from semiloc.files.study.today_sites import today_notes, with_today  # slow to import

        if study.today:
            self._reading("today").note("replaces the today keys of the sheet study")
        columns = self._columns("today", TODAY_COLUMNS)
        study = with_today(study, today_list(columns, _middle(study.sectors)), columns.answers)
        for note in today_notes(study):
            self.findings.note(columns.file, note)
        return study

    def _check_axes(self, sectors: Sequence[Sector], sites: Sequence[Site]) -> None:
        """Ask about the axes if sectors and sites disagree. It is the only test without streets."""
        people, places = _middle(sectors), _middle(sites)
        if people and places and fits_better((places[1], places[0]), places, people):
            of_sectors = Message(
                "as labelled the points lie at {position}, far from the sites, so one of the two "
                "tables has them swapped",
                position=describe_position(people),
            )
            of_sites = Message(
                "as labelled the points lie at {position}, far from the sectors, so one of the two "
                "tables has them swapped",
                position=describe_position(places),
            )
            for role, point, why in (("sectors", people, of_sectors), ("sites", places, of_sites)):
                if not self._reading(role).answers.axes:
                    self.findings.ask(axes_question(self.parts[role].name, point, why))

    def _note_if_swapped(self, study: Study) -> None:
        """Note a likely swap in all files. A saved study must reopen without a question."""
        if (centre := _middle(study.sectors)) and (city := city_if_swapped(centre)):
            self._reading("sectors").note(
                "the study lies at {position}; if it should lie near {city}, latitude and "
                "longitude are swapped in all of its files",
                position=describe_position(centre),
                city=city,
            )


def _ids(rows: Sequence[Sector | Arrangement]) -> KnownIds | None:
    return KnownIds(row.id for row in rows) if any(row.id for row in rows) else None


def _middle(rows: Sequence[Sector | Site]) -> LonLat | None:
    points = [(row.lon, row.lat) for row in rows if row.lon is not None and row.lat is not None]
    return median_point(points) if points else None

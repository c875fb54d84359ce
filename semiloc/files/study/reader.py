"""Opens a study from a folder, a zip, a workbook, loose files or the bundled examples."""

import logging
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path

from semiloc.core.errors import Fault, InputError
from semiloc.core.messages import abbreviate
from semiloc.core.names import KnownIds
from semiloc.core.paths import EXAMPLES
from semiloc.core.study import Arrangement, Building, Distances, Sector, Site, Street, Study
from semiloc.files.findings import Answers, AnswersByFile, Findings
from semiloc.files.formats.archives import read_file
from semiloc.files.formats.geojson import Collection
from semiloc.files.formats.gis_layers import GeometryKinds
from semiloc.files.formats.source import POINTS, Source
from semiloc.files.formats.table import Table, table_from_features, table_from_rows
from semiloc.files.projection import LonLat, middle
from semiloc.files.study import geometry
from semiloc.files.study.parts import FILE_NAMES, StudyPart, file_parts, folder_parts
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


def load_study(source: str | Path) -> Study:
    """Open a folder, a .zip, a workbook, or the bundled example of that name."""
    return _logged(*open_study(source, {}))


def open_study(source: str | Path, answers: AnswersByFile) -> tuple[Study, list[str]]:
    """As `load_study`, with notes on how it was read."""
    # it imports this module

    path = Path(source)
    is_example = isinstance(source, str) and source in example_names()
    if is_example and not (path / FILE_NAMES["study"]).exists():
        return load_example(str(source)), []
    if path.name == FILE_NAMES["study"] and path.is_file():
        path = path.parent
    if path.is_dir():
        return _Reader(folder_parts(path), answers).read(path.resolve().name)
    if not path.exists():
        examples = abbreviate(example_names()) or "none"
        raise InputError(f"there is no study at {source}; the bundled examples are {examples}")
    return read_study_files({path.name: read_file(path)}, answers)


def read_study(name: str, content: bytes) -> Study:
    """Open the content of a .zip or a workbook."""
    return _logged(*read_study_files({name: content}))


def read_study_files(
    files: Mapping[str, bytes], answers: AnswersByFile | None = None
) -> tuple[Study, list[str]]:
    """The study in these files, and notes on how it was read."""
    name = Path(next(iter(files))).stem if len(files) == 1 else "Untitled study"
    parts, left_over = file_parts(files)
    reader = _Reader(parts, answers or {})
    for file in left_over:
        reader.findings.note(file, "not named like a part of a study, so it is left out")
    return reader.read(name)


def _logged(study: Study, notes: Sequence[str]) -> Study:
    for note in notes:
        _log.warning(note)
    return study


class _Reader:
    """Reads every part, even after a fault, and then reports once."""

    def __init__(self, parts: Mapping[str, StudyPart], answers: AnswersByFile) -> None:
        self.parts, self.answers = parts, answers
        self.findings = Findings()
        self.settings: Settings | None = None

    def read(self, fallback_name: str) -> tuple[Study, list[str]]:
        self._check_complete(fallback_name)
        self.settings = self._settings()
        settings = self.settings or Settings()
        ways = self._streets()
        near = middle([way.points[0] for way in ways]) if ways else None
        arrangements = self._arrangements()
        sectors, sites = self._sectors(near), self._sites(arrangements, near)
        if near is None:
            self._check_axes(sectors, sites)
        distances, outlines = self._distances(sectors, sites), self._buildings(sectors, near)
        self.findings.raise_faults()
        with self.findings.gathering(self.parts["study"].name):  # the tables are sound by now
            study = Study(
                name=settings.name or fallback_name,
                currency=settings.currency,
                waste_rates=settings.waste,
                sectors=sectors,
                sites=sites,
                arrangements=arrangements,
                classes=settings.classes,
                scenario=settings.scenario,
                streets=ways,
                distance_table=distances,
                buildings=outlines,
                today=settings.today,
                synthetic=settings.synthetic,
                notes=settings.notes,
                credit=settings.credit,
            )
        self.findings.raise_faults()
        self._check_whereabouts(study)
        return self._with_today(study), self.findings.notes

    def _check_complete(self, name: str) -> None:
        needed = ("study", "sectors", "sites", "arrangements")
        if not self.parts:
            files = ", ".join(FILE_NAMES[role] for role in needed)
            raise InputError(f"{name} is not a study: it needs {files}, or sheets of those names")
        in_sheets = any(isinstance(part.content, list) for part in self.parts.values())
        names = {r: f"the sheet {r}" if in_sheets else file for r, file in FILE_NAMES.items()}
        for role in needed:
            if role not in self.parts:
                self.findings.add(Fault(f"{names[role]} is missing"))
        if "streets" not in self.parts and "distances" not in self.parts:
            self.findings.add(Fault(f"the study needs {names['streets']} or {names['distances']}"))

    def _answers(self, part: StudyPart) -> Answers:
        """The study's own `crs` wins over an answer."""
        answers = self.answers.get(part.name) or Answers()
        return replace(answers, crs=(self.settings and self.settings.crs) or answers.crs or None)

    def _content(self, role: str, names: Sequence[str], kinds: GeometryKinds) -> Table | Collection:
        part = self.parts[role]
        if isinstance(part.content, list):
            return table_from_rows(part.name, part.content, names)
        source = Source(part.name, names, kinds, self._answers(part), self.findings)
        return source.read(part.content)

    def _columns(self, role: str, names: Sequence[str]) -> Columns:
        part, found = self.parts[role], self._content(role, names, POINTS)
        table = found if isinstance(found, Table) else table_from_features(part.name, found)
        return Columns(table, names, self._answers(part), self.findings)

    def _features(self, role: str, names: Sequence[str], kind: str) -> Collection:
        found, answers = self._content(role, names, [kind]), self._answers(self.parts[role])
        if isinstance(found, Collection) and not any(f["geometry"] for f in found.features):
            found = table_from_features(self.parts[role].name, found) if found.features else found
        return (
            features_of(found, names, answers, self.findings) if isinstance(found, Table) else found
        )

    def _settings(self) -> Settings | None:
        if (part := self.parts.get("study")) is None:
            return None
        with self.findings.gathering(part.name):
            if isinstance(part.content, bytes):
                encoding = self._answers(part).encoding
                document = parse_toml(part.name, part.content, self.findings, encoding)
            else:
                document = sheet_document(self._columns("study", SETTING_COLUMNS))
            if not document:
                raise InputError(Fault("is empty", part.name))
            return read_settings(part.name, document, self.findings)
        return None

    def _waste_types(self) -> list[str]:
        return list(self.settings.waste) if self.settings else []

    def _currency(self) -> str:
        return self.settings.currency if self.settings else ""

    def _streets(self) -> tuple[Street, ...]:
        if "streets" in self.parts:
            with self.findings.gathering():
                part = self.parts["streets"]
                features = self._features("streets", geometry.READ_COLUMNS, "LineString")
                is_imported = bool(self.settings and "OpenStreetMap" in self.settings.credit)
                answers = self._answers(part)
                return geometry.read_streets(
                    part.name, features, answers, self.findings, is_imported
                )
        return ()

    def _arrangements(self) -> tuple[Arrangement, ...]:
        if "arrangements" in self.parts:
            with self.findings.gathering():
                kinds = self._waste_types()
                columns = self._columns("arrangements", [*kinds, *study_tables.ARRANGEMENT_COLUMNS])
                classes = KnownIds(self.settings.classes) if self.settings else None
                return study_tables.read_arrangements(columns, kinds, classes, self._currency())
        return ()

    def _sectors(self, near: LonLat | None) -> tuple[Sector, ...]:
        if "sectors" in self.parts:
            with self.findings.gathering():
                kinds, placed = self._waste_types(), "distances" not in self.parts
                columns = self._columns("sectors", [*kinds, *study_tables.SECTOR_COLUMNS])
                return study_tables.read_sectors(columns, kinds, placed=placed, near=near)
        return ()

    def _sites(self, catalogue: Sequence[Arrangement], near: LonLat | None) -> tuple[Site, ...]:
        if "sites" in self.parts:
            with self.findings.gathering():
                columns = self._columns("sites", study_tables.SITE_COLUMNS)
                placed = "distances" not in self.parts
                return study_tables.read_sites(
                    columns, _ids(catalogue), placed=placed, near=near, currency=self._currency()
                )
        return ()

    def _distances(self, sectors: Sequence[Sector], sites: Sequence[Site]) -> Distances | None:
        if "distances" in self.parts:
            with self.findings.gathering():
                columns = self._columns("distances", study_tables.READ_COLUMNS)
                ids = [sector.id for sector in sectors], [site.id for site in sites]
                return study_tables.read_distances(columns, *ids)
        return None

    def _buildings(self, sectors: Sequence[Sector], near: LonLat | None) -> tuple[Building, ...]:
        if "buildings" in self.parts:
            with self.findings.gathering():
                part = self.parts["buildings"]
                features = self._features("buildings", geometry.BUILDING_COLUMNS, "Polygon")
                return geometry.read_buildings(
                    part.name, features, _ids(sectors), self._answers(part), self.findings, near
                )
        return ()

    def _with_today(self, study: Study) -> Study:
        if (part := self.parts.get("today")) is None:
            return study
        from semiloc.files.study.today_sites import today_notes, with_today  # slow to import

        if study.today:
            self.findings.note(part.name, "replaces the today keys of the sheet study")
        columns = self._columns("today", TODAY_COLUMNS)
        study = with_today(study, today_list(columns, _middle(study.sectors)), columns.answers)
        for note in today_notes(study):
            self.findings.note(part.name, note)
        return study

    def _check_axes(self, sectors: Sequence[Sector], sites: Sequence[Site]) -> None:
        """Without streets, only a disagreement between sectors and sites can show a swap."""
        people, places = _middle(sectors), _middle(sites)
        if people and places and fits_better((places[1], places[0]), places, people):
            for role, point, other in (("sectors", people, "sites"), ("sites", places, "sectors")):
                if not self._answers(self.parts[role]).axes:
                    reason = f"far from the {other}, so one of the two tables has them swapped"
                    self.findings.ask(axes_question(self.parts[role].name, point, reason))

    def _check_whereabouts(self, study: Study) -> None:
        """Only a note: the files agree, and a saved study must reopen without a question."""
        if (centre := _middle(study.sectors)) and (city := city_if_swapped(centre)):
            self.findings.note(
                self.parts["sectors"].name,
                f"the study lies at {describe_position(centre)}; if it should lie near {city}, latitude and "
                "longitude are swapped in all of its files",
            )


def _ids(rows: Sequence[Sector | Arrangement]) -> KnownIds | None:
    return KnownIds(row.id for row in rows) if any(row.id for row in rows) else None


def _middle(rows: Sequence[Sector | Site]) -> LonLat | None:
    points = [(row.lon, row.lat) for row in rows if row.lon is not None and row.lat is not None]
    return middle(points) if points else None


def example_names() -> list[str]:
    return sorted(path.parent.name for path in EXAMPLES.glob("*/study.toml"))


@cache
def load_example(name: str) -> Study:
    if name not in example_names():
        raise InputError(
            f"there is no example called {name}; there are {abbreviate(example_names())}"
        )
    return load_study(EXAMPLES / name)

"""Saves a study so that it reopens identically."""

import contextlib
import tempfile
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from semiloc.core.errors import file_error
from semiloc.core.study import Study
from semiloc.files.formats.archives import pack
from semiloc.files.formats.table import write_csv
from semiloc.files.formats.workbook import write_sheets
from semiloc.files.study import geometry, import_tables
from semiloc.files.study.parts import FILE_NAMES, is_part, role_of
from semiloc.files.study.settings import setting_rows, settings_document, write_toml
from semiloc.files.tables import study_tables

Sheets = dict[str, Iterable[Sequence[object]]]


def save_study(study: Study, path: str | Path) -> None:
    """Write a .zip, an .xlsx or else a folder. A failure leaves what was there before."""
    path = Path(path)
    packers = {".zip": study_zip, ".xlsx": study_xlsx}
    try:
        if packer := packers.get(path.suffix.lower()):
            replace_files(path.parent, {path.name: packer(study)})
        else:
            files = study_files(study)
            _check_folder(path, files)
            replace_files(path, files, stale=set(FILE_NAMES.values()) - set(files))
    except OSError as error:
        raise file_error(str(path), "cannot be written: {reason}", reason=error.strerror) from None


def study_zip(study: Study) -> bytes:
    return pack(study_files(study))


def study_xlsx(study: Study) -> bytes:
    return write_sheets(study_sheets(study))


def study_sheets(study: Study) -> Sheets:
    sheets: Sheets = {"study": setting_rows(settings_document(study)), **_tables(study)}
    if study.streets:
        sheets["streets"] = geometry.street_rows(study.streets)
    if study.buildings:
        sheets["buildings"] = geometry.building_rows(study.buildings)
    return sheets


def _tables(study: Study) -> Sheets:
    study_tables.check_waste_types(list(study.waste_rates))
    tables: Sheets = {
        "sectors": study_tables.sector_rows(study),
        "sites": study_tables.site_rows(study),
        "arrangements": study_tables.arrangement_rows(study),
    }
    if study.distance_table is not None:
        tables["distances"] = study_tables.distance_rows(study, [study.distance_table])
    for role in ("doors", "left_out", "site_checks"):
        if places := getattr(study, role):
            tables[role] = import_tables.rows_of(places)
    return tables


def study_files(study: Study) -> dict[str, bytes]:
    parts = {"study": write_toml(settings_document(study))}
    parts |= {role: _for_excel(write_csv(rows)) for role, rows in _tables(study).items()}
    if study.streets:
        parts["streets"] = geometry.streets_geojson(study.streets)
    if study.buildings:
        parts["buildings"] = geometry.buildings_geojson(study.buildings)
    return {FILE_NAMES[role]: content for role, content in parts.items()}


def _for_excel(text: str) -> bytes:
    """Encode CSV with the mark by which Excel recognises UTF-8. Plain ASCII needs none."""
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")


def _check_folder(folder: Path, files: Mapping[str, bytes]) -> None:
    """Raise if a file outside an earlier study would be overwritten or mistaken for a part."""
    if folder.is_file():
        raise file_error(str(folder), "is a file; name a folder, a .zip or an .xlsx")
    present = [path.name for path in folder.glob("*") if is_part(path.name)]
    replaceable = FILE_NAMES.values() if FILE_NAMES["study"] in present else ()
    in_the_way = [
        name
        for name in present
        if name not in replaceable
        and (name in files or FILE_NAMES[role_of(name) or ""] not in files)
    ]
    if in_the_way:
        raise file_error(
            str(folder),
            "holds {files}, which would be overwritten or mistaken for a part of the study; "
            "choose another folder",
            files=sorted(in_the_way),
        )


def replace_files(folder: Path, files: Mapping[str, bytes], stale: Iterable[str] = ()) -> None:
    """Write everything aside first, then swap it in, and swap back if that fails."""
    is_new = not folder.exists()
    folder.mkdir(parents=True, exist_ok=True)
    moves: list[tuple[Path, Path]] = []
    try:
        with tempfile.TemporaryDirectory(dir=folder, prefix=".saving-") as scratch:
            for name, content in files.items():
                Path(scratch, name).write_bytes(content)
            old = [name for name in (*files, *stale) if (folder / name).is_file()]
            planned = [(folder / name, Path(scratch, f"{name}.old")) for name in old]
            planned += [(Path(scratch, name), folder / name) for name in files]
            try:
                for source, target in planned:
                    source.replace(target)
                    moves.append((source, target))
            except BaseException:
                for source, target in reversed(moves):
                    target.replace(source)
                raise
    finally:
        if is_new:
            with contextlib.suppress(OSError):
                folder.rmdir()  # succeeds only if nothing was saved

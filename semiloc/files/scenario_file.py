"""A scenario on its own: the keys of `[scenario]` at the top level of a TOML file."""

from pathlib import Path

from semiloc.files import limits
from semiloc.files.bundles import read_file
from semiloc.files.findings import Findings
from semiloc.files.settings import FORMAT, check_format, parse_toml, write_toml
from semiloc.scenario import Scenario


def load_scenario(path: str | Path, base: Scenario) -> Scenario:
    """`base` with the keys that the file names replaced."""
    return read_scenario(Path(path).name, read_file(Path(path)), base)


def read_scenario(
    name: str, content: bytes, base: Scenario, encoding: str | None = None
) -> Scenario:
    limits.check_size(name, len(content), limits.MEGABYTE)
    findings = Findings()
    parsed = parse_toml(name, content, findings, encoding)
    document = {key.lower(): value for key, value in parsed.items()}
    check_format(name, document)
    document.pop("format", None)
    if isinstance(document.get("scenario"), dict):  # as in a study.toml
        table = document.pop("scenario")
        document = table if "waste" in document else document | table
    with findings.gathering(name):
        base = base.updated(document)
    findings.raise_faults()
    return base


def scenario_toml(scenario: Scenario) -> bytes:
    return write_toml({"format": FORMAT, **scenario.to_dict()})

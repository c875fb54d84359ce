"""Brings the catalogues in step with the source: `python scripts/update_catalogues.py [LOCALE]`.

New messages are added without a translation, and those that are gone are removed. A locale, such
as it_IT, starts the catalogue of another language.
"""

import ast
import sys
import tomllib
from collections.abc import Iterator
from pathlib import Path

from babel import Locale
from babel.messages.catalog import Catalog
from babel.messages.pofile import read_po, write_po
from jinja2 import Environment, nodes

from semiloc.text.languages import CATALOGUES, Forms, forms_of

ROOT = Path(__file__).parents[1]
# By the name of a function or a method, the positions of its templates.
FUNCTIONS = {"_": [0], "Message": [0], "input_error": [0], "file_error": [1]}
FUNCTIONS |= {"plural": [0, 1], "ngettext": [0, 1]}
METHODS = {"add": [0], "note": [0], "trouble": [0], "fault": [0, 2]}


def source_files() -> list[Path]:
    """Return the Python files whose messages are translated. The command line stays English."""
    files = [*(ROOT / "pages").glob("*.py"), *(ROOT / "semiloc").rglob("*.py")]
    return sorted(file for file in files if ROOT / "semiloc" / "cli" not in file.parents)


def template_nodes(call: ast.Call) -> list[ast.expr]:
    """Return the arguments of a call that are templates."""
    match call.func:
        case ast.Name(name) if name in FUNCTIONS:
            return [call.args[at] for at in FUNCTIONS[name] if at < len(call.args)]
        case ast.Attribute(attr=name) if name in METHODS:
            given = [call.args[at] for at in METHODS[name] if at < len(call.args)]
            return [each for each in given[-1:] if isinstance(each, ast.Constant)]
    return []


def source_messages() -> dict[Forms, list[str]]:
    """Return each message with the files that use it."""
    files = [*source_files(), *sorted((ROOT / "semiloc").rglob("*.j2"))]
    files += sorted((ROOT / "data" / "examples").glob("*/study.toml"))
    readers = {".py": _in_python, ".j2": _in_template, ".toml": _in_example}
    found: dict[Forms, list[str]] = {}
    for file in files:
        for forms in dict.fromkeys(readers[file.suffix](file.read_text("utf-8"))):
            found.setdefault(forms, []).append(file.relative_to(ROOT).as_posix())
    return found


def _in_python(source: str) -> Iterator[Forms]:
    calls = (node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Call))
    for call in sorted(calls, key=lambda call: (call.lineno, call.col_offset)):
        literals = [each for each in template_nodes(call) if isinstance(each, ast.Constant)]
        if literals:
            yield tuple(str(each.value) for each in literals)


def _in_template(source: str) -> Iterator[Forms]:
    for call in Environment().parse(source).find_all(nodes.Call):
        if isinstance(call.node, nodes.Name) and call.node.name in FUNCTIONS:
            yield tuple(call.args[at].as_const() for at in FUNCTIONS[call.node.name])


def _in_example(source: str) -> Iterator[Forms]:
    study = tomllib.loads(source)
    yield from ((text,) for text in (study["name"], study.get("credit"), *study["notes"]) if text)


def update(path: Path, old: Catalog, messages: dict[Forms, list[str]]) -> int:
    """Write the catalogue with these messages, and return how many lack a translation."""
    known = {forms_of(entry.id): entry for entry in old}
    for entry in list(old)[1:]:
        del old[entry.id]
    for forms, files in messages.items():
        earlier = known.get(forms)
        old.add(
            forms if len(forms) > 1 else forms[0],
            earlier.string if earlier else None,
            [(file, 0) for file in files],
            user_comments=earlier.user_comments if earlier else (),
        ).flags = {"python-brace-format"} if "{" in "".join(forms) else set()
    with path.open("wb") as file:
        write_po(file, old, width=100, include_lineno=False)
    return sum(not all(forms_of(entry.string)) for entry in old)


def main(new_locales: list[str]) -> None:
    catalogues = {}
    for name in new_locales:
        locale = Locale.parse(name)
        about = f"# semiloc in {locale.english_name}. docs/languages.md has the glossary."
        catalogues[CATALOGUES / f"{locale.language}.po"] = Catalog(
            locale, None, about, "semiloc", "", last_translator="-", language_team="-", fuzzy=False
        )
    for path in CATALOGUES.glob("*.po"):
        with path.open("rb") as file:
            catalogues[path] = read_po(file)
    messages = source_messages()
    for path, catalogue in sorted(catalogues.items()):
        print(f"{path.name}: {update(path, catalogue, messages)} of {len(messages)} to translate")


if __name__ == "__main__":
    main(sys.argv[1:])

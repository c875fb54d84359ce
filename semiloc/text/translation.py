"""Writes messages in the current language.

What these functions return is finished text. It must not be saved, and a cache that holds it needs
the language in its key.
"""

from collections.abc import Callable, Mapping
from numbers import Real

from semiloc.core.errors import Fault, InputError
from semiloc.core.messages import Joined, Message, abbreviate
from semiloc.text.languages import Language, current_language

Prepare = Callable[[object], object]


def _(template: str, /, **values: object) -> str:
    """Translate a literal template, and fill in its values."""
    language = current_language()
    return _filled(language, language.template((template,)), values, None)


def ngettext(one: str, many: str, count: float, /, **values: object) -> str:
    """Translate the literal template that suits `count`, which is also one of its values."""
    language = current_language()
    return _filled(language, language.template((one, many), count), values | {"count": count}, None)


def translate(text: object, prepare: Prepare | None = None) -> str:
    """Write a message, a fault or an error. Plain text, such as a user's, stays as it is.

    `prepare` may replace each value before it is written.
    """
    if type(text) is str:  # a town's map has thousands of tips
        return text
    return format(_written(current_language(), text, prepare))


class _Number:
    def __init__(self, language: Language, value: object) -> None:
        self._language, self._value = language, value

    def __format__(self, spec: str) -> str:
        return self._language.number(self._value, spec)

    def __repr__(self) -> str:
        return repr(self._value)


def _filled(
    language: Language, template: str, values: Mapping[str, object], prepare: Prepare | None
) -> str:
    if not values:
        return template
    return template.format_map({k: _written(language, v, prepare) for k, v in values.items()})


def _written(language: Language, value: object, prepare: Prepare | None) -> object:
    if type(value) is str:
        return value
    match value := prepare(value) if prepare else value:
        case Message(values={"count": Real() as count}, forms=(one, many)):
            template = language.template((one, many), float(count))
            return _filled(language, template, value.values, prepare)
        case Message():
            return _filled(language, language.template((value.template,)), value.values, prepare)
        case Joined():
            return value.separator.join(format(_written(language, p, prepare)) for p in value.parts)
        case list():
            return _written(language, abbreviate(value), prepare)
        case Fault() | InputError():
            return _written(language, value.text, prepare)
        case Real() if not isinstance(value, bool):
            return _Number(language, value)
    return value

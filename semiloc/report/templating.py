"""Sets up the templates: their escaping, their sentences, and how they write numbers."""

import math
import re
from functools import partial

import segno
from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from semiloc.core.messages import Joined, Message, abbreviate
from semiloc.core.waste import waste_name
from semiloc.display import palette
from semiloc.report.paper_set import PaperSet
from semiloc.report.settings import paragraphs_of
from semiloc.report.town_shapes import shapes_of
from semiloc.text import formatting
from semiloc.text.addresses import address_line
from semiloc.text.facilities import PERIOD, describe_litres
from semiloc.text.languages import current_language
from semiloc.text.saved_text import translate_saved
from semiloc.text.translation import _, ngettext, translate

QR_MASK = 2  # any mask is valid, and trying all eight takes five times as long


def render(template: str, papers: PaperSet, **values: object) -> str:
    """Fill a template with the papers, their study and settings, and these values."""
    study = papers.study
    return _templates.get_template(template).render(
        papers=papers,
        language=current_language(),
        study=study,
        scenario=papers.problem.scenario,
        settings=papers.settings,
        shapes=shapes_of(study) if study.has_map else None,
        money=partial(formatting.money, currency=study.currency),
        **values,
    )


def qr_code(link: str) -> Markup:
    """Return a QR code as inline SVG, or nothing for a link that is too long for one."""
    try:
        code = segno.make_qr(link, error="m", mask=QR_MASK, encoding="utf-8", boost_error=False)
    except segno.DataOverflowError:
        return Markup()
    return Markup(code.svg_inline(omitsize=True, light="#fff", svgclass="qr", lineclass=None))


def _figure(value: float) -> str:
    """Write an input as it was given, without rounding it away."""
    written = formatting.digits(round(value, 4) + 0.0, ",.4f")
    return written.rstrip("0").removesuffix(current_language().decimal)


def _css_string(text: str) -> Markup:
    """Quote a text for a style sheet, in which HTML's entities mean nothing."""
    escaped = re.sub(r'["\\<\n]', lambda found: f"\\{ord(found[0]):x} ", text)
    return Markup(f'"{escaped}"')


def _finished(value: object) -> object:
    """Translate a message that a template prints. It is escaped afterwards."""
    return translate(value) if isinstance(value, Message | Joined) else value


def _script(name: str) -> Markup:
    """Return a script or a style sheet of the templates' folder as it is."""
    return Markup(_loader.get_source(_templates, name)[0])


_loader = PackageLoader("semiloc.report")
_templates = Environment(
    loader=_loader,
    autoescape=True,
    finalize=_finished,
    undefined=StrictUndefined,
    auto_reload=False,
)
_templates.policies["json.dumps_kwargs"] = {"ensure_ascii": False, "separators": (",", ":")}
_templates.globals |= {"_": _, "plural": ngettext, "source": _script, "qr_code": qr_code}
_templates.globals |= {"palette": palette, "infinity": math.inf, "period": PERIOD}
_templates.filters |= {
    "abbreviate": abbreviate,
    "address_line": address_line,
    "brand_name": formatting.brand_name,
    "capitalised": formatting.capitalised,
    "css_string": _css_string,
    "figure": _figure,
    "holds": describe_litres,
    "id_in_words": formatting.id_in_words,
    "long_date": formatting.long_date,
    "metres": formatting.unbroken_metres,
    "paragraphs": paragraphs_of,
    "percent_sign": formatting.percent_sign,
    "points": formatting.points,
    "share": formatting.share,
    "shown_gap": formatting.shown_gap,
    "translate_saved": translate_saved,
    "waste_name": waste_name,
    "whole": partial(formatting.digits, spec=",.0f"),
}

"""Describes facilities by what they hold, since an id such as T3 tells residents nothing."""

from collections.abc import Mapping

from semiloc.core.messages import Message
from semiloc.core.study import Study
from semiloc.text.translation import ngettext, translate
from semiloc.text.type_labels import held_label, litres_label

PERIOD = Message("Litres are what gathers between two collections.")
Mix = Mapping[str, int]  # arrangement id -> units


def describe_litres(litres: Mapping[str, float]) -> str:
    """Return a text such as "800 L each of glass and paper, 1,600 L organic"."""
    return translate(held_label(litres))


def describe_mix(study: Study, mix: Mix) -> str:
    """Return what stands at a site, such as "2 facilities: 1,600 L each of glass and paper"."""
    if not (units := sum(mix.values())):
        return ""
    held = describe_litres(_capacity(study, mix))
    return ngettext("{count:,} facility: {held}", "{count:,} facilities: {held}", units, held=held)


def size_label(study: Study, mix: Mix) -> str:
    """Return a site's size, short enough for a label, such as "2×4,000 L + 3,200 L"."""
    sizes = (
        (units, sum(_capacity(study, {name: 1}).values())) for name, units in mix.items() if units
    )
    return " + ".join(f"{n}×" * (n > 1) + translate(litres_label(size)) for n, size in sizes)


def _capacity(study: Study, mix: Mix) -> dict[str, float]:
    items = [item for item in study.arrangements if item.id in mix]
    return {k: sum(mix[item.id] * item.capacity[k] for item in items) for k in study.waste_rates}

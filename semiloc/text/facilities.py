"""Describes facilities by what they hold, since an id such as T3 tells residents nothing."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from semiloc.core.messages import Message
from semiloc.core.study import Arrangement, Study
from semiloc.core.waste import waste_name
from semiloc.text.formatting import digits, join_with_and
from semiloc.text.translation import _, ngettext

PERIOD = Message("Litres are what gathers between two collections.")
Mix = Mapping[str, int]  # arrangement id -> units


def describe_litres(litres: Mapping[str, float]) -> str:
    """Return a text such as "800 L each of glass and paper, 1,600 L organic"."""
    kinds_of = defaultdict(list)
    for kind, amount in litres.items():
        if amount:
            kinds_of[amount].append(kind)
    return ", ".join(_litres_of(*each) for each in kinds_of.items()) or _("nothing")


def describe_arrangement(item: Arrangement) -> str:
    """Return what an arrangement holds, and the id by which it is ordered and found in files."""
    return f"{describe_litres(item.capacity)} ({item.id})"


def describe_mix(study: Study, mix: Mix) -> str:
    """Return what stands at a site, such as "2 facilities: 1,600 L each of glass and paper"."""
    if not (units := sum(mix.values())):
        return ""
    held = describe_litres(_capacity(study, mix))
    return ngettext("{count:,} facility: {held}", "{count:,} facilities: {held}", units, held=held)


def size_label(study: Study, mix: Mix) -> str:
    """Return a site's size, short enough for a label, such as "2×4,000 L + 3,200 L"."""
    return " + ".join(
        (f"{units}×" if units > 1 else "") + _litres(sum(_capacity(study, {name: 1}).values()))
        for name, units in mix.items()
        if units
    )


def _capacity(study: Study, mix: Mix) -> dict[str, float]:
    items = [item for item in study.arrangements if item.id in mix]
    return {k: sum(mix[item.id] * item.capacity[k] for item in items) for k in study.waste_rates}


def _litres_of(amount: float, kinds: Sequence[str]) -> str:
    waste = join_with_and(map(waste_name, kinds))
    if len(kinds) > 1:
        return _("{litres} each of {waste}", litres=_litres(amount), waste=waste)
    return _("{litres} {waste}", litres=_litres(amount), waste=waste)


def _litres(amount: float) -> str:
    return f"{digits(round(amount, 2), ',.10g')}\N{NO-BREAK SPACE}L"

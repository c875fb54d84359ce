"""Facilities by what they hold, since an id such as T3 tells a room nothing."""

from collections import defaultdict
from collections.abc import Mapping

from semiloc.core.study import Arrangement, Study
from semiloc.text.formatting import count_with_noun, join_with_and

PERIOD = "Litres are what gathers between two collections."
Mix = Mapping[str, int]  # arrangement id -> units


def describe_litres(litres: Mapping[str, float]) -> str:
    """Such as "800 L each of glass and paper, 1,600 L organic"."""
    kinds_of = defaultdict(list)
    for kind, amount in litres.items():
        if amount:
            kinds_of[amount].append(kind)
    parts = (
        f"{_litres(amount)} {'each of ' * (len(kinds) > 1)}{join_with_and(kinds)}"
        for amount, kinds in kinds_of.items()
    )
    return ", ".join(parts) or "nothing"


def describe_arrangement(item: Arrangement) -> str:
    """With the id, by which it is ordered and found in the files."""
    return f"{describe_litres(item.capacity)} ({item.id})"


def describe_mix(study: Study, mix: Mix) -> str:
    """What stands at a site, such as "2 facilities: 1,600 L each of glass and paper"."""
    units = sum(mix.values())
    return (
        f"{count_with_noun(units, 'facility', 'facilities')}: {describe_litres(_room(study, mix))}"
        * (units > 0)
    )


def size_label(study: Study, mix: Mix) -> str:
    """Short enough for a label, such as "2×4,000 L + 3,200 L"."""
    return " + ".join(
        f"{units}×" * (units > 1) + _litres(sum(_room(study, {name: 1}).values()))
        for name, units in mix.items()
        if units
    )


def _room(study: Study, mix: Mix) -> dict[str, float]:
    items = [item for item in study.arrangements if item.id in mix]
    return {k: sum(mix[item.id] * item.capacity[k] for item in items) for k in study.waste_rates}


def _litres(amount: float) -> str:
    return f"{round(amount, 2):,.10g}\N{NO-BREAK SPACE}L"

"""Names the catalogue's types by what they hold, as messages that are in no language yet."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from semiloc.core.messages import Joined, Message, with_and
from semiloc.core.study import Arrangement
from semiloc.core.waste import waste_name


def litres_label(amount: float) -> Message:
    return Message("{litres:,.10g}\N{NO-BREAK SPACE}L", litres=round(amount, 2))


def held_label(litres: Mapping[str, float]) -> str:
    """Return a label such as "800 L each of glass and paper, 1,600 L organic"."""
    kinds_of = defaultdict(list)
    for kind, amount in litres.items():
        if amount:
            kinds_of[amount].append(waste_name(kind))
    return Joined((_litres_of(*each) for each in kinds_of.items()), ", ") or Message("nothing")


def type_label(item: Arrangement) -> str:
    """Return what an arrangement holds, and the id by which it is ordered and found in files."""
    return Joined([held_label(item.capacity), f"({item.id})"])


def size_of(item: Arrangement) -> Message:
    """Return a name without lists, so that it can still be translated once a study has saved it."""
    litres = round(sum(item.capacity.values()), 2)
    return Message("a facility of {litres:,.10g} L ({id})", litres=litres, id=item.id)


def _litres_of(amount: float, names: Sequence[str]) -> Message:
    litres, waste = litres_label(amount), with_and(names)
    if len(names) == 1:
        return Message("{litres} {waste}", litres=litres, waste=waste)
    return Message("{litres} each of {waste}", litres=litres, waste=waste)

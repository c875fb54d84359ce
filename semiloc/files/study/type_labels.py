"""Names the catalogue's types by what they hold, in questions and notes on today's containers."""

from collections import defaultdict
from collections.abc import Sequence

from semiloc.core.messages import Joined, Message
from semiloc.core.study import Arrangement
from semiloc.core.waste import waste_name


def type_label(item: Arrangement) -> str:
    """Return a label such as "800 L each of glass and paper, 1,600 L organic (T3)"."""
    kinds_of = defaultdict(list)
    for kind, amount in item.capacity.items():
        if amount:
            kinds_of[amount].append(waste_name(kind))
    held = Joined((_litres_of(*each) for each in kinds_of.items()), ", ") or Message("nothing")
    return Joined([held, f"({item.id})"])


def size_of(item: Arrangement) -> Message:
    """Return a name without lists, so that it can still be translated once a study has saved it."""
    litres = round(sum(item.capacity.values()), 2)
    return Message("a facility of {litres:,.10g} L ({id})", litres=litres, id=item.id)


def _litres_of(amount: float, names: Sequence[str]) -> Message:
    litres = Message("{litres:,.10g}\N{NO-BREAK SPACE}L", litres=round(amount, 2))
    if len(names) == 1:
        return Message("{litres} {waste}", litres=litres, waste=names[0])
    waste = Message("{names} and {last}", names=Joined(names[:-1], ", "), last=names[-1])
    return Message("{litres} each of {waste}", litres=litres, waste=waste)

"""Turns rows of today's containers that name a stream or a volume into what stands at a place."""

import math
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from semiloc.core.messages import Message
from semiloc.core.names import KnownIds
from semiloc.core.study import Arrangement, Study
from semiloc.core.waste import waste_name
from semiloc.files.findings import Answers, Findings, Notes, Question
from semiloc.files.streams import is_other_waste, waste_type_of
from semiloc.files.tables.today_list import TodayRow
from semiloc.network.plane import LocalPlane

SAME_ISLAND_M = 8  # from one container to the next
UNNAMED, EVERY, SKIP = "none", "all", "skip"  # in answers


def waste_types_by_text(
    study: Study,
    rows: Sequence[TodayRow],
    file: str,
    answers: Answers,
    findings: Findings,
    notes: Notes,
) -> dict[str, list[str]]:
    """Return the waste types for each stream in the rows: none if it is left out or asked about."""
    kinds, meant = list(study.waste_rates), dict[str, list[str]]()
    for text, count in Counter(row.stream for row in rows).items():
        key = text or UNNAMED
        parts = [text] if text in kinds else [p for p in re.split(r"[,;/+|&]", text) if p.strip()]
        found = [waste_type_of(part, kinds) for part in parts]
        answer = answers.streams.get(key)
        if answer:
            answers.mark_used("stream", key)
            found = [*kinds] if answer == EVERY else [KnownIds(kinds).find(answer)]
        meant[text] = list(dict.fromkeys(filter(None, found)))
        is_other = bool(parts) and all(is_other_waste(part, kinds) for part in parts)
        if meant[text]:
            names = list(map(waste_name, meant[text]))
            if not text:
                notes.add(
                    "rows without a stream ({count:,}) take {waste}.", count=count, waste=names
                )
            elif meant[text] != [text]:
                notes.add(
                    "rows for “{stream}” ({count:,}) take {waste}.",
                    stream=text,
                    count=count,
                    waste=names,
                )
        elif answer == SKIP and not text:
            notes.add("rows without a stream ({count:,}) are left out.", count=count)
        elif answer == SKIP or (is_other and not answer):
            notes.add(
                "rows for “{stream}” ({count:,}) are left out, as the study does not plan for it.",
                stream=text,
                count=count,
            )
        else:
            named = Message(
                "the study has no waste type “{stream}”; say what its rows take",
                stream=answer or text,
            )
            unnamed = Message("some rows give a volume but no stream; say what they take")
            choices = {kind: waste_name(kind) for kind in kinds}
            choices |= {
                EVERY: Message("Every type, in equal parts"),
                SKIP: Message("Leave these out"),
            }
            findings.ask(
                Question(file, "stream", named if answer or text else unnamed, choices, key)
            )
    return meant


def on_islands(rows: Sequence[TodayRow]) -> list[TodayRow]:
    """Give containers that stand side by side the place and name of the first of them."""
    placed = [row for row in rows if row.place]
    if not placed:
        return list(rows)
    places = np.array([row.place for row in placed])
    pairs = KDTree(LocalPlane.around(places).to_metres(places)).query_pairs(
        SAME_ISLAND_M, output_type="ndarray"
    )
    links = coo_array((np.ones(len(pairs)), tuple(pairs.T)), shape=(len(placed),) * 2)
    first, moved = dict[int, TodayRow](), []
    for row, island in zip(
        placed, connected_components(links, directed=False)[1].tolist(), strict=True
    ):
        head = first.setdefault(island, row)
        moved.append(replace(row, name=head.name, place=head.place))
    return [*moved, *(row for row in rows if not row.place)]


def describing(
    litres: Mapping[str, float], catalogue: Sequence[Arrangement], name: str
) -> Arrangement:
    """Return an arrangement of these litres, at the least price of as much from the catalogue."""
    held = {kind: amount for kind, amount in litres.items() if amount}

    def price(item: Arrangement) -> float:
        shares = [
            amount / item.capacity[k] if item.capacity[k] else math.inf
            for k, amount in held.items()
        ]
        each = item.cost + item.unit_groundworks
        return each * math.ceil(max(shares)) if max(shares) < math.inf else math.inf

    cost = min(map(price, catalogue))
    cost = cost if cost < math.inf else max(item.cost for item in catalogue)
    return Arrangement(name, cost, dict(litres), only_today=True)

"""The two distances of Eq. (1)-(2) over the streets, and what could make them misleading."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from semiloc.arrays import Floats, Ints
from semiloc.errors import InputError
from semiloc.messages import abbreviate
from semiloc.network.graph import StreetGraph
from semiloc.network.ground import study_graph
from semiloc.network.paths import Arcs, Block, arcs_of, blocks_within, path_lengths
from semiloc.study import Distances, Study

METRE_DECIMALS = 2  # thresholds and steps must not hang on floating-point noise
ROUNDING_M = 10.0**-METRE_DECIMALS
FAR_FROM_STREET_M = 50
MAX_PAIRS = 4_000_000  # in reach; each takes about 200 bytes before any solving


class TooManyPairs(InputError):
    """The pairs in reach would exhaust the memory."""


@dataclass(frozen=True, eq=False)
class WalkingGraph:
    """A street graph at one scenario's walking speeds. Its answers are rounded."""

    xy: Floats
    street: Arcs
    there: Arcs
    back: Arcs  # reversed, so that both directions are searched from the same end
    stretch: float  # no direction of a walk is longer than this times their mean

    @classmethod
    def of(cls, graph: StreetGraph, forwards: Floats, backwards: Floats) -> "WalkingGraph":
        """On level ground the three sets of arcs are one object, and are searched once."""
        street = there = back = arcs_of(graph, graph.length_m, graph.length_m)
        if not np.array_equal(forwards, backwards):
            there, back = arcs_of(graph, forwards, backwards), arcs_of(graph, backwards, forwards)
        elif not np.array_equal(forwards, graph.length_m):
            there = back = arcs_of(graph, forwards, backwards)
        differs = forwards != backwards
        ratios = np.minimum(forwards, backwards)[differs] / np.maximum(forwards, backwards)[differs]
        stretch = 2 / (1 + float(ratios.min(initial=1)))
        return cls(graph.xy, street, there, back, stretch)

    def blocks(self, sources: Ints, targets: Ints, limit: float) -> Iterator[Block]:
        """Street distances, then walks. Either is infinite where it exceeds the limit."""
        searches = {id(self.street): (self.street, limit + ROUNDING_M)}
        for arcs in (self.there, self.back):
            searches[id(arcs)] = (arcs, self.stretch * (limit + ROUNDING_M))
        for block in blocks_within(self.xy, list(searches.values()), sources, targets):
            found = dict(zip(searches, block.metres, strict=True))
            walk_m = rounded((found[id(self.there)] + found[id(self.back)]) / 2)
            walk_m[walk_m > limit] = np.inf
            yield Block(block.sources, block.targets, [rounded(found[id(self.street)]), walk_m])

    def within(self, sources: Ints, targets: Ints, limit: float) -> Distances:
        """The pairs with a walk of up to `limit`, as positions among the sources and targets."""
        parts, count = [], 0
        for block in self.blocks(sources, targets, limit):
            row, column = np.nonzero(np.isfinite(block.metres[1]))
            source, target = block.sources[row], block.targets[column]
            if (count := count + len(row)) > MAX_PAIRS:
                raise TooManyPairs(
                    f"more than {MAX_PAIRS:,} pairs of a sector and a site lie within a walk of "
                    f"{limit:,.10g} m, which is too many to hold in memory; shorten the longest "
                    "walk (max_walk), or take fewer sites or a smaller area"
                )
            street_m, walk_m = (metres[row, column] for metres in block.metres)
            if (longer := np.isinf(street_m)).any():  # than the walk, as with an impedance below 1
                ends = sources[source[longer]], targets[target[longer]]
                street_m[longer] = rounded(path_lengths(self.xy, self.street, *ends))
            parts.append((source, target, street_m, walk_m))
        return Distances.of((len(sources), len(targets)), parts)

    def between(self, starts: Ints, ends: Ints) -> tuple[Floats, Floats]:
        """The street distance and the walk from each start to its own end. There must be a way."""
        if len(np.unique(ends)) < len(np.unique(starts)):
            starts, ends = ends, starts
        distinct = {id(arcs): arcs for arcs in (self.street, self.there, self.back)}
        found = {key: path_lengths(self.xy, arcs, starts, ends) for key, arcs in distinct.items()}
        walk_m = (found[id(self.there)] + found[id(self.back)]) / 2
        return rounded(found[id(self.street)]), rounded(walk_m)


def rounded(metres: Floats) -> Floats:
    return np.round(metres, METRE_DECIMALS)


def network_warnings(study: Study) -> list[str]:
    """Report disconnected parts, and sectors and sites that lie far from any street."""
    if study.distance_table is not None:
        return []
    ground = study_graph(study)
    names = np.array(
        [f"sector {s.id}" for s in study.sectors] + [f"site {s.id}" for s in study.sites]
    )
    part = ground.parts[np.concatenate([ground.sector_nodes, ground.site_nodes])]
    warnings = []
    if count := int(ground.parts.max()):
        cut_off = names[part != np.bincount(part).argmax()]
        who = f"Cut off from the rest: {abbreviate(cut_off)}."
        warnings.append(
            f"The streets form {count + 1} disconnected parts, and nobody can walk from one to "
            "another. " + (who if len(cut_off) else "All sectors and sites lie on the same part.")
        )
    far = np.flatnonzero(ground.gap_m > FAR_FROM_STREET_M)
    if len(far):
        listed = abbreviate(f"{names[index]} ({ground.gap_m[index]:,.0f} m)" for index in far)
        warnings.append(
            f"More than {FAR_FROM_STREET_M} m from any street: {listed}. "
            "The way to the street is not counted in the walk."
        )
    return warnings

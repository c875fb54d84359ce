"""A study's streets with its sectors and sites attached, built once per content."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from semiloc.arrays import Floats, Ints, digest
from semiloc.cache import BoundedCache
from semiloc.network.graph import StreetGraph
from semiloc.study import Sector, Site, Study, cached_digest


@dataclass(frozen=True, eq=False)
class StudyGraph:
    key: str
    graph: StreetGraph
    sector_nodes: Ints
    site_nodes: Ints
    gap_m: Floats  # from each sector, then each site, to its street

    @cached_property
    def parts(self) -> Ints:
        return self.graph.parts()

    def step_free(self, max_grade: float) -> "StudyGraph":
        """Without stairs, and without what is steeper than this percentage, up or down."""
        gentle = ~self.graph.stairs & (np.abs(self.graph.grade) <= max_grade)
        return replace(self, key=digest(self.key, gentle), graph=self.graph.only(gentle))


_grounds: BoundedCache[StudyGraph] = BoundedCache(400_000, lambda g: 1000 + len(g.graph.ends))


def study_graph(study: Study) -> StudyGraph:
    places: list[Sector | Site] = [*study.sectors, *study.sites]
    positions = np.array([(place.lon, place.lat) for place in places], dtype=float)
    sectors = len(study.sectors)
    key = digest(cached_digest(study.streets), positions, sectors)

    def build() -> StudyGraph:
        streets = StreetGraph.of(study.streets)
        attachments = streets.attach(positions)
        graph, nodes = streets.split_at(attachments)
        return StudyGraph(key, graph, nodes[:sectors], nodes[sectors:], attachments.gap_m)

    return _grounds.fetch(key, build)

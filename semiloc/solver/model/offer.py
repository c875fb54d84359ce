"""A class's price is not local, so searches and bounds take one set of classes at a time."""

from typing import NamedTuple

import numpy as np

from semiloc.arrays import Bools, Floats, Ints
from semiloc.solver.model.space import SLACK, SearchSpace


class SiteOptions(NamedTuple):
    """What the sites can buy once some classes are paid for. Loads count in average sectors."""

    options: Ints  # [site] how many it has, by rising price; the first is to stay closed
    origin: Ints  # [site, option] its number in the `SearchSpace`
    price: Floats  # [site, option]
    room: Floats  # [site, option, measure]
    units: Ints  # [site, option] facilities
    load: Floats  # [sector, measure]
    size: Floats  # [sector] its largest measure, a little above 0
    nuisance: Floats  # [site]
    least: Ints  # [site] 1 where it opens even if nobody comes, else 0

    @classmethod
    def of(cls, space: SearchSpace, paid: Bools) -> "SiteOptions":
        sold = np.isfinite(space.price) & ~space.classes[..., ~paid].any(axis=2)
        origin = np.argsort(~sold, axis=1, kind="stable")[:, : max(2, sold.sum(axis=1).max())]
        cells, unit = (space.sites[:, None], origin), space.load_unit
        return cls(
            options=sold.sum(axis=1, dtype=np.int64),
            origin=origin.astype(np.int64),
            price=np.where(sold[cells], space.price[cells], np.inf),
            room=(space.room[cells] + SLACK) / unit + 1e-10,
            units=space.units.sum(axis=1)[space.mix[cells]],
            load=space.load / unit,
            size=(space.load / unit).max(axis=1) + 0.01,
            nuisance=space.problem.site_nuisance.astype(float),
            least=space.problem.must_open.astype(np.int64),
        )

    @property
    def keeps_wishes(self) -> bool:
        return bool((self.options > self.least).all())

"""How much the choice of a site depends on the choice of a plan."""

import numpy as np

from semiloc.arrays import Floats
from semiloc.front import Front

NEARLY_ALWAYS = 0.9
HARDLY_EVER = 0.1


def site_shares(front: Front) -> Floats:
    """[site] the share of the front's plans that open it. Needs at least one plan."""
    times = np.zeros(len(front.plans[0].ids.sites))
    for plan in front.plans:
        times += plan.is_open
    return times / len(front.plans)


def sort_sites(front: Front) -> tuple[list[str], list[str], list[str]]:
    """The sites in nearly every plan, those in some, and those in hardly any; most used first."""
    shares = dict(zip(front.plans[0].ids.sites, site_shares(front).tolist(), strict=True))
    ranked = sorted(shares, key=lambda site: -shares[site])
    return (
        [site for site in ranked if shares[site] >= NEARLY_ALWAYS],
        [site for site in ranked if HARDLY_EVER < shares[site] < NEARLY_ALWAYS],
        [site for site in ranked if shares[site] <= HARDLY_EVER],
    )

"""How much the choice of a site depends on the choice of a plan."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from semiloc.analysis.kerbs import Kerbs
from semiloc.core.arrays import Floats
from semiloc.model.front import Front

NEARLY_ALWAYS = 0.9
HARDLY_EVER = 0.1


def site_shares(front: Front) -> Floats:
    """[site] the share of the front's plans that open it. Needs at least one plan."""
    times = np.zeros(len(front.plans[0].ids.sites))
    for plan in front.plans:
        times += plan.is_open
    return times / len(front.plans)


@dataclass(frozen=True)
class SiteUse:
    """A site or, among kerbs, the stretch of street around one."""

    site: int  # the most used of them
    members: tuple[int, ...]
    share: float  # of the plans, those that open any of them


def site_uses(front: Front, kerbs: Kerbs) -> list[SiteUse]:
    """Every site is in one of them. The most used come first."""
    opened = np.array([plan.is_open for plan in front.plans])
    stretches = kerbs.stretches(np.argsort(-opened.sum(axis=0), kind="stable").tolist())
    bets = [
        SiteUse(site, tuple(members.tolist()), float(opened[:, members].any(axis=1).mean()))
        for site, members in stretches.items()
    ]
    return sorted(bets, key=lambda bet: -bet.share)


def group_by_certainty(
    bets: Sequence[SiteUse],
) -> tuple[list[SiteUse], list[SiteUse], list[SiteUse]]:
    """Those in nearly every plan, those in some, and those in hardly any."""
    return (
        [bet for bet in bets if bet.share >= NEARLY_ALWAYS],
        [bet for bet in bets if HARDLY_EVER < bet.share < NEARLY_ALWAYS],
        [bet for bet in bets if bet.share <= HARDLY_EVER],
    )

"""How much the choice of a site depends on the choice of a plan."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from semiloc.analysis.kerbs import Kerbs
from semiloc.model.front import Front

NEARLY_ALWAYS = 0.9
HARDLY_EVER = 0.1


@dataclass(frozen=True)
class SiteUse:
    """How often the plans use a site or, among kerbs, the stretch of street around one."""

    site: int  # the most used of them
    members: tuple[int, ...]
    share: float  # of the plans, those that open any of them


def site_uses(front: Front, kerbs: Kerbs) -> list[SiteUse]:
    """Return the use of each stretch, the most used first. Every site is in one of them."""
    opened = np.array([plan.is_open for plan in front.plans])
    stretches = kerbs.stretches(np.argsort(-opened.sum(axis=0), kind="stable").tolist())
    uses = [
        SiteUse(site, tuple(members.tolist()), float(opened[:, members].any(axis=1).mean()))
        for site, members in stretches.items()
    ]
    return sorted(uses, key=lambda use: -use.share)


def group_by_certainty(uses: Sequence[SiteUse]) -> tuple[list[SiteUse], ...]:
    """Return those in nearly every plan, those in some, and those in hardly any."""
    return (
        [use for use in uses if use.share >= NEARLY_ALWAYS],
        [use for use in uses if HARDLY_EVER < use.share < NEARLY_ALWAYS],
        [use for use in uses if use.share <= HARDLY_EVER],
    )

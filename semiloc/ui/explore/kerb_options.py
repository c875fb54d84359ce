"""Prices the places that a container could move to, and marks them on the map."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

import numpy as np
import pydeck as pdk

from semiloc.analysis.kerbs import kerbs_of, spots_around
from semiloc.core.arrays import Floats
from semiloc.core.errors import InputError
from semiloc.core.study import Position
from semiloc.display import palette
from semiloc.display.changes import cost_change, local_walk_change, refusal_text, score_change
from semiloc.display.places import how_far
from semiloc.model.plan import Plan, PlanRecord, recheck
from semiloc.model.problem import Problem
from semiloc.network.street_lines import street_lines
from semiloc.solver.editing import EditRefusal, PlanEditor
from semiloc.text.formatting import capitalised, money
from semiloc.text.languages import current_language
from semiloc.text.translation import _, translate
from semiloc.ui.charts.legend import LegendKey, gradient
from semiloc.ui.map.layers import PIXELS, SiteMark, dot_layer
from semiloc.ui.map.marks import ban_keys
from semiloc.ui.state.result import Result
from semiloc.ui.state.session import session_memo
from semiloc.work.link_token import new_sites_at
from semiloc.work.visit import Visit

KERBS_M, SPOTS_M = 110, 65
MAX_KERBS = 50


@dataclass(frozen=True)
class KerbOption:
    target: str | Position  # a candidate's id, or a spot where there is none yet
    where: str  # such as "30 m north"
    is_possible: bool | None = None  # `None` until it is tried
    price: tuple[str, ...] = ()  # in money, metres and the goal's terms; or why it is not possible
    extra_cost: float = 0.0
    extra_dissatisfaction: float = 0.0


def options_around(
    visit: Visit, result: Result, source: int | None, place: Floats
) -> list[KerbOption]:
    """Return where the containers of `source` could go or, without one, new ones. Nearest first."""
    made_from = (result.problem, visit.work.plan, source, tuple(place), current_language())
    return session_memo("options", made_from, lambda: _options(visit, result, source, place))


def _options(visit: Visit, result: Result, source: int | None, place: Floats) -> list[KerbOption]:
    study, problem, kerbs = result.study, result.problem, kerbs_of(result.study)
    gaps, is_free = kerbs.gaps(place), ~result.plan.is_open & (problem.max_facilities > 0)
    near = [s for s in np.argsort(gaps).tolist() if is_free[s] and gaps[s] <= KERBS_M][:MAX_KERBS]
    pricer = _Pricer(problem, result.plan, source, study.currency)
    found = [
        (gaps[site], pricer.option(study.sites[site].id, site, kerbs.xy[site] - place))
        for site in near
    ]
    spots = spots_around(study, place, SPOTS_M, problem.scenario.closed)
    # Measuring the walks to a spot takes too long in a town, which has its kerbs to show.
    wider = None
    if spots and not kerbs.are_dense:
        with suppress(InputError):  # at the limits of a study
            widen = partial(visit.problem_with, new_sites_at(study, spots))
            wide = session_memo("with_spots", (problem, spots), widen)  # for every language
            if plan := recheck(PlanRecord.of(result.plan), wide).plan:
                wider = _Pricer(wide, plan, source, study.currency)
    for site, spot in enumerate(spots, len(study.sites)):
        offset = street_lines(study).plane.to_metres(spot) - place
        option = (
            wider.option(spot, site, offset)
            if wider
            else KerbOption(spot, translate(how_far(offset)))
        )
        found.append((np.hypot(*offset), option))
    return [option for _gap, option in sorted(found, key=lambda each: each[0])]


class _Pricer:
    def __init__(self, problem: Problem, plan: Plan, source: int | None, currency: str) -> None:
        self._problem, self._plan, self._source, self._currency = problem, plan, source, currency
        self._editor = PlanEditor(problem, plan)

    def option(self, target: str | Position, site: int, offset: Floats) -> KerbOption:
        problem, before = self._problem, self._plan
        after, where = self._editor.change(self._source, site), translate(how_far(offset))
        if isinstance(after, EditRefusal):
            return KerbOption(target, where, False, (translate(refusal_text(after, problem)),))
        price = (
            cost_change(before, after, self._currency),
            local_walk_change(problem, before, after),
            score_change(problem, before, after),
        )
        worse = after.dissatisfaction - before.dissatisfaction
        return KerbOption(target, where, True, price, after.cost - before.cost, worse)


def option_marks(
    result: Result, options: Sequence[KerbOption], suffix: str
) -> tuple[dict[str, SiteMark], pdk.Layer]:
    """Return the candidates' marks by id, and a layer of the spots that are no candidate yet."""
    marks, spots = {}, []
    for option, colour in zip(options, _colours(options), strict=True):
        price = [capitalised(line) for line in option.price or (_("click to try it"),)]
        if isinstance(option.target, str):
            tip = "\n".join([result.places.site_title(option.target), option.where, *price])
            shows_cost = option.extra_cost > 0 and not _all_cost_more(options)
            label = f"+{money(option.extra_cost, result.study.currency)}" if shows_cost else ""
            marks[option.target] = SiteMark(colour, tip, label, 7, bool(option.is_possible), "kerb")
        else:
            opacity = {True: 1, None: 0.4, False: 0.05}[option.is_possible]
            tip = "\n".join([option.where, *price, _("No candidate yet: a truck may not reach it")])
            spots.append({"spot": option.target, "tip": tip, "c": palette.rgba(colour, opacity)})
    layer = dot_layer(
        f"spots-{suffix}",  # tells map_pointer.js that a move is on
        spots,
        get_position="spot",
        get_line_color=palette.rgba(palette.CANDIDATE),
        get_radius=2.6,
        radius_max_pixels=5.5,
        get_line_width=1,
        line_width_units=PIXELS,
        stroked=True,
    )
    return marks, layer


def option_keys(result: Result, options: Sequence[KerbOption], is_move: bool) -> list[LegendKey]:
    keys = [LegendKey(_("Better"), palette.GAIN, "dot")] * is_move
    shades = gradient(palette.RAMP)
    keys.append(LegendKey(_("Worse") if is_move else _("Most to least gain"), shades, "ramp"))
    if any(option.is_possible is False for option in options):
        keys.append(LegendKey(_("Not possible"), palette.MUTED, "ring"))
    if any(not isinstance(option.target, str) for option in options):
        keys.append(LegendKey(_("New spot"), palette.CANDIDATE, "speck"))
    return [*keys, *ban_keys(result.problem), LegendKey(_("Open site"), palette.PLAN, "dot")]


def _all_cost_more(options: Sequence[KerbOption]) -> bool:
    return all(option.extra_cost > 0 for option in options if option.is_possible)


def _colours(options: Sequence[KerbOption]) -> list[str]:
    """Return each option's colour by what residents lose. A free one shows by lacking a price."""
    worse = np.array([option.extra_dissatisfaction for option in options])
    possible = worse[[bool(option.is_possible) for option in options]]
    is_gain = _all_cost_more(options) and not (possible > 0).any()
    low, high = (possible.min(initial=0), 0) if is_gain else (0, possible.max(initial=0))
    return [
        palette.MUTED
        if not option.is_possible
        else palette.GAIN
        if option.extra_dissatisfaction < 0 and option.extra_cost <= 0
        else shade
        for option, shade in zip(options, palette.ramp(worse, low, high), strict=True)
    ]

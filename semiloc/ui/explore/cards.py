"""The card beside the map, about the chosen home or site and the last change by hand."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
import streamlit as st

from semiloc.analysis.address_search import SearchMatch
from semiloc.analysis.kerbs import kerbs_of
from semiloc.analysis.residents import people_bothered
from semiloc.analysis.walks import mean_walk_from, site_fills
from semiloc.display.changes import cost_change, local_walk_change, own_walk_change, score_change
from semiloc.model.plan import Plan, recheck
from semiloc.text.addresses import address_line
from semiloc.text.facilities import size_label
from semiloc.text.formatting import capitalised, escape, join_with_and, metres
from semiloc.text.translation import _, ngettext, translate
from semiloc.ui.explore.kerb_options import KerbOption
from semiloc.ui.explore.plan_map import (
    AROUND_A_SITE_M,
    choose_site,
    sector_of,
    show_match,
    walk_from,
)
from semiloc.ui.map.geometry import Camera
from semiloc.ui.state.result import Result
from semiloc.ui.state.session import with_value
from semiloc.ui.widgets.hand_edits import Focus, edit_plan, set_site_wish, stretches_of
from semiloc.work.visit import Visit


def _plan_before(visit: Visit, result: Result) -> Plan | None:
    """Return the previous plan if the last step changed the plan by hand."""
    last = visit.history.past[-1] if visit.history.past and result.is_own else None
    if not (last and last.plan and last.notebook is visit.notebook) or last.plan == visit.work.plan:
        return None
    return recheck(last.plan, result.problem).plan


def _last_change(visit: Visit, result: Result, home: SearchMatch | None) -> None:
    if (before := _plan_before(visit, result)) is None:
        return
    problem, after, drawn = result.problem, result.plan, visit.work
    lines = [local_walk_change(problem, before, after), score_change(problem, before, after)]
    more = people_bothered(problem, after) - people_bothered(problem, before)
    if more > 0:
        lines.append(
            ngettext("bothers {count:,} person more", "bothers {count:,} people more", more)
        )
    elif more < 0:
        lines.append(ngettext("spares {count:,} person", "spares {count:,} people", -more))
    if home is not None:
        walks = (walk_from(result, plan, home) for plan in (before, after))
        lines.insert(0, own_walk_change(*walks))

    def undo() -> None:
        if visit.work.plan == drawn.plan:  # not twice for a double click
            visit.undo()

    cost = translate(cost_change(before, after, result.study.currency))
    title = f"{_what_changed(result, before)}: {cost}"
    with st.container(key="last_change", gap=None):
        with st.container(horizontal=True, wrap=False, gap="xsmall"):
            st.markdown(f"**{escape(title)}**", width="stretch")
            st.button(_("Undo"), "hand_undo", type="tertiary", on_click=undo)
        st.markdown("  \n".join(escape(capitalised(line)) for line in lines))


def _what_changed(result: Result, before: Plan) -> str:
    """Describe a change in a few words, such as "Moved 30 m"."""
    after = result.plan
    opened = np.flatnonzero(after.is_open & ~before.is_open)
    closed = np.flatnonzero(before.is_open & ~after.is_open)
    is_refitted = before.is_open & after.is_open & (before.units != after.units).any(axis=1)
    if len(opened) == len(closed) == 1 and result.study.has_map:
        kerbs = kerbs_of(result.study)
        moved = kerbs.gaps(kerbs.xy[closed[0]])[opened[0]]
        parts = [_("moved {distance}", distance=metres(moved))]
    else:
        removed = ngettext("{count:,} site removed", "{count:,} sites removed", len(closed))
        added = ngettext("{count:,} site added", "{count:,} sites added", len(opened))
        parts = [text for text, sites in ((removed, closed), (added, opened)) if len(sites)]
    if refitted := int(is_refitted.sum()):
        parts.append(
            ngettext("{count:,} neighbour enlarged", "{count:,} neighbours enlarged", refitted)
        )
    return capitalised(join_with_and(parts)) or _("Other walks")


def card(visit: Visit, result: Result, focus: Focus, options: Sequence[KerbOption]) -> None:
    site, places = focus.site_in(result.plan), result.places
    if site is not None:
        title = places.site_title(result.problem.ids.sites[site])
    else:
        title = _label(result, focus.home) if focus.home else _("Not found")
    with st.container(key="card", gap="xsmall"):
        with st.container(horizontal=True, wrap=False, gap="xsmall", key="card_title"):
            st.markdown(f"**{escape(title)}**", width="stretch")
            st.button(_("Done"), key="wish_done", type="tertiary", on_click=focus.close)
        if focus.refusal:
            st.warning(_("Not possible. {reason}", reason=escape(focus.refusal)))
        elif site is not None:
            _last_change(visit, result, focus.home)
        if site is not None:
            _site(visit, result, site, options)
        elif focus.home:
            _home(visit, result, focus, focus.home, options)
        elif focus.found:
            st.markdown(
                _(
                    "This study has no address or street like “{typed}”. Try fewer "
                    "words, or click a building on the map.",
                    typed=escape(focus.typed[:60]),
                )
            )
        else:
            st.markdown(_("That site is no longer in the study."))


def _label(result: Result, match: SearchMatch) -> str:
    places = result.places
    titles = {"sector": places.sector_title, "site": places.site_title}
    if match.kind == "address":
        return address_line(match.label)
    return titles[match.kind](match.id) if match.kind in titles else match.label


def _home(
    visit: Visit, result: Result, focus: Focus, home: SearchMatch, options: Sequence[KerbOption]
) -> None:
    study, problem, places = result.study, result.problem, result.places
    sector, today = sector_of(study, home), result.today
    is_shared = home.door is None and problem.doors.has_several(sector)
    if focus.found and focus.found.lacks_number:
        lacking = _("The study lacks that number. Click the building on the map.")
        st.markdown(f":orange[{lacking}]")
    elif home.kind == "street":
        st.caption(_("For the middle of the street. Click a building for its own walk."))
    elif not home.id:
        st.caption(_("Nobody lives here in the study, so this is for the nearest homes."))
    for name, plan in ((_("In this plan"), result.plan), (_("Today"), today and today.plan)):
        if plan:
            walk = walk_from(result, plan, home)
            site = places.site(problem.ids.sites[plan.site_of[sector]])
            st.markdown(f":gray[{name}]  \n{_walk_to(site, walk, is_shared=is_shared)}")
    if focus.is_adding:
        _kerb_list(visit, None, options, _("Click a kerb to add one"))
        return

    def add() -> None:
        focus.is_adding, focus.refusal = True, ""
        focus.look(Camera((home.place,), AROUND_A_SITE_M))

    move = partial(choose_site, visit, study, int(result.plan.site_of[sector]))
    with st.container(horizontal=True, gap="xsmall"):
        st.button(_("Move its container"), "hand_move", on_click=move, type="primary")
        st.button(_("Add one nearby"), "hand_add_nearby", on_click=add)
    others = [match for match in (focus.found.matches if focus.found else ()) if match != home]
    if others:
        with st.container(gap=None, key="other_matches"):
            st.caption(_("Or did you mean"))
            for number, match in enumerate(others[:3]):
                label = escape(_label(result, match))
                show = partial(show_match, visit, result, match)
                st.button(label, f"match_{number}", on_click=show, type="tertiary", wrap=True)


def _walk_to(site: str, walk: float, *, is_shared: bool) -> str:
    if walk == float("inf"):
        return f"**{metres(walk)}**"
    if is_shared:
        return _("**Up to {walk}** to {site}", walk=metres(walk), site=escape(site))
    return _("**{walk}** to {site}", walk=metres(walk), site=escape(site))


def _site(visit: Visit, result: Result, site: int, options: Sequence[KerbOption]) -> None:
    study, problem, plan = result.study, result.problem, result.plan
    name, scenario, is_open = problem.ids.sites[site], problem.scenario, plan.is_open[site]
    if is_open:
        size = escape(size_label(study, plan.facilities[name]))
        full = _("{size}, {share:.0%} full.", size=size, share=site_fills(problem, plan)[site])
        st.markdown(f"{full} {_whom_it_serves(result, site)}")
        _kerb_list(visit, name, options, _("Click a kerb to move it there"))
    else:
        st.markdown(_("Banned.") if name in scenario.closed else _("This plan puts nothing here."))
    if any(added.id == name for added in visit.work.added):
        st.caption(_("A new site: check that a truck can reach it."))
    is_banned, is_forced = name in scenario.closed, name in scenario.open

    def wish(label: str, kind: str, sites: set[str]) -> None:
        st.button(label, f"hand_{kind}", on_click=set_site_wish, args=(visit, kind, sites))

    with st.container(horizontal=True, gap="xsmall"):
        if is_banned:
            wish(_("Lift the ban"), "free", stretches_of(visit, {name}) & set(scenario.closed))
            return
        wish(
            _("Not on this stretch") if kerbs_of(study).are_dense else _("Not here"),
            "closed",
            {name},
        )
        if is_open:
            st.button(_("Remove"), "hand_remove", on_click=edit_plan, args=(visit, name, None))
        else:
            st.button(
                _("Add a container"), "hand_add", on_click=edit_plan, args=(visit, None, name)
            )
        wish(
            *((_("Stop forcing it"), "free") if is_forced else (_("Force it open"), "open")), {name}
        )


def _whom_it_serves(result: Result, site: int) -> str:
    problem, is_served = result.problem, result.plan.site_of == site
    if not (users := int(problem.inhabitants[is_served].sum())):
        return _("Serves 0 people.")
    return ngettext(
        "Serves {count:,} person, who walks {walk} on average.",
        "Serves {count:,} people, who walk {walk} on average.",
        users,
        walk=metres(mean_walk_from(problem, result.plan, is_served)),
    )


def _kerb_list(visit: Visit, source: str | None, options: Sequence[KerbOption], label: str) -> None:
    """Draw a list that does what a click on the map does, for a keyboard or a finger."""
    possible = {
        f"{option.where}: {', '.join(option.price[:2])}": option.target
        for option in options
        if option.is_possible
    }
    key = f"hand_to-{len(visit.history.past)}-{len(visit.history.future)}-{source}"

    def go(chosen: str | None) -> None:
        if chosen in possible:
            edit_plan(visit, source, possible[chosen])

    hint = _("or choose one") if possible else _("None nearby will do")
    bound: dict[str, Any] = {"key": key, "on_change": with_value(key, go)}
    st.selectbox(label, list(possible), None, placeholder=hint, disabled=not possible, **bound)

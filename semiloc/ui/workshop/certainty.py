"""Shows which sites, or stretches of street, are in nearly every efficient plan."""

from collections.abc import Mapping, Sequence

import pandas as pd
import streamlit as st

from semiloc.analysis.certainty import (
    HARDLY_EVER,
    NEARLY_ALWAYS,
    SiteUse,
    group_by_certainty,
    site_uses,
)
from semiloc.analysis.kerbs import kerbs_of
from semiloc.display import palette
from semiloc.text.formatting import digits, escape
from semiloc.text.translation import _, ngettext
from semiloc.ui.charts.legend import LegendKey
from semiloc.ui.map.layers import MAX_LARGE_SITES, SiteMark, can_draw_large, faint_site
from semiloc.ui.map.marks import plain_homes, stairs_keys
from semiloc.ui.map.view import draw_map
from semiloc.ui.state.result import Result
from semiloc.ui.state.session import window

SURE, OPEN_QUESTION, RARE = palette.PLAN, "#E69F00", palette.MUTED
MAX_NAMES = 20


def show_sure_sites(result: Result) -> None:
    kerbs, height = kerbs_of(result.study), window().height_left(22.5)
    sure, undecided, rare = group_by_certainty(site_uses(result.front, kerbs))
    colours = dict.fromkeys(sure, SURE) | dict.fromkeys(undecided, OPEN_QUESTION)
    colours |= dict.fromkeys(rare, RARE)
    words, where, shares = st.columns([6, 9, 10])
    with words.container(gap="xsmall"):
        most = _("In at least {share:.0%} of the plans", share=NEARLY_ALWAYS)
        few = _("In at most {share:.0%} of the plans", share=HARDLY_EVER)
        _card(result, _("Safe bets"), sure, most, "blue")
        _card(result, _("Up for debate"), undecided, _("It depends on the plan"), "orange")
        _card(result, _("Hardly needed"), rare, few, "gray")
        st.caption(_basis(result, kerbs.are_dense))
    with where.container(border=True, height="stretch", gap="xsmall"):
        _map(result, colours, height)
    with shares.container(border=True, height="stretch"):
        _table(result, list(colours), height)


def _card(result: Result, title: str, uses: Sequence[SiteUse], meaning: str, colour: str) -> None:
    sites = [result.problem.ids.sites[use.site] for use in uses]
    most = MAX_NAMES if len(sites) <= MAX_NAMES and not result.places.sites else 8
    with st.container(border=True, gap="xxsmall"):
        st.markdown(f":{colour}-badge[**{title}: {digits(len(sites))}**] :gray[:small[{meaning}]]")
        st.markdown(escape(result.places.some_sites(sites, most)) or _("No site"))


def _basis(result: Result, in_stretches: bool) -> str:
    plans, scenario = len(result.front.plans), result.problem.scenario
    if result.front.status == "proven":
        counted = ngettext(
            "Counted over the {count:,} plan that no other beats.",
            "Counted over the {count:,} plans that no other beats.",
            plans,
        )
    else:
        counted = ngettext(
            "Provisional: counted over the {count:,} plan found so far.",
            "Provisional: counted over the {count:,} plans found so far.",
            plans,
        )
    sentences = [counted]
    if scenario.open or scenario.closed:
        sentences.append(_("Forced and banned sites are so by your wish."))
    if in_stretches:
        sentences.append(_("Each is a stretch of street, used if any of its kerbs is."))
    return " ".join(sentences)


def _tip(title: str, use: SiteUse, plans: int) -> str:
    if others := len(use.members) - 1:
        title = ngettext(
            "{site}, with {count:,} kerb around",
            "{site}, with {count:,} kerbs around",
            others,
            site=title,
        )
    return ngettext(
        "{site}: in {some:,} of {count:,} plan",
        "{site}: in {some:,} of {count:,} plans",
        plans,
        site=title,
        some=round(use.share * plans),
    )


def _map(result: Result, colours: Mapping[SiteUse, str], height: int) -> None:
    study, places, total = result.study, result.places, len(result.front.plans)
    is_roomy, marks = len(colours) <= MAX_LARGE_SITES, dict[int, SiteMark]()
    for use, colour in colours.items():
        name = result.problem.ids.sites[use.site]
        tip = _tip(places.site_title(name), use, total)
        marks |= dict.fromkeys(use.members, faint_site(tip, colour=colour))
        if colour != RARE or is_roomy:
            label = places.on_map(name) * (is_roomy or colour == SURE)
            marks[use.site] = SiteMark(colour, tip, label, 11 if is_roomy else 9, use.share)
    sites = [marks[site] for site in range(len(study.sites))]
    keys = [
        LegendKey(_("Safe bet"), SURE, "dot"),
        LegendKey(_("Up for debate"), OPEN_QUESTION, "dot"),
        LegendKey(_("Hardly needed"), RARE, "dot" if is_roomy else "speck"),
    ]
    if can_draw_large(study, sum(colour != RARE for colour in colours.values())):
        keys.append(LegendKey(_("The fuller, the more plans"), palette.MUTED, "ring"))
    keys += stairs_keys(study)
    draw_map(study, plain_homes(study), sites, keys=keys, key="sure_map", width=510, height=height)


def _table(result: Result, uses: Sequence[SiteUse], height: int) -> None:
    used = [use for use in uses if use.share]
    table = pd.DataFrame(
        {
            "Where": [result.places.site(result.problem.ids.sites[use.site]) for use in used],
            "Plans": [use.share for use in used],
        }
    )
    share = st.column_config.ProgressColumn(
        _("Plans"), format="percent", step=0.01, min_value=0, max_value=1, width=90
    )
    columns = {"Where": st.column_config.TextColumn(_("Where"), width=340), "Plans": share}
    st.dataframe(table, hide_index=True, row_height=28, height=height, column_config=columns)
    if unused := len(uses) - len(used):
        st.caption(
            ngettext(
                "Not listed: {count:,} that no plan uses.",
                "Not listed: {count:,} that no plan uses.",
                unused,
            )
        )

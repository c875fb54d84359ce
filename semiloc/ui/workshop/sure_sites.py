"""Which sites are in nearly every efficient plan."""

import math
from collections import Counter

import streamlit as st

from semiloc.analysis.certainty import HARDLY_EVER, NEARLY_ALWAYS, site_shares, sort_sites
from semiloc.display import palette
from semiloc.display.text import counted, escape
from semiloc.errors import some
from semiloc.ui.legend import Key
from semiloc.ui.map_layers import SiteMark, faint_site
from semiloc.ui.map_view import draw_map
from semiloc.ui.plan_marks import MOST_LABELS
from semiloc.ui.shown import Result
from semiloc.ui.workshop.maps import map_legend, plain_homes
from semiloc.ui.workshop.plots import OWN_COLOUR, amount, category, plot, tooltip
from semiloc.ui.workshop.wording import MOST_NAMES

SURE, OPEN_QUESTION, RARE = palette.PLAN, "#E69F00", palette.MUTED
HEIGHT = 440
MOST_BARS = 60


def show_sure_sites(result: Result) -> None:
    sure, undecided, rare = sort_sites(result.front)
    colours = dict.fromkeys(sure, SURE) | dict.fromkeys(undecided, OPEN_QUESTION)
    colours |= dict.fromkeys(rare, RARE)
    shares = dict(zip(result.problem.ids.sites, site_shares(result.front).tolist(), strict=True))
    words, where, bars = st.columns([3, 6, 3])
    with words:
        _card("Safe bets", sure, f"In at least {NEARLY_ALWAYS:.0%} of the plans", "blue")
        _card("Up for debate", undecided, "It depends on the plan", "orange")
        _card("Hardly needed", rare, f"In at most {HARDLY_EVER:.0%} of the plans", "gray")
        st.caption(_basis(result))
    with where.container(border=True, height="stretch"):
        _map(result, shares, colours)
    scrolls = MOST_LABELS < len(shares) <= MOST_BARS
    with bars.container(border=True, height=HEIGHT + 70 if scrolls else "stretch"):
        if len(shares) <= MOST_BARS:
            _bars(shares, colours)
        else:
            _histogram(shares, colours)


def _card(title: str, sites: list[str], meaning: str, colour: str) -> None:
    with st.container(border=True, gap="xxsmall"):
        st.markdown(f":{colour}-badge[**{title}: {len(sites):,}**]")
        st.markdown(escape(some(sites, MOST_NAMES if len(sites) <= MOST_NAMES else 6)) or "No site")
        st.caption(meaning)


def _basis(result: Result) -> str:
    plans = counted(len(result.front.plans), "plan")
    basis = (
        f"Counted over the {plans} that no other beats."
        if result.front.status == "proven"
        else f"Provisional: counted over the {plans} found so far."
    )
    wishes = result.problem.scenario.open + result.problem.scenario.closed
    return basis + " Forced and banned sites are so by your wish." * bool(wishes)


def _map(result: Result, shares: dict[str, float], colours: dict[str, str]) -> None:
    study, total = result.study, len(result.front.plans)
    is_roomy = len(shares) <= MOST_LABELS

    def mark(site: str, share: float) -> SiteMark:
        tip = f"Site {site}: in {round(share * total)} of {counted(total, 'plan')}"
        if colours[site] == RARE and not is_roomy:
            return faint_site(tip, colour=RARE)
        return SiteMark(colours[site], tip, site * is_roomy, 11 if is_roomy else 8, share)

    sites = [mark(site, share) for site, share in shares.items()]
    draw_map(study, plain_homes(study), sites, key="sure_map", width=590, height=HEIGHT)
    keys = [Key("Safe bet", SURE, "dot"), Key("Up for debate", OPEN_QUESTION, "dot")]
    keys.append(Key("Hardly needed", RARE, "dot" if is_roomy else "speck"))
    if sum(colour != RARE for colour in colours.values()) <= MOST_LABELS:
        keys.append(Key("The fuller, the more plans", palette.MUTED, "ring"))
    map_legend(study, keys)


def _histogram(shares: dict[str, float], colours: dict[str, str]) -> None:
    """Counts the sites by tenths of the plans, where a bar for each would flood the page."""
    used = {site: share for site, share in shares.items() if share}
    tenths = Counter(
        (9 if colours[site] == SURE else math.ceil(round(10 * share, 9)) - 1, colours[site])
        for site, share in used.items()
    )
    rows = [
        {"Plans": f"{10 * tenth}–{10 * tenth + 10}%", "Sites": count, "colour": colour}
        for (tenth, colour), count in sorted(tenths.items(), reverse=True)
    ]
    encoding = {
        "y": category("Plans", "Share of plans with the site"),
        "x": amount("Sites", "Sites", axis={"tickCount": 4, "format": "d"}),
        "color": OWN_COLOUR,
        "tooltip": tooltip("Plans", "Sites"),
    }
    spec = {"mark": {"type": "bar", "cornerRadiusEnd": 3}, "encoding": encoding}
    plot(rows, spec, height=HEIGHT - 20, alt="How many sites are in each share of the plans")
    st.caption(
        f"In no plan: {counted(len(shares) - len(used), 'site')}. "
        "**Plans in tables** lists the others."
    )


def _bars(shares: dict[str, float], colours: dict[str, str]) -> None:
    rows = [
        {"Site": site, "share": shares[site], "Plans": f"{shares[site]:.0%}", "colour": colour}
        for site, colour in colours.items()
    ]
    axis = {"format": "%", "values": [0, 0.5, 1], "orient": "top"}
    encoding = {
        "y": category("Site", labelLimit=100),
        "x": amount("share", "Share of plans with the site", scale={"domain": [0, 1]}, axis=axis),
        "color": OWN_COLOUR,
        "tooltip": tooltip("Site", "Plans"),
    }
    spec = {"mark": {"type": "bar", "cornerRadiusEnd": 3}, "encoding": encoding}
    height = 60 + len(rows) * min(40, max(16, (HEIGHT - 40) // len(rows)))
    plot(rows, spec, height=height, alt="The share of plans that use each site")

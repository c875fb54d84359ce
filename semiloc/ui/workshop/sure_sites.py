"""Which sites are in nearly every efficient plan."""

import streamlit as st

from semiloc.analysis.certainty import HARDLY_EVER, NEARLY_ALWAYS, site_shares, sort_sites
from semiloc.display import palette
from semiloc.display.text import counted, escape
from semiloc.errors import some
from semiloc.ui.legend import Key
from semiloc.ui.map_layers import SiteMark
from semiloc.ui.map_view import draw_map
from semiloc.ui.plan_marks import MOST_LABELS
from semiloc.ui.result import Result
from semiloc.ui.workshop.maps import map_legend, plain_homes
from semiloc.ui.workshop.plots import OWN_COLOUR, amount, category, plot, tooltip

SURE, OPEN_QUESTION, RARE = palette.PLAN, "#E69F00", palette.MUTED
HEIGHT = 520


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
    with bars.container(border=True, height=HEIGHT + 70 if len(shares) > 30 else "stretch"):
        _bars(shares, colours)


def _card(title: str, sites: list[str], meaning: str, colour: str) -> None:
    with st.container(border=True, gap="xxsmall"):
        st.markdown(f":{colour}-badge[**{title}: {len(sites)}**]")
        st.markdown(escape(some(sites, 20)) or "No site")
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
    sites = [
        SiteMark(
            colours[site],
            f"Site {site}: in {round(share * total)} of {counted(total, 'plan')}",
            site * is_roomy,
            11 if is_roomy else 7,
            share,
        )
        for site, share in shares.items()
    ]
    draw_map(study, plain_homes(study), sites, key="sure_map", width=590, height=HEIGHT)
    kinds = {"Safe bet": SURE, "Up for debate": OPEN_QUESTION, "Hardly needed": RARE}
    keys = [Key(name, colour, "dot") for name, colour in kinds.items()]
    map_legend(study, [*keys, Key("The fuller, the more plans", palette.MUTED, "ring")])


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

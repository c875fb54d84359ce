"""The method in short, and a check against the paper's published figures."""

import streamlit as st

from semiloc.core.messages import Message
from semiloc.core.scenario import Scenario
from semiloc.display.tables import WEIGHTS, paper_table
from semiloc.text.translation import _, translate
from semiloc.ui.charts.front import curve_plot
from semiloc.ui.widgets.tables import show_table

METHOD = Message("The method")
PAPER = (
    "[A bi-objective modeling approach applied to an urban semi-desirable facility location "
    "problem](https://doi.org/10.1016/j.ejor.2012.05.037), *EJOR*, 2012"
)
IN_SHORT = (
    Message(
        "**People want containers near, but not at their door.** Each resident scores points of "
        "*dissatisfaction* for a long walk and for a container close by. Walks follow the streets, "
        "there and back, and slopes and stairs count as extra metres."
    ),
    Message(
        "**A plan** says what stands at each candidate site and which site each stretch of street "
        "uses. Nobody walks farther than the limit, unless the study names them as an exception, "
        "and no container overflows. In a town imported from the map, walks start at each front "
        "door."
    ),
    Message(
        "**Two aims pull apart:** a low cost and a low total dissatisfaction. semiloc looks for "
        "every plan that no other beats on both. Choosing among them is up to you."
    ),
    Message(
        "**A preview comes first.** Its plans keep every rule, but better ones may exist, so their "
        "dots are hollow. A small study is then proven. A whole town is too large for that: the "
        "search goes on for a minute, and proves how many percent better any plan could still be."
    ),
    Message(
        "**Mind the limits.** The paper gives each home a container, while most people take the "
        "nearest. **People use** chooses between the two. By default the model counts nuisance "
        "only from the container that a home uses. Uphill speeds are Fruin's figures, in place of "
        "the table that the paper cites."
    ),
    Message("After Coutinho-Rodrigues, Tralhão and Almeida, {paper}.", paper=PAPER),
)


def show_method() -> None:
    words, figure = st.columns(2, gap="large")
    words.markdown("\n\n".join(map(translate, IN_SHORT)))
    with figure.container(border=True, gap="xsmall"):
        paper = Scenario()
        walk, top = 15 * paper.stairs_factor, paper.attraction.highest
        st.markdown(_("**One resident's points by distance** (the paper's Fig. 1)"))
        curve_plot(paper, height=230)
        st.caption(
            _(
                "Dissatisfaction = {top:g} − attraction + nuisance. A container 15 m up the stairs "
                "is a walk of {walk:.0f} m, so it scores {top:g} − {attraction:g} + {nuisance:g} = "
                "**{score:g}**. The paper prints 12.5, and draws the nuisance below 0.",
                top=top,
                walk=walk,
                attraction=float(paper.attraction(walk)),
                nuisance=-float(paper.repulse(15)),
                score=float(paper.dissatisfaction(15, walk)),
            )
        )


def show_paper_check() -> None:
    st.header(_("The paper's Table 2, analysed here"), anchor=False)
    st.caption(
        _(
            "The paper's streets and population were never published, so its 64 plans cannot be "
            "solved again. Their printed figures go through the same analysis as your plans. Five "
            "that were misread in the scanned text are mended from the table's other columns."
        )
    )
    table = paper_table()
    printed = ["Printed from (%)", "Printed to (%)"]
    agree = (abs(table[WEIGHTS].to_numpy() - table[printed].to_numpy()) < 0.1).all(axis=1)
    with st.container(horizontal=True, border=True, key="figures"):
        in_print = table[printed[0]].count()
        st.metric(
            _("Supported plans"),
            table["Supported"].sum(),
            delta_description=_("printed: {figure}", figure=in_print),
        )
        st.metric(
            _("Weight ranges as printed"),
            _("{some:,} of {total:,}", some=agree.sum(), total=in_print),
            delta_description=_("to within 0.1"),
        )
        for metric, plan in {"L1": 59, "L2": 53, "L∞": 52}.items():
            st.metric(
                _("Nearest the ideal by {metric}", metric=metric),
                f"\\#{table[f'{metric} (%)'].idxmin()}",
                delta_description=_("printed: {figure}", figure=f"#{plan}"),
            )
    everything = st.toggle(_("Show all 64 plans"), key="all_paper_plans")
    columns = ["Cost", "Dissatisfaction", printed[0], WEIGHTS[0], printed[1], WEIGHTS[1]]
    columns += [name for name in table.columns if name not in {*columns, "Supported"}]
    show_table((table if everything else table[table["Supported"]])[columns], most_rows=16)

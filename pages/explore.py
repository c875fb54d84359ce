"""The main page: assumptions beside the front, the weight ranges and the map."""

import streamlit as st

from semiloc.ui.explore.assumptions import assumptions
from semiloc.ui.explore.choosing import choosing_row
from semiloc.ui.explore.headline import figures, heading
from semiloc.ui.explore.views import three_views
from semiloc.ui.explore.wishes import front_without_wishes, price_of_wishes
from semiloc.ui.page import open_page
from semiloc.ui.result import current_result
from semiloc.ui.text import escape

visit = open_page(None)
with st.sidebar:
    assumptions(visit)

with st.container(gap="xsmall"):
    status = heading(visit)
    result = current_result(status)
    with st.container(gap=None):
        free = front_without_wishes(visit)
        if free:
            currency = visit.study.currency
            price = price_of_wishes(visit.scenario, result.plan, result.front, free, currency)
            st.markdown(f":material/sell: **{escape(price)}**")
        else:
            st.caption(
                "Where should the waste containers go? Click a dot to see that plan"
                + (
                    ", or a site on the map to ban it or force it open."
                    if visit.study.has_map
                    else "."
                )
            )
    figures(result)
    choosing_row(visit, result)
    three_views(visit, result, free)

"""What the last change by hand did, and what it cost."""

import numpy as np
import streamlit as st

from semiloc.analysis.kerbs import kerbs_of
from semiloc.analysis.nearest import sector_walks
from semiloc.analysis.residents import people_bothered
from semiloc.display.changes import cost_change, from_to, local_walk_change, score_change
from semiloc.display.text import count_with_noun, escape, join_with_and, metres, people
from semiloc.plan import Plan
from semiloc.plan_record import recheck
from semiloc.ui.shown import Result
from semiloc.ui.visit import Visit


def _plan_before(visit: Visit, result: Result) -> Plan | None:
    """If the last step changed the plan by hand."""
    last = visit.history.past[-1] if visit.history.past and result.is_own else None
    if not (last and last.plan and last.notebook is visit.notebook) or last.plan == visit.work.plan:
        return None
    return recheck(last.plan, result.problem).plan


def last_change(visit: Visit, result: Result, home: int | None) -> None:
    if (before := _plan_before(visit, result)) is None:
        return
    problem, after, drawn = result.problem, result.plan, visit.work
    lines = [local_walk_change(problem, before, after), score_change(problem, before, after)]
    if more := people_bothered(problem, after) - people_bothered(problem, before):
        lines.append(
            f"{'bothers' if more > 0 else 'spares'} {people(abs(more))}" + " more" * (more > 0)
        )
    if home is not None:
        lines.insert(
            0, f"your walk {from_to(*(sector_walks(problem, p)[home] for p in (before, after)))}"
        )

    def undo() -> None:
        if visit.work.plan == drawn.plan:  # not twice for a double click
            visit.undo()

    title = f"{_what_changed(result, before)}: {cost_change(before, after, result.study.currency)}"
    with st.container(key="last_change", gap=None):
        with st.container(horizontal=True, wrap=False, gap="xsmall"):
            st.markdown(f"**{escape(title)}**", width="stretch")
            st.button("Undo", "hand_undo", type="tertiary", on_click=undo)
        st.markdown("  \n".join(escape(line[0].upper() + line[1:]) for line in lines))


def _what_changed(result: Result, before: Plan) -> str:
    """Such as "Moved 30 m"."""
    after = result.plan
    opened = np.flatnonzero(after.is_open & ~before.is_open)
    closed = np.flatnonzero(before.is_open & ~after.is_open)
    refitted = int(
        (before.is_open & after.is_open & (before.units != after.units).any(axis=1)).sum()
    )
    if len(opened) == len(closed) == 1 and result.study.has_map:
        kerbs = kerbs_of(result.study)
        parts = [f"moved {metres(kerbs.gaps(kerbs.xy[closed[0]])[opened[0]])}"]
    else:
        counts = ((len(closed), "removed"), (len(opened), "added"))
        parts = [f"{count_with_noun(count, 'site')} {done}" for count, done in counts if count]
    text = join_with_and(
        parts + [f"{count_with_noun(refitted, 'neighbour')} enlarged"] * bool(refitted)
    )
    return text.capitalize() or "Other walks"

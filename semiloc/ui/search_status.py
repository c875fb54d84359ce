"""How far the search has come, and the buttons that stop it and go on."""

import streamlit as st

from semiloc.display.text import count_with_noun, escape
from semiloc.front import shown_gap
from semiloc.solver.service.job import Snapshot
from semiloc.ui.session import current_visit

STOPPED = "You stopped the search."
TELLING_GAP = 10  # percent; a larger one says more about the bound than about the plans


def is_stopped() -> bool:
    return bool(st.session_state.get("stopped") == current_visit().problem.job_key)


def proof_badge(snapshot: Snapshot) -> str:
    """Markdown that says how sure the front is."""
    front = snapshot.front
    plans, proven = (
        count_with_noun(len(front.plans), "plan"),
        sum(plan.proven for plan in front.plans),
    )
    if front.status == "proven":
        return f":green-badge[:material/verified: {plans}, proven complete]"
    if front.status == "partial":
        if front.gap is None:
            return f":orange-badge[:material/timer_off: Partial: {plans}]"
        return f":gray-badge[:material/done: {plans}, {_within(front.gap)}]"
    if (gap := _telling_gap(snapshot)) and not _counts_proofs(snapshot):
        return f":blue-badge[:material/hourglass_top: {plans}, {gap}]"
    count = f"{proven} of {plans} proven" if proven else plans
    return f":blue-badge[:material/hourglass_top: Preview: {count}]"


def _within(gap: float) -> str:
    return f"within {shown_gap(gap)}% of the best possible"


def _telling_gap(snapshot: Snapshot) -> str | None:
    return None if snapshot.gap is None or snapshot.gap > TELLING_GAP else _within(snapshot.gap)


def _counts_proofs(snapshot: Snapshot) -> bool:
    """Whether the badge tells how many plans are proven, rather than the gap."""
    return snapshot.is_provable and any(plan.proven for plan in snapshot.front.plans)


def status_line(snapshot: Snapshot) -> None:
    badge, key = proof_badge(snapshot), current_visit().problem.job_key
    with st.container(
        horizontal=True, horizontal_alignment="right", vertical_alignment="center", gap="xsmall"
    ):
        if snapshot.running:
            st.progress(snapshot.progress, f"{badge} {_news(snapshot)}")
            if snapshot.front.plans and (not snapshot.is_provable or snapshot.front.seconds > 5):
                _switch("Stop", "Keep the plans found so far", key)
        elif snapshot.front.plans:
            st.markdown(badge, help=_why_partial(snapshot), width="content")
            if snapshot.failure == STOPPED:
                _switch("Go on", "Look for better plans", None)


def _switch(label: str, help: str, stopped: str | None) -> None:
    if st.button(label, key=f"search_{label}", help=help, type="tertiary"):
        st.session_state["stopped"] = stopped
        st.rerun()


def _news(snapshot: Snapshot) -> str:
    if not (gap := _telling_gap(snapshot)):
        return escape(snapshot.stage)
    return gap.capitalize() if _counts_proofs(snapshot) else ""


def _why_partial(snapshot: Snapshot) -> str | None:
    if snapshot.front.status != "partial":
        return None
    return (
        f"{escape(snapshot.failure or '')} Every plan shown keeps the rules, but better "
        "ones may exist. The percentage is proven: whatever the weight on cost, the best plan "
        "shown is at most that far from the best possible."
    )

"""Controls that choose a plan, and the line that says how far the search has come."""

import streamlit as st

from semiloc.analysis.target_rule import breaks_rule
from semiloc.analysis.walks import mean_walk
from semiloc.core.messages import Joined, Message
from semiloc.display.changes import cost_change, score_change, walk_change
from semiloc.display.checks import rule_verdict
from semiloc.model.front import Choice, Rule
from semiloc.model.plan import Plan
from semiloc.solver.service.job import Snapshot
from semiloc.text.formatting import capitalised, escape, metres, money, percent_sign, shown_gap
from semiloc.text.saved_text import translate_saved
from semiloc.text.translation import _, ngettext, translate
from semiloc.ui.state.result import Result
from semiloc.ui.state.session import bind_widget, current_visit
from semiloc.ui.widgets.frame import rule_badges, study_badge

STOPPED = Message("You stopped the search.")
MAX_SHOWN_GAP = 10  # percent; a larger one says more about the bound than about the plans

SHORTCUTS = {
    "cheapest": Message("Cheapest"),
    "balanced": Message("Balanced"),
    "satisfying": Message("Most satisfying"),
}
OFFERS = {
    "cost": Message("Show a better plan"),
    "cheapest": Message("Show a cheaper plan"),
    "balanced": Message("Show a more balanced plan"),
    "satisfying": Message("Show a more satisfying plan"),
    "weight": Message("Show a better plan for this weight"),
    "budget": Message("Show a better plan for this budget"),
}
BEATEN = Joined([":orange[**", Message("A better plan has been found."), "**]"], "")


def is_stopped() -> bool:
    return bool(st.session_state.get("stopped") == current_visit().problem.job_key)


def proof_badge(snapshot: Snapshot) -> str:
    """Return Markdown that says how sure the front is."""
    front, count = snapshot.front, len(snapshot.front.plans)
    if front.status == "proven":
        text = ngettext(
            "{count:,} plan, proven complete", "{count:,} plans, proven complete", count
        )
        return f":green-badge[:material/verified: {text}]"
    if front.status == "partial":
        if front.gap is None:
            text = ngettext("Partial: {count:,} plan", "Partial: {count:,} plans", count)
            return f":orange-badge[:material/timer_off: {text}]"
        return f":gray-badge[:material/done: {_plans_within(count, front.gap)}]"
    if (gap := _telling_gap(snapshot)) is not None and not _counts_proofs(snapshot):
        text = _plans_within(count, gap)
    elif proven := sum(plan.proven for plan in front.plans):
        text = ngettext(
            "Preview: {proven} of {count:,} plan proven",
            "Preview: {proven} of {count:,} plans proven",
            count,
            proven=proven,
        )
    else:
        text = ngettext("Preview: {count:,} plan", "Preview: {count:,} plans", count)
    return f":blue-badge[:material/hourglass_top: {text}]"


def _plans_within(count: int, gap: float) -> str:
    return ngettext(
        "{count:,} plan, within {gap} of the best possible",
        "{count:,} plans, within {gap} of the best possible",
        count,
        gap=percent_sign(shown_gap(gap)),
    )


def _telling_gap(snapshot: Snapshot) -> float | None:
    return None if snapshot.gap is None or snapshot.gap > MAX_SHOWN_GAP else snapshot.gap


def _counts_proofs(snapshot: Snapshot) -> bool:
    """Return whether the badge tells how many plans are proven, rather than the gap."""
    return snapshot.is_provable and any(plan.proven for plan in snapshot.front.plans)


def status_line(snapshot: Snapshot) -> None:
    badge, key = proof_badge(snapshot), current_visit().problem.job_key
    with st.container(
        horizontal=True, horizontal_alignment="right", vertical_alignment="center", gap="xsmall"
    ):
        if snapshot.running:
            st.progress(snapshot.progress, f"{badge} {_progress_text(snapshot)}")
            if snapshot.front.plans and (not snapshot.is_provable or snapshot.front.seconds > 5):
                _search_button("stop", _("Stop"), _("Keep the plans found so far"), key)
        elif snapshot.front.plans:
            st.markdown(badge, help=_why_partial(snapshot), width="content")
            if snapshot.failure is STOPPED:
                _search_button("go_on", _("Go on"), _("Look for better plans"), None)


def _search_button(name: str, label: str, help: str, stopped: str | None) -> None:
    if st.button(label, key=f"search_{name}", help=help, type="tertiary"):
        st.session_state["stopped"] = stopped
        st.rerun()


def _progress_text(snapshot: Snapshot) -> str:
    if (gap := _telling_gap(snapshot)) is None:
        return escape(snapshot.stage)
    if not _counts_proofs(snapshot):
        return ""
    return _("Within {gap} of the best possible", gap=percent_sign(shown_gap(gap)))


def _why_partial(snapshot: Snapshot) -> str | None:
    if snapshot.front.status != "partial":
        return None
    caveat = _(
        "Every plan shown has been checked, but better "
        "ones may exist. The percentage is proven: whatever the weight on cost, the best plan "
        "shown is at most that far from the best possible."
    )
    return f"{escape(snapshot.failure or '')} {caveat}"


def plan_picker(result: Result) -> None:
    """Draw the row with the shortcuts, a step either way, the study and the state of the proof."""
    with st.container(horizontal=True, vertical_alignment="center", border=True, key="picker"):
        shortcuts()
        stepper(result)
        told = result.goal_metric.describe_score(result.plan.dissatisfaction)
        walk = _("Average walk {walk}", walk=metres(mean_walk(result.problem, result.plan)))
        visit = current_visit()
        about = f"{study_badge(visit, with_prices=True)} {rule_badges(visit)}".strip()
        is_crowded = result.breaks_rule or about != study_badge(visit)  # the row must not wrap
        is_told = result.goal_metric.goal != "walk" and not is_crowded
        st.markdown(walk + f", {translate(told)}" * is_told, width="content")
        if result.breaks_rule:
            verdict = escape(rule_verdict(result.problem, result.plan))
            badge = f":red-badge[:material/warning: {_('Breaks the rule')}]"
            st.markdown(badge, help=verdict, width="content")
        st.space("stretch")
        badges = f"{about} {proof_badge(result.snapshot)}"
        name = escape(translate_saved(result.study.name))
        st.markdown(f":small[{name}] {badges}", width="content")
        offer_button(result, says_beaten=True)


def shortcuts() -> None:
    visit = current_visit()
    rule = visit.choice.rule if visit.choice.rule in SHORTCUTS else None

    def choose(chosen: Rule | None) -> None:
        """Choose by the rule. A click on the active shortcut picks afresh."""
        visit.choose(Choice(chosen) if chosen else visit.choice)

    st.segmented_control(
        _("Go to a plan"),
        list(SHORTCUTS),
        default=rule,
        format_func=lambda shortcut: translate(SHORTCUTS[shortcut]),
        label_visibility="collapsed",
        **bind_widget("shortcut", rule, choose),
    )


def stepper(result: Result) -> None:
    """Draw arrows to the next plans, which may lie too close together to be clicked apart."""
    plans, cost = result.front.plans, result.plan.cost

    def step(to: Plan | None, key: str, tip: str, icon: str) -> None:
        select = current_visit().select
        st.button(icon, key, tip, on_click=select, args=(to or result.plan,), disabled=to is None)

    cheaper = next((plan for plan in reversed(plans) if plan.cost < cost), None)
    dearer = next((plan for plan in plans if plan.cost > cost), None)
    # As wide for every plan, or the arrow would move from under the mouse.
    letters = max(len(money(plan.cost, result.study.currency)) for plan in (*plans, result.plan))
    with st.container(horizontal=True, vertical_alignment="center", width="content", gap="xsmall"):
        step(cheaper, "next_cheaper_plan", _("Next cheaper plan"), ":material/chevron_left:")
        st.markdown(f"**{escape(result.name)}**", width=84 + 8 * letters, text_alignment="center")
        step(dearer, "next_dearer_plan", _("Next dearer plan"), ":material/chevron_right:")


def offer_button(result: Result, *, says_beaten: bool = False) -> None:
    """Offer the plan that the search has found since the one on the screen was chosen."""
    place = st.container(horizontal=True, vertical_alignment="center", width="content", key="offer")
    if (offer := result.offer) is None:
        return
    if says_beaten and result.is_beaten:
        place.markdown(translate(BEATEN), width="content")
    visit = current_visit()
    plan, problem = result.plan, result.problem
    walk, score = walk_change(problem, plan, offer), score_change(problem, plan, offer)
    was, now = mean_walk(problem, plan), mean_walk(problem, offer)
    gain = score
    if metres(was) != metres(now) and not result.goal_metric.rises:
        gain = _("walk {was:,.0f} → {now:,.0f} m", was=was, now=now)
    elif result.goal_metric.goal == "walk" and not round(now - was, 1):
        is_equal = offer.dissatisfaction == plan.dissatisfaction
        gain = _("the same walk") if is_equal else _("nearly the same walk")
    terms = [cost_change(plan, offer, result.study.currency), gain]
    is_better = offer.cost <= plan.cost and offer.dissatisfaction <= plan.dissatisfaction
    label = translate(OFFERS["cost" if is_better else result.choice.rule])
    tip = _("The search has found it since. The plan on the screen changes only when you ask.")
    if result.breaks_rule and not breaks_rule(problem, offer):
        label = _("Show a plan that meets the rule")
    if result.is_own:
        label = _("Solve afresh")
        tip = _("The best plan known for this money. Undo leads back to yours.")
        changed = int((offer.is_open != plan.is_open).sum())
        terms.append(ngettext("{count:,} site changed", "{count:,} sites changed", changed))
    place.button(
        _("{offer}: {changes}", offer=label, changes=escape(Joined(terms, ", "))),
        key="take_offer",
        icon=":material/new_releases:",
        help=escape(f"{capitalised(score)}, {translate(walk)}. {tip}"),
        on_click=visit.select if result.names_one_plan else visit.hold,
        args=(offer,),
    )

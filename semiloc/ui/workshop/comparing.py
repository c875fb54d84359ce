"""Two plans side by side: the figures, the fronts overlaid and the change map."""

from collections.abc import Sequence

import streamlit as st

from semiloc.analysis.comparison import Comparison, compare_plans, score_alike
from semiloc.analysis.nearest import walks
from semiloc.display import palette
from semiloc.display.facilities import size
from semiloc.display.text import escape, money
from semiloc.display.yardstick import Yardstick
from semiloc.plan import Plan
from semiloc.study import Study
from semiloc.ui.legend import Key, legend
from semiloc.ui.map_layers import SectorMark, SiteMark, faint_site
from semiloc.ui.map_view import draw_map
from semiloc.ui.plan_marks import MOST_LABELS
from semiloc.ui.workshop.plots import Series, fronts_chart
from semiloc.ui.workshop.sides import Side
from semiloc.ui.workshop.wording import differences, metres, people, signed, site_names

HEIGHT = 345
BEFORE, AFTER = palette.TODAY, palette.PLAN
OPENED, REFITTED = "#009E73", "#7A5FC7"


def show_comparison(study: Study, before: Side, after: Side) -> None:
    change = compare_plans(after.problem, before.plan, after.plan)
    if not (change.opened or change.closed or change.refitted or change.score_change.any()):
        st.caption("The two are alike. Choose another plan above, or change the assumptions.")
    for name, remarks in {
        side.name: side.remarks for side in (before, after) if side.remarks
    }.items():
        st.markdown(f"**{escape(name)}:** {remarks}")
    _figures(study, before, after, change)
    fronts, where = st.columns([5, 6])
    with fronts.container(border=True, height="stretch"):
        today = before.today or after.today
        faults = escape(" ".join(today.faults)) if today else ""
        if faults:
            st.markdown(f":orange-badge[:material/warning: Today breaks the rules] {faults}")
        _fronts(study, before, after, HEIGHT - 40 * bool(faults))
    with where.container(border=True, height="stretch"):
        _change_map(study, before, after, change)
    if before.today or after.today:
        is_kept = (before if before.today else after).problem.scenario.reuse_today
        price = "running costs alone" if is_kept else "the price of buying it anew"
        st.caption(f"Today counts at {price}, with everybody using the nearest.")
    if not score_alike(before.problem, after.problem, before.plan, after.plan):
        st.info(
            "The two scenarios score walks or nuisance differently. The figures and the map judge "
            f"both plans by the scores of {escape(after.name)}, so that "
            "nobody counts as better off just because a curve was redrawn.",
            icon=":material/straighten:",
        )


def _figures(study: Study, before: Side, after: Side, change: Comparison) -> None:
    def figure(label: str, value: str, delta: str | None, note: str, rises: bool = False) -> None:
        # Streamlit takes only a hyphen for a fall.
        delta = delta and delta.replace("−", "-")
        st.metric(
            label,
            value,
            delta,
            delta_color="normal" if rises else "inverse",
            delta_description=note,
            border=True,
            height="stretch",
        )

    currency = study.currency
    yardstick = Yardstick.of(after.problem)
    was, now = change.dissatisfaction_before, change.dissatisfaction_after
    if not yardstick.in_points:
        was, now = (yardstick.measure(after.problem, side.plan) for side in (before, after))
    everybody = change.better_off + change.worse_off + change.unaffected
    cost, score, better, worse = st.columns(4)
    with cost:
        sign = "-" if change.cost_change < 0 else "+"
        figure(
            "Cost",
            escape(money(after.plan.cost, currency)),
            sign + escape(money(abs(change.cost_change), currency)) if change.cost_change else None,
            f"from {escape(money(before.plan.cost, currency))}",
        )
    with score:
        figure(
            yardstick.name,
            yardstick.text(now),
            signed(now - was) if now != was else None,
            f"from {yardstick.text(was)}",
            rises=yardstick.rises,
        )
    with better:
        figure("Better off", people(change.better_off), None, f"of {everybody:,}")
    with worse:
        figure("Worse off", people(change.worse_off), None, f"no change for {change.unaffected:,}")


def _fronts(study: Study, before: Side, after: Side, height: int) -> None:
    yardstick = Yardstick.of(after.problem)

    def readings(side: Side, plans: Sequence[Plan]) -> list[float]:
        """A front keeps its own scores, unless they are in another goal's terms."""
        own = Yardstick.of(side.problem)
        is_alike = own == yardstick or (own.in_points and yardstick.in_points)
        if is_alike and plans is side.front.plans:
            return [yardstick.read(plan.dissatisfaction) for plan in plans]
        ruler = side.problem if is_alike else after.problem
        return [yardstick.measure(ruler, plan) for plan in plans]

    def series(side: Side, colour: str) -> Series:
        name = f"Plans with {differences(study.scenario, side.problem.scenario)}"
        return Series(name, colour, side.front.plans, readings(side, side.front.plans))

    is_shared = before.problem.key == after.problem.key
    fronts = (
        [series(after, palette.MUTED)]
        if is_shared
        else [series(before, BEFORE), series(after, AFTER)]
    )
    marked = [
        Series(
            side.name,
            colour,
            [side.plan],
            readings(side, [side.plan]),
            is_today=side.today is not None,
        )
        for side, colour in ((before, BEFORE), (after, AFTER))
    ]
    fronts_chart(fronts, marked, study.currency, yardstick, height=height)
    keys = [
        Key(role, side.colour, "diamond" if side.is_today else "dot")
        for role, side in zip(("Before", "After"), marked, strict=True)
    ]
    keys += [Key(front.name, front.colour, "line") for front in fronts]
    if not all(p.proven or each.is_today for each in (*fronts, *marked) for p in each.plans):
        keys.append(Key("Not proven efficient", palette.MUTED, "ring"))
    legend(keys)


def _change_map(study: Study, before: Side, after: Side, change: Comparison) -> None:
    old, new = before.plan.facilities, after.plan.facilities
    old_sites, new_sites = before.plan.assignment, after.plan.assignment
    old_walks, new_walks = (walks(after.problem, side.plan).tolist() for side in (before, after))
    largest = abs(change.score_change).max() or 1
    opened, closed, refitted = set(change.opened), set(change.closed), set(change.refitted)
    is_roomy = len(opened | closed) <= MOST_LABELS

    def home(position: int) -> SectorMark:
        sector, points = study.sectors[position], float(change.score_change[position])
        was, now = old_sites[sector.id], new_sites[sector.id]
        trip = f"Stays with {now}" if was == now else f"From {was} to {now}"
        tip = f"Sector {sector.id}: {people(sector.inhabitants)}\n{trip}"
        if not points or not sector.inhabitants:
            return SectorMark(palette.MUTED, f"{tip}\nNo change", 0.3)
        colour = palette.BETTER if points < 0 else palette.WORSE
        tip += f"\nWalk: {metres(old_walks[position])}, then {metres(new_walks[position])}"
        if after.problem.scenario.goal == "satisfaction":
            tip += f"\nDissatisfaction {signed(points)} each"
        return SectorMark(colour, tip, 0.55 + 0.45 * abs(points) / largest)

    def site(name: str) -> SiteMark:
        was, now = (size(study, side.get(name, {})) or "nothing" for side in (old, new))
        tip = f"Site {name}\nBefore: {was}\nAfter: {now}"
        if name in opened:
            return SiteMark(OPENED, tip, f"{name} opens" * is_roomy, 10)
        if name in closed:
            return SiteMark(palette.MUTED, tip, f"{name} closes" * is_roomy, 8, fill=0)
        if name in new:
            return SiteMark(REFITTED if name in refitted else palette.MUTED, tip, radius=7)
        return faint_site(tip)

    homes = [home(position) for position in range(len(study.sectors))]
    sites = [site(item.id) for item in study.sites]
    draw_map(study, homes, sites, key="change_map", width=680, height=HEIGHT)
    keys = [Key("Better off", palette.BETTER), Key("Worse off", palette.WORSE)] * study.has_map
    keys.append(Key(f"Opens: {site_names(change.opened, 'none')}", OPENED, "dot"))
    keys.append(Key(f"Closes: {site_names(change.closed, 'none')}", palette.MUTED, "ring"))
    keys.append(Key(f"Other containers: {site_names(change.refitted, 'none')}", REFITTED, "dot"))
    legend([*keys, Key("Unchanged", palette.MUTED, "dot")] if study.has_map else keys)

"""The paper's Tables 2 and 3 for any front. Plans are numbered from 1, the cheapest.

Columns have English names, as in the files. Cells with text are in the current language.
"""

from collections.abc import Iterable, Sequence
from dataclasses import asdict

import numpy as np
import pandas as pd

from semiloc.analysis.overflow import nearest_use
from semiloc.analysis.target_rule import breaks_rule
from semiloc.analysis.walks import mean_walk, people_by_site, share_within, site_fills
from semiloc.core.arrays import Floats
from semiloc.core.messages import Message, plural
from semiloc.core.paths import DATA
from semiloc.core.study import Study
from semiloc.display.origins import origin_cells
from semiloc.display.places import places_of
from semiloc.model.front import Front
from semiloc.model.plan import Plan
from semiloc.model.problem import Problem
from semiloc.model.tradeoffs import Point, Tradeoff, analyse_tradeoffs, tradeoff_of
from semiloc.text.facilities import describe_litres, size_label
from semiloc.text.formatting import floor_share
from semiloc.text.saved_text import translate_saved
from semiloc.text.translation import _, translate

WEIGHTS = ["Weight from (%)", "Weight to (%)"]
DISTANCES = {
    "cost_above_ideal": "Δ cost (%)",
    "dissatisfaction_above_ideal": "Δ dissatisfaction (%)",
    "l1": "L1 (%)",
    "l2": "L2 (%)",
    "linf": "L∞ (%)",
}
OBJECTIVES = ["Cost", "Dissatisfaction"]
MEETS_RULE = "Meets the rule"
MAX_SITE_COLUMNS = 250
_HEADINGS = {
    str(heading): heading
    for heading in (
        Message("Plan"),
        Message("Cost"),
        Message("Dissatisfaction"),
        Message("Average walk (m)"),
        Message("Points per resident"),
        Message("Meets the rule"),
        Message("Δ cost (%)"),
        Message("Δ dissatisfaction (%)"),
        Message("L1 (%)"),
        Message("L2 (%)"),
        Message("L∞ (%)"),
        Message("Weight from (%)"),
        Message("Weight to (%)"),
        Message("Printed from (%)"),
        Message("Printed to (%)"),
        Message("Supported"),
        Message("Proven"),
        Message("Sent past a nearer site"),
        Message("Sites that would overflow"),
        Message("Note"),
        Message("Point"),
        Message("Open sites"),
        Message("Site"),
        Message("Place"),
        Message("Facilities"),
        Message("People"),
        Message("Full (%)"),
        Message("The chosen plan meets the rule"),
        Message("Plans that use it (%)"),
        Message("Fewest people"),
        Message("Average when in use"),
        Message("Most people"),
    )
}


def column_heading(column: str) -> str:
    """Return a column's heading in the current language. One of another table stays as it is.

    A column with a value in its name, such as a site's, is named by a message.
    """
    return translate(_HEADINGS.get(column, column))


def column_decimals(column: str) -> int | None:
    """Return how many decimals a page shows in a column of these tables, if that is fixed."""
    if not (isinstance(column, Message) or column in _HEADINGS):
        return None
    if column == "Dissatisfaction" or column.endswith(("(%)", "(m)")):
        return 1
    return 2 if column == "Points per resident" else None


def site_column(site: str) -> Message:
    return Message("Site {name}", name=site)


def tradeoff_table(points: Sequence[Point]) -> pd.DataFrame:
    """Return Table 2, with a row per point in the order given. Weights are on cost."""
    tradeoffs = analyse_tradeoffs(points)
    best = [
        (_("cheapest"), points.index(min(points))),
        (_("most satisfying"), points.index(max(points))),
        (_("least L1"), tradeoffs.closest("l1")),
        (_("least L2"), tradeoffs.closest("l2")),
        (_("least L∞"), tradeoffs.closest("linf")),
    ]
    table = _distance_table(points, tradeoffs.rows)
    table[WEIGHTS] = np.array([row.weight_range or (np.nan, np.nan) for row in tradeoffs.rows])
    table["Supported"] = [row.weight_range is not None for row in tradeoffs.rows]
    table["Note"] = [
        ", ".join(name for name, holder in best if holder == position)
        for position in range(len(points))
    ]
    return table.set_axis(pd.RangeIndex(1, len(points) + 1, name="Plan"))


def plan_table(problem: Problem, front: Front) -> pd.DataFrame:
    table = tradeoff_table(front.points)
    means = [mean_walk(problem, plan) for plan in front.plans]
    shares = [floor_share(share_within(problem, plan)) for plan in front.plans]
    table.insert(1, "Average walk (m)", np.round(means, 1))
    within = Message("Within {walk:g} m (%)", walk=problem.scenario.target_walk)
    table.insert(2, within, shares)
    if problem.scenario.goal == "satisfaction":
        each = table["Dissatisfaction"] / max(problem.inhabitants.sum(), 1)
        table.insert(3, "Points per resident", each.round(2))
    if problem.scenario.target_share is not None:
        table.insert(3, MEETS_RULE, [not breaks_rule(problem, plan) for plan in front.plans])
    last: dict[str, list[int]] = {"Proven": [plan.proven for plan in front.plans]}
    if not problem.uses_nearest:
        uses = [nearest_use(problem, plan) for plan in front.plans]
        last["Sent past a nearer site"] = [use.people_moved for use in uses]
        last["Sites that would overflow"] = [len(use.overflowing_sites) for use in uses]
    for name, column in last.items():
        table.insert(len(table.columns) - 1, name, column)
    return _with_messages(table, [within])


def payoff_table(problem: Problem, front: Front) -> pd.DataFrame:
    """Return the best plan for each objective alone, and the two corners that they span."""
    ideal, points = front.tradeoffs.ideal, front.points
    corners = [points[0], points[-1], ideal, front.tradeoffs.anti_ideal]
    names = [_("Cheapest plan"), _("Most satisfying plan"), _("Ideal"), _("Anti-ideal")]
    rows = [tradeoff_of(point, ideal) for point in corners]
    table = _distance_table(corners, rows).set_axis(pd.Index(names, name="Point"))
    if problem.scenario.target_share is not None:
        meets = [not breaks_rule(problem, front.plans[end]) for end in (0, -1)]
        table[MEETS_RULE] = pd.array([*meets, None, None], dtype="boolean")
    return table


def site_table(problem: Problem, front: Front) -> pd.DataFrame:
    """Return Table 3: inhabitants per site, empty where it is closed, and units per type in use.

    Of very many sites only those opened most often get a column, and the rest share one.
    """
    ids, plans = problem.ids, front.plans
    shown, shares = np.arange(len(ids.sites)), np.mean([plan.is_open for plan in plans], axis=0)
    if len(shown) > MAX_SITE_COLUMNS:
        most_used = np.argsort(-shares, kind="stable")[:MAX_SITE_COLUMNS]
        shown = np.sort(most_used[shares[most_used] > 0])
    names = [site_column(ids.sites[site]) for site in shown]
    if others := np.count_nonzero(shares) - np.count_nonzero(shares[shown]):
        names.append(Message("Other sites ({others:,})", others=others))
    column_of = np.full(len(ids.sites), len(shown))
    column_of[shown] = np.arange(len(shown))
    people = np.full((len(plans), len(shown) + 1), np.nan)
    units = np.zeros((len(plans), len(ids.arrangements)))
    for row, plan in enumerate(plans):
        sites, arrangements, counts = plan.purchases.T
        served = np.bincount(column_of[plan.site_of], problem.inhabitants, len(shown) + 1)
        people[row, column_of[sites]] = served[column_of[sites]]
        units[row] = np.bincount(arrangements, counts, len(ids.arrangements))
    used = np.flatnonzero(units.any(axis=0))
    cells = np.hstack([people[:, : len(names)], np.where(units, units, np.nan)[:, used]])
    names += [Message("Type {name}", name=ids.arrangements[index]) for index in used]
    numbers = pd.RangeIndex(1, len(plans) + 1, name="Plan")
    table = pd.DataFrame(cells, numbers, names).astype("Int64")
    opened = pd.Series([plan.is_open.sum() for plan in plans], numbers, name="Open sites")
    costs = pd.Series([plan.cost for plan in plans], numbers, name="Cost")
    rule = pd.DataFrame(index=numbers)
    if problem.scenario.target_share is not None:
        rule[MEETS_RULE] = [not breaks_rule(problem, plan) for plan in plans]
    return _with_messages(pd.concat([rule, opened, table, costs], axis=1), names)


def site_summary(sites: pd.DataFrame) -> pd.DataFrame:
    """Return Table 3's foot over rows of `site_table`. A closed site counts 0 in the average."""
    cells = sites.drop(columns=[MEETS_RULE, "Open sites", "Cost"], errors="ignore").astype(float)
    names, rows = zip(
        (_("Times opened or used"), cells.count()),
        (_("Total"), cells.sum()),
        (_("Average"), cells.sum() / len(cells)),
        (_("Least when in use"), cells.min()),
        (_("Most when in use"), cells.max()),
        strict=True,
    )
    over = plural("Over {count:,} plan", "Over {count:,} plans", len(cells))
    return _with_messages(pd.DataFrame(list(rows), pd.Index(names, name=over)), sites.columns)


def paper_table() -> pd.DataFrame:
    """Return the paper's 64 plans analysed here, beside the weight ranges that it prints."""
    printed = pd.read_csv(DATA / "paper-table2.csv")
    table = tradeoff_table(list(zip(printed["cost"], printed["dissatisfaction"], strict=True)))
    table.insert(2, "Printed from (%)", printed["weight_low"].to_numpy())
    table.insert(3, "Printed to (%)", printed["weight_high"].to_numpy())
    return table.set_axis(pd.Index(printed["plan"], name="Plan"))


def workbook(study: Study, problem: Problem, front: Front) -> dict[str, pd.DataFrame]:
    """Return every table, and a sheet that says what they rest on."""
    places = places_of(study).sites
    plans, sites = plan_table(problem, front), site_table(problem, front)
    scenario = problem.scenario.to_dict()
    about = [
        (_("Currency"), study.currency),
        (_("Status"), front.status),
        (_("Weight ranges"), _("final") if front.weights_proven else _("provisional")),
        *([] if front.gap is None else [(_("Proven gap (%)"), front.gap)]),
        *((key, str(value)) for key, value in scenario.items() if value is not None),
    ]
    return {
        "Plans": plans,
        "Payoff": payoff_table(problem, front),
        "Sites": sites,
        **({"Places": pd.DataFrame(places.items(), columns=["Site", "Place"])} if places else {}),
        "Types": pd.DataFrame(
            [(item.id, item.brand, describe_litres(item.capacity)) for item in study.arrangements],
            columns=["Type", "Brand", "Holds, between two collections"],
        ),
        "Sites, all plans": site_summary(sites),
        "Sites, supported plans": site_summary(sites[plans["Supported"]]),
        "About": about_table(study, problem, about),
    }


def sites_in_use(
    study: Study, problem: Problem, plans: Sequence[Plan], chosen: Plan
) -> pd.DataFrame:
    """Return a row for each site that `chosen` or any of `plans` opens, the chosen plan's first."""
    names = problem.ids.sites

    def people(plan: Plan) -> Floats:
        return np.where(plan.is_open, people_by_site(problem, plan), np.nan)

    times, total = np.zeros(len(names)), np.zeros(len(names))
    least, most = np.full(len(names), np.nan), np.full(len(names), np.nan)
    for served in map(people, plans):
        times += ~np.isnan(served)
        total += np.nan_to_num(served)
        least, most = np.fmin(least, served), np.fmax(most, served)
    facilities = chosen.facilities
    table = pd.DataFrame(
        {
            "Facilities": [size_label(study, facilities.get(name, {})) for name in names],
            "People": people(chosen),
            "Full (%)": np.where(chosen.is_open, 100 * site_fills(problem, chosen), np.nan).round(
                1
            ),
            "Plans that use it (%)": 100 * times / len(plans),
            "Fewest people": least,
            "Average when in use": np.round(total / np.where(times, times, np.nan)),
            "Most people": most,
        },
        pd.Index(names, name="Site"),
    )
    if breaks_rule(problem, chosen):
        table.insert(3, "The chosen plan meets the rule", False)
    if (places := places_of(study)).sites:
        table.insert(0, "Place", [places.site(name) for name in names])
    order = np.lexsort((-times, ~chosen.is_open))
    return table.iloc[order[(chosen.is_open | (times > 0))[order]]]


def about_table(
    study: Study, problem: Problem, rows: Sequence[tuple[str, object]], *, with_notes: bool = True
) -> pd.DataFrame:
    """Return an About sheet: the study's name, these rows, what is assumed and the credit.

    The study's notes may count the people in a house, so a sheet for the public leaves them out.
    """
    head = [
        (_("Study"), translate_saved(study.name)),
        (_("Synthetic data"), _("yes") if study.synthetic else _("no")),
    ]
    given = [tuple(translate(c) if isinstance(c, str) else c for c in row) for row in rows]
    notes = origin_cells(study, problem.scenario, bool(problem.today.any()))
    notes += [(_("Note"), translate_saved(note)) for note in study.notes if with_notes]
    credit = [(_("Credit"), translate_saved(study.credit))] if study.credit else []
    return pd.DataFrame([*head, *given, *notes, *credit], columns=["Item", "Value"])


def _with_messages(table: pd.DataFrame, names: Iterable[str]) -> pd.DataFrame:
    """Give columns back these names as messages, which pandas has turned into plain text."""
    messages = {str(name): name for name in names}
    columns = [messages.get(name, name) for name in table.columns]
    return table.set_axis(pd.Index(columns, dtype=object), axis="columns")


def _distance_table(points: Sequence[Point], rows: Sequence[Tradeoff]) -> pd.DataFrame:
    distances = pd.DataFrame(map(asdict, rows))[list(DISTANCES)].rename(columns=DISTANCES)
    return pd.DataFrame(points, columns=OBJECTIVES).join(distances.astype(float))

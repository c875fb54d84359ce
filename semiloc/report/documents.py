"""Renders each paper as one HTML page that needs no font, picture or network."""

from collections.abc import Sequence
from functools import partial

import shapely

from semiloc.analysis.overflow import assess_nearest_use
from semiloc.analysis.residents import nuisance_distance
from semiloc.analysis.target_rule import breaks_rule
from semiloc.core.origins import origins_of
from semiloc.display.changes import distance_from_best
from semiloc.display.checks import RESIDENTS_GO, exception_verdict, margin_verdict
from semiloc.display.goal_metric import GOALS, GoalMetric
from semiloc.display.origins import STANDINGS, TOPICS, origin_rows
from semiloc.display.places import places_of
from semiloc.network.routes import END
from semiloc.report import council
from semiloc.report.addresses import PostalAddress, Trip
from semiloc.report.changes import CHANGE_KINDS
from semiloc.report.figures import front_axes
from semiloc.report.listings import SiteEntry
from semiloc.report.maps import area_map, changes_map, plan_maps, route_metres
from semiloc.report.paper_set import PaperSet, PlanFigures, in_papers_language
from semiloc.report.residents_page import page_data, page_shapes
from semiloc.report.site_sheets import site_sheets
from semiloc.report.templating import render
from semiloc.solver.formulation.mixes import cheapest_mix


@in_papers_language
def council_paper(papers: PaperSet) -> str:
    study, problem, front, plan = papers.study, papers.problem, papers.front, papers.plan
    today, metric, change = papers.today, GoalMetric.of(problem), council.against_today(papers)
    readings = {each: metric.read(each.dissatisfaction) for each in (*front.plans, plan)}
    if today:
        readings[today.plan] = metric.measure(problem, today.plan)
    rival = None if plan in front.plans else front.best_within(plan.cost)
    cheaper, dearer = council.alternatives(papers)
    checked = {name: papers.check_of(e.site) for name, e in papers.entries.items()}
    return render(
        "report.html.j2",
        papers,
        figures=papers.figures,
        bill=papers.figures.bill,
        today=today and PlanFigures.of(problem, today.plan),
        change=change,
        cheaper=cheaper,
        dearer=dearer,
        rival=rival and PlanFigures.of(problem, rival),
        losing=council.losing_homes(papers, change),
        farther=council.people_walking_farther(papers),
        farther_m=council.FARTHER_M,
        exceptions=council.exceptions(papers),
        excepted=exception_verdict(problem, plan),
        nuisance_m=nuisance_distance(problem.scenario),
        nearest_use=assess_nearest_use(problem, plan, cheapest_mix),
        margin=margin_verdict(problem, plan),
        makeshift=[papers.codes[name] for name, c in checked.items() if c and c.is_makeshift],
        catalogue={item.id: item for item in study.arrangements},
        has_yearly_costs=bool(problem.yearly.any()),
        is_today_mapped=origins_of(study).get("today") == "map",
        origins=origin_rows(study, problem.scenario, bool(today)),
        maps=plan_maps(papers) if study.has_map else [],
        own=distance_from_best(problem, front, plan, study.currency) if papers.is_own else "",
        places=places_of(study),
        metric=metric,
        readings=readings,
        axes=front_axes([(each.cost, reading) for each, reading in readings.items()]),
        breaks_rule=partial(breaks_rule, problem),
        words={"topics": TOPICS, "standings": STANDINGS, "goals": GOALS, "go": RESIDENTS_GO},
    )


@in_papers_language
def sheets(papers: PaperSet, entries: Sequence[SiteEntry]) -> str:
    streets = partial(council.homes_by_street, papers)
    return render("sheets.html.j2", papers, sheets=site_sheets(papers, entries), streets=streets)


@in_papers_language
def residents_page(papers: PaperSet) -> str:
    paths = page_shapes(papers) if papers.study.has_map else None
    return render("residents.html.j2", papers, data=page_data(papers), paths=paths)


@in_papers_language
def posters(papers: PaperSet, entries: Sequence[SiteEntry]) -> str:
    maps = {e.site.id: area_map(papers, e.site) for e in entries if papers.study.has_map}
    streets = partial(council.homes_by_street, papers)
    return render("posters.html.j2", papers, entries=entries, maps=maps, streets=streets)


@in_papers_language
def letters(papers: PaperSet, addresses: Sequence[PostalAddress]) -> str:
    """Return a page for each address. The letters to one site share its map."""
    sites = dict.fromkeys(address.trip.site for address in addresses if papers.study.has_map)
    maps = {site: area_map(papers, papers.entries[site].site) for site in sites}

    def route(trip: Trip) -> tuple[list[float], str]:
        frame, line = maps[trip.site].frame, route_metres(papers, trip)
        has_way = papers.routes.start[trip.number] != END
        path = frame.path([shapely.LineString(line)]) if has_way else ""
        return frame.pixels(line[0]).tolist(), path

    changed = {each.address for each in papers.changes.addresses} if papers.changes else set()
    values = {"addresses": addresses, "maps": maps, "route": route, "changed": changed}
    return render("letters.html.j2", papers, **values)


@in_papers_language
def record_of_changes(papers: PaperSet) -> str:
    """Return the record. The papers must have an earlier draft."""
    drawn = papers.changes and papers.study.has_map and changes_map(papers, papers.changes.sites)
    return render("changes.html.j2", papers, changes=papers.changes, kinds=CHANGE_KINDS, map=drawn)

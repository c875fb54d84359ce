"""Gathers a plan's figures and fills the report's templates."""

import math
from datetime import date

import numpy as np
from jinja2 import Environment, PackageLoader, StrictUndefined, pass_context
from jinja2.runtime import Context

from semiloc.analysis.baseline import score_today
from semiloc.analysis.comparison import compare_plans
from semiloc.analysis.nearest import fills
from semiloc.analysis.overflow import crowding
from semiloc.analysis.residents import nuisance_distance, people_bothered, summarise_walks
from semiloc.analysis.shopping import shopping_list
from semiloc.display import palette, text
from semiloc.errors import some
from semiloc.front import Front, shown_gap
from semiloc.plan import Plan
from semiloc.problem import Problem
from semiloc.report.front_figure import front_axes
from semiloc.report.map_figure import frame_of
from semiloc.solver.model.mixes import cheapest_mix
from semiloc.study import Facilities, Study

MOST_NAMED_SITES = 50  # more names would hide the map, and their table goes to the end


def render_report(
    study: Study,
    problem: Problem,
    front: Front,
    plan: Plan,
    *,
    today: Facilities | None = None,
    link: str | None = None,
) -> str:
    """One HTML page that needs no script, font or network. `today` defaults to the study's."""
    baseline = score_today(problem, study.today if today is None else today)
    arrangements, classes = shopping_list(problem, plan)
    drawn = [*front.plans, plan, *([baseline.plan] if baseline else [])]
    colours = palette.site_colours(study, plan.is_open)
    return _templates.get_template("report.html.j2").render(
        study=study,
        scenario=problem.scenario,
        front=front,
        plan=plan,
        rival=None if plan in front.plans else front.best_within(plan.cost),
        link=link,
        day=date.today(),
        facilities=plan.facilities,
        is_crowded=len(plan.facilities) > MOST_NAMED_SITES,
        assignment=plan.assignment,
        people=int(problem.inhabitants.sum()),
        served=np.bincount(plan.site_of, problem.inhabitants, len(study.sites)).tolist(),
        fills=fills(problem, plan).tolist(),
        walks=summarise_walks(problem, plan),
        nuisance_m=nuisance_distance(problem.scenario),
        bothered=people_bothered(problem, plan),
        crowding=crowding(problem, plan, cheapest_mix),
        today=baseline,
        change=baseline and compare_plans(problem, baseline.plan, plan),
        catalogue={item.id: item for item in study.arrangements},
        arrangements=arrangements,
        classes=classes,
        axes=front_axes([(point.cost, point.dissatisfaction) for point in drawn]),
        frame=frame_of(study) if study.has_map else None,
        housed={building.sector for building in study.buildings},
        colours=dict(zip(problem.ids.sites, colours, strict=True)),
    )


@pass_context
def _money(context: Context, amount: float) -> str:
    return text.money(amount, context["study"].currency)


def _figure(value: float) -> str:
    """An input as it was given, without rounding it away."""
    return f"{round(value, 4) + 0.0:,.4f}".rstrip("0").removesuffix(".")


_templates = Environment(
    loader=PackageLoader("semiloc.report"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_templates.globals |= {"palette": palette, "infinity": math.inf, "zip": zip}
_templates.filters |= {
    "shown_gap": shown_gap,
    "money": _money,
    "figure": _figure,
    "number": text.number,
    "whole": "{:,.0f}".format,
    "counted": text.counted,
    "contents": text.contents,
    "some": some,
}

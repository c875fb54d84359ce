"""Writes the papers that are tables: the contractor's sites, and the addresses for mail merge."""

import io
from collections.abc import Sequence

import numpy as np
import pandas as pd
import shapely

from semiloc.analysis.bill import ACTIONS, BillLine
from semiloc.core.study import positions_of
from semiloc.display.tables import about_table
from semiloc.files.exports import tables_xlsx
from semiloc.report.addresses import PostalAddress
from semiloc.report.paper_set import PaperSet, in_papers_language
from semiloc.report.town_shapes import shapes_of
from semiloc.text.addresses import address_line
from semiloc.text.facilities import describe_litres
from semiloc.text.formatting import brand_name
from semiloc.text.translation import _

Row = dict[str, object]


@in_papers_language
def contractor_xlsx(papers: PaperSet) -> bytes:
    """Return the sites, what to do with each type at each site, and the bill."""
    bill, sites = papers.figures.bill, _contractor_sites(papers)
    items = [
        {"code": row["code"]} | _item(papers, line)
        for row in sites
        for line in papers.lines[str(row["id"])]
    ]
    totals = [_item(papers, line) for line in bill.lines]
    totals += [{"type": "groundworks", "once": bill.groundworks}] if bill.groundworks else []
    totals += [{"type": name, "once": price} for name, price in bill.classes.items()]
    counts: Row = {action: bill.count(action) for action in ACTIONS}
    totals.append({"type": "total"} | counts | {"once": bill.once, "yearly": bill.yearly})
    sheets = {"Sites": sites, "Items": items, "Bill": totals}
    return _workbook(papers, sheets, [(_("Currency"), papers.study.currency)])


@in_papers_language
def contractor_geopackage(papers: PaperSet) -> bytes:
    """Return the sites as points in WGS84. Each names its draft, since a GIS shows no header."""
    from pyogrio.raw import write  # slow to import

    notice = " ".join(filter(None, [papers.notice, papers.credit]))
    table = pd.DataFrame(_contractor_sites(papers)).assign(draft=papers.stamp, notice=notice)
    points = shapely.points(table.pop("lon"), table.pop("lat"))
    columns = [
        np.array([str.__str__(cell) for cell in cells], dtype=object)
        if isinstance(cells.iloc[0], str)
        else cells.to_numpy()
        for _name, cells in table.items()
    ]
    about = {"DESCRIPTION": f"{papers.title}. {papers.stamp}. {notice}".strip()}
    write(
        file := io.BytesIO(),
        shapely.to_wkb(points),
        columns,
        list(table.columns),
        layer="sites",
        driver="GPKG",
        geometry_type="Point",
        crs="EPSG:4326",
        layer_metadata=about,
        dataset_options={"VERSION": "1.2"},  # older programs warn about later versions
    )
    return file.getvalue()


@in_papers_language
def mail_merge_xlsx(papers: PaperSet, addresses: Sequence[PostalAddress]) -> bytes:
    """Return a row for each letter, with all that the letter says."""
    settings, rows = papers.settings, []
    for address in addresses:
        trip = address.trip
        fallback = papers.fallbacks[trip.number]
        row: Row = {"address": address_line(address.line)}
        row |= {"postcode": address.postcode, "town": address.town}
        row |= {"site": papers.codes[trip.site], "place": papers.place(trip.site)}
        row |= {"waste": papers.waste_at(trip.site), "walk_m": round(trip.walk_m)}
        row["fallback_site"] = fallback and papers.codes[fallback.site]
        row["fallback_place"] = fallback and papers.place(fallback.site)
        row["fallback_walk_m"] = fallback and round(fallback.walk_m)
        row["link"] = settings.web_address and settings.link_to("address", address.key)
        row |= {"draft": papers.stamp, "notice": papers.notice}
        rows.append(row | {"credit": papers.credit})
    return _workbook(papers, {"Letters": rows}, [(_("Walks"), papers.about_walks)])


def _workbook(
    papers: PaperSet, sheets: dict[str, list[Row]], more: Sequence[tuple[str, object]]
) -> bytes:
    about = [(_("Title"), papers.title), (_("Draft"), papers.stamp), *more]
    about += [(_("Warning"), mark) for mark in papers.marks]
    frames = {name: pd.DataFrame(rows, dtype=object) for name, rows in sheets.items()}
    notes = about_table(papers.study, papers.problem, about, with_notes=False)
    return tables_xlsx(frames | {"About": notes})


def _contractor_sites(papers: PaperSet) -> list[Row]:
    study, rows = papers.study, []
    shapes = shapes_of(study) if study.has_map else None
    for site in (*(entry.site for entry in papers.by_code), *papers.given_up):
        lines, entry = papers.lines[site.id], papers.entries.get(site.id)
        counts = {action: sum(getattr(line, action) for line in lines) for action in ACTIONS}
        actions = [action for action, count in counts.items() if count]
        row: Row = {"code": papers.code(site.id), "action": "change" if actions[1:] else actions[0]}
        row |= counts
        for action in ACTIONS:
            own = (f"{n} × {line.id}" for line in lines if (n := getattr(line, action)))
            row[f"{action}_types"] = ", ".join(own)
        row |= {"holds": entry.contents if entry else "", "place": papers.place(site.id)}
        if shapes:
            row["side"] = shapes.side_of_street(site) or ""
            row["nearest_address"] = shapes.nearest_address(site) or ""
            row["lon"], row["lat"] = positions_of([site])[0].tolist()
        rows.append(row | {"id": site.id})
    return rows


def _item(papers: PaperSet, line: BillLine) -> Row:
    model = next(item for item in papers.study.arrangements if item.id == line.id)
    row: Row = {"type": line.id, "brand": brand_name(model.brand)}
    row["holds"] = describe_litres(model.capacity)
    row |= {action: getattr(line, action) for action in ACTIONS}
    return row | {"price": line.price, "once": line.once, "yearly": line.yearly}

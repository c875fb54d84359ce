from dataclasses import replace

from semiloc.core.study import Street
from tests.support import lane
from tests.ui.app_driver import deck, figure, finished, open_app, words
from tests.ui.workshop.room import control, enter, press, table


def on_two_small_bins(study):
    return enter(open_app(study, "people"), "shortcut", "satisfying")


def test_the_walks_and_the_reasons_for_a_score():
    app = on_two_small_bins(lane())
    assert (figure(app, "Average walk"), figure(app, "Farthest walk")) == ("52 m", "90 m")
    assert figure(app, "Live within 20 m of a container") == "10 people"
    assert control(app, "sector_in_view").value == "A"
    assert "**12** for having West close to home" in words(app)
    press(app, "worst_B")
    assert figure(app, "Dissatisfaction per resident") == "6.5 points"
    assert "East is nearer, at 60 m, but it has no room" in words(app)


def test_the_route_follows_the_street():
    bend = [0.0012, 0.0001]
    (a, b, c), (west, east) = lane().sectors, lane().sites
    line = ((a.lon, 0), (b.lon, 0), tuple(bend), (east.lon, 0), (c.lon, 0))
    study = replace(lane(closed=[west.id]), streets=(Street(line),), distance_table=None)
    layers = {layer["id"]: layer for layer in deck(open_app(study, "people"))["layers"]}
    assert bend in layers["way-4"]["data"][0]["p"]


def test_overflow_its_price_and_the_switch_to_the_nearest():
    app = enter(on_two_small_bins(lane()), "rules_view", "Will people go there?")
    assert table(app) == [["East", "mixed 200 L", "300\xa0L", "600\xa0L"]]
    assert figure(app, "Extra cost of fixing that") == "€50"
    finished(enter(app, "residents_go", "nearest"))
    assert figure(app, "Sent past a nearer site") == "0 people"
    assert "Nothing overflows" in words(enter(app, "shortcut", "cheapest"))


def test_a_site_with_no_room_has_no_price():
    study = replace(lane(), arrangements=lane().arrangements[:1])
    app = enter(open_app(study, "people"), "rules_view", "Will people go there?")
    assert figure(app, "Extra cost where there is room") == "No room"

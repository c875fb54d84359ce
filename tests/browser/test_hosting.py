"""What a host sets, and what it does to a running server."""

import io
import json
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest
from PIL import Image
from playwright.sync_api import Error, expect

from semiloc.ui.browser import loader
from semiloc.work.visit import Visit
from tests.browser.driver import new_page, until
from tests.browser.main_map import canvas, picture
from tests.server.quick_server import quick_explorer

MAGENTA, CYAN = (255, 0, 255), (0, 255, 255)
# Leaves the basemap as such a frame does: its tiles were painted half-faded, and it is at rest.
FADE_ENDS_DURING_A_FRAME = (
    Path(loader.__file__).with_name("find_deck.js").read_text("utf-8")
    + """
window.fadeOnceMore = () => {
  const map = heldBy(document.querySelector(".mapboxgl-map"), (held) => held.getMap?.());
  const tiles = Object.values(map.style.sourceCaches.tiles._tiles);
  const age = (ms) => tiles.forEach((tile) => (tile.timeAdded = performance.now() - ms));
  const { render } = map.painter;
  map.painter.render = (...given) => {
    age(150);
    render.apply(map.painter, given);
    age(9000);
    tiles.forEach((tile) => (tile.fadeEndTime = undefined));
    if (map._placementDirty) return;
    map.painter.render = render;
    window.wasLeftPale = true;
  };
  map.fire("data", { dataType: "source" });
};"""
)


class OpenToAll(SimpleHTTPRequestHandler):
    def end_headers(self):
        self.send_header("Access-Control-Allow-Origin", "*")
        super().end_headers()


@pytest.fixture
def tiles(tmp_path):
    """A map server with two styles, whose tiles are of one colour."""
    server = ThreadingHTTPServer(("127.0.0.1", 0), partial(OpenToAll, directory=tmp_path))
    address = f"http://127.0.0.1:{server.server_port}"
    for name, colour in {"day": MAGENTA, "night": CYAN}.items():
        Image.new("RGB", (256, 256), colour).save(tmp_path / f"{name}.png")
        source = {"type": "raster", "tiles": [f"{address}/{name}.png?{{z}}/{{x}}/{{y}}"]}
        source["attribution"] = f"Tiles of the {name}"
        layer = {"id": "ground", "type": "raster", "source": "tiles"}
        style = {"version": 8, "sources": {"tiles": source}, "layers": [layer]}
        (tmp_path / f"{name}.json").write_text(json.dumps(style))
    threading.Thread(target=server.serve_forever).start()
    yield address
    server.shutdown()


def kotka():
    visit = Visit.from_token(None)
    visit.open_example("kotka")
    return visit.token


def commonest_colour(page):
    image = Image.open(io.BytesIO(canvas(page).screenshot())).convert("RGB")
    return max(image.getcolors(1 << 24))[1]


def requests_of(page):
    asked = []
    page.on("request", lambda request: asked.append(request.url))
    return asked


def test_the_hosts_basemap_is_drawn_with_its_credit_and_no_other_is_asked_for(browser, tiles):
    styles = {"SEMILOC_BASEMAP": f"{tiles}/day.json", "SEMILOC_BASEMAP_DARK": f"{tiles}/night.json"}
    with quick_explorer(**styles) as server:
        for name, colour in {"day": MAGENTA, "night": CYAN}.items():
            with new_page(browser, dark=name == "night").context as context:
                page = context.pages[0]
                page.add_init_script("window.paintsMaps = true")
                asked = requests_of(page)
                page.goto(f"{server}/?view={kotka()}")
                until(page, lambda page=page, colour=colour: commonest_colour(page) == colour)
                expect(page.get_by_text(f"Tiles of the {name}")).to_be_attached()
                assert all("//127.0.0.1:" in url for url in asked if url.startswith("http"))


def test_tiles_do_not_stay_pale_when_their_fading_ends_during_a_frame(browser, tiles):
    with (
        quick_explorer(SEMILOC_BASEMAP=f"{tiles}/day.json") as server,
        new_page(browser).context as context,
    ):
        page = context.pages[0]
        page.add_init_script(FADE_ENDS_DURING_A_FRAME)
        page.goto(f"{server}/?view={kotka()}")
        until(page, lambda: commonest_colour(page) == MAGENTA)
        page.evaluate("window.fadeOnceMore()")
        page.wait_for_function("window.wasLeftPale")
        until(page, lambda: commonest_colour(page) == MAGENTA)


def test_without_a_basemap_nothing_leaves_the_server(server, page):
    asked = requests_of(page)
    page.goto(f"{server}/?view={kotka()}")
    picture(page)
    assert all(url.startswith(server) for url in asked if url.startswith("http"))


def test_the_tests_browser_reaches_a_server_only_as_127_0_0_1(page, tiles):
    assert page.goto(f"{tiles}/day.png").ok
    with pytest.raises(Error, match="ERR_NAME_NOT_RESOLVED"):
        page.goto(f"{tiles}/day.png".replace("127.0.0.1", "localhost"))

"""Looks at the main page's map."""

from math import cos, dist, radians
from types import SimpleNamespace

from playwright.sync_api import Page, expect

from tests.browser.driver import settle, until, widget

# What is drawn is nowhere in the DOM. React's copy may be a render behind, so ask deck.gl itself.
ASK_DECK = """canvas => {
  let fiber = canvas[Object.keys(canvas).find((key) => key.startsWith("__reactFiber"))];
  for (; fiber; fiber = fiber.return)
    for (let hook = fiber.memoizedState; hook; hook = hook.next) {
      const { viewState: view, layers } = hook.memoizedState?.current?.deck?.props ?? {};
      if (view) return ANSWER;
    }
}"""
CAMERA = ASK_DECK.replace("ANSWER", "[view.longitude, view.latitude, view.zoom]")
IS_READY = ASK_DECK.replace("ANSWER", "layers.every((layer) => layer.isLoaded)")
PAINT = ASK_DECK.replace("ANSWER", "hook.memoizedState.current.deck.redraw('for a picture')")
TIPS = ASK_DECK.replace("ANSWER", "layers.flatMap(({ props }) => props.data).map((row) => row.tip)")
ROWS = ASK_DECK.replace(
    "ANSWER",
    """layers.filter(({ id }) => id.startsWith("PREFIX")).flatMap(({ props }) => props.data)""",
)


def canvas(page):
    return page.locator(".st-key-map canvas").first


def wait_for_map(page):
    """Wait until the map holds a plan. This costs far less than its `picture`."""
    until(page, lambda: canvas(page).evaluate(IS_READY) and open_sites(page))


def picture(page):
    """The map, once it has drawn more than an empty ground."""

    def painted():
        canvas(page).evaluate(PAINT)
        return len(shot := canvas(page).screenshot()) > 30_000 and shot

    wait_for_map(page)
    page.evaluate("window.paintsMaps = true")
    shot = until(page, painted)
    page.evaluate("window.paintsMaps = false")
    return shot


def pixel_of(page, place):
    longitude, latitude, zoom = canvas(page).evaluate(CAMERA)
    box, scale = canvas(page).bounding_box(), 512 * 2**zoom / 360
    x = box["x"] + box["width"] / 2 + (place.lon - longitude) * scale
    y = box["y"] + box["height"] / 2 - (place.lat - latitude) * scale / cos(radians(latitude))
    return x, y


def open_sites(page):
    """How many sites are drawn with containers."""
    return len({tip for tip in canvas(page).evaluate(TIPS) or () if tip and "\nServes " in tip})


def rows(page, layer):
    return canvas(page).evaluate(ROWS.replace("PREFIX", layer)) or []


def pixel_at(page, position):
    return pixel_of(page, SimpleNamespace(lon=position[0], lat=position[1]))


def nearest_kerb(page: Page) -> tuple[float, float]:
    """The pixel of the priced kerb that is nearest to the middle of the map."""
    box = canvas(page).bounding_box()
    middle = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    kerbs = until(page, lambda: [r for r in rows(page, "crowded") if " for " in r["tip"]])
    return min((pixel_at(page, kerb["p"]) for kerb in kerbs), key=lambda at: dist(at, middle))


def nearest_spot(page: Page) -> tuple[float, float]:
    """The same for the places that are no candidate yet."""
    return pixel_at(page, rows(page, "spots")[0]["spot"])


def find(page: Page, typed: str) -> None:
    box = widget(page, "find").locator("input")
    box.fill(typed)
    box.press("Enter")
    expect(widget(page, "card").get_by_text("In this plan")).to_be_visible()
    settle(page)

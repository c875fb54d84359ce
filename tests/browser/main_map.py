"""Looks at the main page's map."""

from math import cos, radians

from tests.browser.driver import until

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
TIPS = ASK_DECK.replace("ANSWER", "layers.flatMap(({ props }) => props.data).map((row) => row.tip)")


def canvas(page):
    return page.locator(".st-key-map canvas").first


def picture(page):
    """The map, once it has drawn more than an empty ground."""
    return until(page, lambda: len(shot := canvas(page).screenshot()) > 30_000 and shot)


def pixel_of(page, place):
    longitude, latitude, zoom = canvas(page).evaluate(CAMERA)
    box, scale = canvas(page).bounding_box(), 512 * 2**zoom / 360
    x = box["x"] + box["width"] / 2 + (place.lon - longitude) * scale
    y = box["y"] + box["height"] / 2 - (place.lat - latitude) * scale / cos(radians(latitude))
    return x, y


def open_sites(page):
    """How many sites are drawn with containers."""
    return len({tip for tip in canvas(page).evaluate(TIPS) or () if tip and "\nServes " in tip})

"""Seconds in Chromium from letting go of the mouse until the three views are redrawn.

The clock runs inside the page and stops two frames after the front, the weight ranges and the map
have all changed.
"""

from playwright.sync_api import Page

from tests.browser.driver import (
    chromium,
    explorer,
    hold_slider,
    new_page,
    plan_dots,
    settle,
    widget,
)

# Each edit makes a scenario that the server has not seen, and changes every plan's score.
EDITS = [
    ("repulse_reach", 0.3),
    ("attraction_strength", 0.5),
    ("attraction_reach", 0.6),
    ("repulse_strength", 0.6),
    ("attraction_reach", 0.35),
    ("repulse_reach", 0.15),
    ("attraction_strength", 0.3),
    ("repulse_strength", 0.25),
    ("attraction_reach", 0.55),
    ("attraction_strength", 0.45),
]
STOPWATCH = """() => {
  const views = () => [
    document.querySelector(".st-key-front svg.marks").innerHTML,
    document.querySelector(".st-key-weights svg.marks").innerHTML,
    document.querySelector(".st-key-map [role=figure]").ariaLabel,
  ];
  const frame = () => new Promise(requestAnimationFrame);
  window.stopwatch = new Promise((stop, fail) => {
    setTimeout(() => fail(new Error("a view did not change")), 60000);
    addEventListener("pointerup", async (release) => {
      const before = views();
      while (views().some((view, index) => view === before[index])) await frame();
      await frame();
      await frame();
      stop((performance.now() - release.timeStamp) / 1000);
    }, { once: true, capture: true });
  });
}"""


def measure() -> dict[str, list[float]]:
    seconds: dict[str, list[float]] = {"slider": [], "plan": []}
    with explorer() as address, chromium() as browser:
        page = new_page(browser)
        page.goto(address)
        for turn, (name, share) in enumerate(EDITS):
            _wait_for_proof(page)
            plan_dots(page).nth(-1 - 3 * (turn % 2)).hover()
            page.mouse.down()
            seconds["plan"].append(_release(page))
            settle(page)
            hold_slider(page, widget(page, name), share)
            seconds["slider"].append(_release(page))
    return seconds


def _wait_for_proof(page: Page) -> None:
    page.get_by_text("proven complete").wait_for()
    page.locator(".st-key-map canvas").screenshot()  # waits until the map is painted
    settle(page)


def _release(page: Page) -> float:
    page.wait_for_timeout(300)  # a hand rests before it lets go
    page.evaluate(STOPWATCH)
    page.mouse.up()
    return float(page.evaluate("window.stopwatch"))

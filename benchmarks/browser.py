"""Seconds in Chromium from letting go of the mouse until the three views are redrawn.

The clock runs inside the page and stops two frames after the front, the map and the weight ranges,
or the card in their place, have all changed in answer to the visitor, whatever a running search
changed before that.
"""

import statistics
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil
from playwright.sync_api import Page

from benchmarks.command import SHARED, run
from tests.browser.driver import (
    chromium,
    hold_slider,
    new_page,
    plan_dots,
    settle,
    upload_study,
    widget,
)
from tests.browser.main_map import find, nearest_kerb, nearest_spot
from tests.server.explorer import explorer

MONACO = SHARED / "osm" / "monaco-2023.osm.pbf"
MONACO_HEIGHTS = MONACO.with_name("monaco_srtm3.tif")
MONACO_EDITS = 6
ADDRESSES = ["Rue Grimaldi 6", "Boulevard des Moulins 18", "Rue des Roses 8", "Villa Victoria"]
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
  const views = [
    () => document.querySelector(".st-key-map [role=figure]")?.ariaLabel,
    () => document.querySelector(".st-key-front svg.marks")?.innerHTML,
    () => document.querySelector(".st-key-weights svg.marks, .st-key-card")?.innerHTML,
  ];
  const frame = () => new Promise(requestAnimationFrame);
  const released = new Promise((go) =>
    addEventListener("pointerup", go, { once: true, capture: true }));
  // The server's answer starts with the new address.
  const answered = new Promise((go) => {
    for (const method of ["pushState", "replaceState"])
      history[method] = (...given) => {
        const old = location.href;
        History.prototype[method].apply(history, given);
        if (location.href !== old) go(views.map((view) => view()));
      };
  });
  window.stopwatch = new Promise(async (stop, fail) => {
    setTimeout(() => fail(new Error("a view did not change")), 60000);
    const [release, before] = [await released, await answered];
    for (const [index, view] of views.entries())
      while ([before[index], undefined].includes(view())) await frame();
    await frame();
    await frame();
    stop((performance.now() - release.timeStamp) / 1000);
  });
}"""


def measure() -> dict[str, list[float]]:
    seconds: dict[str, list[float]] = {"slider": [], "plan": []}
    with explorer() as address, chromium() as browser:
        page = new_page(browser)
        page.goto(address)
        for turn, (name, share) in enumerate(EDITS):
            _wait_for(page, "proven complete")
            plan_dots(page).nth(-1 - 3 * (turn % 2)).hover()
            page.mouse.down()
            seconds["plan"].append(_release(page))
            settle(page)
            hold_slider(page, widget(page, name), share)
            seconds["slider"].append(_release(page))
    return seconds


def whole_town() -> None:
    """Monaco with kerb sites. Each action comes once a gap is known, while the search goes on.

    The last search runs to its end, for the memory's sake.
    """
    seconds: dict[str, list[float]] = {"slider": [], "plan": []}
    study = imported_monaco()
    with _watched_explorer() as (address, megabytes), chromium() as browser:
        page = new_page(browser)
        _open_study(page, address, study)
        for turn, (name, share) in enumerate(EDITS[:MONACO_EDITS]):
            _wait_for(page, "of the best possible")
            # Not a dot, which the search may move from under the mouse.
            page.get_by_text("Most satisfying" if turn % 2 else "Cheapest", exact=True).hover()
            page.mouse.down()
            seconds["plan"].append(_release(page))
            settle(page)
            hold_slider(page, widget(page, name), share)
            seconds["slider"].append(_release(page))
        widget(page, "status").get_by_role("progressbar").wait_for(state="detached")
    for action, times in seconds.items():
        print(
            f"Monaco, {action}: median {statistics.median(times):.2f} s, longest {max(times):.2f} s"
        )
    print(f"Monaco, server: at most {max(megabytes):.0f} MB")


def moves() -> None:
    """Clicks on kerbs in Monaco, while the search goes on and after it has been stopped.

    Then on spots with no candidate, each of which starts a new search.
    """
    seconds: dict[str, list[float]] = {"searching": [], "stopped": [], "a new spot": []}
    study = imported_monaco()
    with explorer() as address, chromium() as browser:
        page = new_page(browser, 1280, 720)
        _open_study(page, address, study)
        for state, addresses in zip(
            seconds, (ADDRESSES[:2], ADDRESSES[2:], ADDRESSES[:2]), strict=True
        ):
            _wait_for(page, "of the best possible")
            if state == "stopped":
                page.get_by_role("button", name="Stop").click()
                page.get_by_role("button", name="Go on").wait_for()
            for home in addresses:
                find(page, home)
                page.get_by_role("button", name="Move its container").click()
                page.get_by_text("Click a kerb to move it there").wait_for()
                for _ in range(3):
                    _wait_for(page, "plans")
                    is_new = state == "a new spot"
                    page.mouse.move(*(nearest_spot(page) if is_new else nearest_kerb(page)))
                    page.wait_for_timeout(500)
                    page.evaluate(STOPWATCH)
                    page.mouse.down()  # a map takes a long press for a drag
                    page.mouse.up()
                    seconds[state].append(page.evaluate("window.stopwatch"))
    for state, times in seconds.items():
        median, longest = statistics.median(times), max(times)
        print(f"Monaco, a move, {state}: median {median:.2f} s, longest {longest:.2f} s")


def imported_monaco() -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        study = Path(folder, "monaco.zip")
        run("import-osm", MONACO, "--dem", MONACO_HEIGHTS, "--site-source", "kerbs", "--out", study)
        return study.read_bytes()


@contextmanager
def _watched_explorer() -> Iterator[tuple[str, list[float]]]:
    """Its address, and a growing list of the megabytes that it and its child processes hold."""
    others, done = set(psutil.Process().children()), threading.Event()
    megabytes: list[float] = []

    def sample(server: psutil.Process) -> None:
        while not done.wait(0.2):
            with suppress(psutil.NoSuchProcess):
                family = [server, *server.children(recursive=True)]
                megabytes.append(sum(process.memory_info().rss for process in family) / 1e6)

    with explorer() as address:
        (server,) = set(psutil.Process().children()) - others
        threading.Thread(target=sample, args=(server,)).start()
        try:
            yield address, megabytes
        finally:
            done.set()


def _open_study(page: Page, address: str, study: bytes) -> None:
    page.goto(address)
    upload_study(page, study)
    page.get_by_role("button", name="See the plans").click()


def _wait_for(page: Page, status: str) -> None:
    widget(page, "status").get_by_text(status).first.wait_for()
    page.locator(".st-key-map canvas").first.screenshot()  # waits until the map is painted
    settle(page)


def _release(page: Page) -> float:
    page.wait_for_timeout(300)  # a hand rests before it lets go
    page.evaluate(STOPWATCH)
    page.mouse.up()
    return float(page.evaluate("window.stopwatch"))

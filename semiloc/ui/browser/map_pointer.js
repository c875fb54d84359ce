// How a map answers the pointer. `deckOf` is from find_deck.js.

const DOUBLE_CLICK_MS = 500;

// Inside the map, which would cut it off, and clear of the pointer.
function placeTip(map, { clientX, clientY }) {
  const { left, top, width, height } = map.getBoundingClientRect();
  const down = clientY - top < height / 2 ? "18px" : "calc(-100% - 14px)";
  map.style.setProperty("--tip-shift", `${(-100 * (clientX - left)) / width}% ${down}`);
  map.style.removeProperty("--tip-seen");
}

// A click makes it out of date.
function hideTip(map, { pointerType }) {
  if (pointerType === "mouse") map.style.setProperty("--tip-seen", "hidden");
}

// A click waits 0.3 s for a second one, which would zoom. While places are on offer for a move it
// counts at once instead, and the second is dropped.
function hurryMoves(map, { timeStamp }) {
  const deck = deckOf(map.querySelector("#deckgl-overlay") ?? map);
  const isMoving = deck?.props.layers.some((layer) => layer?.id.startsWith("spots-"));
  const [click, double] = ["click", "dblclick"].map((name) => deck?.eventManager?.manager?.get(name));
  if (!click || !double) return;
  click[isMoving ? "dropRequireFailure" : "requireFailure"](["dblclick", "dblclickdrag"]);
  click.options.enable = !(isMoving && timeStamp - map.pressedAt < DOUBLE_CLICK_MS);
  double.options.enable = !isMoving;
  map.pressedAt = timeStamp;
}

const acts = { pointermove: placeTip, pointerdown: hurryMoves, pointerup: hideTip };
for (const [type, act] of Object.entries(acts))
  addEventListener(type, (event) => {
    const map = event.target.closest?.('[data-testid="stDeckGlJsonChart"]');
    if (map) act(map, event);
  }, true);


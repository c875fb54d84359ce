// Keeps a map's tooltip inside the map, which would cut it off, and clear of the pointer.
if (!window.semilocTips) {
  window.semilocTips = true;
  addEventListener("pointermove", ({ target, clientX, clientY }) => {
    const map = target.closest?.('[data-testid="stDeckGlJsonChart"]');
    if (!map) return;
    const { left, top, width, height } = map.getBoundingClientRect();
    const down = clientY - top < height / 2 ? "18px" : "calc(-100% - 14px)";
    map.style.setProperty("--tip-shift", `${(-100 * (clientX - left)) / width}% ${down}`);
  }, true);
}


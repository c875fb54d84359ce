// A basemap's picture tiles fade in. If the fade ends during a slow frame, the map draws no further
// one, and the tiles stay pale. So it is drawn once more whenever it comes to rest after loading.
// `heldBy` is from find_deck.js.

const watched = new WeakSet();

function watch(map) {
  let hasLoaded = true;
  watched.add(map);
  map.on("data", () => (hasLoaded = true));
  map.on("idle", () => {
    if (hasLoaded) map.triggerRepaint();
    hasLoaded = false;
  });
  map.triggerRepaint();
}

setInterval(() => {
  for (const container of document.querySelectorAll(".mapboxgl-map")) {
    const map = heldBy(container, (held) => held.getMap?.());
    if (map && !watched.has(map)) watch(map);
  }
}, 1000);

// Draws the map of the residents' page, whose unit is a metre, and lets it be moved and zoomed.

// Returns points about 10 pixels apart, by which a street's name keeps clear of routes and sites.
function dotsAlong([a, b], [c, d]) {
  const steps = Math.ceil(Math.hypot(c - a, d - b) / 10) || 1;
  return Array.from({ length: steps + 1 }, (_, step) => [a + ((c - a) * step) / steps, b + ((d - b) * step) / steps]);
}

function makeMap(svg, { sites, homes, map: { points, onward, labels } }, { onHome, onSite }) {
  const NEAREST = 0.12, CODES_BELOW = 1.6, TAP_PIXELS = 26; // the first two are metres to a pixel
  const overlay = svg.querySelector("#overlay");
  const everything = [...homes, ...sites].map((each) => each.at);
  const view = { x: 0, y: 0, scale: 1 };
  let shown = {}, farthest = 1, framed = everything;

  // Returns where a place is drawn, in pixels from the map's centre.
  const pixels = ([x, y]) => [(x - view.x) / view.scale, (y - view.y) / view.scale];

  function add(tag, attributes, text = "") {
    const element = overlay.appendChild(document.createElementNS(svg.namespaceURI, tag));
    for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
    element.textContent = text;
  }

  function route(home, [site, , first]) {
    const line = [home.at];
    for (let point = first; point >= 0; point = onward[point]) line.push(points[point]);
    return first < 0 ? [] : [...line, sites[site].at];
  }

  function draw() {
    const { clientWidth: width, clientHeight: height } = svg, { x, y, scale } = view;
    const isInView = ([a, b]) => Math.abs(a) < width / 2 + 20 && Math.abs(b) < height / 2 + 20;
    const size = [width * scale, height * scale];
    svg.setAttribute("viewBox", [x - size[0] / 2, y - size[1] / 2, ...size].join(" "));
    svg.style.setProperty("--px", `${scale}px`);
    overlay.setAttribute("transform", `translate(${x} ${y}) scale(${scale})`);
    overlay.replaceChildren();
    const ways = shown.home?.ways ?? [], lines = ways.map((way) => route(shown.home, way).map(pixels));
    const seen = sites.filter((each) => isInView(pixels(each.at)));
    const taken = seen.map(({ at }) => pixels(at)).flatMap(([a, b]) => [[a, b], [a - 12, b - 18], [a + 12, b - 18]]);
    taken.push(...lines.flatMap((line) => line.slice(1).flatMap((end, at) => dotsAlong(line[at], end))).filter(isInView));
    for (const [name, east, south, turn, most] of labels) {
      const [a, b] = pixels([east, south]), angle = (turn * Math.PI) / 180;
      if (scale > most || !isInView([a, b])) continue;
      const [across, down] = [Math.cos, Math.sin].map((part) => 3 * name.length * part(angle));
      const dots = dotsAlong([a - across, b - down], [a + across, b + down]);
      if (dots.some((dot) => taken.some(([c, d]) => Math.hypot(dot[0] - c, dot[1] - d) < 11))) continue;
      add("text", { class: "street", transform: `translate(${a} ${b}) rotate(${turn})` }, name);
    }
    for (const line of [...lines].reverse().filter((each) => each.length)) {
      add("polyline", { class: line === lines[0] ? "route" : "route spare", points: line.join(" ") });
    }
    const own = shown.site ?? sites[ways[0]?.[0]], spare = sites[ways[1]?.[0]];
    for (const site of seen) {
      const [cx, cy] = pixels(site.at), r = site === own ? 11 : scale < CODES_BELOW ? 7 : 4.5;
      add("circle", { class: "site", cx, cy, r });
      if (site === own || site === spare || scale < CODES_BELOW) {
        add("text", { class: "code", x: cx, y: cy - r - 9 }, site.code);
      }
    }
    if (shown.home) {
      const [cx, cy] = pixels(shown.home.at);
      add("circle", { class: "home", cx, cy, r: 8 });
    }
  }

  function frame(places) {
    const ends = (axis) => [Math.min, Math.max].map((end) => places.reduce((a, p) => end(a, p[axis]), places[0][axis]));
    const [[west, east], [north, south]] = [ends(0), ends(1)];
    const room = [svg.clientWidth - 110, svg.clientHeight - 70].map((each) => Math.max(each, 100));
    const scale = Math.max((east - west) / room[0], (south - north) / room[1], 0.3);
    Object.assign(view, { x: (west + east) / 2, y: (north + south) / 2, scale });
    farthest = Math.max(farthest, 1.5 * scale);
    framed = places;
    draw();
  }

  function move(across, down, factor = 1) {
    const scale = Math.min(Math.max(view.scale * factor, NEAREST), farthest);
    Object.assign(view, { x: view.x + across * view.scale, y: view.y + down * view.scale, scale });
    framed = null;
    draw();
  }

  function tap({ clientX, clientY }) {
    const box = svg.getBoundingClientRect();
    const at = [clientX - box.x - box.width / 2, clientY - box.y - box.height / 2];
    const gap = (each) => Math.hypot(...pixels(each.at).map((value, axis) => value - at[axis]));
    const nearest = (all) => all.reduce((a, b) => (gap(b) < gap(a) ? b : a), all[0]);
    const site = nearest(sites), home = nearest(homes);
    if (view.scale > CODES_BELOW) move(...at, 1 / view.scale); // too far away to tell houses apart
    else if (gap(site) <= 11) onSite(site);
    else if (home && gap(home) <= TAP_PIXELS + 15 / view.scale) onHome(home);
  }

  const fingers = new Map();
  let travelled = 0;
  svg.addEventListener("pointerdown", (event) => {
    travelled = fingers.size ? Infinity : 0;
    fingers.set(event.pointerId, event);
    svg.setPointerCapture(event.pointerId);
  });
  svg.addEventListener("pointermove", (event) => {
    const before = fingers.get(event.pointerId);
    if (!before) return;
    fingers.set(event.pointerId, event);
    const apart = (a, b) => Math.hypot(a.clientX - b.clientX, a.clientY - b.clientY);
    const other = [...fingers.values()].find((finger) => finger !== event);
    const share = 1 / fingers.size, pinch = other ? apart(before, other) / apart(event, other) : 1;
    travelled += apart(before, event);
    move(share * (before.clientX - event.clientX), share * (before.clientY - event.clientY), pinch || 1);
  });
  svg.addEventListener("pointerup", (event) => fingers.delete(event.pointerId) && travelled < 8 && tap(event));
  svg.addEventListener("pointercancel", (event) => fingers.delete(event.pointerId));
  svg.addEventListener("keydown", (event) => {
    const steps = { ArrowLeft: [-60, 0], ArrowRight: [60, 0], ArrowUp: [0, -60], ArrowDown: [0, 60] };
    const step = { ...steps, "+": [0, 0, 0.6], "-": [0, 0, 1 / 0.6] }[event.key];
    if (!step || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    move(...step);
  });
  document.getElementById("zoom-in").addEventListener("click", () => move(0, 0, 0.6));
  document.getElementById("zoom-out").addEventListener("click", () => move(0, 0, 1 / 0.6));
  new ResizeObserver(() => (framed ? frame(framed) : draw())).observe(svg);
  frame(everything);

  return {
    showHome(home, stays) {
      shown = { home };
      const [own, spare] = home.ways, isNear = spare && spare[1] <= 2 * own[1] + 150;
      const ways = isNear ? home.ways : [own];
      const places = [home.at, ...ways.flatMap((way) => [sites[way[0]].at, ...route(home, way)])];
      const isSeen = ([a, b]) => Math.abs(a) < svg.clientWidth / 2 && Math.abs(b) < svg.clientHeight / 2;
      if (stays && isSeen(pixels(sites[own[0]].at))) draw();
      else frame(places);
    },
    showSite(site) {
      shown = { site };
      frame([site.at, ...homes.filter((home) => sites[home.ways[0][0]] === site).map((home) => home.at)]);
    },
    showHomes(some) {
      shown = {};
      if (some.length) frame(some.map((home) => home.at));
      else draw();
    },
  };
}

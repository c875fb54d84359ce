// Writes names over a map, on a plain canvas. deck.gl's own text takes most of a second for each
// frame of a town where there is no GPU, and cannot keep names off one another.
// `deckOf` is from find_deck.js, which is loaded with this file.

const CELL = 4; // pixels; names are kept apart on a grid
const CLOSE_UP = 0.7; // metres to a pixel
const FONT = '"Source Sans", sans-serif';

// The cells under a box that is turned about its middle.
function cellsOf(x, y, width, height, turn) {
  const [cos, sin, cells] = [Math.cos(turn), Math.sin(turn), []];
  for (let u = -width / 2; u <= width / 2; u += CELL - 1)
    for (let v = -height / 2; v <= height / 2; v += CELL - 1)
      cells.push(
        Math.round((x + u * cos - v * sin) / CELL) * 8192 +
          Math.round((y + u * sin + v * cos) / CELL),
      );
  return cells;
}

// Returns the names that found room. The earlier a name, the more it matters.
function write(pen, view, { sites, streets, ink, soft, halo }) {
  const [taken, written] = [new Set(), []];
  const isNear = (label) => view.metersPerPixel <= label.farthest;
  const placed = (labels) =>
    labels
      .filter(isNear)
      .map((label) => [label, view.project(label.at)])
      .filter(([, [x, y]]) => x > 0 && y > 0 && x < view.width && y < view.height);

  function put(lines, [x, y], size, turn, colour) {
    const width = Math.max(...lines.map((line) => pen.measureText(line).width));
    const cells = cellsOf(x, y, width + 4, size * lines.length, turn);
    const halfWidth = (Math.abs(Math.cos(turn)) * width) / 2;
    const halfHeight = (Math.abs(Math.sin(turn)) * width + size * lines.length) / 2;
    const isCut = Math.min(x, view.width - x) < halfWidth || Math.min(y, view.height - y) < halfHeight;
    if (isCut || cells.some((cell) => taken.has(cell))) return false;
    cells.forEach((cell) => taken.add(cell));
    pen.save();
    pen.translate(x, y);
    pen.rotate(turn);
    pen.fillStyle = colour;
    for (const paint of ["strokeText", "fillText"])
      lines.forEach((line, row) => pen[paint](line, 0, size * (row - (lines.length - 1) / 2)));
    pen.restore();
    written.push(lines.join(" "));
    return true;
  }

  Object.assign(pen, { textAlign: "center", textBaseline: "middle", lineJoin: "round" });
  Object.assign(pen, { strokeStyle: halo, lineWidth: 3.5, font: `600 12.5px ${FONT}` });
  const marks = placed(sites);
  for (const [{ radius }, [x, y]] of marks)
    cellsOf(x, y, 1.4 * radius, 1.4 * radius, 0).forEach((cell) => taken.add(cell));
  for (const [{ text, radius }, [x, y]] of marks.filter(([label]) => label.text)) {
    const lines = text.split("\n");
    const up = radius + 5 + 6.5 * lines.length;
    const aside = radius + 8 + Math.max(...lines.map((line) => pen.measureText(line).width)) / 2;
    const spots = [[x, y - up], [x, y + up], [x + aside, y], [x - aside, y]];
    spots.some((spot) => put(lines, spot, 13, 0, ink));
  }
  Object.assign(pen, { lineWidth: 3, font: `italic 600 12px ${FONT}` });
  for (const [label, spot] of placed(streets)) {
    // From the street's own direction on the screen, which holds if the map is turned.
    const [x, y] = view.project(label.towards);
    const turn = Math.atan((y - spot[1]) / (x - spot[0]));
    // Beside the street, where markers stand on it.
    const shifts = view.metersPerPixel < CLOSE_UP ? [0, -16, 16] : [0];
    const beside = (by) => [spot[0] - by * Math.sin(turn), spot[1] + by * Math.cos(turn)];
    shifts.some((by) => put([label.text], beside(by), 11, turn, soft));
  }
  return written;
}

export default ({ data, parentElement }) => {
  const block = (parentElement.host ?? parentElement).closest('[data-testid="stVerticalBlock"]');
  let [frame, drawn, deck, map] = [];

  function follow() {
    draw(); // first, so that a failure ends the loop
    frame = requestAnimationFrame(follow);
  }

  function draw() {
    if (!map?.isConnected || !deck?.isInitialized) {
      map = block.querySelector("#deckgl-overlay");
      deck = map && deckOf(map);
    }
    const view = deck?.isInitialized && deck.getViewports()[0];
    const state = view && [view.viewProjectionMatrix, view.width, view.height, document.fonts.status];
    if (!view || (drawn === String(state) && map.nextElementSibling?.matches(".names"))) return;
    drawn = String(state);
    if (!map.nextElementSibling?.matches(".names"))
      map.after(Object.assign(document.createElement("canvas"), { className: "names", role: "img" }));
    const sheet = map.nextElementSibling;
    sheet.width = view.width * devicePixelRatio;
    sheet.height = view.height * devicePixelRatio;
    const pen = sheet.getContext("2d", { willReadFrequently: true }); // keeps it off the GPU
    pen.scale(devicePixelRatio, devicePixelRatio);
    sheet.ariaLabel = `Names: ${write(pen, view, data).join("; ") || "none"}`;
  }

  if (block) follow();
  return () => cancelAnimationFrame(frame);
};

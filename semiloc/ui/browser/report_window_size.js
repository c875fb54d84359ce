// Reports the window's size until the server has it.
// Every report costs a rerun, so small changes are not reported, nor is a phone's keyboard.

const RESIZING_MS = 400;
const mounts = new Set(); // the last one knows best what the server has
let resizedAt = 0;
addEventListener("resize", () => (resizedAt = Date.now()));

const differs = (now, known) => Math.abs(now / known - 1) > 0.04;

function unheardSize([width, height]) {
  const isOther = differs(innerWidth, width) || (innerWidth >= 900 && differs(innerHeight, height));
  if (isOther && Date.now() - resizedAt > RESIZING_MS) return [innerWidth, innerHeight];
}

sendUntilHeard(() => [...mounts].at(-1), "size", unheardSize);

export default (mount) => {
  mounts.add(mount);
  return () => mounts.delete(mount);
};

// Reports a press or a key while the plan follows the search, so that the server holds the plan.
// `following` names the assumptions on the screen, and is null once their plan is held.

const AFTER_TOUCH_MS = 300; // the touch's own message goes first
let [mounted, touched, touchedAt] = [];

function note({ target }) {
  const isLink = target.closest?.("a[href]"); // the server notices a page switch by itself
  [touched, touchedAt] = [isLink ? null : mounted?.data.following, Date.now()];
}

function unheardTouch({ following }) {
  if (touched !== following) touched = null;
  if (touched && Date.now() - touchedAt > AFTER_TOUCH_MS) return touched;
}

// The browser's own shortcuts, such as those that reload, are no touch.
const isForPage = ({ key, ctrlKey, metaKey, altKey }) =>
  !(ctrlKey || metaKey || altKey || /^(F\d+|Shift)$/.test(key));

addEventListener("pointerdown", note, true);
addEventListener("pointerup", () => (touchedAt = Date.now()), true);
addEventListener("keydown", (event) => isForPage(event) && note(event), true);
sendUntilHeard(() => mounted, "touched", unheardTouch);

export default (mount) => {
  mounted = mount;
  return () => mounted === mount && (mounted = null);
};

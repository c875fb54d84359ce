// A table sends an edit only after a pause. A click that overtook the edit would lose it, or be
// cancelled by it, so the click waits until the page has taken the edit in.

const CELL_FIELD = ":is(#portal, [data-testid=portal]) :is(input, textarea)";
const PAUSE_MS = 400; // Streamlit's is shorter
const NO_EDIT_MS = 1000; // no run by then: the cell was left as it was
const MAX_MS = 5000;
let wasEditing = false; // when the pointer went down, which closes the cell's field
let waiting = null;

addEventListener("pointerdown", () => (wasEditing = !!document.querySelector(CELL_FIELD)), true);
addEventListener(
  "click",
  (event) => {
    const target = event.target.closest?.("a[href], button");
    if (!target || !(wasEditing || waiting)) return;
    if (!waiting) setTimeout(clickWhenTakenIn, 0, Date.now(), false);
    waiting = target;
    event.preventDefault();
    event.stopImmediatePropagation();
  },
  true,
);

function clickWhenTakenIn(start, hasRun) {
  try {
    const isRunning = !!document.querySelector('[data-test-script-state="running"]');
    if (Date.now() - start < (isRunning ? MAX_MS : hasRun ? PAUSE_MS : NO_EDIT_MS))
      return void setTimeout(clickWhenTakenIn, 20, start, hasRun || isRunning);
  } catch (error) {
    console.error(error); // the click must still be given back
  }
  const target = waiting;
  [wasEditing, waiting] = [false, null];
  target.click();
}

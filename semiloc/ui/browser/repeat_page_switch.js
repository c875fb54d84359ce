// Until a new page has arrived, every rerun asks for the old one and so cancels the move: a
// widget's late value, or a report of the window's size. The move is then asked for again.

const FIRST_WAIT_MS = 1000; // doubles with every try
const LAST_WAIT_MS = 16000;
const IDLE = '[data-test-script-state="notRunning"][data-test-connection-state="CONNECTED"]';
let move = null;

// The last part alone, since a host may serve the app under a path that the links do not have.
const pageOf = ({ pathname }) => pathname.split("/").pop();
const hasArrived = () => pageOf(location) === move.page;
const expectPage = (page, wait = FIRST_WAIT_MS) => (move = { page, wait, due: Date.now() + wait });

// Streamlit has taken over the links to its own pages by now.
addEventListener("click", (event) => {
  const link = event.target.closest?.("a[href]");
  if (link && event.defaultPrevented && !link.hash) expectPage(pageOf(link));
});
addEventListener("popstate", (event) => event.isTrusted && expectPage(pageOf(location)));

// Arriving is not enough, as the cancelling run may follow. The next act may lead anywhere.
for (const type of ["click", "keydown"])
  addEventListener(type, () => move && hasArrived() && (move = null), true);

setInterval(() => {
  if (!move || hasArrived() || Date.now() < move.due || !document.querySelector(IDLE)) return;
  history.pushState(history.state, "", `./${move.page}${location.search}`);
  dispatchEvent(new PopStateEvent("popstate"));
  move.wait < LAST_WAIT_MS ? expectPage(move.page, 2 * move.wait) : (move = null);
}, 100);

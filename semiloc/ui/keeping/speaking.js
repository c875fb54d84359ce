// Tells the server something unasked, at a moment when that gets in nobody's way.

// Each word reruns the page that Streamlit last drew, which would cancel a move to another.
let move = { path: null, until: 0 };
let isWordUnsent = false; // Streamlit sends it on a timer, which a click can overtake
const expectMove = (path, wait) => (move = { path, until: Date.now() + wait });
addEventListener("popstate", () => expectMove(null, 2000));
addEventListener(
  "click",
  (event) => {
    const link = event.target.closest?.("a[href]");
    if (link?.origin !== location.origin) return;
    expectMove(link.pathname, 15000);
    if (!isWordUnsent) return;
    event.preventDefault();
    event.stopPropagation();
    setTimeout(() => link.click());
  },
  true,
);

// The mount and the value are looked up when the time has come.
function say(mount, name, value) {
  if (location.pathname === move.path) expectMove(null, 0);
  const isRunning = document.querySelector('[data-test-script-state="running"]');
  if (isRunning || Date.now() < move.until) return void setTimeout(say, 100, mount, name, value);
  mount()?.setStateValue(name, value());
  isWordUnsent = true;
  setTimeout(() => (isWordUnsent = false));
}

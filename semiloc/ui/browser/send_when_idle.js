// Tells the server something unasked, at a moment when that gets in nobody's way.

// A message would cancel the run that Back or a button has asked for, until that shows as busy.
const AFTER_REQUEST_MS = 2000;
const BUSY =
  '[data-test-script-state="running"], [data-test-connection-state]:not([data-test-connection-state="CONNECTED"])';
const FIRST_REPEAT_MS = 1500; // doubles with every try
const MAX_TRIES = 8;
let quietUntil = 0;
const keepQuiet = () => (quietUntil = Date.now() + AFTER_REQUEST_MS);
addEventListener("popstate", keepQuiet);
addEventListener("click", ({ target }) => target.closest?.(".stButton") && keepQuiet(), true);

const isBusy = () => Date.now() < quietUntil || document.querySelector(BUSY);

// Sends once. The mount and the value are looked up when the time has come.
function sendWhenIdle(mount, name, value) {
  if (isBusy()) return void setTimeout(sendWhenIdle, 100, mount, name, value);
  mount()?.setStateValue(name, value());
}

// Sends what `unheard` makes of the mount's data, again and again until that is undefined.
// Each try differs, since Streamlit ignores an unchanged value. `reported` in loader.py reads it.
function sendUntilHeard(mount, name, unheard) {
  let [sent, tries, due] = [];
  setInterval(() => {
    const value = mount() ? unheard(mount().data) : undefined;
    if (JSON.stringify(value) !== sent) [sent, tries, due] = [JSON.stringify(value), 0, 0];
    if (value === undefined || tries >= MAX_TRIES || Date.now() < due || isBusy()) return;
    due = Date.now() + FIRST_REPEAT_MS * 2 ** tries++;
    mount().setStateValue(name, { value, attempt: Math.random() });
  }, 100);
}

// Tells the server something unasked, at a moment when that gets in nobody's way.

const AFTER_BACK_MS = 2000; // a word would stop the run that Back has asked for
let quietUntil = 0;
addEventListener("popstate", () => (quietUntil = Date.now() + AFTER_BACK_MS));

// The mount and the value are looked up when the time has come.
function sendWhenIdle(mount, name, value) {
  const isRunning = document.querySelector('[data-test-script-state="running"]');
  if (isRunning || Date.now() < quietUntil) return void setTimeout(sendWhenIdle, 100, mount, name, value);
  mount()?.setStateValue(name, value());
}

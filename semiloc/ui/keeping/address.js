// Makes Back, Forward and Ctrl+Z step through what the visitor did.

let hasActed = false;
for (const type of ["pointerup", "click", "keydown"])
  addEventListener(type, () => (hasActed = true), true);

// Streamlit adds an entry for every address that it writes. One for each act is enough, and an
// entry that nobody asked for would trap Back.
const push = history.pushState.bind(history);
history.pushState = (state, title, address) => {
  const isOtherPage = new URL(address, location).pathname !== location.pathname;
  const isStep = hasActed && (isOtherPage || location.search !== "");
  hasActed = false;
  isStep ? push(state, title, address) : history.replaceState(state, title, address);
};

// Streamlit reruns on Back, but does not tell Python why. So it is made to rerun with a mark.
addEventListener("popstate", (event) => {
  if (!event.isTrusted) return;
  hasActed = false;
  const [plain, marked] = [location.href, new URL(location)];
  marked.searchParams.set("moved", Math.random().toString(36).slice(2));
  history.replaceState(history.state, "", marked);
  dispatchEvent(new PopStateEvent("popstate"));
  history.replaceState(history.state, "", plain);
});

addEventListener("keydown", (event) => {
  const key = event.key?.toLowerCase();
  const isTyping = event.target.closest?.("input:not([type=range]), textarea, canvas[data-testid]");
  if (!(event.ctrlKey || event.metaKey) || event.altKey || isTyping) return;
  const name = key === "y" || (key === "z" && event.shiftKey) ? "redo" : key === "z" && "undo";
  const button = name && document.querySelector(`.st-key-${name} button`);
  if (!button) return;
  event.preventDefault();
  button.click();
});

export default () => {};

// Makes Back and Forward step through what the visitor did.

let hasActed = false;
for (const type of ["pointerup", "click", "keydown"])
  addEventListener(type, () => (hasActed = true), true);

// Streamlit adds an entry for every address that it writes. One for each act is enough, and an
// entry that nobody asked for would trap Back.
const push = history.pushState.bind(history);
history.pushState = (state, title, address) => {
  let isStep = hasActed;
  try {
    isStep &&= location.search !== "" || new URL(address, location).pathname !== location.pathname;
  } catch (error) {
    console.error(error); // Streamlit is the caller, and must not fail with this script
  }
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

// Runs each of the SOURCES, which loader.py puts before this, as a module of its own. What one of
// them throws goes to the console; Streamlit would show it in a box and stop the others.

async function load([name, source]) {
  const file = new Blob([`${source}\n//# sourceURL=${name}.js`], { type: "text/javascript" });
  return import(URL.createObjectURL(file));
}

const modules = await Promise.allSettled(Object.entries(SOURCES).map(load));
const cleanups = new Map(); // by the mount's key
let hasReportedFailure = false;

function attempt(task, onFailure) {
  try {
    return task();
  } catch (error) {
    console.error("A script of semiloc failed, and the page goes on without it.", error);
    if (onFailure) attempt(onFailure);
  }
}

export default (mount) => {
  function reportFailure() {
    if (!mount.data?.wants_failure || hasReportedFailure) return;
    hasReportedFailure = true;
    mount.setStateValue("failed", true);
  }
  function start({ value: module, reason }) {
    if (!module) throw reason;
    return module.default?.(mount);
  }

  // New data mounts a component again without ending the earlier mount.
  cleanups.get(mount.key)?.();
  const stops = modules.map((each) => attempt(() => start(each), reportFailure));
  function cleanup() {
    if (cleanups.get(mount.key) !== cleanup) return;
    cleanups.delete(mount.key);
    for (const stop of stops) attempt(() => stop?.());
  }
  cleanups.set(mount.key, cleanup);
  return cleanup;
};

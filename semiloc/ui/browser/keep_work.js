// The browser's half of ui/state/storage.py. It is loaded after work_database.js,
// stored_language.js and send_when_idle.js, and all mounts share its state.
// Any message may be lost to a rerun, so each side repeats what the other has not acted on.

const FAULTS = { QuotaExceededError: "full", NotFoundError: "damaged", VersionError: "later" };
const TAB_SLOT = "semiloc-slot";

const places = new Map(); // work id -> its slot, and the stamp and time last seen there
const texts = new Map(); // digest -> text
const endedSessions = new Set();
const forgotten = new Set();
const otherTabs = new BroadcastChannel(DATABASE);
let session, listener, shelf, listed, wanted, answered, answerTimer, missingTimer;
let current = null; // the work on the screen, whole, unless it is not worth keeping
let fault = null;
let queue = Promise.resolve();

// One thing at a time, in the order asked.
function inTurn(task) {
  return (queue = queue.then(task).catch((error) => {
    fault = FAULTS[error?.name] ?? "blocked";
  }));
}

sendUntilHeard(() => listener, "fault", (data) => (data.fault === fault ? undefined : fault));
sendUntilHeard(() => shelf, "listing", (data) => (data.listing === listed ? undefined : listed));

function tabSlot(slot) {
  try {
    if (slot !== undefined) sessionStorage.setItem(TAB_SLOT, slot);
    return sessionStorage.getItem(TAB_SLOT);
  } catch {
    return null;
  }
}

function receive(save) {
  for (const digest in save.texts) texts.set(digest, save.texts[digest]);
  if (!wanted || save.number >= wanted.number) wanted = save;
  clearTimeout(missingTimer);
  const digests = Object.entries(wanted.entry?.digests ?? {});
  if (digests.some(([, digest]) => !texts.has(digest))) return askAgain(500);
  const whole = Object.fromEntries(digests.map(([name, digest]) => [name, texts.get(digest)]));
  texts.clear();
  for (const [name, digest] of digests) texts.set(digest, whole[name]);
  if (!wanted.entry) {
    current = null;
    return inTurn(() => tabSlot(""));
  }
  if (current?.work === wanted.work && current.entry.stamp === wanted.entry.stamp) return;
  const seen = places.get(wanted.work);
  const time = seen?.stamp === wanted.entry.stamp && seen.time ? seen.time : Date.now();
  write((current = { work: wanted.work, entry: { ...wanted.entry, time }, texts: whole }));
}

function askAgain(wait) {
  missingTimer = setTimeout(() => {
    sendWhenIdle(() => listener, "missing", randomId);
    askAgain(wait * 4);
  }, wait);
}

function write({ work, entry, texts }) {
  inTurn(async () => {
    const seen = places.get(work) ?? { slot: randomId() };
    const slot = await store.write(seen, entry, texts);
    places.set(work, { slot, stamp: entry.stamp, time: entry.time });
    fault = null;
    tabSlot(slot);
    if (entry.stamp !== seen.stamp) otherTabs.postMessage(slot);
  });
  list();
}

// Another tab has written over the work on this screen, which therefore moves to a slot of its own.
otherTabs.onmessage = ({ data: slot }) =>
  current && places.get(current.work)?.slot === slot ? write(current) : list();

async function find({ slot, token, study, is_first, or_newest }) {
  if (is_first && current) return current; // a new session for a page that stayed open
  const entries = await store.list();
  const own = entries.filter((entry) => entry.slot === tabSlot());
  const first = (test) => [...own, ...entries].find(test);
  const found = slot
    ? first((entry) => entry.slot === slot)
    : (first((entry) => token && entry.token === token) ??
      first((entry) => study && entry.study === study) ??
      first(() => or_newest));
  if (!found) return null;
  const { entry, texts } = await store.read(found.slot);
  const work = randomId();
  // Work that is picked from the list becomes the newest.
  places.set(work, { slot: found.slot, stamp: entry.stamp, time: slot ? null : entry.time });
  return { work, entry, texts };
}

async function answer(ask) {
  answered = ask.id;
  const found = await inTurn(() => find(ask));
  for (const name in found?.texts) texts.set(found.entry.digests[name], found.texts[name]);
  const send = (wait) => {
    if (listener.data.ask?.id !== ask.id) return;
    listener.setTriggerValue("answer", { id: ask.id, found: found ?? null, language: storedLanguage() });
    answerTimer = setTimeout(send, wait, wait * 2);
  };
  clearTimeout(answerTimer);
  send(4000);
}

function list() {
  if (!shelf) return;
  inTurn(async () => {
    const entries = (await store.list()).map(({ slot, title, about, time }) => ({
      slot,
      title,
      about,
      when: new Date(time).toLocaleString(navigator.languages, { dateStyle: "medium", timeStyle: "short" }),
      works: [...places].filter(([, place]) => place.slot === slot).map(([work]) => work),
    }));
    listed = JSON.stringify(entries);
  });
}

// After a sleep or a restart Streamlit reconnects, but runs nothing until the next click.
const CONNECTION = "data-test-connection-state";
new MutationObserver(([{ target }]) => {
  if (target.getAttribute(CONNECTION) === "CONNECTED") sendWhenIdle(() => listener, "woke", randomId);
}).observe(document.body, { subtree: true, attributeFilter: [CONNECTION] });

export default ({ data, setStateValue, setTriggerValue }) => {
  if (endedSessions.has(data.session)) return;
  if (data.session !== session) {
    endedSessions.add(session);
    [session, wanted] = [data.session, null];
    clearTimeout(missingTimer);
  }
  if (data.role === "save") return void receive(data);
  if (data.role === "list") {
    shelf = { data, setStateValue };
    listed = undefined; // it may be out of date
    list();
    return () => (shelf = null);
  }
  listener = { data, setStateValue, setTriggerValue };
  for (const [request, slot] of Object.entries(data.forget))
    if (!forgotten.has(request)) {
      forgotten.add(request);
      inTurn(() => store.remove(slot));
      list();
    }
  if (data.ask && data.ask.id !== answered) answer(data.ask);
};

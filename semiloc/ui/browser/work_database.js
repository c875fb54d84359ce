// The works in IndexedDB. `works` has an entry for each slot, and `parcels` a chunk for [slot, name].

const DATABASE = "semiloc";
const VERSION = 1;
const PATIENCE_MS = 8000;

const randomId = () => crypto.getRandomValues(new Uint32Array(4)).join("-");
const chunksOf = (slot) => IDBKeyRange.bound([slot], [slot, []]);
const result = (request) =>
  new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });

// A connection for each transaction, because a long sleep or cleared site data ends it.
async function transact(mode, use) {
  const opening = indexedDB.open(DATABASE, VERSION);
  opening.onupgradeneeded = () => {
    opening.result.createObjectStore("works");
    opening.result.createObjectStore("parcels");
  };
  const timeout = new Promise((_, reject) => setTimeout(reject, PATIENCE_MS, new Error("silent")));
  const database = await Promise.race([result(opening), timeout]);
  try {
    const transaction = database.transaction(["works", "parcels"], mode);
    const ended = new Promise((resolve, reject) => {
      transaction.oncomplete = resolve;
      transaction.onabort = () => reject(transaction.error);
    });
    const using = use(transaction.objectStore("works"), transaction.objectStore("parcels"));
    const whole = using.catch((error) => {
      if (!transaction.error) transaction.abort();
      throw error;
    });
    return (await Promise.all([whole, ended]))[0];
  } finally {
    database.close();
  }
}

const store = {
  // Newest first.
  list: () =>
    transact("readonly", async (works) => {
      const [slots, entries] = await Promise.all([works.getAllKeys(), works.getAll()].map(result));
      const listed = entries.map((entry, at) => ({ ...entry, slot: String(slots[at]) }));
      return listed.sort((one, other) => (other.time || 0) - (one.time || 0));
    }),

  read: (slot) =>
    transact("readonly", async (works, chunks) => {
      const entry = { ...(await result(works.get(slot))) };
      const texts = {};
      for (const name in entry.digests) texts[name] = await result(chunks.get([slot, name]));
      return { entry, texts };
    }),

  // Goes to a new slot if another tab has written since this one saw `stamp`. Returns the slot.
  write: ({ slot, stamp }, entry, texts) =>
    transact("readwrite", async (works, chunks) => {
      let stored = await result(works.get(slot));
      if (stored && stored.stamp !== stamp && stored.stamp !== entry.stamp)
        [slot, stored] = [randomId(), undefined];
      for (const name in stored?.digests) if (!(name in texts)) chunks.delete([slot, name]);
      for (const name in texts)
        if (stored?.digests?.[name] !== entry.digests[name]) chunks.put(texts[name], [slot, name]);
      works.put(entry, slot);
      return slot;
    }),

  remove: (slot) =>
    transact("readwrite", async (works, chunks) => {
      works.delete(slot);
      chunks.delete(chunksOf(slot));
    }),
};

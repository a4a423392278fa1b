// The workspace's records in IndexedDB, with a revision that tells when another tab has written.

const storeName = "records";
const revisionKey = "revision";

/**
 * @template T
 * @param {IDBRequest<T>} request
 * @returns {Promise<T>}
 */
const resultOf = (request) =>
  new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });

/**
 * It opens the database for each transaction, so that it never blocks a later release's upgrade.
 * @template T
 * @param {IDBTransactionMode} mode
 * @param {(store: IDBObjectStore) => Promise<T>} work
 * @returns {Promise<T>}
 */
async function transact(mode, work) {
  const opening = indexedDB.open("kedge", 1);
  opening.onupgradeneeded = () => opening.result.createObjectStore(storeName);
  const database = await resultOf(opening);
  try {
    const transaction = database.transaction(storeName, mode);
    const committed = new Promise((resolve, reject) => {
      transaction.oncomplete = resolve;
      transaction.onabort = () => reject(transaction.error);
    });
    return (await Promise.all([work(transaction.objectStore(storeName)), committed]))[0];
  } finally {
    database.close();
  }
}

export const readRecords = () =>
  transact("readonly", async (store) => {
    const [names, values] = await Promise.all([resultOf(store.getAllKeys()), resultOf(store.getAll())]);
    const records = names.map((name, i) => [name, values[i]]).filter(([name]) => name !== revisionKey);
    if (!records.every(([, value]) => value instanceof Uint8Array)) throw new Error("a stored record is not Kedge's");
    return { records, revision: Number(values[names.indexOf(revisionKey)]) || 0 };
  });

/**
 * @param {Record<string, Uint8Array | null>} changes
 * @param {number} expected The revision that must be stored, unless it is negative.
 * @returns {Promise<number>} The new revision, or 0 if nothing was written.
 */
export const writeRecords = (changes, expected) =>
  transact("readwrite", async (store) => {
    const revision = Number(await resultOf(store.get(revisionKey))) || 0;
    if (expected >= 0 && revision !== expected) return 0;
    for (const [name, value] of Object.entries(changes)) {
      if (value) store.put(value, name);
      else store.delete(name);
    }
    store.put(revision + 1, revisionKey);
    return revision + 1;
  });

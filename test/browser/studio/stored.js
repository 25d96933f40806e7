// Everything that an origin keeps in the browser, as JSON and back. Both functions run in the page.

/** A typed array becomes `{ $type, base64 }`, and `undefined` becomes `{ $type }`. What JSON would spoil is refused. */
export async function dumpStorage() {
  const resultOf = (request) =>
    new Promise((resolve, reject) => {
      request.onsuccess = () => resolve(request.result);
      request.onerror = () => reject(request.error);
    });
  function encode(value) {
    if (value === undefined) return { $type: 'undefined' };
    if (typeof value === 'number' && !Number.isFinite(value)) throw new Error(`Cannot keep ${value}`);
    if (value === null || typeof value !== 'object') return value;
    if (Array.isArray(value)) return value.map(encode);
    if (ArrayBuffer.isView(value)) {
      const bytes = new Uint8Array(value.buffer, value.byteOffset, value.byteLength);
      return { $type: value.constructor.name, base64: bytes.toBase64() };
    }
    if (value.constructor !== Object) throw new Error(`Cannot keep a ${value.constructor.name}`);
    return Object.fromEntries(Object.entries(value).map(([key, field]) => [key, encode(field)]));
  }

  const databases = [];
  for (const { name, version } of await indexedDB.databases()) {
    const database = await resultOf(indexedDB.open(name));
    const stores = {};
    for (const storeName of database.objectStoreNames) {
      const store = database.transaction(storeName).objectStore(storeName);
      const [keys, values] = await Promise.all([store.getAllKeys(), store.getAll()].map(resultOf));
      stores[storeName] = keys.map((key, i) => ({ key, value: encode(values[i]) }));
    }
    database.close();
    databases.push({ name, version, stores });
  }
  return { localStorage: { ...localStorage }, databases };
}

/** Fills an empty origin with what `dumpStorage` gave. */
export async function loadStorage(dump) {
  function decode(value) {
    if (value === null || typeof value !== 'object') return value;
    if (Array.isArray(value)) return value.map(decode);
    if (value.$type === 'undefined') return undefined;
    if (value.$type) return new globalThis[value.$type](Uint8Array.fromBase64(value.base64).buffer);
    return Object.fromEntries(Object.entries(value).map(([key, field]) => [key, decode(field)]));
  }

  Object.assign(localStorage, dump.localStorage);
  for (const { name, version, stores } of dump.databases) {
    const request = indexedDB.open(name, version);
    request.onupgradeneeded = () => {
      for (const [storeName, records] of Object.entries(stores)) {
        const store = request.result.createObjectStore(storeName);
        for (const { key, value } of records) store.put(decode(value), key);
      }
    };
    await new Promise((resolve, reject) => {
      request.onsuccess = () => resolve(request.result.close());
      request.onerror = () => reject(request.error);
    });
  }
}

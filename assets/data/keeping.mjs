// What the browser keeps, so that a reload or a restart of the server loses nothing: the analysis, and its files.
/** @import { Analysis } from "./types.mjs" */

const PLACE = `floquet-data ${new URL("../..", import.meta.url).pathname}`;

/** @type {Map<string, Blob>} For a browser that has no room, or keeps nothing. */
const unkept = new Map();

/** @returns {Analysis | null} */
export function keptAnalysis() {
  try {
    const kept = JSON.parse(localStorage.getItem(PLACE) ?? "null");
    return Array.isArray(kept?.scans) && Array.isArray(kept.looks) ? kept : null;
  } catch {
    return null;
  }
}

/** @param {Analysis} analysis */
export function keepAnalysis(analysis) {
  try {
    if (analysis.scans.length) localStorage.setItem(PLACE, JSON.stringify(analysis));
    else localStorage.removeItem(PLACE);
  } catch {
    // keepFile says so where the browser keeps nothing.
  }
}

/** The tabs of a browser share one analysis. @param {() => void} listener */
export const whenKeptElsewhere = (listener) => addEventListener("storage", ({ key }) => key === PLACE && listener());

/** @param {(files: IDBObjectStore) => IDBRequest} use @returns {Promise<any>} */
function withFiles(use) {
  return new Promise((resolve, reject) => {
    const opening = indexedDB.open(PLACE);
    opening.onupgradeneeded = () => opening.result.createObjectStore("files");
    opening.onerror = () => reject(opening.error);
    opening.onsuccess = () => {
      const transaction = opening.result.transaction("files", "readwrite");
      const request = use(transaction.objectStore("files"));
      transaction.oncomplete = () => resolve(request.result);
      transaction.onabort = () => reject(transaction.error);
      opening.result.close();
    };
  });
}

/** Whether the file will outlast a reload. @param {string} token @param {Blob} file */
export async function keepFile(token, file) {
  unkept.set(token, file);
  try {
    await withFiles((files) => files.put(file, token));
    return unkept.delete(token);
  } catch {
    return false;
  }
}

/** @param {string} token @returns {Promise<Blob | undefined>} */
export const keptFile = async (token) =>
  unkept.get(token) ?? await withFiles((files) => files.get(token)).catch(() => {});

/** @param {(token: string) => boolean} unwanted */
export async function dropFiles(unwanted) {
  const tokens = [...unkept.keys(), ...await withFiles((files) => files.getAllKeys()).catch(() => [])];
  for (const token of tokens.filter(unwanted)) {
    unkept.delete(token);
    await withFiles((files) => files.delete(token)).catch(() => {});
  }
}

// What the page keeps on the visitor's computer.
import { make } from "./dom.mjs";

/** Hand a file to the browser's downloads. @param {Blob} file @param {string} name */
export function save(file, name) {
  const href = URL.createObjectURL(file);
  make("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/**
 * A text in the browser's storage. Where that is forbidden or full, nothing is kept and the page goes on.
 * @param {"localStorage" | "sessionStorage"} storage
 * @param {string} key
 */
export function stored(storage, key) {
  return {
    read() {
      try {
        return globalThis[storage].getItem(key) ?? "";
      } catch {
        return "";
      }
    },
    /** @param {string} text */
    write(text) {
      try {
        globalThis[storage].setItem(key, text);
      } catch {
        // read() then tells that it was not kept
      }
    },
  };
}

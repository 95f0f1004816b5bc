// Values in lab units become the device of every view, as one step that Undo takes back.
/** @import { Page } from "../session/view_module.mjs" */
/** @import { Values } from "./types.mjs" */
import { Refusal } from "../base/network.mjs";
import { ask } from "./server.mjs";

/** @type {Page} */
let page;
/** @type {Promise<unknown>} */
let last = Promise.resolve();

/** @param {Page} given */
export function startDevice(given) {
  page = given;
}

/** @param {string} name @param {string} text @returns {Promise<number>} */
export const readTyped = async (name, text) => (await ask("number", { query: page.query(), name, text })).value;

/** A device that is `chosen` is remembered by the browser. @param {Values} values @param {boolean} chosen */
export function makeDevice(values, chosen) {
  return last = last.catch(() => {}).then(async () => {
    const { settings } = await ask("settings", { query: page.query(), values });
    const refusal = await page.apply(settings, { device: chosen });
    if (refusal) throw new Refusal(refusal);
  });
}

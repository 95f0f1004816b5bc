// Undo and redo are the browser's own history, with one entry for each finished action. So Back undoes too, and a
// reload loses none of it.
import { element, pause } from "../base/dom.mjs";
import { stored } from "../base/files.mjs";
import { exchangeMemory } from "./device.mjs";

/** @typedef {{before: string, after: string}} Change What a step did to the remembered device. */

const kept = stored("sessionStorage", "floquet.history");
const navigation = /** @type {PerformanceNavigationTiming} */ (performance.getEntriesByType("navigation")[0]);

/** Entries are counted from the one with which the page was opened. */
let at = history.state?.at ?? 0;
let last = navigation?.type === "reload" ? Math.max(at, Number(kept.read())) : at;
/** Those of the present entry and all before it, since a jump passes several. @type {(Change & {at: number})[]} */
let changes = history.state?.changes ?? [];
/** @type {(() => void) | null} */
let onArrival = null;
let writes = 0;

/** A browser keeps only so many entries, and drops the oldest. */
const first = () => Math.max(0, last + 1 - history.length);

export const position = () => at;

function showButtons() {
  kept.write(`${last}`);
  element("undo").toggleAttribute("disabled", at <= first());
  element("redo").toggleAttribute("disabled", at >= last);
}

/** @param {string} query @param {boolean} isNew Whether it is a step of its own. @param {Change} [made] */
export function record(query, isNew, made) {
  const write = ++writes;
  const entry = at + Number(isNew);
  const all = changes.filter((change) => change.at >= first());
  if (made && made.before !== made.after) all.push({ ...made, at: entry });
  try {
    history[isNew ? "pushState" : "replaceState"]({ at: entry, changes: all }, "", `?${query}`);
    if (isNew) last = ++at;
    changes = all;
  } catch {
    // Safari throws if this is called too often.
    pause(2000).then(() => write === writes && record(query, isNew, made));
  }
  showButtons();
}

/** Go one entry back (−1) or forward (1), if that stays on this page. @param {number} by */
export async function travel(by) {
  if (at + by < first() || at + by > last) return false;
  const arrived = new Promise((resolve) => (onArrival = () => resolve(true)));
  history.go(by);
  const moved = await Promise.race([arrived, pause(3000)]);
  onArrival = null;
  return Boolean(moved);
}

/** @param {() => void} onTravel Hears of the browser's own Back and Forward. */
export function listenToHistory(onTravel) {
  addEventListener("popstate", ({ state }) => {
    for (const change of changes.toReversed()) if (change.at > state?.at) exchangeMemory(change.after, change.before);
    changes = state?.changes ?? changes;
    for (const change of changes) if (change.at > at) exchangeMemory(change.before, change.after);
    at = state?.at ?? at + 1; // an entry without a state is new, from a link to a #fragment
    last = state ? Math.max(last, at) : at;
    showButtons();
    (onArrival ?? onTravel)();
  });
  // After a visit to another page, the entries ahead are that page's.
  addEventListener("pageshow", ({ persisted }) => {
    if (!persisted) return;
    last = at;
    showButtons();
  });
}

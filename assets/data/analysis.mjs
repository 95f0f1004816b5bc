// The one analysis of this browser, and what the server last said of it. Every step changes it here.
/** @import { About, Analysis, Drawn, Entry, Look, Report, Source, Values } from "./types.mjs" */
import { keepAnalysis, keptAnalysis, whenKeptElsewhere } from "./keeping.mjs";

/** @type {Analysis} */
export const EMPTY = { scans: [], looks: [], shown: 0, fixed: ["interaction"], fit: null, showing: "sliders" };

export const now = {
  analysis: keptAnalysis() ?? EMPTY,
  /** @type {Drawn | null} */
  drawn: null,
  /** @type {Map<string, About>} by `keyOf` their source */
  abouts: new Map(),
  /** How many files are being opened. */
  opening: 0,
  /** The page's state, as in a link. */
  query: "",
};
let waiting = 0;

/** @type {Set<() => void>} */
export const listeners = new Set();
export const tell = () => listeners.forEach((listener) => listener());

export const showWork = () => document.getElementById("data")?.toggleAttribute("data-busy", waiting + now.opening > 0);

/** The view counts as busy until this is done. @template T @param {Promise<T>} work */
export function working(work) {
  waiting++;
  showWork();
  return work.finally(() =>
    // What waits for this work may start more.
    setTimeout(() => {
      waiting--;
      showWork();
    })
  );
}

/** @param {Source} source */
export const keyOf = ({ token, run, axes, decimal }) =>
  JSON.stringify([token, run, axes, decimal].map((x) => x ?? null));

/** @returns {Entry | undefined} */
export const shownEntry = () => now.analysis.scans[now.analysis.shown];

/** @param {Entry | undefined} entry */
export const aboutOf = (entry) => entry && now.abouts.get(keyOf(entry.source));

/** Those of its scans, and of the scans that were fitted. @param {Analysis} analysis */
export const sourcesOf = ({ scans, fit }) => [...scans, ...fit?.scans ?? []].map(({ source }) => source);

/** A fit that names no interaction was made without one. @param {Report} report @returns {Values} */
export const valuesOf = ({ values }) => "pairing" in values ? { interaction: 0, ...values } : values;

/** @param {Partial<Analysis>} changes */
export function change(changes) {
  now.analysis = { ...now.analysis, ...changes };
  keepAnalysis(now.analysis);
  tell();
}

/** @param {Partial<Entry>} changes to the scan that is shown */
export function changeEntry(changes) {
  const { scans, shown } = now.analysis;
  change({ scans: scans.with(shown, { ...scans[shown], ...changes }) });
}

/** @param {Partial<Look>} changes */
export function changeLook(changes) {
  const { looks, shown } = now.analysis;
  change({ looks: looks.with(shown, { ...looks[shown], ...changes }) });
}

whenKeptElsewhere(() => {
  now.analysis = keptAnalysis() ?? EMPTY;
  tell();
});

// The plots: drawn in full when anything has changed, and in drafts while a slider moves.
/** @import { Page } from "../session/view_module.mjs" */
/** @import { Figure } from "../widgets/figure.mjs" */
/** @import { Drawn, Progress, Values } from "./types.mjs" */
import { all, element, part, say, setText } from "../base/dom.mjs";
import { reasonOf } from "../base/network.mjs";
import { aboutOf, change, changeLook, now, shownEntry, tell, working } from "./analysis.mjs";
import { UNZOOMED } from "./looks.mjs";
import { ask, reopen } from "./server.mjs";

/** @type {Map<string, Figure>} */
const figures = new Map();
let enlarged = "";
/** What is drawn, or on its way. */
let asked = "";
let loading = new AbortController();
/** @type {Values | null} The sliders' newest values, during a drag. */
let moved = null;
let draftInFlight = false;

const panelOf = (/** @type {string} */ name) => element(`panel-${name}`);

/** @param {Page} page */
export function startPlots(page) {
  for (const frame of all("#data-plots .plot")) {
    const name = frame.id.replace("plot-", "");
    const isCut = name === "data_cut";
    /** The cut's own x runs along one axis of the maps, and a trace has no y but its signal. */
    const windows = (/** @type {{x?: number[] | null, y?: number[] | null}} */ { x, y }) => {
      if (x === null) return UNZOOMED;
      if (isCut) return x && { [`${now.drawn?.look.along}_window`]: x };
      return { ...x && { x_window: x }, ...y && now.drawn?.look.y && { y_window: y } };
    };
    const figure = page.figure(frame, {
      key: element(`key-${name}`),
      onClick: (x, y) => void (isCut || changeLook({ cut: [x, y] })),
      onZoom(ranges) {
        asked = ""; // redraw even if nothing changes
        changeLook({ ...windows(ranges) });
      },
    });
    figures.set(name, figure);
    part(".unzoom", panelOf(name)).onclick = () => changeLook(UNZOOMED);
    part(".enlarge", panelOf(name)).onclick = () => {
      enlarged = enlarged ? "" : name;
      arrange();
    };
  }
}

export function stopPlots() {
  loading.abort();
  figures.clear();
  [asked, moved] = ["", null];
}

function arrange() {
  const { drawn } = now;
  const names = Object.keys(drawn?.plots ?? { data: null });
  if (!names.includes(enlarged)) enlarged = "";
  element("data-plots").dataset.count = String(enlarged ? 1 : names.length);
  element("data-welcome").hidden = now.analysis.scans.length > 0;
  setText(element("title-data"), aboutOf(shownEntry())?.simulated ? "Simulated data" : "Data");
  for (const name of figures.keys()) {
    const panel = panelOf(name);
    panel.hidden = enlarged ? name !== enlarged : !names.includes(name);
    panel.toggleAttribute("data-zoomed", name === "data" && Boolean(drawn?.look.x_window ?? drawn?.look.y_window));
    part(".enlarge", panel).setAttribute("aria-pressed", String(name === enlarged));
  }
}

export function showPlots() {
  const { analysis, query } = now;
  const wanted = JSON.stringify([{ ...analysis, fixed: [] }, query]);
  if (wanted === asked || moved || !query) return;
  asked = wanted;
  loading.abort();
  const { signal } = loading = new AbortController();
  if (analysis.scans.length) return void working(load(signal));
  now.drawn = null;
  arrange();
  say("data-plot");
  tell();
}

/** @param {AbortSignal} signal */
async function load(signal) {
  const { analysis, query } = now;
  const mark = (/** @type {string} */ state) => figures.forEach((_, name) => panelOf(name).dataset.state = state);
  /** @type {Progress} */
  const onProgress = (_, stage) => void (signal.aborted || say("data-plot", `${stage}…`, "status"));
  element("data-welcome").hidden = true;
  mark("computing");
  try {
    for (const scan of analysis.scans) if (!aboutOf(scan)) await reopen(scan.source, onProgress);
    /** @type {Drawn} */
    const drawn = await ask("draw", { analysis, query }, { signal, onProgress });
    if (signal.aborted) return;
    const before = now.drawn;
    now.drawn = drawn;
    // Undo or the device form has changed the device, and that is what the visitor wants to see.
    if (analysis.showing === "fit" && before && JSON.stringify(before.device) !== JSON.stringify(drawn.device)) {
      return change({ showing: "sliders" });
    }
    arrange();
    for (const [name, plot] of Object.entries(drawn.plots)) {
      setText(element(`caption-${name}`), plot.caption);
      element(`plot-${name}`).setAttribute("aria-label", `${element(`title-${name}`).textContent}. ${plot.caption}`);
      figures.get(name)?.draw(plot);
    }
    say("data-plot", drawn.trouble);
    mark("ready");
  } catch (error) {
    if (signal.aborted) return;
    say("data-plot", reasonOf(error));
    mark("refused");
  }
  tell();
}

/** One request is in flight, always for the newest values. @param {Values} values */
export async function follow(values) {
  loading.abort();
  [asked, moved] = ["", values];
  if (draftInFlight) return;
  draftInFlight = true;
  let show = () => {};
  for (let sent = null; moved && moved !== sent;) {
    sent = moved;
    const plots = [...figures.keys()].filter((name) => !panelOf(name).hidden);
    const reply = ask("draw", { analysis: now.analysis, query: now.query, moved, plots }).catch(() => ({}));
    show(); // paint the last frame while the server works on the next
    const { drafts } = await reply;
    show = () => moved && plots.forEach((name) => showDraft(name, drafts?.[name] ?? { stale: true }));
  }
  show();
  draftInFlight = false;
}

/** @param {string} name @param {import("../base/types.mjs").Draft} draft */
function showDraft(name, draft) {
  if (panelOf(name)?.dataset.state === "computing") panelOf(name).dataset.state = "ready";
  figures.get(name)?.showDraft(draft);
}

export function stopFollowing() {
  moved = null;
}

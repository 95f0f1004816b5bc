// The panels of the open view. Each fetches what it shows for a link's query, and says how far it is.
import { all, element, part, say, setChildren, setText } from "../base/dom.mjs";
import { excusing, lastLine, reasonOf } from "../base/network.mjs";
import { Figure } from "./figure.mjs";
/** @import { Action, Draft } from "../base/types.mjs" */

/**
 * @typedef {object} Listener
 * @property {(action: Action) => () => void} act Returns a function that takes the action back.
 * @property {() => void} refresh Asks for `loadPanels`, once the state has caught up.
 */

/** @type {Panel[]} */
let panels = [];
/** What each task was started for. It outlasts a visit to another view. @type {Map<string, string>} */
const started = new Map();

class Panel {
  /** Of what is shown or on its way. @type {string | null} */
  query = null;
  /** @type {AbortController | null} */
  loading = null;
  text = "";

  /** @param {HTMLElement} section */
  constructor(section) {
    this.section = section;
    this.name = section.dataset.panel ?? "";
  }

  /** @param {string} state @param {number} [done] */
  setState(state, done) {
    this.section.dataset.state = state;
    if (done === undefined) this.section.style.removeProperty("--progress");
    else this.section.style.setProperty("--progress", `${Math.max(0.02, done)}`);
  }

  cancel() {
    this.loading?.abort();
    this.query = this.loading = null;
    this.setState("waiting");
  }

  close() {
    this.loading?.abort();
  }

  /** @param {string} query @param {Record<string, string>} [headers] */
  async load(query, headers) {
    if (query === this.query) return;
    this.loading?.abort();
    this.setState("waiting");
    this.query = query;
    const { signal } = (this.loading = new AbortController());
    const slot = `panel-${this.name}`;
    const onLine = (/** @type {any} */ line) => signal.aborted || this.showProgress(line);
    const asked = lastLine(`api/panel/${this.name}?${query}`, { signal, headers, onLine });
    const text = await excusing(asked, (excuse) => signal.aborted || say(slot, excuse, "status"))
      .catch((refusal) => JSON.stringify({ error: reasonOf(refusal) }));
    if (signal.aborted) return;
    const reply = JSON.parse(text);
    say(slot, reply.error && `${reply.error}${this.text ? " The last good result stays." : ""}`);
    if (!reply.error) {
      this.section.toggleAttribute("data-instead", Boolean(reply.instead));
      setText(part(".instead", this.section), reply.instead ?? "");
      if (!reply.instead) this.show(reply, text !== this.text);
      this.text = reply.instead ? "" : text;
    }
    this.setState(reply.error ? "refused" : "ready");
    this.finish(reply);
  }

  /** @param {{progress: number, pass?: any}} line */
  showProgress({ progress }) {
    this.setState("computing", progress);
  }

  /** @param {any} reply @param {boolean} isNew */
  show({ content }, isNew) {
    if (isNew) setChildren(`card-${this.name}`, content);
  }

  /** Hears of every last reply, refusals too. @param {any} _reply */
  finish(_reply) {}
}

class PlotPanel extends Panel {
  /** Stands for what the figure shows. */
  stamp = "";
  clickable = false;

  /** @param {HTMLElement} section @param {Listener} listener */
  constructor(section, listener) {
    super(section);
    const plot = this.name;
    this.figure = new Figure(element(`plot-${plot}`), {
      key: element(`key-${plot}`),
      onClick: (x, y) => (this.clickable ? listener.act({ do: "click", plot, x, y }) : undefined),
      onZoom: (ranges) => {
        this.query = null; // redraw even if the zoom is refused
        listener.act({ do: "zoom", plot, ranges });
      },
    });
  }

  /** @override */
  close() {
    super.close();
    this.figure.close();
  }

  /** @override @param {{progress: number, pass?: any}} line */
  showProgress({ progress, pass }) {
    if (pass) {
      this.section.removeAttribute("data-instead");
      this.show(pass, true);
      this.text = "a pass";
    }
    this.setState(pass || this.section.dataset.state === "refining" ? "refining" : "computing", progress);
  }

  /** @override @param {any} reply @param {boolean} isNew */
  show(reply, isNew) {
    if (!isNew && !this.figure.moved) return;
    setText(element(`caption-${this.name}`), reply.caption);
    this.figure.frame.setAttribute("aria-label", `${part("h2", this.section).textContent}. ${reply.caption}`);
    this.section.toggleAttribute("data-zoomed", new RegExp(`&${this.name}_[xy]range=`).test(this.query ?? ""));
    this.figure.draw(reply);
    this.stamp = reply.stamp;
    this.clickable = reply.clickable;
  }

  /** @override @param {any} reply */
  finish({ instead }) {
    this.figure.endDraft();
    if (instead) this.stamp = "";
  }
}

/** A card whose work starts on a button. A change of state ends the work only if the work depends on it. */
class TaskPanel extends Panel {
  running = false;
  wanted = false;
  /** What the card's present content depends on. */
  depends = "";
  latest = "";

  /** @param {HTMLElement} section @param {Listener} listener */
  constructor(section, listener) {
    super(section);
    element(`run-${this.name}`).onclick = () => {
      this.wanted = true;
      this.cancel();
      listener.refresh();
    };
    element(`stop-${this.name}`).onclick = async () => {
      await this.stop();
      say(`panel-${this.name}`, "Stopped.", "status");
    };
  }

  stop() {
    started.delete(this.name);
    this.setRunning(false);
    this.query = null;
    return super.load(this.latest);
  }

  /** @param {boolean} running */
  setRunning(running) {
    const focused = document.activeElement?.matches(`#run-${this.name}, #stop-${this.name}`);
    this.running = this.section.toggleAttribute("data-running", running);
    if (focused) element(`${running ? "stop" : "run"}-${this.name}`).focus();
  }

  /** @override */
  cancel() {
    if (!this.running) super.cancel();
  }

  /** @override @param {string} query */
  async load(query) {
    if (this.wanted && query !== this.latest) this.depends = ""; // not known yet
    const changed = query !== this.latest;
    this.latest = query;
    if (this.running) {
      if (!changed) return;
      const idle = JSON.parse(await lastLine(`api/panel/${this.name}?${query}`).catch(() => "{}"));
      if (this.running && query === this.latest && idle.depends !== this.depends) await this.stop();
      return;
    }
    const stamp = this.wanted ? "now" : started.get(this.name) ?? "";
    this.setRunning(this.wanted);
    this.wanted = false;
    await super.load(query, { "X-Started": stamp });
  }

  /** @override @param {{progress: number}} line */
  showProgress(line) {
    if (!this.running) this.setRunning(true); // its result had left the cache
    super.showProgress(line);
  }

  /** @override @param {any} reply */
  finish({ depends = "", done, error }) {
    this.depends = depends;
    if (done) started.set(this.name, depends);
    else if (error) started.delete(this.name);
    this.setRunning(false);
    if (this.latest !== this.query) this.load(this.latest);
  }
}

const visible = () => panels.filter(({ section }) => !section.hidden);
const plots = () => visible().filter((panel) => panel instanceof PlotPanel).filter(({ stamp }) => stamp);

/** @param {Listener} listener */
export function openPanels(listener) {
  panels = all("[data-panel]").map((section) => {
    if (part(".plot", section)) return new PlotPanel(section, listener);
    return part(".run", section) ? new TaskPanel(section, listener) : new Panel(section);
  });
}

export function closePanels() {
  for (const panel of panels) panel.close();
  panels = [];
}

export function cancelPanels() {
  for (const panel of panels) panel.cancel();
}

/** @param {string} query @param {string} focus The name of the one panel to show, or "all". */
export function loadPanels(query, focus) {
  element("view").toggleAttribute("data-focus", focus !== "all");
  for (const panel of panels) {
    panel.section.hidden = focus !== "all" && focus !== panel.name;
    if (panel.section.hidden) panel.cancel();
  }
  for (const panel of visible()) panel.load(query);
}

export const panelNames = () => panels.map(({ name }) => name);

/** For each plot that can take a draft, what its figure shows. */
export const stamps = () => Object.fromEntries(plots().map(({ name, stamp }) => [name, stamp]));

/** Those of these plots that are not maps. */
export const curveNames = () => plots().filter(({ figure }) => !figure.isMap).map(({ name }) => name);

/** A draft that comes after the figure at rest is dropped. @param {Record<string, Draft>} drafts */
export function showDrafts(drafts) {
  for (const { name, section, figure } of plots()) {
    const draft = drafts[name];
    if (draft && /waiting|computing/.test(section.dataset.state ?? "")) figure.showDraft(draft);
  }
}

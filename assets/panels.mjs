// The panels of the open view: full figures at rest, drafts during a drag, and clicks and zooms on them.
import { element, say, setProps } from "./dom.mjs";
import { perform } from "./drag.mjs";
import { lastLine } from "./network.mjs";
import { paint, unpack } from "./painter.mjs";
import { session } from "./session.mjs";

const CONFIG = { displayModeBar: false, showSendToCloud: false, doubleClick: false, showTips: false, showAxisRangeEntryBoxes: false };
const DOUBLE_CLICK = 280; // ms to wait for the second click, which undoes a zoom

let panels = [];
const resizes = new ResizeObserver((entries) => {
  for (const { target } of entries) panels.find(({ frame }) => frame === target)?.fit();
});

class Panel {
  constructor(section) {
    this.section = section;
    this.name = section.dataset.panel;
    this.frame = element(`plot-${this.name}`); // null for a card
    this.query = null; // of what is shown or on its way
    if (!this.frame) return;
    this.graph = this.frame.appendChild(document.createElement("div"));
    // Two canvases, because an opaque one is much cheaper to put on the screen.
    [this.sheet, this.overlay] = ["sheet", "overlay"].map((className) =>
      this.frame.appendChild(Object.assign(document.createElement("canvas"), { className })),
    );
    resizes.observe(this.frame);
  }

  get size() {
    return { width: this.frame.clientWidth, height: this.frame.clientHeight };
  }

  fit() {
    const { width, height } = this.size;
    const drawn = this.graph.layout;
    if (drawn && width && (drawn.width !== width || drawn.height !== height)) Plotly.relayout(this.graph, this.size);
  }

  cancel() {
    this.loading?.abort();
    this.query = this.loading = null;
    this.section.dataset.state = "waiting";
    this.section.style.removeProperty("--progress");
  }

  async load(query) {
    if (query === this.query) return;
    this.cancel();
    this.query = query;
    const { signal } = (this.loading = new AbortController());
    let text;
    try {
      text = await lastLine(`api/panel/${this.name}?${query}`, signal, (done) => this.showProgress(done));
    } catch (refusal) {
      text = JSON.stringify({ error: refusal.message });
    }
    if (signal.aborted) return;
    const reply = JSON.parse(text);
    say(`panel-${this.name}`, reply.error && `${reply.error}${this.text ? " The last good result stays." : ""}`);
    if (!reply.error && text !== this.text) {
      this.text = text;
      if (this.frame) this.draw(reply, query);
      else setProps(`card-${this.name}`, { children: reply.content });
    }
    this.section.dataset.state = reply.error ? "refused" : "ready";
    this.section.style.removeProperty("--progress");
    delete this.section.dataset.draft;
  }

  showProgress(done) {
    this.section.dataset.state = "computing";
    this.section.style.setProperty("--progress", Math.max(0.02, done));
  }

  draw({ figure, key, stamp, clickable }, query) {
    const first = !this.graph.layout;
    Plotly.react(this.graph, unpack(figure.data), { ...figure.layout, ...this.size }, CONFIG);
    if (first) this.listen();
    Object.assign(this, { stamp, clickable });
    if (JSON.stringify(key) !== this.key) setProps(`key-${this.name}`, { children: key });
    this.key = JSON.stringify(key);
    this.section.toggleAttribute("data-zoomed", new RegExp(`&${this.name}_[xy]range=`).test(query));
  }

  showDraft({ traces, cursor, stale }) {
    const draft = stale ? "stale" : traces ? "full" : "cursor";
    if (this.section.dataset.draft !== draft) this.section.dataset.draft = draft;
    paint(traces ? this.sheet : this.overlay, this.graph, unpack([...(traces ?? []), ...cursor]), Boolean(traces));
  }

  listen() {
    const { graph, name: plot } = this;
    let pendingClick;
    graph.on("plotly_click", ({ event }) => {
      if (!this.clickable) return;
      const { xaxis, yaxis } = graph._fullLayout;
      const { left, top } = graph.getBoundingClientRect();
      const x = xaxis.p2c(event.clientX - left - xaxis._offset);
      const y = yaxis.p2c(event.clientY - top - yaxis._offset);
      clearTimeout(pendingClick);
      pendingClick = setTimeout(() => perform({ do: "click", plot, x, y }), DOUBLE_CLICK);
    });
    graph.on("plotly_doubleclick", () => {
      clearTimeout(pendingClick);
      perform({ do: "zoom", plot, ranges: { x: null, y: null } });
    });
    graph.on("plotly_relayout", (change) => {
      const ranges = {};
      for (const name of ["x", "y"]) {
        const axis = graph._fullLayout[`${name}axis`];
        if (change[`${name}axis.autorange`]) ranges[name] = null;
        else if (Object.keys(change).some((key) => key.startsWith(`${name}axis.range`))) ranges[name] = axis.range.map(axis.r2c);
      }
      if (!Object.keys(ranges).length) return;
      this.query = this.text = null; // redraw even if the zoom is refused
      perform({ do: "zoom", plot, ranges });
    });
  }
}

const visible = () => panels.filter(({ section }) => !section.hidden);

export function openPanels() {
  panels = [...document.querySelectorAll("[data-panel]")].map((section) => new Panel(section));
}

export function closePanels() {
  cancelPanels();
  resizes.disconnect();
  for (const { graph } of panels) if (graph) Plotly.purge(graph);
  panels = [];
}

export function cancelPanels() {
  for (const panel of panels) panel.cancel();
}

export function loadPanels() {
  const { focus } = session.controls;
  element("view").toggleAttribute("data-focus", focus !== "all");
  for (const panel of panels) {
    panel.section.hidden = focus !== "all" && focus !== panel.name;
    if (panel.section.hidden) panel.cancel();
  }
  for (const panel of visible()) panel.load(session.query);
}

export const panelNames = () => panels.map(({ name }) => name);

/** For each plot that can take a draft, what its figure shows. */
export const stamps = () => Object.fromEntries(visible().filter(({ stamp }) => stamp).map(({ name, stamp }) => [name, stamp]));

export function showDrafts(drafts) {
  for (const panel of panels) if (drafts[panel.name] && panel.stamp) panel.showDraft(drafts[panel.name]);
}

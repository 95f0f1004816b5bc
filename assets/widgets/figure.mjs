// One plot: Plotly's figure at rest, a painted draft during a drag, and the clicks and zooms on it.
import { libraries, make, nodesOf } from "../base/dom.mjs";
import { paint, unpack } from "./painter.mjs";
/** @import { Component, Draft, FigureReply, Ranges, Trace } from "../base/types.mjs" */

/**
 * @typedef {object} FigureOptions
 * @property {HTMLElement} [key] Where the legend goes.
 * @property {(x: number, y: number) => (() => void) | void} [onClick] It may return a function that takes the click
 *   back, which is called if that was the first half of a slow double click.
 * @property {(ranges: Ranges) => void} [onZoom]
 */

const CONFIG = {
  displayModeBar: false,
  showSendToCloud: false,
  doubleClick: false,
  showTips: false,
  showAxisRangeEntryBoxes: false,
};
const CLICK_DELAY = 260; // ms to wait for a second click
const SLOWEST_DOUBLE_CLICK = 500;
const STILL = 6; // px; Plotly takes a longer move for a zoom
const HEADROOM = 0.4; // of an axis that has to grow, since Plotly takes several frames' time to redraw it

export class Figure {
  /** @type {any} */
  graph = make("div");
  // Two canvases, because an opaque one is much cheaper to put on the screen.
  sheet = make("canvas", { className: "sheet" });
  overlay = make("canvas", { className: "overlay" });
  /** Whether the axes are no longer those that the server sent. */
  moved = false;
  #growing = false;
  #keyShown = "";
  /** @type {Component[] | undefined} */
  #keyAtRest;
  #resizes = new ResizeObserver(() => this.#fit());
  #open = new AbortController();

  /** @param {HTMLElement} frame @param {FigureOptions} options */
  constructor(frame, options = {}) {
    this.frame = frame;
    this.options = options;
    this.host = /** @type {HTMLElement} */ (frame.closest(".panel") ?? frame);
    frame.append(this.graph, this.sheet, this.overlay);
    this.#resizes.observe(frame);
    this.#listenToClicks();
  }

  get isMap() {
    return Boolean(this.graph.data?.some((/** @type {Trace} */ { type }) => type === "heatmap"));
  }

  get #size() {
    return { width: this.frame.clientWidth, height: this.frame.clientHeight };
  }

  #fit() {
    const [{ width, height }, drawn] = [this.#size, this.graph.layout];
    if (!drawn || !width || (drawn.width === width && drawn.height === height)) return;
    libraries.Plotly.relayout(this.graph, { width, height });
  }

  /** @param {FigureReply} reply */
  draw({ figure, key }) {
    const first = !this.graph.layout;
    this.#keyAtRest = key;
    this.endDraft(); // the key takes its room first
    libraries.Plotly.react(this.graph, unpack(figure.data), { ...figure.layout, ...this.#size }, CONFIG);
    if (first) this.graph.on("plotly_relayout", (/** @type {object} */ change) => this.#zoomed(change));
    this.moved = false;
  }

  /** @param {Draft} draft */
  showDraft({ traces, cursor = [], ranges = {}, key, stale }) {
    if (!this.graph.layout) return;
    const [kind, legend] = [stale ? "stale" : traces ? "full" : "cursor", this.options.key];
    if (legend && !this.host.dataset.draft) legend.style.height = `${legend.getBoundingClientRect().height}px`;
    if (this.host.dataset.draft !== kind) this.host.dataset.draft = kind;
    this.#makeRoom(ranges);
    this.#showKey(key ?? this.#keyAtRest);
    paint(traces ? this.sheet : this.overlay, this.graph, unpack([...(traces ?? []), ...cursor]), Boolean(traces));
  }

  endDraft() {
    delete this.host.dataset.draft;
    this.options.key?.style.removeProperty("height");
    this.#showKey(this.#keyAtRest);
  }

  close() {
    this.#open.abort();
    this.#resizes.disconnect();
    libraries.Plotly.purge(this.graph);
  }

  /** @param {Component[]} key */
  #showKey(key = []) {
    const text = JSON.stringify(key);
    if (text !== this.#keyShown) this.options.key?.replaceChildren(...nodesOf(key));
    this.#keyShown = text;
  }

  /** Widen each axis that a draft would leave. @param {Record<string, number[]>} ranges */
  #makeRoom(ranges) {
    /** @type {Record<string, number[]>} */
    const change = {};
    for (const [name, [low, high]] of Object.entries(ranges)) {
      const [from, to] = this.graph._fullLayout[`${name}axis`].range;
      if (from > to) continue;
      const margin = 0.045 * (high - low); // which the server leaves around data
      const [below, above] = [low + margin < from, high - margin > to];
      const room = HEADROOM * (Math.max(high, to) - Math.min(low, from));
      if (below || above) change[`${name}axis.range`] = [below ? low - room : from, above ? high + room : to];
    }
    if (!Object.keys(change).length) return;
    this.moved = this.#growing = true;
    libraries.Plotly.relayout(this.graph, change).finally(() => (this.#growing = false));
  }

  /** @param {object} change */
  #zoomed(change) {
    /** @type {Ranges} */
    const ranges = {};
    for (const name of /** @type {const} */ (["x", "y"])) {
      const axis = this.graph._fullLayout[`${name}axis`];
      // The hand sets each end by itself, as in "xaxis.range[0]".
      if (Object.keys(change).some((key) => key.startsWith(`${name}axis.range[`))) {
        ranges[name] = axis.range.map((/** @type {number} */ end) => axis.r2c(end));
      }
    }
    if (this.#growing || !Object.keys(ranges).length) return;
    this.moved = true;
    this.options.onZoom?.(ranges);
  }

  /** The coordinates under the pointer, if it is inside the axes. @param {PointerEvent} event */
  #pointAt({ clientX, clientY }) {
    if (!this.graph.layout) return null;
    const [{ xaxis, yaxis }, { left, top }] = [this.graph._fullLayout, this.graph.getBoundingClientRect()];
    const [x, y] = [clientX - left - xaxis._offset, clientY - top - yaxis._offset];
    return x >= 0 && x <= xaxis._length && y >= 0 && y <= yaxis._length ? [xaxis.p2c(x), yaxis.p2c(y)] : null;
  }

  /** Plotly reports a click only near a curve, and also for each half of a double click. */
  #listenToClicks() {
    /** @type {PointerEvent | null} */
    let down = null;
    /** @type {{event: PointerEvent, takeBack: (() => void) | void} | null} */
    let first = null;
    /** @param {PointerEvent} a @param {PointerEvent} b */
    const near = (a, b) => Math.hypot(a.clientX - b.clientX, a.clientY - b.clientY) <= STILL;
    const listening = { capture: true, signal: this.#open.signal };
    this.frame.addEventListener("pointerdown", (event) => (down = event.button ? null : event), listening);
    // While the button is down, Plotly covers the page with an element of its own.
    document.addEventListener("pointerup", (event) => {
      const [pressed, point] = [down, down && near(down, event) && this.#pointAt(event)];
      down = null;
      if (!pressed || !point) return;
      if (first && near(first.event, event) && pressed.timeStamp - first.event.timeStamp < SLOWEST_DOUBLE_CLICK) {
        first.takeBack?.();
        first = null;
        return this.options.onZoom?.({ x: null, y: null });
      }
      const timer = setTimeout(() => (click.takeBack = this.options.onClick?.(point[0], point[1])), CLICK_DELAY);
      /** @type {NonNullable<typeof first>} */
      const click = (first = { event, takeBack: () => clearTimeout(timer) });
    }, listening);
  }
}

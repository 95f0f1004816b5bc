// A view may have a browser module of its own, assets/<view>.mjs, whose `mount(page)` may return a closing function.
import { part, say } from "../base/dom.mjs";
import { ROOT } from "../base/network.mjs";
import { Figure } from "../widgets/figure.mjs";
import { perform } from "./drag.mjs";
import { followers } from "./frames.mjs";
import { session } from "./session.mjs";
/** @import { Action, Controls, Values } from "../base/types.mjs" */
/** @import { FigureOptions } from "../widgets/figure.mjs" */

/**
 * @typedef {object} Page
 * @property {HTMLElement} root The view's element.
 * @property {() => string} query The state, as in a link.
 * @property {() => Controls} controls
 * @property {(values: Values, options?: {device?: boolean}) => Promise<string>} apply One action that can be undone.
 *   It resolves to the refusal, or "". With `device`, the browser remembers the resulting device.
 * @property {(action: Action, source: string) => Promise<string>} act Any action. A refusal shows in #message-<source>.
 * @property {(listener: (query: string) => unknown) => void} onState Hears of the first state and each finished change.
 * @property {(listener: (query: string) => unknown) => void} onMove Hears of the newest values during a drag, but not
 *   before its last call has resolved.
 * @property {(frame: HTMLElement, options?: FigureOptions) => Figure} figure
 */

/** @type {((query: string) => unknown)[]} */
let listeners = [];
/** @type {(() => void)[]} */
let closers = [];
/** The query that the listeners have heard, unless a drag has come since. */
let told = "";
let failures = 0;

export async function openModule() {
  const root = part("#view > .view");
  if (!root.dataset.module) return;
  /** @type {Page} */
  const page = {
    root,
    query: () => session.query,
    controls: () => session.controls,
    apply: (values, { device } = {}) => perform({ do: "set", values }, device ? { cause: "chosen" } : {}),
    act: (action, source) => perform(action, { source }),
    onState(listener) {
      listeners.push(listener);
      if (told) listener(told);
    },
    onMove(listener) {
      followers.add(listener).add(forget);
    },
    figure(frame, options) {
      const figure = new Figure(frame, options);
      closers.push(() => figure.close());
      return figure;
    },
  };
  // A browser does not try the same address twice.
  const address = new URL(`assets/${root.dataset.module}.mjs${failures ? `?${failures}` : ""}`, ROOT);
  const module = await import(address.href).catch(() => null);
  root.dataset.loaded = "";
  if (!module) {
    failures++;
    return say("view", "This view could not be loaded. Reload the page: your settings are kept.");
  }
  const close = await module.mount(page);
  if (typeof close === "function") closers.unshift(close);
}

function forget() {
  told = "";
}

export function closeModule() {
  for (const close of closers) close();
  [listeners, closers] = [[], []];
  followers.clear();
  forget();
  say("view");
}

export function tellModule() {
  if (told === session.query) return;
  told = session.query;
  for (const listener of listeners) listener(told);
}

// Keyboard control. Single keys act only in presentation mode, and never while a visitor types.
import { all, element, part, targetOf } from "../base/dom.mjs";
import { ownsUndo } from "../widgets/controls.mjs";
import { panelNames } from "../widgets/panels.mjs";
import { perform, retrace, toggle, togglePlay } from "./drag.mjs";
import { session } from "./session.mjs";

/** @param {Record<string, string | undefined>} values */
const set = (values) => perform({ do: "set", values });

/** @param {number} by */
function step(by) {
  if (Number(session.controls.tour.text)) return element(by > 0 ? "tour-next" : "tour-back").click();
  const names = ["all", ...panelNames()];
  set({ focus: names.at((names.indexOf(session.controls.focus) + by) % names.length) });
}

/** @param {number} by */
function stepView(by) {
  const tabs = all("nav button");
  tabs.at((tabs.indexOf(element(`tab-${session.controls.view}`)) + by) % tabs.length)?.click();
}

/** @type {Record<string, () => unknown>} */
const KEYS = {
  ArrowRight: () => step(1),
  PageDown: () => step(1), // what a presenter's remote sends
  ArrowLeft: () => step(-1),
  PageUp: () => step(-1),
  ArrowDown: () => stepView(1),
  ArrowUp: () => stepView(-1),
  a: () => set({ focus: "all" }),
  t: () => toggle("theme", "light", "dark"),
  p: () => togglePlay(session.controls.knob),
  Escape: () => set({ present: "off", focus: "all" }),
};

/** @param {KeyboardEvent} event @returns {(() => unknown) | undefined} */
function handlerOf(event) {
  const [key, target] = [event.key?.length === 1 ? event.key.toLowerCase() : event.key, targetOf(event)];
  if (event.altKey) return;
  if (event.ctrlKey || event.metaKey) {
    const undoes = key === "z" || (key === "y" && event.ctrlKey);
    return undoes && !ownsUndo(target) ? () => retrace(key === "y" || event.shiftKey ? 1 : -1) : undefined;
  }
  const menu = part(".menu[open]");
  if (key === "Escape" && menu) {
    return () => {
      menu.removeAttribute("open");
      part("summary", menu).focus();
    };
  }
  const typing = target.matches("input, textarea, select");
  const ownsKey = typing || (target.matches("[role=slider]") && /^(Arrow|Page)/.test(key));
  if (session.controls.present !== "on" || (ownsKey && key !== "Escape")) return;
  return /^[1-9]$/.test(key) ? () => all("nav button")[Number(key) - 1]?.click() : KEYS[key];
}

export function listenToKeys() {
  document.addEventListener("keydown", (event) => {
    const handle = handlerOf(event);
    if (!handle) return;
    event.preventDefault();
    handle();
  });
}

// Boxes, sliders, choices and buttons: what they show, and what the visitor does with them.
import { all, element, make, part, setText, targetOf } from "../base/dom.mjs";
import { Slider } from "./slider.mjs";
/** @import { Action, Controls, Entry } from "../base/types.mjs" */

/**
 * @typedef {object} Listener
 * @property {(action: Action, source: string) => void} act A refusal belongs in #message-<source>.
 * @property {(key: string, off: string, on: string) => void} toggle
 * @property {(key: string, value: number) => void} move
 * @property {(held: boolean) => void} hold
 * @property {(key: string) => void} play
 *
 * @typedef {HTMLInputElement | HTMLTextAreaElement} Box
 */

const LONGEST_TEXT = 2000; // over the server's limit, so that it can say so

/** @type {Listener} */
let listener;
/** @type {WeakMap<Element, {box: Box, slider?: Slider, ends?: Box[]}>} */
const widgets = new WeakMap();
/** Boxes that hold something not yet sent. @type {WeakSet<Element>} */
const edited = new WeakSet();

/** @param {Element} node */
const controlOf = (node) => /** @type {HTMLElement} */ (node.closest(".control"));
/** @param {HTMLElement} control */
const nameOf = (control) => control.id.replace("control-", "");
/** @param {HTMLElement} control */
const keyOf = (control) => control.dataset.key ?? "";
/** @param {string} id */
const textBox = (id) => make("input", { id, type: "text", autocomplete: "off", spellcheck: false });

/** @param {string} key */
export const sliderOf = (key) => widgets.get(element(`control-${key}`))?.slider;

/** Whether Ctrl+Z in this element is about its text, and not about the page. @param {HTMLElement} node */
export const ownsUndo = (node) => node.matches("input, textarea") && (edited.has(node) || !controlOf(node));

/** @param {HTMLElement} control */
function build(control) {
  const [holder, rail, id] = [part(".box", control), part(".track", control), `box-${nameOf(control)}`];
  const rows = Number(holder.dataset.rows);
  const box = holder.appendChild(rows > 1 ? make("textarea", { id, rows, spellcheck: false }) : textBox(id));
  const slider = rail && new Slider(rail, (shown, stored) => {
    box.value = `${shown}`;
    edited.delete(box);
    const hint = part("label span", control);
    if (hint.textContent?.includes("=")) setText(hint, ""); // the value in another unit comes back at rest
    listener.move(keyOf(control), stored);
  }, listener.hold);
  const widget = { box, slider, ends: part(".range", control) ? buildEnds(control) : undefined };
  widgets.set(control, widget);
  return widget;
}

/** The two boxes for a slider's range, which its ↔ button shows. @param {HTMLElement} control */
function buildEnds(control) {
  const key = keyOf(control);
  const ends = ["low", "high"].map((end) => textBox(`range-${end}-${key}`));
  const usual = make("button", { id: `range-usual-${key}`, title: "Put the usual range back" }, "Usual");
  usual.dataset.action = JSON.stringify({ do: "range", key, ends: [] });
  const labels = ["from", "to"].map((text, i) => make("label", { className: "box" }, text, ends[i]));
  part(".message", control).before(make("div", { className: "ends", hidden: true }, ...labels, usual));
  return ends;
}

/**
 * Show the state in every widget, but for sliders that are `moving`. The `refused` control keeps what was typed.
 * @param {Controls} controls
 * @param {(key: string) => boolean} moving
 * @param {string} [refused]
 */
export function showControls(controls, moving, refused) {
  for (const control of all(".control[data-key]")) {
    const key = keyOf(control);
    const [choice, ...options] = JSON.parse(control.dataset.needs ?? "[]");
    control.hidden = Boolean(choice) && !options.includes(controls[choice]);
    const select = control.querySelector("select");
    if (select) select.value = controls[key];
    else if (!moving(key)) showEntry(control, controls[key], nameOf(control) === refused);
  }
  for (const node of all("[data-lab]")) setText(node, node.dataset[controls.units] ?? "");
  for (const button of all("[data-toggle]")) {
    const [key, , on] = JSON.parse(button.dataset.toggle ?? "");
    button.setAttribute("aria-pressed", `${controls[key] === on}`);
  }
  showTab(element(`tab-${controls.view}`));
}

/** @param {HTMLElement} current */
function showTab(current) {
  if (current.getAttribute("aria-current") === "true") return;
  for (const tab of all("nav button")) tab.setAttribute("aria-current", `${tab === current}`);
  const nav = part("header nav"); // on a phone it scrolls
  nav.scrollLeft = current.offsetLeft + (current.offsetWidth - nav.clientWidth) / 2;
}

/** @param {HTMLElement} control @param {Entry} entry @param {boolean} refused */
function showEntry(control, { symbol, hint, text, slider: track }, refused) {
  const { box, slider, ends } = widgets.get(control) ?? build(control);
  /** @param {Box} box @param {string} text */
  function fill(box, text) {
    if (!refused && !edited.has(box) && box.value !== text) box.value = text;
  }
  setText(part("label b", control), symbol);
  setText(part("label span", control), hint);
  box.setAttribute("aria-invalid", `${refused && box.value !== text}`);
  fill(box, text);
  if (!track) return;
  slider?.set(track);
  ends?.forEach((end, i) => fill(end, track.ends[i]));
  control.toggleAttribute("data-unusual", !track.usual);
}

/** @param {HTMLElement} node */
function submit(node) {
  if (!edited.has(node)) return;
  const control = controlOf(node);
  const [key, { box, ends = [] }] = [keyOf(control), widgets.get(control) ?? build(control)];
  for (const sent of node === box ? [box] : ends) edited.delete(sent);
  const typed = { do: "type", key, text: box.value.slice(0, LONGEST_TEXT) };
  const range = { do: "range", key, ends: ends.map(({ value }) => value.slice(0, LONGEST_TEXT)) };
  listener.act(node === box ? typed : range, nameOf(control));
}

/** @param {MouseEvent} event */
function click(event) {
  const target = targetOf(event);
  for (const menu of all(".menu[open]")) {
    const chosen = target.closest(".popup :is(a, button)") && menu.id !== "device-menu";
    if (chosen || !event.composedPath().includes(menu)) menu.removeAttribute("open");
  }
  const node = /** @type {HTMLElement | null} */ (target.closest("button, a, [data-action]"));
  if (node?.dataset.action) {
    const action = JSON.parse(node.dataset.action);
    listener.act(action, action.do === "tune" ? "tune" : "page");
  } else if (node?.dataset.toggle) {
    const [key, off, on] = JSON.parse(node.dataset.toggle);
    listener.toggle(key, off, on);
  } else if (node?.dataset.play) {
    listener.play(node.dataset.play);
  } else if (node?.matches(".control .range")) {
    const ends = part(".ends", controlOf(node));
    ends.hidden = !ends.hidden;
    node.setAttribute("aria-expanded", `${!ends.hidden}`);
  }
}

/** @param {Listener} given */
export function listenToControls(given) {
  listener = given;
  /** @param {Event} event */
  const inBox = (event) => targetOf(event).matches(".control[data-key] :is(input, textarea)");
  document.addEventListener("input", (event) => inBox(event) && edited.add(targetOf(event)));
  document.addEventListener("focusout", (event) => {
    // On the way from one end of a range to the other, the range is only half typed.
    const next = /** @type {Element | null} */ (event.relatedTarget);
    const halfway = next?.matches("input") && targetOf(event).closest(".ends")?.contains(next);
    if (inBox(event) && halfway && next && edited.has(targetOf(event))) edited.add(next);
    else if (inBox(event)) submit(targetOf(event));
  });
  document.addEventListener("keydown", (event) => {
    const enters = targetOf(event).matches("input") || event.ctrlKey || event.metaKey;
    if (event.key === "Enter" && enters && inBox(event)) submit(targetOf(event));
  });
  document.addEventListener("change", ({ target }) => {
    if (!(target instanceof HTMLSelectElement && target.matches(".control[data-key] select"))) return;
    const control = controlOf(target);
    const source = control.closest("#device-menu") ? nameOf(control) : "page";
    listener.act({ do: "set", values: { [keyOf(control)]: target.value } }, source);
  });
  document.addEventListener("click", click);
}

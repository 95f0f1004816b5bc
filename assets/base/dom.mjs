// Small helpers. Text from the server or a visitor only ever enters the page as text.
/** @import { Component } from "./types.mjs" */

/** What Dash's and Plotly's scripts define. @type {{Plotly: any, dash_clientside: any}} */
export const libraries = /** @type {any} */ (globalThis);

/** An element that the layout is known to have. @param {string} id */
export const element = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @param {string} selector @param {ParentNode} root */
export const part = (selector, root = document) => /** @type {HTMLElement} */ (root.querySelector(selector));

/** @param {string} selector @param {ParentNode} root */
export const all = (selector, root = document) => /** @type {HTMLElement[]} */ ([...root.querySelectorAll(selector)]);

/** @param {Event} event */
export const targetOf = (event) => /** @type {HTMLElement} */ (event.target);

/** @param {number} ms @returns {Promise<void>} */
export const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

/** Let Dash render components into an element of its layout. @param {string} id @param {unknown} children */
export const setChildren = (id, children) => libraries.dash_clientside.set_props(id, { children });

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} properties
 * @param {(Node | string)[]} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function make(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

/**
 * Components with only a class, a style and children, as nodes. Unlike Dash, this is quick enough for every frame.
 * @param {Component | Component[]} component
 * @returns {(Node | string)[]}
 */
export function nodesOf(component) {
  if (Array.isArray(component)) return component.flatMap(nodesOf);
  if (typeof component !== "object" || !component) return [`${component ?? ""}`];
  const { children, className = "", style } = component.props;
  const node = make(/** @type {"span"} */ (component.type), { className }, ...nodesOf(children));
  Object.assign(node.style, style);
  return [node];
}

/** @param {() => unknown} ready */
export async function until(ready) {
  while (!ready()) await pause(8);
}

/** @param {Element} node @param {string} text */
export function setText(node, text) {
  if (node.textContent === text) return;
  // React may hold on to the text node.
  if (node.childNodes.length === 1 && node.firstChild instanceof Text) node.firstChild.data = text;
  else node.textContent = text;
}

/** Show a message in #message-<name>, or clear it. @param {string} name */
export function say(name, text = "", role = "alert") {
  const slot = element(`message-${name}`);
  if (!slot || slot.textContent === text) return;
  const line = make("p", {}, text);
  line.setAttribute("role", role);
  slot.replaceChildren(...(text ? [line] : []));
  if (!text) return;
  for (let box = slot.closest("details"); box; box = box.parentElement?.closest("details") ?? null) box.open = true;
  if (slot.closest("aside, .popup")) line.scrollIntoView({ block: "nearest" });
}

// The numbers beside the sliders, the drawing of the device, and the banners above the view.
import { element, make, pause, setChildren, setText } from "../base/dom.mjs";
import { request } from "../base/network.mjs";
/** @import { Component, Readouts } from "../base/types.mjs" */

let tourShown = "[]";

/** Inline rather than an <img>, so that it takes the page's colours. */
export async function drawDevice() {
  element("device").innerHTML = await request("assets/device.svg", (response) => response.text());
}

/** These follow every frame of a drag. @param {Readouts} readouts */
export function showReadouts({ texts, modes }) {
  for (const [id, text] of Object.entries(texts)) if (element(id)) setText(element(id), text);
  for (const [kind, { present, rings }] of Object.entries(modes)) {
    element(`readout-${kind}`).toggleAttribute("data-present", present);
    rings.forEach((separation, dot) => {
      const [ring, dashes] = [element(`ring-${kind}-${dot + 1}`), `${separation} 1`];
      if (ring.getAttribute("stroke-dasharray") !== dashes) ring.setAttribute("stroke-dasharray", dashes);
      ring.toggleAttribute("data-present", present);
    });
  }
}

/** @param {string[]} notices */
export function showNotices(notices) {
  if (element("notices").textContent === notices.join("")) return;
  element("notices").replaceChildren(...notices.map((notice) => make("p", {}, notice)));
}

/** @param {Component[]} card */
export function showTour(card) {
  const text = JSON.stringify(card);
  if (text === tourShown) return;
  tourShown = text;
  setChildren("tour", card);
  if (card.length) pause(50).then(() => element("tour-next")?.focus());
}

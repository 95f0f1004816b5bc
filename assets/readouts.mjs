// The numbers beside the sliders, and the drawing of the device. These follow every frame of a drag.
import { element, setText } from "./dom.mjs";
import { request } from "./network.mjs";

/** Inline rather than an <img>, so that it takes the page's colours. */
export async function drawDevice() {
  element("device").innerHTML = await request("assets/device.svg", (response) => response.text());
}

export function showReadouts({ texts, modes }) {
  for (const [id, text] of Object.entries(texts)) setText(element(id), text);
  for (const [kind, { present, rings }] of Object.entries(modes)) {
    element(`readout-${kind}`).toggleAttribute("data-present", present);
    rings.forEach((polarization, dot) => {
      const ring = element(`ring-${kind}-${dot + 1}`);
      ring.setAttribute("stroke-dasharray", `${polarization} 1`);
      ring.toggleAttribute("data-present", present);
    });
  }
}

export function showNotices(notices) {
  const lines = notices.map((textContent) => Object.assign(document.createElement("p"), { textContent }));
  if (element("notices").textContent !== notices.join("")) element("notices").replaceChildren(...lines);
}

// Keyboard control. Single keys act only in presentation mode, and never while a visitor types.
import { toggle } from "./controls.mjs";
import { perform, togglePlay } from "./drag.mjs";
import { panelNames } from "./panels.mjs";
import { session } from "./session.mjs";

const set = (values) => perform({ do: "set", values });

function step(by) {
  const tour = Number(session.controls.tour.text);
  if (tour) return document.getElementById(by > 0 ? "tour-next" : "tour-back").click();
  const names = ["all", ...panelNames()];
  set({ focus: names.at((names.indexOf(session.controls.focus) + by) % names.length) });
}

const KEYS = {
  ArrowRight: () => step(1),
  PageDown: () => step(1), // what a presenter's remote sends
  ArrowLeft: () => step(-1),
  PageUp: () => step(-1),
  a: () => set({ focus: "all" }),
  t: () => toggle("theme", "light", "dark"),
  p: () => togglePlay(session.controls.knob),
  Escape: () => set({ present: "off", focus: "all" }),
};

export function listenToKeys() {
  document.addEventListener("keydown", (event) => {
    const { key, target } = event;
    const menu = document.querySelector(".menu[open]");
    if (key === "Escape" && menu) {
      menu.open = false;
      return menu.querySelector("summary").focus();
    }
    if (session.controls.present !== "on" || event.ctrlKey || event.metaKey || event.altKey) return;
    const ownsKey = target.matches("input, select") || (target.matches("[role=slider]") && /^(Arrow|Page)/.test(key));
    const tab = /^[1-9]$/.test(key) && document.querySelectorAll("nav button")[key - 1];
    const handle = tab ? () => tab.click() : KEYS[key.length === 1 ? key.toLowerCase() : key];
    if (!handle || (ownsKey && key !== "Escape")) return;
    event.preventDefault();
    handle();
  });
}

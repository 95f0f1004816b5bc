// Widgets: what they show, and the actions that they start.
import { element, setText } from "./dom.mjs";
import { hold, isMoving, move, perform, togglePlay } from "./drag.mjs";
import { session } from "./session.mjs";
import { Slider } from "./slider.mjs";

const widgets = new WeakMap(); // the text box and slider of each numeric control
const edited = new WeakSet(); // text boxes that hold something not yet sent

const keyOf = (node) => node.closest("[data-key]").dataset.key;

export const sliderOf = (key) => widgets.get(element(`control-${key}`)).slider;

function build(control) {
  const { key } = control.dataset;
  const box = Object.assign(document.createElement("input"), { type: "text", autocomplete: "off", spellcheck: false });
  box.id = control.id.replace("control-", "box-");
  control.querySelector(".box").append(box);
  const track = control.querySelector(".track");
  function onMove(value) {
    box.value = value;
    move(key, value / session.controls[key].scale);
  }
  widgets.set(control, { box, slider: track && new Slider(track, onMove, hold) });
}

/** Show the state in every widget. The control named by `refused` keeps what was typed. */
export function showControls(refused) {
  const { controls } = session;
  for (const control of document.querySelectorAll(".control")) {
    const { key } = control.dataset;
    if (control.classList.contains("choice")) control.querySelector("select").value = controls[key];
    else if (!isMoving(key)) showNumber(control, controls[key], control.id === `control-${refused}`);
  }
  for (const button of document.querySelectorAll("[data-toggle]")) {
    const [key, , on] = JSON.parse(button.dataset.toggle);
    button.setAttribute("aria-pressed", controls[key] === on);
  }
  for (const tab of document.querySelectorAll("nav button")) tab.setAttribute("aria-current", tab.id === `tab-${controls.view}`);
  element("undo").disabled = session.undo.length === 0;
}

function showNumber(control, number, refused) {
  if (!widgets.has(control)) build(control);
  const { box, slider } = widgets.get(control);
  setText(control.querySelector("label b"), number.symbol);
  setText(control.querySelector("label span"), number.hint);
  box.setAttribute("aria-invalid", refused);
  if (!refused && !edited.has(box) && box.value !== number.text) box.value = number.text;
  slider?.set(number.slider);
}

export function toggle(key, off, on) {
  perform({ do: "set", values: { [key]: session.controls[key] === on ? off : on } });
}

function submit(box) {
  if (!edited.delete(box)) return;
  perform({ do: "type", key: keyOf(box), text: box.value.slice(0, 200) }, box.id.replace("box-", ""));
}

function click({ target }) {
  for (const menu of document.querySelectorAll(".menu[open]")) {
    if (!menu.contains(target) || (target.closest(".popup :is(a, button)") && menu.id !== "device-menu")) menu.open = false;
  }
  const button = target.closest("button");
  if (button?.dataset.action) {
    const action = JSON.parse(button.dataset.action);
    perform(action, action.do === "tune" ? "tune" : "page");
  } else if (button?.dataset.toggle) {
    toggle(...JSON.parse(button.dataset.toggle));
  } else if (button?.dataset.play) {
    togglePlay(button.dataset.play);
  } else if (button?.id === "undo" && session.undo.length) {
    perform({ do: "set", values: session.undo.pop() }, "tune");
  }
}

export function listenToControls() {
  const inBox = (handle) => (event) => event.target.matches(".control input") && handle(event);
  document.addEventListener("input", inBox(({ target }) => edited.add(target)));
  document.addEventListener("focusout", inBox(({ target }) => submit(target)));
  document.addEventListener("keydown", inBox(({ key, target }) => key === "Enter" && submit(target)));
  document.addEventListener("change", ({ target }) => {
    if (target.matches("select")) perform({ do: "set", values: { [keyOf(target)]: target.value } });
  });
  document.addEventListener("click", click);
}

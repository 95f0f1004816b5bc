// Widgets: what they show, and the actions that they start.
import { element, getProps, say, setText, until, updateProps } from "./dom.mjs";
import { isMoving, move, perform, togglePlay } from "./drag.mjs";
import { session } from "./session.mjs";

const sliderValues = new WeakMap(); // by control: the value last seen, which tells a visitor's moves from our own
const edited = new WeakSet(); // text boxes that hold something not yet sent

const control = (key) => element(`control-${key}`);
const keyOf = (node) => node.closest("[data-key]").dataset.key;

/** Dash calls this whenever a slider's value changes. */
export function slid() {
  for (const { id, value } of window.dash_clientside.callback_context.inputs_list[0]) {
    const node = control(id.slider);
    if (sliderValues.has(node) && sliderValues.get(node) !== value) slideTo(id.slider, value);
  }
}

/** Move a slider to `value`, in the unit that it shows. */
export function slideTo(key, value) {
  const { scale, suffix } = session.controls[key];
  sliderValues.set(control(key), value);
  updateProps({ slider: key }, { value });
  element(`box-${key}`).value = value;
  control(key).querySelector("[role=slider]").setAttribute("aria-valuetext", `${value}${suffix}`);
  move(key, value / scale);
}

/** Show the state in every widget. The box named by `refused` keeps what was typed. */
export async function showControls(refused) {
  const { controls } = session;
  const sliders = [...document.querySelectorAll(".control.slider")];
  await until(() => sliders.every((node) => node.querySelector("[role=slider]"))); // Dash loads them late

  for (const node of document.querySelectorAll(".control")) {
    const { key } = node.dataset;
    if (node.classList.contains("choice")) node.querySelector("select").value = controls[key];
    else if (!isMoving(key)) showNumber(node, controls[key], node.id === `control-${refused}`);
  }
  for (const button of document.querySelectorAll("[data-toggle]")) {
    const [key, , on] = JSON.parse(button.dataset.toggle);
    button.setAttribute("aria-pressed", controls[key] === on);
  }
  for (const tab of document.querySelectorAll("nav button")) tab.setAttribute("aria-current", tab.id === `tab-${controls.view}`);
  updateProps("undo", { disabled: session.undo.length === 0 });
}

function showNumber(node, { text, symbol, hint, suffix, slider, name }, refused) {
  const { key } = node.dataset;
  const box = node.querySelector("input[type=text]");
  setText(node.querySelector("label b"), symbol);
  setText(node.querySelector("label span"), hint);
  box.setAttribute("aria-invalid", refused);
  if (!refused && !edited.has(box)) {
    updateProps(box.id, { value: text });
    if (box.value !== text) box.value = text;
  }
  if (!slider) return;
  sliderValues.set(node, slider.value);
  updateProps({ slider: key }, slider);
  const thumb = node.querySelector("[role=slider]");
  thumb.setAttribute("aria-label", name);
  thumb.setAttribute("aria-valuetext", text + suffix);
}

export const sliderProps = (key) => getProps({ slider: key });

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
    say("tune");
    perform({ do: "set", values: session.undo.pop() }, "tune");
  }
}

export function listenToControls() {
  const inBox = (handle) => (event) => event.target.matches(".control input[type=text]") && handle(event);
  document.addEventListener("input", inBox(({ target }) => edited.add(target)));
  document.addEventListener("focusout", inBox(({ target }) => submit(target)));
  document.addEventListener("keydown", inBox(({ key, target }) => key === "Enter" && submit(target)));
  document.addEventListener("change", ({ target }) => {
    if (target.matches("select")) perform({ do: "set", values: { [keyOf(target)]: target.value } });
  });
  document.addEventListener("click", click);
}

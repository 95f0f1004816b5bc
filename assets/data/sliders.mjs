// Step 3: a slider for each parameter that bears on the scans, with the error of the last fit beside it.
/** @import { Scale, Values } from "./types.mjs" */
import { element, make, say, setText } from "../base/dom.mjs";
import { reasonOf } from "../base/network.mjs";
import { Slider } from "../widgets/slider.mjs";
import { change, now, valuesOf, working } from "./analysis.mjs";
import { makeDevice, readTyped } from "./device.mjs";
import { button, rebuild, rounded } from "./parts.mjs";
import { follow, stopFollowing } from "./plots.mjs";

const REST = 150; // ms after a key, after which the device follows

/** @type {Values} What the device does not have yet. */
let moved = {};
let unsent = false, held = false, timer = 0;
/** @type {((scale: Scale) => void)[]} */
let rows = [];

/** @param {string} key @param {number} value */
function move(key, value) {
  moved = { ...moved, [key]: value };
  unsent = true;
  follow(moved);
  clearTimeout(timer);
  if (!held) timer = setTimeout(settle, REST);
}

/** @param {boolean} isHeld */
function hold(isHeld) {
  held = isHeld;
  if (!held) settle();
}

/** The device takes every value on the sliders, since some may be the fit's or only stand in. */
async function settle() {
  clearTimeout(timer);
  const { drawn } = now;
  if (!unsent || !drawn) return;
  unsent = false;
  const sent = moved;
  const values = { ...Object.fromEntries(drawn.sliders.map(({ key }) => [key, drawn.values[key]])), ...sent };
  say("data-adjust");
  await working(makeDevice(values, false)).catch((error) => say("data-adjust", error.message));
  if (moved !== sent) return;
  Object.assign(drawn.values, sent);
  moved = {};
  stopFollowing();
  change({ showing: "sliders" });
}

/**
 * Two digits of the error, or one where the value would not fit its box, and the value to as many places.
 * @param {number} value @param {number} error
 */
export function withError(value, error) {
  const first = -Math.floor(Math.log10(error));
  const places = Math.min(9, Math.max(0, first + Number(first < 5)));
  return [value.toFixed(places), error.toFixed(places)];
}

/** @param {Scale} first */
function row({ key, symbol, label, unit, scale }) {
  const name = `${symbol}${unit && ` (${unit})`}`;
  const box = make("input", { id: `data-box-${key}`, type: "text", autocomplete: "off", spellcheck: false });
  const track = make("div", { className: "track" });
  const error = make("small", { id: `data-error-${key}` });
  const fixed = make("input", { id: `data-fixed-${key}`, type: "checkbox", ariaLabel: `Hold ${symbol} in the fit` });
  /** A refusal goes with the text that it was about. @param {string} text */
  const write = (text) => {
    if (box.ariaInvalid) say("data-adjust");
    [box.value, box.ariaInvalid] = [text, null];
  };
  const slider = new Slider(track, (value, stored) => {
    write(String(value));
    setText(error, "");
    move(key, stored);
  }, hold);
  let typing = false;
  box.oninput = () => typing = true;
  box.onblur = () => typing = false;
  box.onchange = async () => {
    typing = false;
    try {
      move(key, await working(readTyped(key, box.value)));
      settle();
    } catch (refusal) {
      box.ariaInvalid = "true";
      say("data-adjust", reasonOf(refusal));
    }
  };
  fixed.onchange = () =>
    change({ fixed: [...now.analysis.fixed.filter((other) => other !== key), ...fixed.checked ? [key] : []] });

  rows.push((ends) => {
    const { analysis: { fit, fixed: fixedNames }, drawn } = now;
    fixed.checked = fixedNames.includes(key);
    if (key in moved || !drawn) return;
    const value = drawn.values[key];
    const fitted = fit && !(key in fit.fixed) && Math.abs(fit.values[key] - value) <= 1e-8 * Math.abs(value);
    const deviation = fitted ? fit.errors[key] : 0;
    const [text, spread] = deviation
      ? withError(value * scale, deviation * scale)
      : [rounded(value * scale, key.startsWith("offset") ? 7 : 4)];
    if (!typing) write(text);
    setText(error, spread ? `± ${spread}` : fitted ? "unknown" : drawn.standIns.includes(key) ? "a guess" : "");
    const words = { name: label ? `${name}, ${label}` : name, suffix: unit && ` ${unit}` };
    slider.set({ ...ends, ...words, value: value * scale, zero: 0, ends: [], usual: true });
  });
  const title = make("label", { htmlFor: box.id, title: label }, make("b", {}, symbol), " ", make("span", {}, unit));
  return make("div", { id: `control-data-${key}` }, title, track, box, error, fixed);
}

export function showSliders() {
  const { analysis: { fit, showing, scans }, drawn } = now;
  const scales = drawn?.sliders ?? [];
  rebuild(element("data-sliders"), scales.map(({ key }) => key), () => {
    rows = [];
    return [
      ...scales.length ? [make("small", { title: "The fit leaves these at their sliders" }, "hold")] : [],
      ...scales.map(row),
    ];
  });
  scales.forEach((scale, index) => rows[index](scale));
  const waiting = scans.length && drawn && !scales.length;
  setText(element("data-adjusting"), waiting ? "The sliders appear once step 2 is complete." : "");
  const toggle = button("data-showing");
  const differs = fit && drawn &&
    Object.entries(valuesOf(fit)).some(([key, value]) => Math.abs(drawn.device[key] - value) > 1e-8 * Math.abs(value));
  toggle.hidden = !differs;
  setText(toggle, showing === "fit" ? "Show my device" : "Show the fit");
  toggle.onclick = () => change({ showing: showing === "fit" ? "sliders" : "fit" });
}

// A slider on the move, by hand or by ▶. Frames follow it, and its value becomes the state when it rests.
import { element } from "../base/dom.mjs";
import { sliderOf } from "../widgets/controls.mjs";
import { cancelPanels } from "../widgets/panels.mjs";
import { dropFrames, keepsUp, wantFrame } from "./frames.mjs";
import { act, session, step } from "./session.mjs";
/** @import { Action } from "../base/types.mjs" */
/** @import { Step } from "./session.mjs" */

const REST = 110; // ms of stillness after which the full plots are drawn
const REST_WHILE_HELD = 400;
const SWEEP = 6000; // ms from one end of a slider to the other
const PERIOD = 2500; // ms for the time slider, which runs in a loop

const { moved } = session;
/** The key last moved, until it is sent. */
let unsettled = "";
/** The grip of the pointer or a run of ▶. However often it rests, it is undone as one. @type {object | undefined} */
let gesture;
let timer = 0;
/** @type {{key: string} | null} */
let playing = null;

/** @param {string} key @param {number} value */
export function move(key, value) {
  if (!unsettled) cancelPanels();
  moved.set(key, value);
  unsettled = key;
  clearTimeout(timer);
  if (!playing) timer = setTimeout(settle, gesture ? REST_WHILE_HELD : REST);
  wantFrame();
}

/** End whatever the sliders are doing, before another action. */
export function interrupt() {
  stop();
  dropFrames();
}

/** @param {Action} action @param {Step} [options] */
export function perform(action, options) {
  interrupt();
  return act(action, options);
}

/** Undo (−1) or redo (1). @param {number} by @param {object} [only] */
export function retrace(by, only) {
  interrupt();
  step(by, only);
}

/** @param {string} key @param {string} off @param {string} on */
export function toggle(key, off, on) {
  perform({ do: "set", values: { [key]: session.controls[key] === on ? off : on } });
}

function settle() {
  clearTimeout(timer);
  if (!unsettled) return;
  const values = Object.fromEntries(moved);
  function onReply() {
    if (unsettled) return; // moved again meanwhile
    for (const [key, value] of Object.entries(values)) if (moved.get(key) === value) moved.delete(key);
  }
  act({ do: "set", values }, { source: unsettled, gesture, onReply });
  unsettled = "";
}

/** @param {string} key */
export function togglePlay(key) {
  const [same, slider] = [playing?.key === key, sliderOf(key)];
  stop();
  if (same || !slider) return;
  const run = (gesture = playing = { key });
  const duration = key === "time" ? PERIOD : SWEEP;
  const start = performance.now() - slider.fraction * duration;
  element(`play-${key}`).setAttribute("aria-pressed", "true");

  function tick() {
    if (playing !== run) return;
    // One move for each frame: more would only keep the browser from painting.
    if (keepsUp()) {
      const passes = (performance.now() - start) / duration;
      slider?.moveAlong(key === "time" ? passes % 1 : 1 - Math.abs(1 - (passes % 2)));
    }
    requestAnimationFrame(tick);
  }
  tick();
}

function stop() {
  if (playing) element(`play-${playing.key}`)?.setAttribute("aria-pressed", "false");
  playing = null;
  settle();
  gesture = undefined;
}

/** The pointer takes a slider, or lets it go. @param {boolean} isHeld */
export function hold(isHeld) {
  stop();
  if (isHeld) gesture = {};
}

// While a slider moves, coarse frames follow it: one request in flight, always for the newest values.
import { element } from "../base/dom.mjs";
import { post, reasonOf } from "../base/network.mjs";
import { sliderOf } from "../widgets/controls.mjs";
import { cancelPanels, showDrafts, stamps } from "../widgets/panels.mjs";
import { showReadouts } from "../widgets/readouts.mjs";
import { act, session, step } from "./session.mjs";
/** @import { Action } from "../base/types.mjs" */
/** @import { Step } from "./session.mjs" */

const REST = 110; // ms of stillness after which the full plots are drawn
const REST_WHILE_HELD = 400;
const SWEEP = 6000; // ms from one end of a slider to the other
const PERIOD = 2500; // ms for the time slider, which runs in a loop

const { moved } = session;
/** A view's own module draws its frames here. @type {Set<(query: string) => unknown>} */
export const followers = new Set();
/** The key last moved, until it is sent. */
let unsettled = "";
let frameWanted = false;
let frameInFlight = false;
let interruptions = 0; // a frame from before another action is out of date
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
  frameWanted = true;
  clearTimeout(timer);
  if (!playing) timer = setTimeout(settle, gesture ? REST_WHILE_HELD : REST);
  if (!frameInFlight) fetchFrames();
}

/** End whatever the sliders are doing, before another action. */
export function interrupt() {
  stop();
  interruptions++;
  frameWanted = false;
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

function newestQuery() {
  const query = new URLSearchParams(session.query);
  for (const [key, value] of moved) query.set(key, `${value}`);
  return `${query}`;
}

async function fetchFrames() {
  frameInFlight = true;
  let show = () => {};
  try {
    while (frameWanted) {
      frameWanted = false;
      const asked = interruptions;
      const reply = post("api/frame", () => ({ query: newestQuery(), stamps: stamps() }))
        .catch((refusal) => ({ error: reasonOf(refusal) }));
      const own = Promise.allSettled(moved.size ? [...followers].map((follow) => follow(newestQuery())) : []);
      show(); // paint the last frame while the server works on the next
      const [frame] = await Promise.all([reply, own]);
      show = () => {
        if (asked !== interruptions) return;
        showDrafts((name) => (frame.error ? { stale: true } : frame.plots[name]));
        if (moved.size && !frame.error) showReadouts(frame.readouts);
      };
    }
    show();
  } finally {
    frameInFlight = false;
  }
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
    if (!frameWanted) {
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

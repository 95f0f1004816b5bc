// While a slider moves, coarse frames follow it: one request in flight, always for the newest values.
import { sliderOf } from "./controls.mjs";
import { element } from "./dom.mjs";
import { post } from "./network.mjs";
import { cancelPanels, showDrafts, stamps } from "./panels.mjs";
import { showReadouts } from "./readouts.mjs";
import { act, session } from "./session.mjs";

const REST = 110; // ms of stillness after which the full plots are drawn
const REST_WHILE_HELD = 400;
const SWEEP = 6000; // ms from one end of a slider to the other
const PERIOD = 2500; // ms for the time slider, which runs in a loop

const moved = new Map(); // values that the state does not have yet
let unsettled = null; // the key last moved, until it is sent
let frameWanted = false;
let frameInFlight = false;
let rests = 0; // counts the times that the state caught up; a frame from before that is out of date
let held = false;
let timer;
let playing = null;

export const isMoving = (key) => (key ? moved.has(key) : moved.size > 0);

export function move(key, value) {
  if (!moved.size) cancelPanels();
  moved.set(key, value);
  unsettled = key;
  frameWanted = true;
  clearTimeout(timer);
  if (!playing) timer = setTimeout(settle, held ? REST_WHILE_HELD : REST);
  if (!frameInFlight) fetchFrames();
}

/** An action, after whatever the sliders have still to report. */
export function perform(action, source) {
  stop();
  act(action, source);
}

function settle() {
  clearTimeout(timer);
  if (!unsettled) return;
  const values = Object.fromEntries(moved);
  act({ do: "set", values }, unsettled, () => {
    if (unsettled) return; // moved again meanwhile
    for (const [key, value] of Object.entries(values)) if (moved.get(key) === value) moved.delete(key);
    if (!moved.size) rests++;
  });
  unsettled = null;
}

async function fetchFrames() {
  frameInFlight = true;
  let show = () => {};
  while (frameWanted && moved.size) {
    frameWanted = false;
    const query = new URLSearchParams(session.query);
    for (const [key, value] of moved) query.set(key, value);
    const asked = rests;
    const reply = post("api/frame", { query: `${query}`, stamps: stamps() }).catch((refusal) => ({ error: refusal.message }));
    show(); // paint the last frame while the server works on the next
    const frame = await reply;
    show = () => {
      if (asked !== rests || frame.error) return;
      showDrafts(frame.plots);
      showReadouts(frame.readouts);
    };
  }
  show();
  frameInFlight = false;
}

export function togglePlay(key) {
  const same = playing?.key === key;
  stop();
  if (same) return;
  const slider = sliderOf(key);
  const { min, max } = slider;
  const run = (playing = { key });
  const duration = key === "time" ? PERIOD : SWEEP;
  const start = performance.now() - slider.fraction * duration;
  element(`play-${key}`).setAttribute("aria-pressed", true);

  function tick() {
    if (playing !== run) return;
    // One move for each frame: more would only keep the browser from painting.
    if (!frameWanted) {
      const passes = (performance.now() - start) / duration;
      const along = key === "time" ? passes % 1 : 1 - Math.abs(1 - (passes % 2));
      slider.moveTo(min + along * (max - min));
    }
    requestAnimationFrame(tick);
  }
  frameWanted = false;
  tick();
}

function stop() {
  if (playing) element(`play-${playing.key}`)?.setAttribute("aria-pressed", false);
  playing = null;
  settle();
}

/** The pointer takes a slider, or lets it go. */
export function hold(isHeld) {
  held = isHeld;
  stop();
}

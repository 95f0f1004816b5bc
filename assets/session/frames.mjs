// The coarse frames that follow a slider, always asked for its newest values.
import { post, reasonOf } from "../base/network.mjs";
import { curveNames, showDrafts, stamps } from "../widgets/panels.mjs";
import { showReadouts } from "../widgets/readouts.mjs";
import { session } from "./session.mjs";
/** @import { Draft, Readouts } from "../base/types.mjs" */
/** @typedef {{plots: Record<string, Draft>, readouts?: Readouts}} Frame */

const BRISK = 120; // ms there and back; only a server this quick is asked for a frame before it has sent the last
const STRIDE = 75; // ms after a move for which a frame waits for the next, so that the screen is redrawn once for both
const PAUSE = 90; // ms of stillness after which whatever missed the last frame is drawn

/** A view's own module draws its frames here. @type {Set<(query: string) => unknown>} */
export const followers = new Set();

let wanted = false;
let wantedByFollowers = false;
let following = false;
let inFlight = 0;
let roundTrip = Infinity;
let lastSent = 0;
let timer = 0;
/** Frames are numbered. One that is not newer than `received` is out of date. */
let [sent, received] = [0, 0];
/** The oldest first. @type {Frame[]} */
let unpainted = [];
let lastMove = 0;
let paintTimer = 0;
let paintRequest = 0;

/** Whether the newest values have been asked for. */
export const keepsUp = () => !wanted && !wantedByFollowers;

export function wantFrame() {
  wanted = wantedByFollowers = true;
  lastMove = performance.now();
  if (unpainted.length) paintSoon();
  askInTurn();
  if (!following) tellFollowers();
}

/** Forget every frame that is wanted or on its way. */
export function dropFrames() {
  clearTimeout(timer);
  wanted = wantedByFollowers = false;
  [received, unpainted] = [sent, []];
}

function newestQuery() {
  const query = new URLSearchParams(session.query);
  for (const [key, value] of session.moved) query.set(key, `${value}`);
  return `${query}`;
}

async function tellFollowers() {
  following = true;
  while (wantedByFollowers) {
    wantedByFollowers = false;
    if (session.moved.size) await Promise.allSettled([...followers].map((follow) => follow(newestQuery())));
  }
  following = false;
}

/** A second request, half a round trip behind the first, keeps the server at work while a reply travels. */
function askInTurn() {
  if (!wanted) return;
  clearTimeout(timer);
  if (inFlight >= (roundTrip < BRISK ? 2 : 1)) return;
  const early = inFlight && lastSent + roundTrip / 2 - performance.now();
  if (early > 0) return void (timer = setTimeout(askInTurn, early));
  wanted = false;
  // Maps are in every frame. If time is short, the rest takes turns in twos or ones.
  const rest = [...curveNames(), "readouts"];
  const turns = Math.max(2, Math.ceil(rest.length / 2));
  ask(rest.filter((_, i) => Math.floor((i * turns) / rest.length) !== sent % turns));
}

/** @param {string[]} optional Plots that the server may leave out. */
async function ask(optional) {
  const [number, start] = [++sent, lastSent = performance.now()];
  inFlight++;
  const frame = await post("api/frame", () => ({ query: newestQuery(), stamps: stamps(), optional }))
    .catch((refusal) => ({ error: reasonOf(refusal) }));
  inFlight--;
  roundTrip = performance.now() - start;
  askInTurn();
  if (number <= received) return;
  received = number;
  const names = Object.keys(stamps());
  const plots = frame.plots ?? Object.fromEntries(names.map((name) => [name, { stale: true }]));
  // Two may wait, to even out their arrival. A third takes the place of the second.
  const passed = unpainted.length > 1 ? unpainted.pop() : undefined;
  unpainted.push({ plots: { ...passed?.plots, ...plots }, readouts: frame.readouts ?? passed?.readouts });
  paintAfterStride();
  const partial = frame.plots && optional.some((name) => !(plots[name] ?? frame[name]));
  if (partial && number === sent && !wanted) timer = setTimeout(ask, PAUSE, []);
}

function paintAfterStride() {
  clearTimeout(paintTimer);
  if (unpainted.length) paintTimer = setTimeout(paintSoon, lastMove + STRIDE - performance.now());
}

function paintSoon() {
  paintRequest ||= requestAnimationFrame(() => {
    paintRequest = 0;
    const { plots = {}, readouts } = unpainted.shift() ?? {};
    paintAfterStride();
    showDrafts(plots);
    if (session.moved.size && readouts) showReadouts(readouts);
  });
}

// The coarse frames that follow a slider, always asked for its newest values.
import { post, reasonOf } from "../base/network.mjs";
import { curveNames, showDrafts, stamps } from "../widgets/panels.mjs";
import { showReadouts } from "../widgets/readouts.mjs";
import { session } from "./session.mjs";
/** @import { Draft, Readouts } from "../base/types.mjs" */
/** @typedef {{plots: Record<string, Draft>, readouts?: Readouts}} Frame */

const BRISK = 120; // ms there and back; only a server this quick is asked for a frame before it has sent the last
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
/** @type {Frame | null} */
let unpainted = null;

/** Whether the newest values have been asked for. */
export const keepsUp = () => !wanted && !wantedByFollowers;

export function wantFrame() {
  wanted = wantedByFollowers = true;
  askInTurn();
  if (!following) tellFollowers();
}

/** Forget every frame that is wanted or on its way. */
export function dropFrames() {
  clearTimeout(timer);
  wanted = wantedByFollowers = false;
  [received, unpainted] = [sent, null];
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
  // Maps are in every frame. If time is short, each half of the rest is in every other one.
  const rest = [...curveNames(), "readouts"];
  const half = Math.floor(rest.length / 2);
  ask(sent % 2 ? rest.slice(0, half) : rest.slice(half));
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
  if (!unpainted) requestAnimationFrame(paint);
  unpainted = { plots: { ...unpainted?.plots, ...plots }, readouts: frame.readouts ?? unpainted?.readouts };
  const partial = frame.plots && optional.some((name) => !(plots[name] ?? frame[name]));
  if (partial && number === sent && !wanted) timer = setTimeout(ask, PAUSE, []);
}

function paint() {
  if (!unpainted) return;
  const { plots, readouts } = unpainted;
  unpainted = null;
  showDrafts(plots);
  if (session.moved.size && readouts) showReadouts(readouts);
}

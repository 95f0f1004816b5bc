// Requests to components/server/data/routes.py. Whatever copy the server lacks is sent again from here.
/** @import { About, Progress, Source } from "./types.mjs" */
import { lastLine, Refusal, request } from "../base/network.mjs";
import { keyOf, now } from "./analysis.mjs";
import { keptFile } from "./keeping.mjs";

const PIECE = 2 ** 19; // bytes: half of what nginx takes by default
const PATIENCE = 60_000; // ms; a piece may crawl through a slow line
const MOST_DETOURS = 16; // replies in a row from other replicas, after which ours counts as gone
const MOST_STARTS = 4; // of one upload

/** @typedef {{signal?: AbortSignal, onProgress?: Progress, headers?: Record<string, string>}} Options */

let store = ""; // the name of the machine that has our copies

/** A refusal that comes with ways out. */
export class Question extends Refusal {
  /** @param {{error: string, argument?: string, choices?: any[], runs?: About["runs"]}} reply */
  constructor(reply) {
    super(reply.error);
    this.reply = reply;
  }
}

/** @param {string} route @param {object} body @param {Options} options @returns {Promise<any>} */
async function send(route, body, { signal, onProgress, headers } = {}) {
  const onLine = (/** @type {{progress: number, stage: string}} */ line) => onProgress?.(line.progress, line.stage);
  const fileOrReason = async (/** @type {Response} */ response) =>
    response.headers.get("Content-Type")?.includes("json") ? response.json() : { file: await response.blob() };
  const path = `api/data/${route}`;
  const silence = ["piece", "file"].includes(route) ? PATIENCE : undefined;
  for (let detours = 0;; detours++) {
    const asked = store;
    const sent = { body, signal, silence, onLine, headers: { ...headers, "X-Store": asked } };
    const reply = route === "file" ? await request(path, fileOrReason, sent) : JSON.parse(await lastLine(path, sent));
    if (!store || (detours >= MOST_DETOURS && store === asked)) store = reply.store;
    if (reply.error) throw new Question(reply);
    if (!reply.elsewhere) return reply;
  }
}

/** @param {string} route @param {object} body @param {Options} options @returns {Promise<any>} */
export async function ask(route, body, options = {}) {
  /** @type {string[]} */
  const opened = [];
  for (;;) {
    const reply = await send(route, body, options);
    if (!reply.unread) return reply;
    const key = keyOf(reply.unread);
    if (opened.filter((other) => other === key).length >= MOST_STARTS) throw noRoom();
    opened.push(key);
    await reopen(reply.unread, options.onProgress);
    options.signal?.throwIfAborted();
  }
}

const noRoom = () => new Refusal("The server has no room for all these data now. Close a large scan, or try later.");

/** @type {Map<string, Promise<About>>} */
const reopening = new Map();

/** All requests that miss a run wait for the same upload. @param {Source} source @param {Progress} [onProgress] */
export function reopen(source, onProgress) {
  const key = keyOf(source);
  const opening = reopening.get(key) ?? open(source, { onProgress }).finally(() => reopening.delete(key));
  reopening.set(key, opening);
  return opening;
}

/** Have the server read a run. @param {Source} source @param {Options} options @returns {Promise<About>} */
export async function open(source, options) {
  const onProgress = () => options.onProgress?.(1, `Reading ${source.file ?? "the example"}`);
  for (let starts = 0; starts <= MOST_STARTS; starts++) {
    const { about, have } = await send("open", source, { ...options, onProgress });
    if (about) {
      now.abouts.set(keyOf({ ...source, run: about.run ?? source.run }), about);
      return about;
    }
    await upload(source, have, options);
  }
  throw noRoom();
}

/** Ends early if the server loses what it had. @param {Source} source @param {number} have @param {Options} options */
async function upload({ token, file: name }, have, options) {
  const file = await keptFile(token);
  if (!file) throw new Refusal(`This browser no longer has ${name}. Close that scan, and open the file again.`);
  for (let before = -1; before < have && have < file.size;) {
    options.onProgress?.(have / file.size, `Sending ${name}: ${Math.round(100 * have / file.size)}%`);
    const headers = { "X-Token": token, "X-Offset": String(before = have) };
    ({ have } = await send("piece", file.slice(have, have + PIECE), { ...options, headers }));
  }
}

// Requests that outlast a busy, restarted or absent server.
import { pause, say } from "./dom.mjs";

export const ROOT = new URL("../..", import.meta.url);
export const COMPILING = "Compiling the solver for this computer. That happens once, and takes up to a minute.";
const BUSY = "The server is busy. Your settings are kept, and the page goes on by itself.";
const GONE = "The server does not answer. Your settings are kept, and the page goes on when it is back.";
const PATIENCE = 1200; // ms after which a wait for the compiler is explained
const SILENCE = 8000; // ms without a byte, after which a request is sent again
const SILENCE_WHILE_COMPILING = 120_000;

export const server = { compiling: false };

/** The server understood and said no: asking again would not help. */
export class Refusal extends Error {}

/**
 * @typedef {object} Options
 * @property {Blob | object} [body] Makes it a POST: of the bytes, of JSON, or of what a function gives at each attempt.
 * @property {Record<string, string>} [headers]
 * @property {AbortSignal} [signal]
 * @property {number} [silence]
 */

/** What each request that is being retried has to say. One that succeeds must not silence the others. */
const troubles = new Map();

/** @param {object} request @param {string} [text] */
function report(request, text) {
  if (text) troubles.set(request, text);
  else troubles.delete(request);
  const [shown] = troubles.values();
  document.body.toggleAttribute("data-held-up", Boolean(shown));
  say("server", shown, shown === GONE ? "alert" : "status");
}

/** @param {Options} options @returns {RequestInit} */
function sending({ body, headers }) {
  const content = typeof body === "function" ? body() : body;
  if (!content || content instanceof Blob) return { method: content ? "POST" : "GET", body: content, headers };
  return { method: "POST", body: JSON.stringify(content), headers: { "Content-Type": "application/json", ...headers } };
}

/**
 * Fetch `path` until there is an answer, and return what `read` makes of it. `read` calls `alive` to show that bytes
 * still arrive. Rejects only with a Refusal, or when the signal aborts.
 * @template Result
 * @param {string | URL} path
 * @param {(response: Response, alive: () => void) => Promise<Result>} read
 * @param {Options} options
 * @returns {Promise<Result>}
 */
export async function request(path, read, options = {}) {
  const { signal, silence = SILENCE } = options;
  const self = {};
  try {
    for (let attempt = 0;; attempt++) {
      signal?.throwIfAborted();
      const control = new AbortController();
      const abort = () => control.abort();
      let timer = 0;
      const alive = () => {
        clearTimeout(timer);
        timer = setTimeout(abort, Math.max(silence, server.compiling ? SILENCE_WHILE_COMPILING : 0));
      };
      signal?.addEventListener("abort", abort);
      alive();
      try {
        const sent = { ...sending(options), signal: control.signal };
        const response = await fetch(new URL(path, ROOT), { ...sent, cache: "no-store" });
        server.compiling = response.headers.has("X-Compiling");
        if (response.status === 503 && response.headers.has("Retry-After")) {
          if (attempt > 1) report(self, server.compiling ? COMPILING : BUSY);
        } else if (response.status > 500) {
          throw new Error("the proxy has no server behind it");
        } else {
          report(self);
          if (!response.ok) throw new Refusal((await response.text()).slice(0, 600));
          return await read(response, alive);
        }
      } catch (error) {
        if (error instanceof Refusal || signal?.aborted) throw error;
        if (attempt > 0) report(self, GONE);
      } finally {
        clearTimeout(timer);
        signal?.removeEventListener("abort", abort);
      }
      await pause(Math.min(1500, 100 * 2 ** attempt) * (0.5 + Math.random()));
    }
  } finally {
    report(self);
  }
}

/**
 * The result of `work`. If that keeps the visitor waiting while the server compiles, `tell` hears why.
 * @template Result
 * @param {Promise<Result>} work
 * @param {(text: string) => void} tell
 */
export function excusing(work, tell) {
  const timer = setTimeout(() => server.compiling && tell(COMPILING), PATIENCE);
  return work.finally(() => clearTimeout(timer));
}

/** @param {string} path @param {object} body @returns {Promise<any>} */
export function post(path, body) {
  const reply = request(path, (response) => response.json(), { body });
  return excusing(reply, (text) => report(reply, text)).finally(() => report(reply));
}

/** The sentence of a request that was refused. @param {unknown} refusal */
export const reasonOf = (refusal) => (refusal instanceof Error ? refusal.message : `${refusal}`);

/**
 * The last line of a reply. The lines before it start with "progress", and go to `onLine`.
 * @param {string} path
 * @param {Options & {onLine?: (line: any) => void}} options
 */
export function lastLine(path, options = {}) {
  return request(path, async (response, alive) => {
    const reader = /** @type {ReadableStream} */ (response.body).pipeThrough(new TextDecoderStream()).getReader();
    let [rest, result] = ["", ""];
    for (let piece = await reader.read(); !piece.done; piece = await reader.read()) {
      alive();
      const lines = piece.value.split("\n");
      lines[0] = rest + lines[0];
      rest = lines.pop() ?? "";
      for (const line of lines) {
        if (line.startsWith('{"progress"')) options.onLine?.(JSON.parse(line));
        else result = line;
      }
    }
    if (!result) throw new Error("the reply was cut short");
    return result;
  }, options);
}

/** Notice a server that goes away while nobody touches the page. */
export async function watchServer() {
  for (;;) {
    await pause(4000);
    if (!document.hidden) await request("healthz", (response) => response.text()).catch(() => {});
  }
}

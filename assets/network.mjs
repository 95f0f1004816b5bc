// Requests that outlast a busy, restarted or absent server.
import { pause, say } from "./dom.mjs";

export const ROOT = new URL("..", import.meta.url);
const SILENCE = 8000; // ms without a byte, after which a request is sent again
const GONE = "The server does not answer. Your settings are kept, and the page goes on when it is back.";

/** The server understood and said no: asking again would not help. */
export class Refusal extends Error {}

/**
 * Fetch `path` until there is an answer, and return what `read(response, alive)` makes of it.
 * `read` calls `alive` to show that bytes still arrive. Rejects only with a Refusal, or when `signal` aborts.
 */
export async function request(path, read, { body, signal, silence = SILENCE } = {}) {
  for (let attempt = 0; ; attempt++) {
    signal?.throwIfAborted();
    const control = new AbortController();
    const abort = () => control.abort();
    let timer;
    const alive = () => {
      clearTimeout(timer);
      timer = setTimeout(abort, silence);
    };
    signal?.addEventListener("abort", abort);
    alive();
    try {
      const sent = body && { method: "POST", body: JSON.stringify(body), headers: { "Content-Type": "application/json" } };
      const response = await fetch(new URL(path, ROOT), { ...sent, signal: control.signal, cache: "no-store" });
      if (response.status === 503 && response.headers.has("Retry-After")) {
        if (attempt > 1) say("server", "The server is busy. Trying again…", "status");
      } else if (response.status > 500) {
        throw new Error("the proxy has no server behind it");
      } else {
        say("server");
        if (!response.ok) throw new Refusal((await response.text()).slice(0, 600));
        return await read(response, alive);
      }
    } catch (error) {
      if (error instanceof Refusal || signal?.aborted) throw error;
      if (attempt > 0) say("server", GONE);
    } finally {
      clearTimeout(timer);
      signal?.removeEventListener("abort", abort);
    }
    await pause(Math.min(1500, 100 * 2 ** attempt) * (0.5 + Math.random()));
  }
}

export const post = (path, body) => request(path, (response) => response.json(), { body });

/** The last line of a reply. The lines before it report progress. */
export function lastLine(path, signal, onProgress) {
  async function read(response, alive) {
    const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
    let rest = "";
    let result;
    for (let part = await reader.read(); !part.done; part = await reader.read()) {
      alive();
      const lines = part.value.split("\n");
      lines[0] = rest + lines[0];
      rest = lines.pop();
      for (const line of lines) {
        if (line.startsWith('{"progress"')) onProgress(JSON.parse(line).progress);
        else result = line;
      }
    }
    if (!result) throw new Error("the reply was cut short");
    return result;
  }
  return request(path, read, { signal });
}

/** Notice a server that goes away while nobody touches the page. */
export async function watchServer() {
  for (;;) {
    await pause(4000);
    if (!document.hidden) await request("healthz", (response) => response.text()).catch(() => {});
  }
}

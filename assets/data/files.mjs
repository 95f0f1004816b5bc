// Step 1: files, the example and saved analyses become scans.
/** @import { About, Analysis, Entry, Progress, Source } from "./types.mjs" */
import { element, make, say, setText } from "../base/dom.mjs";
import { COMPILING, reasonOf, server } from "../base/network.mjs";
import { perform } from "../session/drag.mjs";
import { aboutOf, change, EMPTY, keyOf, now, shownEntry, sourcesOf, tell } from "./analysis.mjs";
import { browse } from "./folder.mjs";
import { dropFiles, keepFile } from "./keeping.mjs";
import { button, offer, rebuild } from "./parts.mjs";
import { ask, open, Question } from "./server.mjs";

/** @type {Promise<{folder: boolean, largest: number, most: number}>} */
let limits;
/** @type {Promise<unknown>} Files open one after another. */
let queue = Promise.resolve();
let stopping = new AbortController();
/** @type {string[]} What went wrong with the files of this drop. */
let complaints = [];
/** @type {Analysis} What “Bring back” would. */
let before = EMPTY;

const newToken = () =>
  [...crypto.getRandomValues(new Uint8Array(16))].map((b) => b.toString(16).padStart(2, "0")).join("");

/** @param {string} text @param {() => void} onclick */
const choice = (text, onclick) => make("button", { onclick }, text);

/** @type {Progress} */
const showProgress = (_, stage) => say("data-open", `${stage}…${server.compiling ? ` ${COMPILING}` : ""}`, "status");

/** @param {(() => Promise<void>)[]} tasks */
function inTurn(...tasks) {
  if (!now.opening) {
    complaints = [];
    stopping = new AbortController();
    element("data-choices")?.replaceChildren(
      make("button", { id: "data-stop", onclick: () => stopping.abort() }, "Stop"),
    );
  }
  now.opening += tasks.length;
  tell();
  for (const task of tasks) {
    queue = queue.then(task).catch((error) => stopping.signal.aborted || complaints.push(error.message)).then(() => {
      if (!--now.opening) element("data-stop")?.remove();
      say("data-open", complaints.join(" "));
      tell();
    });
  }
}

/** @param {Source} source @returns {Promise<[Entry, About]>} */
async function read(source) {
  const about = await open(source, { signal: stopping.signal, onProgress: showProgress });
  const run = about.run ?? source.run;
  const title = about.title ?? `${source.file?.split("/").at(-1)}${about.runs ? `, run ${run}` : ""}`;
  const { roles, units, parity, held = {} } = about;
  return [{ source: { ...source, run }, title, roles, units, parity, held, only: {} }, about];
}

/** A run with the columns of an open one most likely means the same. @param {Entry} entry @returns {Entry} */
function likeOthers(entry) {
  const columns = (/** @type {Entry} */ scan) =>
    JSON.stringify(aboutOf(scan)?.columns.map((c) => [c.name, c.unit, c.axis]));
  const twin = now.analysis.scans.findLast((scan) => columns(scan) === columns(entry));
  return twin ? { ...entry, roles: twin.roles, units: twin.units, parity: twin.parity } : entry;
}

/** Open a run as a new scan, or in place of the one `replaced`. @param {Source} source @param {Entry} [replaced] */
async function add(source, replaced) {
  try {
    const [guessed, about] = await read(source);
    if (about.saved) {
      replace(about.saved.analysis, "the scans that were open");
      return void perform({ do: "visit", query: about.saved.link.replace(/^[^?]*\??/, "") }, { source: "data-open" });
    }
    if (now.analysis.scans.some(({ source }) => source.kind === "example")) change(EMPTY);
    const { scans, looks } = now.analysis;
    const place = replaced ? scans.findIndex(({ source }) => keyOf(source) === keyOf(replaced.source)) : -1;
    const shown = place < 0 ? scans.length : place;
    if (shown >= (await limits).most) throw new Error(`An analysis holds ${shown} scans at most. Close one first.`);
    const entry = {
      ...likeOthers(guessed),
      ...(replaced && replaced.source.run === source.run && { held: replaced.held }),
    };
    change({
      scans: scans.toSpliced(shown, 1, entry),
      looks: looks.toSpliced(shown, 1, { filter: about.filter }),
      shown,
    });
  } catch (error) {
    if (!(error instanceof Question && offerWaysOut(error, source, replaced))) forget([source]);
    throw new Error(`${source.file}: ${reasonOf(error)}`);
  }
}

/** @param {Question} question @param {Source} source @param {Entry} [replaced] */
function offerWaysOut({ reply: { argument, choices = [], runs } }, source, replaced) {
  const again = (/** @type {Partial<Source>} */ answer) => {
    const others = [...element("data-choices").children].filter((child) => child !== group);
    inTurn(() => add({ ...source, ...answer }, replaced));
    element("data-choices").append(...others);
  };
  const words = (/** @type {string | string[]} */ value) =>
    argument === "decimal" ? `decimal sign “${value}”` : [value].flat().join(" × ");
  const ways = argument ? choices.map((value) => choice(words(value), () => again({ [argument]: value }))) : [];
  const menu = runs && !replaced &&
    make("select", { ariaLabel: "Another run", onchange: () => menu && again({ run: +menu.value }) });
  const group = make("div", { className: "buttons" }, make("span", {}, `Read ${source.file} with`), ...ways);
  if (menu) group.append(offer(menu, [["", "another run…"], ...runOptions(runs)], ""));
  if (menu || ways.length) element("data-choices")?.append(group);
  return Boolean(menu || ways.length);
}

/** @param {NonNullable<About["runs"]>} runs */
const runOptions = (runs) => runs.map(({ run, label }) => [String(run), label]).reverse();

/** @param {File} file @param {File} [wal] has the newest runs of a database */
async function addFile(file, wal) {
  const { largest } = await limits;
  if (file.size + (wal?.size ?? 0) > largest) {
    throw new Error(
      `${file.name}: The limit for an upload is ${largest / 1e6} MB. Larger files open from a data folder (--data).`,
    );
  }
  // A copy, since the file may still grow.
  const bytes = await (wal ? new Blob([file, wal]) : file).arrayBuffer().catch(() =>
    Promise.reject(new Error(`${file.name} is not a file that can be read.`))
  );
  const token = newToken();
  if (!await keepFile(token, new Blob([bytes]))) {
    complaints.push(`This browser cannot keep ${file.name} over a reload.`);
  }
  await add({ kind: "upload", token, file: file.name, size: bytes.byteLength, wal: wal?.size });
}

async function addExample() {
  const token = newToken();
  const scans = [];
  for (let run = 0, count = 1; run < count; run++) {
    const [entry, about] = await read({ kind: "example", token, run });
    scans.push(entry);
    count = about.examples ?? 0;
  }
  replace({ ...EMPTY, scans, looks: scans.map(() => ({})) }, "your scans");
}

/** Put other scans in the place of those open, and offer the way back. @param {Analysis} next @param {string} lost */
function replace(next, lost) {
  const [older, old] = [before, before = now.analysis];
  change(next);
  forget(sourcesOf(older));
  const sources = sourcesOf(old).filter((source) => !sourcesOf(next).some((other) => other.token === source.token));
  if (sources.length) ask("forget", { sources }).catch(() => {});
  element("data-back")?.remove();
  if (!old.scans.some(({ source }) => source.kind !== "example")) return;
  const onclick = () => replace(old, "the other scans");
  element("data-choices")?.append(make("button", { id: "data-back", onclick }, `Bring back ${lost}`));
}

/** Delete both copies of those that are not in use. @param {Source[]} candidates */
function forget(candidates) {
  const used = new Set([now.analysis, before].flatMap(sourcesOf).map(({ token }) => token));
  const sources = candidates.filter(({ token }) => !used.has(token));
  if (!sources.length) return;
  dropFiles((token) => sources.some((source) => source.token === token));
  ask("forget", { sources }).catch(() => {});
}

/** @param {number} index */
function close(index) {
  const { scans, looks, shown } = now.analysis;
  const rest = { scans: scans.toSpliced(index, 1), looks: looks.toSpliced(index, 1) };
  const next = { ...now.analysis, ...rest, shown: Math.max(0, shown - Number(index <= shown)) };
  replace(rest.scans.length ? next : EMPTY, scans[index].title);
}

/** @param {Iterable<File>} files */
function addFiles([...files]) {
  const named = (/** @type {string} */ name) => files.find((file) => file.name === name);
  const own = files.filter(({ name }) => !(/-(wal|shm)$/.test(name) && named(name.slice(0, -4))));
  inTurn(...own.map((file) => () => addFile(file, named(`${file.name}-wal`))));
}

export function startFiles() {
  const view = element("data");
  const input = make("input", { type: "file", multiple: true });
  input.onchange = () => {
    if (input.files?.length) addFiles(input.files);
    input.value = "";
  };
  element("upload").append(input);
  view.ondragover = view.ondragleave = view.ondrop = (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    view.toggleAttribute("data-dropping", event.type === "dragover");
    if (event.type === "drop") addFiles(event.dataTransfer.files);
  };
  button("example").onclick = () => inTurn(addExample);
  button("example").disabled = false; // a click before now would have been lost
  button("data-clear").onclick = () => replace(EMPTY, "the scans");
  button("data-browse").onclick = () =>
    browse((file) => inTurn(() => add({ kind: "folder", token: newToken(), file })));
  limits = ask("hello", {});
  limits.then(({ folder }) => element("data-browse")?.toggleAttribute("hidden", !folder));
  if (!now.opening) {
    dropFiles((token) => !now.opening && ![now.analysis, before].flatMap(sourcesOf).some((s) => s.token === token));
  }
}

export function showFiles() {
  const { scans, shown } = now.analysis;
  const list = element("data-scans");
  rebuild(list, scans.map(({ title }) => title), () =>
    scans.map(({ title }, index) =>
      make(
        "li",
        {},
        make("button", { title, onclick: () => change({ shown: index }) }, make("span", {}, title), make("small")),
        make("button", { ariaLabel: `Close ${title}`, title: "Close", onclick: () => close(index) }, "×"),
      )
    ));
  for (const [index, row] of [...list.children].entries()) {
    row.children[0].setAttribute("aria-current", String(index === shown));
    setText(row.children[0].children[1], now.drawn?.problems[index] ? "needs step 2" : "");
  }
  button("data-clear").hidden = !scans.length;
  element("data").toggleAttribute("data-scans", scans.length > 0);
  const entry = shownEntry();
  const runs = aboutOf(entry)?.runs;
  rebuild(
    element("data-run"),
    [entry?.source, shown, runs?.length, now.opening > 0],
    () => entry ? runTools(entry, runs) : [],
  );
}

/** @param {Entry} entry @param {About["runs"]} runs */
function runTools(entry, runs) {
  const { source } = entry;
  const current = () => shownEntry() ?? entry;
  const tools = [];
  if (runs) {
    const menu = make("select", { id: "data-runs", ariaLabel: "Run" });
    menu.onchange = () => inTurn(() => add({ ...source, run: +menu.value, axes: null }, current()));
    const another = choice("Add a run", () => {
      const used = now.analysis.scans.filter((scan) => scan.source.token === source.token).map((scan) =>
        scan.source.run
      );
      inTurn(() => add({ ...source, run: runs.findLast(({ run }) => !used.includes(run))?.run ?? source.run }));
    });
    tools.push(offer(menu, runOptions(runs), String(source.run)), another);
  }
  if (source.kind === "folder") {
    tools.push(choice("Read again", () => inTurn(() => add({ ...source, token: newToken() }, current()))));
  }
  return tools;
}

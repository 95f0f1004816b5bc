// The state is the query of the link. Actions go to the server one at a time, and each reply is the next state.
import { all, element, part, say, setChildren, setText, until } from "../base/dom.mjs";
import { post, reasonOf } from "../base/network.mjs";
import { showControls } from "../widgets/controls.mjs";
import { showNotices, showReadouts, showTour } from "../widgets/readouts.mjs";
import { followDevice, rememberedQuery } from "./device.mjs";
import { position, record, travel } from "./history.mjs";
/** @import { Action, Controls, StateReply } from "../base/types.mjs" */
/** @import { Cause } from "./device.mjs" */

/**
 * @typedef {object} Step
 * @property {string} [source] A refusal appears in #message-<source>.
 * @property {object} [gesture] Steps of one gesture are undone as one.
 * @property {Cause} [cause]
 * @property {() => void} [onReply] Called before the reply is shown.
 *
 * @typedef {object} Stage What shows the view.
 * @property {() => Promise<void>} open
 * @property {() => void} close
 * @property {() => void} rest The state has caught up with the visitor.
 */

const LONGEST_QUERY = 4100; // a little over the server's limit, so that it can say so

export const session = {
  query: "",
  /** @type {Controls} */
  controls: {},
  signature: "",
  /** The values of sliders that the state does not have yet. @type {Map<string, number>} */
  moved: new Map(),
};

/** @type {Stage} */
let stage;
/** @type {Promise<unknown>} */
let queue = Promise.resolve();
let waiting = 0;
/** The gesture that made an entry of the history, and that entry. @type {{gesture?: object, at?: number}} */
let newest = {};
/** Counts the browser's own Backs and Forwards. An action from before one must not add an entry after it. */
let travels = 0;

const addressQuery = () => location.search.slice(1, LONGEST_QUERY);

/** @template Result @param {() => Promise<Result>} work @returns {Promise<Result>} */
function inTurn(work) {
  waiting++;
  document.body.dataset.working = "";
  const result = queue.then(work).finally(() => {
    if (--waiting) return;
    if (!session.moved.size) stage.rest();
    delete document.body.dataset.working;
  });
  queue = result.catch(reportError);
  return result;
}

/** @param {Stage} given */
export function start(given) {
  stage = given;
  const query = addressQuery() || rememberedQuery();
  return inTurn(() => open(query));
}

/** Perform an action of actions.py. Resolves to the refusal, or "". @param {Action} action @param {Step} step */
export function act(action, step = {}) {
  const travelsBefore = travels;
  return inTurn(async () => {
    const { source = "page", gesture, cause = causeOf(action, source) } = step;
    const { query, signature } = session;
    const reply = await post("api/state", { query, action, signature }).catch((refusal) => reasonOf(refusal));
    step.onReply?.();
    if (typeof reply === "string") {
      say(source, reply);
      return reply;
    }
    if (travels !== travelsBefore) return "";
    const isNew = reply.query !== query && !(gesture && newest.gesture === gesture && newest.at === position());
    const before = rememberedQuery();
    followDevice(reply.device, reply.error ? "borrowed" : cause, reply.offer);
    record(reply.query, isNew, { before, after: rememberedQuery() });
    if (isNew) newest = { gesture, at: position() };
    await show(reply, source, ["type", "range"].includes(action.do));
    return /** @type {string} */ (reply.error);
  });
}

/** @param {Action} action @param {string} source @returns {Cause} */
function causeOf(action, source) {
  if (action.do === "device") return "chosen";
  if (["preset", "tour", "reset", "visit"].includes(action.do)) return "borrowed";
  return element(`control-${source}`)?.closest("#device-menu") ? "form" : "edit";
}

/** Undo (−1) or redo (1). With a `gesture`, only if that made the present entry. @param {number} by @param {object} [gesture] */
export function step(by, gesture) {
  return inTurn(async () => {
    if (gesture && (newest.gesture !== gesture || newest.at !== position())) return;
    if (await travel(by)) await open(addressQuery());
  });
}

/** The browser has gone to another entry. */
export function follow() {
  travels++;
  const query = addressQuery();
  inTurn(() => open(query));
}

export const refresh = () => inTurn(async () => {});

/** @param {string} query */
async function open(query) {
  const travelsBefore = travels;
  const reply = await post("api/state", { query, action: null, signature: session.signature })
    .catch((refusal) => say("page", reasonOf(refusal)));
  if (!reply || travels !== travelsBefore) return;
  newest = {};
  followDevice(reply.device, "borrowed", null);
  record(reply.query, false);
  await show(reply, "page", false);
}

/** @param {StateReply} reply @param {string} source @param {boolean} typed */
async function show(reply, source, typed) {
  Object.assign(session, { query: reply.query, controls: reply.controls });
  const looks = document.documentElement.dataset;
  for (const key of ["theme", "present"]) if (looks[key] !== reply.controls[key]) looks[key] = reply.controls[key];
  if (reply.view) {
    stage.close();
    looks.view = reply.controls.view; // with :has(), each change of a legend would restyle the whole page
    setChildren("view", reply.view);
    await until(() => part("#view > .view")?.dataset.signature === reply.signature);
    session.signature = reply.signature;
    await stage.open();
  }
  if (!session.moved.size) showReadouts(reply.readouts);
  showNotices(reply.notices);
  showTour(reply.tour);
  setText(element("more-values"), reply.more);

  for (const slot of all(":is(.control, aside) > .message, #message-page, #message-link")) slot.replaceChildren();
  if (reply.problems.length) say("link", `Part of this link could not be used. ${reply.problems.join(" ")}`);
  say(source, reply.error || reply.note, reply.error ? "alert" : "status");
  showControls(reply.controls, (key) => session.moved.has(key), reply.error && typed ? source : undefined);
}

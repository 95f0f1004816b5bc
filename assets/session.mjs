// The state is the query of the link. Actions go to the server one at a time, and each reply is the next state.
import { showControls } from "./controls.mjs";
import { element, pause, say, setProps, until } from "./dom.mjs";
import { isMoving } from "./drag.mjs";
import { post } from "./network.mjs";
import { closePanels, loadPanels, openPanels } from "./panels.mjs";
import { showNotices, showReadouts } from "./readouts.mjs";

const LONGEST_QUERY = 4100; // a little over the server's limit, so that it can say so

export const session = { query: location.search.slice(1, LONGEST_QUERY), controls: {}, signature: null, undo: [] };
const queue = [];
let tourShown = "[]";

/** Perform an action of actions.py. If it is refused, the reason appears in #message-<source>. */
export function act(action, source = "page", onReply = () => {}) {
  queue.push({ action, source, onReply });
  if (queue.length === 1) work();
}

export const isIdle = () => queue.length === 0 && !isMoving();

async function work() {
  document.body.dataset.working = "";
  while (queue.length) {
    const { action, source, onReply } = queue[0];
    let reply;
    try {
      reply = await post("api/state", { query: session.query, action, signature: session.signature });
    } catch (refusal) {
      say(source, refusal.message);
    }
    onReply();
    if (reply) await show(reply, action, source);
    queue.shift();
  }
  delete document.body.dataset.working;
  if (isIdle()) loadPanels();
}

async function show(reply, action, source) {
  Object.assign(session, { query: reply.query, controls: reply.controls });
  // dcc.Location would add a history entry for every change. Safari throws if this is called too often.
  try {
    history.replaceState(null, "", `?${reply.query}`);
  } catch {
    pause(2000).then(() => history.replaceState(null, "", `?${session.query}`));
  }
  for (const key of ["theme", "present"]) document.documentElement.dataset[key] = reply.controls[key];

  if (reply.view) {
    closePanels();
    setProps("view", { children: reply.view });
    await until(() => element("view").firstChild?.dataset.signature === reply.signature);
    session.signature = reply.signature;
    openPanels();
  }
  showReadouts(reply.readouts);
  showNotices(reply.notices);
  showTour(reply.tour);

  for (const slot of document.querySelectorAll(":is(.control, aside) > .message, #message-page, #message-link")) {
    slot.replaceChildren();
  }
  if (reply.problems.length) say("link", `Part of this link could not be used. ${reply.problems.join(" ")}`);
  say(source, reply.error || reply.note, reply.error ? "alert" : "status");

  if (reply.undo) session.undo = [...session.undo.slice(-49), reply.undo];
  if (["reset", "preset", "tour"].includes(action?.do)) session.undo = [];
  showControls(reply.error && action.do === "type" ? source : null);
}

function showTour(card) {
  const text = JSON.stringify(card);
  if (text === tourShown) return;
  tourShown = text;
  setProps("tour", { children: card });
  if (card.length) pause(50).then(() => element("tour-next")?.focus());
}

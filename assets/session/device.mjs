// The device that this browser remembers, and the way back to one that a preset has replaced.
// Only a page opened without a query starts from it, so a link opens the same for everyone.
import { element, make, setText } from "../base/dom.mjs";
import { stored } from "../base/files.mjs";
/** @import { Offer, Values } from "../base/types.mjs" */

/**
 * @typedef {"chosen" | "form" | "edit" | "borrowed"} Cause Why the device changed: it was chosen as a whole, typed into
 *   its form, edited elsewhere on the page, or came with a link, a preset or the tour.
 */

const memory = stored("localStorage", "floquet.device");
const MANNERS = ["units", "gates"]; // remembered with a device, but no part of it

/** @type {Values} */
let device = {};
/** @type {Offer | null} */
let offer = null;
/** Sets values on the page. @type {(values: Values) => void} */
let apply;

export const rememberedQuery = memory.read;

const remembered = () => Object.fromEntries(new URLSearchParams(memory.read()));

/** @param {Values} values */
function remember(values) {
  memory.write(`${new URLSearchParams(/** @type {Record<string, string>} */ (values))}`);
}

/** For undo and redo. What another tab has remembered meanwhile stays. @param {string} from @param {string} to */
export function exchangeMemory(from, to) {
  if (memory.read() === from) memory.write(to);
}

/** Whether the page shows the remembered device. */
function isOwn() {
  const own = Object.entries(remembered()).filter(([key]) => key in device && !MANNERS.includes(key));
  return own.length > 0 && own.every(([key, value]) => value === `${device[key]}`);
}

/** @param {Values} next @param {Cause} cause @param {Offer | null} newOffer */
export function followDevice(next, cause, newOffer) {
  const changes = Object.fromEntries(Object.entries(next).filter(([key, value]) => value !== device[key]));
  const own = remembered();
  // In units of Δ, λ and γ are knobs of the model. A form with another Δ is somebody else's device.
  const knobs = next.units !== "lab" && Object.keys(changes).some((key) => !MANNERS.includes(key));
  if (cause === "chosen" || (cause === "form" && !memory.read())) remember(next);
  else if (cause === "form" && Number(own.delta_uev) === device.delta_uev) remember({ ...own, ...changes });
  else if (cause === "edit" && isOwn() && !knobs) remember(next);
  device = next;

  // Through a run of presets, the way back leads to the device before the first.
  const kept = Object.entries(offer?.values ?? {});
  const outdated = cause !== "borrowed" && kept.some(([key]) => key in changes);
  if (outdated || kept.every(([key, value]) => next[key] === value)) offer = outdated || !offer ? newOffer : null;
  else if (offer) offer.values = { ...newOffer?.values, ...offer.values };
  showDevice();
}

function showDevice() {
  const [known, own] = [Boolean(memory.read()), isOwn()];
  const text = own ? "Remembered in this browser." : "This browser remembers another device.";
  setText(element("device-memory"), known ? text : "What you enter is remembered in this browser.");
  element("device-remember").hidden = own;
  element("device-restore").hidden = !known || own;
  element("device-forget").hidden = !own;

  if (element("offer").firstChild?.textContent === offer?.text) return;
  if (!offer) return element("offer").replaceChildren();
  const back = make("button", { id: "offer-back" }, "Back to my device");
  back.onclick = () => offer && apply(offer.values);
  const close = make("button", { id: "offer-close", onclick: dismissOffer }, "Close");
  element("offer").replaceChildren(make("p", { role: "status" }, offer.text), back, close);
}

function dismissOffer() {
  offer = null;
  showDevice();
}

/** @param {typeof apply} given */
export function listenToDevice(given) {
  apply = given;
  element("device-remember").onclick = () => followDevice(device, "chosen", null);
  element("device-restore").onclick = () => {
    apply(Object.fromEntries(Object.entries(remembered()).filter(([key]) => key in device)));
  };
  element("device-forget").onclick = () => {
    remember({});
    showDevice();
  };
  addEventListener("storage", showDevice); // another tab has changed it
}

// Exports and the link.
import { all, element, make, pause, say, setText, targetOf } from "../base/dom.mjs";
import { save } from "../base/files.mjs";
import { reasonOf, request, ROOT } from "../base/network.mjs";
import { refresh, session } from "./session.mjs";

/** @param {HTMLElement} link */
const address = (link) => new URL(`export/${link.dataset.export}?${session.query}`, ROOT);

/** Fetched rather than followed, so that "busy" is retried and a refusal does not replace the page. @param {HTMLElement} link */
async function download(link) {
  const panel = link.closest("[data-panel]")?.getAttribute("data-panel");
  const slot = panel ? `panel-${panel}` : "page";
  await refresh(); // this click may also have ended an entry in a box
  say(slot, "Preparing the file…", "status");
  try {
    const file = await request(address(link), (response) => response.blob(), { silence: 120_000 });
    save(file, `floquet_${link.dataset.export}`);
    say(slot);
  } catch (refusal) {
    say(slot, reasonOf(refusal));
  }
}

async function copyLink() {
  const button = element("copy-link");
  if ("working" in document.body.dataset) await refresh();
  try {
    await navigator.clipboard.writeText(location.href);
  } catch {
    // A group server on plain http has no clipboard API.
    const box = document.body.appendChild(make("textarea", { value: location.href }));
    box.select();
    const copied = document.execCommand("copy");
    box.remove();
    button.focus();
    if (!copied) return say("page", "The browser did not allow copying. The address bar holds the same link.");
  }
  setText(button, "Copied");
  await pause(1500);
  setText(button, "Copy link");
}

export function listenToSharing() {
  element("copy-link").addEventListener("click", copyLink);
  // For "Copy link address" and "Open in a new tab".
  for (const type of ["pointerdown", "focusin"]) {
    document.addEventListener(type, () => {
      for (const link of all("a[data-export]")) link.setAttribute("href", address(link).href);
    });
  }
  document.addEventListener("click", (event) => {
    if (!targetOf(event).dataset?.export) return;
    event.preventDefault();
    download(targetOf(event));
  });
}

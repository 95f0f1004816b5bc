// Exports and the link.
import { element, pause, say } from "./dom.mjs";
import { request, ROOT } from "./network.mjs";
import { session } from "./session.mjs";

const address = (link) => new URL(`export/${link.dataset.export}?${session.query}`, ROOT);

/** Fetched rather than followed, so that "busy" is retried and a refusal does not replace the page. */
async function download(link) {
  const slot = `panel-${link.closest("[data-panel]").dataset.panel}`;
  say(slot, "Preparing the file…", "status");
  try {
    const file = await request(address(link), (response) => response.blob(), { silence: 120_000 });
    const href = URL.createObjectURL(file);
    Object.assign(document.createElement("a"), { href, download: `floquet_${link.dataset.export}` }).click();
    say(slot);
    await pause(60_000);
    URL.revokeObjectURL(href);
  } catch (refusal) {
    say(slot, refusal.message);
  }
}

async function copyLink(button) {
  try {
    await navigator.clipboard.writeText(location.href);
  } catch {
    // A group server on plain http has no clipboard API.
    const box = document.body.appendChild(Object.assign(document.createElement("textarea"), { value: location.href }));
    box.select();
    const copied = document.execCommand("copy");
    box.remove();
    button.focus();
    if (!copied) return say("page", "The browser did not allow copying. The address bar holds the same link.");
  }
  button.firstChild.nodeValue = "Copied";
  await pause(1500);
  button.firstChild.nodeValue = "Copy link";
}

export function listenToSharing() {
  element("copy-link").addEventListener("click", ({ currentTarget }) => copyLink(currentTarget));
  document.addEventListener("click", (event) => {
    for (const link of event.target.closest(".menu")?.querySelectorAll("[data-export]") ?? []) link.href = address(link);
    if (!event.target.dataset?.export) return;
    event.preventDefault();
    download(event.target);
  });
}

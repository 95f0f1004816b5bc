// The dialog that lists the server's data folder.
import { element, make, say, setText } from "../base/dom.mjs";
import { reasonOf } from "../base/network.mjs";
import { button } from "./parts.mjs";
import { ask } from "./server.mjs";

/** @type {string[]} The folder that was open last. */
let place = [];

/** @param {number} bytes */
const sizeOf = (bytes) => bytes < 1e6 ? `${Math.ceil(bytes / 1e3)} kB` : `${(bytes / 1e6).toFixed(1)} MB`;

/** @param {(name: string) => void} onChoose hears of a file, by its path within the folder */
export function browse(onChoose) {
  const dialog = /** @type {HTMLDialogElement} */ (element("data-folder"));
  button("data-folder-close").onclick = () => dialog.close();
  dialog.showModal();
  list(place);

  /** @param {() => void} onclick @param {string[]} cells */
  function row(onclick, ...cells) {
    return make("li", {}, make("button", { onclick }, ...cells.map((text) => make("span", {}, text))));
  }

  /** @param {string[]} path */
  async function list(path) {
    const rows = path.length ? [row(() => list(path.slice(0, -1)), "← up")] : [];
    try {
      const { entries, more } = await ask("folder", { name: path.join("/") });
      for (const { folder, name, size, time } of entries) {
        const choose = () => {
          dialog.close();
          onChoose([...path, name].join("/"));
        };
        const date = new Date(1000 * time).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });
        rows.push(
          folder ? row(() => list([...path, name]), `${name}/`, "", date) : row(choose, name, sizeOf(size), date),
        );
      }
      say(
        "data-folder",
        more ? `${more} older entries are not listed.` : entries.length ? "" : "It is empty.",
        "status",
      );
    } catch (error) {
      say("data-folder", reasonOf(error));
    }
    place = path;
    setText(element("data-path"), ["Data folder", ...path].join(" / "));
    element("data-entries").replaceChildren(...rows);
  }
}

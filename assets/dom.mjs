// Small helpers. Text from the server or a visitor only ever enters the page as text.

export const element = (id) => document.getElementById(id);
export const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
export const setProps = (id, props) => window.dash_clientside.set_props(id, props);

export async function until(ready) {
  while (!ready()) await pause(8);
}

export function setText(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

/** Show a message in #message-<name>, or clear it. */
export function say(name, text = "", role = "alert") {
  const slot = element(`message-${name}`);
  if (!slot || slot.textContent === text) return;
  const line = Object.assign(document.createElement("p"), { textContent: text });
  line.setAttribute("role", role);
  slot.replaceChildren(...(text ? [line] : []));
  if (text) slot.closest("details")?.setAttribute("open", "");
  if (text && slot.closest("aside")) line.scrollIntoView({ block: "nearest" });
}

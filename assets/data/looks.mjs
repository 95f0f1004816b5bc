// The bar above the plots: which signal they show, over which axes, and how.
/** @import { Drawn, Look } from "./types.mjs" */
import { element, make, setText } from "../base/dom.mjs";
import { aboutOf, changeLook, now, shownEntry } from "./analysis.mjs";
import { button, offer, rebuild } from "./parts.mjs";

export const UNZOOMED = { x_window: null, y_window: null };

/** @param {string} key */
const menuOf = (key) => /** @type {HTMLSelectElement} */ (element(`data-${key}`));
const MENUS = /** @type {const} */ (["signal", "filter", "colors", "along"]);

/** @param {Drawn} drawn @returns {Look} What was chosen, or else what the server chose. */
const lookOf = ({ look }) => ({ ...look, ...now.analysis.looks[now.analysis.shown], x: look.x, y: look.y });

export function startLooks() {
  for (const key of MENUS) menuOf(key).onchange = () => changeLook({ [key]: menuOf(key).value });
  button("data-lines").onclick = () => now.drawn && changeLook({ lines: !lookOf(now.drawn).lines });
}

/** @param {string} x @param {string} y */
const setAxes = (x, y) => changeLook({ x, y, ...UNZOOMED, cut: null });

/** @param {string[]} axes @param {Look} look */
function axisTools(axes, { x, y }) {
  if (axes.length < 2) return [];
  if (axes.length === 2 && y) return [make("button", { id: "data-swap", onclick: () => setAxes(y, x) }, "Swap axes")];
  const options = axes.map((name) => [name]);
  const across = make("select", { id: "data-x", onchange: () => setAxes(across.value, across.value === y ? x : y) });
  const up = make("select", { id: "data-y", onchange: () => setAxes(up.value === x ? y || x : x, up.value) });
  return [
    make("label", {}, "x", offer(across, options, x)),
    make("label", {}, "y", offer(up, [...options, ["", "none"]], y)),
  ];
}

/** @param {string} dim @param {number} size @param {number} value */
function sliceTool(dim, size, value) {
  const oninput = () => changeLook({ at: { ...now.drawn?.look.at, [dim]: range.valueAsNumber } });
  const range = make("input", { type: "range", min: "0", max: `${size - 1}`, value: `${value}`, oninput });
  return make("label", {}, dim, range, make("output"));
}

export function showLooks() {
  const { drawn } = now;
  const columns = aboutOf(shownEntry())?.columns;
  element("data-looks").hidden = !now.analysis.scans.length;
  if (!drawn || !columns) return;
  const look = lookOf(drawn);
  const signals = columns.filter(({ axis }) => !axis);
  offer(menuOf("signal"), signals.map(({ name }) => [name]), drawn.look.signal);
  offer(menuOf("along"), [["x", look.x], ["y", look.y]], look.along);
  for (const key of /** @type {const} */ (["filter", "colors"])) menuOf(key).value = look[key];
  for (const option of menuOf("filter").options) {
    if (option.value === "x" || option.value === "y") setText(option, `d/d ${look[option.value]}`);
    option.hidden = !look.y && ["y", "columns", "both"].includes(option.value);
  }
  menuOf("colors").disabled = !look.y;
  button("data-lines").setAttribute("aria-pressed", String(look.lines));

  const own = signals.find(({ name }) => name === drawn.look.signal)?.sizes ?? {};
  const only = shownEntry()?.only ?? {};
  const swept = (/** @type {string[]} */ dims) =>
    dims.length && dims.every((dim) => own[dim] > 1 && !Object.hasOwn(only, dim));
  const axes = columns.filter(({ axis, sizes }) => axis && swept(Object.keys(sizes))).map(({ name }) => name);
  const slices = Object.entries(drawn.slices).filter(([, { size }]) => size > 1);
  const tools = element("data-axes");
  rebuild(tools, [axes, look.x, look.y, slices.map(([dim, { size }]) => [dim, size]), now.analysis.shown], () => [
    ...axisTools(axes, look),
    ...slices.map(([dim, { size }]) => sliceTool(dim, size, drawn.look.at[dim])),
  ]);
  tools.querySelectorAll("output").forEach((output, index) => setText(output, slices[index][1].text));
}

// Step 2: the role and unit of each column, and the settings that were held still.
/** @import { Column, Entry } from "./types.mjs" */
import { element, make, say, setText } from "../base/dom.mjs";
import { aboutOf, changeEntry, changeLook, keyOf, now, shownEntry } from "./analysis.mjs";
import { offer, rebuild } from "./parts.mjs";

/** @type {Record<string, string[]>} Each setting's name, the unit of a bare number, and what leaving it out means. */
const SETTINGS = {
  gate1: ["gate 1", "mV", "at its offset"],
  gate2: ["gate 2", "mV", "at its offset"],
  bias: ["bias", "µV", "0"],
  drive: ["drive", "mV peak", "off"],
  frequency: ["frequency", "GHz", "none"],
  phase: ["phase", "°", "0"],
};
const SETTING_ROLES = [...Object.entries(SETTINGS).map(([role, [name]]) => [role, name]), [
  "gate1 gate2",
  "both gates",
]];
const SIGNAL_ROLES = [["G11", "G₁₁"], ["G12", "G₁₂"], ["G21", "G₂₁"], ["G22", "G₂₂"], ["lines", "lines only"]];
const LONGEST_BESIDE = 11; // letters; a longer name stands above its menus
const SECTORS = [["odd", "odd (λ)"], ["even", "even (Δ)"], ["", "both"]];

/** @type {((entry: Entry) => void)[]} Each shows an entry in one row. */
let columnRows = [], heldRows = columnRows;
/** What a file leaves open is a question. It is a fault only once the visitor has answered. */
let answered = false;

const current = () => now.analysis.scans[now.analysis.shown];

/** @template T @param {Record<string, T>} record @param {(key: string, value: T) => boolean} unwanted */
const without = (record, unwanted) => Object.fromEntries(Object.entries(record).filter(([k, v]) => !unwanted(k, v)));

/** @param {string} name @param {string} dim @param {string} chosen */
function assign(name, dim, chosen) {
  const entry = current();
  const roles = without(entry.roles, (_, column) => column === name);
  const only = without(entry.only, (other) => other === dim);
  if (chosen === "slice") only[dim] = 0;
  else for (const role of chosen.split(" ").filter(Boolean)) roles[role] = name;
  changeEntry({ roles, only, units: without(entry.units, (column) => column === name) });
  changeLook(
    SIGNAL_ROLES.some(([role]) => role === chosen)
      ? { signal: name }
      : { x: "", y: "", x_window: null, y_window: null },
  );
}

/** @param {Column} column @param {number} index */
function columnRow({ name, unit, axis, sizes, ends }, index) {
  const dims = Object.keys(sizes);
  const dim = axis && dims.length === 1 && dims[0] === name ? name : "";
  const role = make("select", { id: `data-role-${index}`, ariaLabel: `Role of ${name}` });
  const units = make("select", { id: `data-unit-${index}`, ariaLabel: `Unit of ${name}` });
  const slice = make("input", { type: "number", min: "1", max: `${sizes[dim] ?? 1}`, ariaLabel: `Slice of ${name}` });
  const plain = make("span", { className: "unit" }, unit);
  role.onchange = () => assign(name, dim, role.value);
  units.onchange = () => changeEntry({ units: { ...current().units, [name]: units.value } });
  slice.onchange = () =>
    slice.validity.valid && slice.value && changeEntry({ only: { ...current().only, [dim]: +slice.value - 1 } });
  const options = [
    ["", "not used"],
    ...axis ? [] : SIGNAL_ROLES,
    ...SETTING_ROLES,
    ...dim ? [["slice", "one slice"]] : [],
  ];

  columnRows.push((entry) => {
    const roles = Object.keys(entry.roles).filter((role) => entry.roles[role] === name).sort();
    const sliced = Object.hasOwn(entry.only, dim);
    offer(role, options, sliced ? "slice" : roles.join(" "));
    const known = now.drawn?.units[roles[0]];
    const given = Object.hasOwn(entry.units, name) ? entry.units[name] : "";
    const own = unit.replace(/^u(?=[VS]$)/, "µ").replace("^2", "²");
    const others = [...new Set([...known ?? [], given])].filter((other) => other && other !== own);
    offer(units, [["", own || "unit?"], ...others.map((other) => [other])], given === own ? "" : given);
    units.setAttribute("aria-invalid", String(!unit && !given));
    if (document.activeElement !== slice) slice.value = String((entry.only[dim] ?? 0) + 1);
    [units.hidden, slice.hidden, plain.hidden] = [!known, !sliced, Boolean(known) || sliced];
  });
  const title = `${name}: ${ends}${dims.length ? `, ${Object.values(sizes).join(" × ")} points` : ""}`;
  const className = name.length > LONGEST_BESIDE ? "long" : "";
  return make("div", { className }, make("label", { htmlFor: role.id, title }, name), role, units, slice, plain);
}

/** @param {string} role */
function heldRow(role) {
  const [name, unit, placeholder] = SETTINGS[role];
  const box = make("input", { id: `data-held-${role}`, type: "text", placeholder, autocomplete: "off", maxLength: 60 });
  const earlier = make("datalist", { id: `data-earlier-${role}` });
  box.setAttribute("list", earlier.id);
  box.onchange = () => changeEntry({ held: { ...current().held, [role]: box.value } });
  const row = make(
    "div",
    {},
    make("label", { htmlFor: box.id }, name),
    box,
    make("span", { className: "unit" }, unit),
    earlier,
  );

  heldRows.push(({ roles, held }) => {
    const driven = "drive" in roles || "phase" in roles || "frequency" in roles || Boolean(held.drive?.trim());
    row.hidden = role in roles || (role === "phase" && !driven);
    if (document.activeElement !== box) box.value = held[role] ?? "";
    const needed = role === "frequency" ? driven : role === "drive" && "phase" in roles;
    box.setAttribute("aria-invalid", String(needed && !box.value.trim()));
    const typed = [...new Set(now.analysis.scans.map((scan) => scan.held[role]).filter(Boolean))];
    rebuild(earlier, typed, () => typed.map((text) => new Option(text)));
  });
  return row;
}

function sectorRow() {
  const sector = make("select", { id: "data-parity", onchange: () => changeEntry({ parity: sector.value || null }) });
  const row = make("div", {}, make("label", { htmlFor: sector.id }, "lines of sector"), sector);
  heldRows.push(({ roles, parity }) => {
    row.hidden = !("lines" in roles && "frequency" in roles);
    offer(sector, SECTORS, parity ?? "");
  });
  return row;
}

export function showRoles() {
  const entry = shownEntry();
  const about = aboutOf(entry);
  const signature = [entry && keyOf(entry.source), now.analysis.shown, about?.columns];
  rebuild(element("data-columns"), signature, () => {
    [columnRows, answered] = [[], false];
    element("step-roles").oninput = () => answered = true;
    return about?.columns.map(columnRow) ?? [];
  });
  rebuild(element("data-held"), signature, () => {
    heldRows = [];
    return about
      ? [sectorRow(), make("h3", {}, "Held still during this scan"), ...Object.keys(SETTINGS).map(heldRow)]
      : [];
  });
  if (entry) { for (const show of [...columnRows, ...heldRows]) show(entry); }
  say("data-roles", entry && now.drawn?.problems[now.analysis.shown], answered ? "alert" : "status");
  setText(element("data-notes"), about?.notes ?? "");
}

// The Pulse view's table. The server reads what is typed, so a cell takes units as any box does.
import { all, element, make, part, targetOf } from "./base/dom.mjs";
/** @import { Page } from "./session/view_module.mjs" */

/**
 * @typedef {{name: string, title: string, values: number[], texts: string[]}} Column
 * @typedef {{columns: Column[], spare: {name: string, title: string, value: number}[]}} Sheet
 * @typedef {{columns: string[], rows: (number | string)[][]}} Table A cell is a stored number, or a typed text.
 */

/** @type {Page} */
let page;
/** @type {Sheet} */
let sheet;
/** Cells whose text is not in the sheet yet, and whether it has gone to the server. @type {Map<string, boolean>} */
const typed = new Map();

/** @param {string} name @param {number} row */
const cellId = (name, row) => `cell-${name}-${row + 1}`;
/** @param {string} id */
const cell = (id) => /** @type {HTMLInputElement | null} */ (document.getElementById(id));

/** Send the table as it stands, after a `change`. What is refused stays in its cells. @param {(table: Table) => void} [change] */
async function send(change) {
  const sent = [...typed.keys()];
  /** @param {Column} column @param {number} row */
  const content = ({ name, values }, row) =>
    typed.has(cellId(name, row)) ? cell(cellId(name, row))?.value ?? "" : values[row];
  /** @type {Table} */
  const table = {
    columns: sheet.columns.map(({ name }) => name),
    rows: sheet.columns[0].values.map((_, row) => sheet.columns.map((column) => content(column, row))),
  };
  change?.(table);
  for (const id of sent) typed.set(id, true);
  const refusal = await page.act({ do: "pulse", ...table }, "pulse-sheet");
  for (const id of sent) cell(id)?.setAttribute("aria-invalid", `${Boolean(refusal) && typed.has(id)}`);
}

/** Halfway to the next row, which leaves the pulse as it is; after the last, one more step of time. @param {number} row */
function rowAfter(row) {
  return sheet.columns.map(({ values }, i) => {
    if (row + 1 < values.length) return (values[row] + values[row + 1]) / 2;
    return i ? values[row] : 2 * values[row] - values[row - 1];
  });
}

/** @param {Table} table @param {string} name */
function dropColumn(table, name) {
  const kept = table.columns.map((other) => other !== name && !(name === "energy" && other.startsWith("coupling")));
  table.columns = table.columns.filter((_, i) => kept[i]);
  table.rows = table.rows.map((row) => row.filter((_, i) => kept[i]));
}

/** @param {Table} table @param {string} name */
function addColumn(table, name) {
  table.columns.push(name);
  for (const row of table.rows) row.push(sheet.spare.find((field) => field.name === name)?.value ?? 0);
}

/** Cells from a spreadsheet fill the table from here on, and add the rows that they need. @param {ClipboardEvent} event */
function paste(event) {
  const lines = (event.clipboardData?.getData("text") ?? "").trim().split(/\r?\n/).map((line) => line.split("\t"));
  const { row, column } = targetOf(event).dataset;
  if (!row || lines.flat().length < 2) return;
  event.preventDefault();
  send(({ rows }) =>
    lines.forEach((texts, i) =>
      (rows[Number(row) + i] ??= [...rows[rows.length - 1]]).splice(Number(column), texts.length, ...texts)
    )
  );
}

/** @param {string} text @param {string} id @param {string} title @param {(table: Table) => unknown} change */
function tool(text, id, title, change, disabled = false) {
  return make("button", { id, title, ariaLabel: title, disabled, onclick: () => send(change) }, text);
}

function build() {
  const { columns, spare } = sheet;
  const heads = columns.map(({ name, title }, i) => {
    const last = columns.length === 2;
    const drop = tool("×", `drop-${name}`, `Remove ${title}`, (table) => dropColumn(table, name));
    return make("th", { scope: "col" }, title, ...(i && !last ? [drop] : []));
  });
  const rows = columns[0].values.map((_, row, { length }) => {
    const cells = columns.map(({ name, title }, column) => {
      const options = { id: cellId(name, row), ariaLabel: `${title}, row ${row + 1}`, autocomplete: "off" };
      const input = Object.assign(make("input", { type: "text", spellcheck: false }), options);
      Object.assign(input.dataset, { row, column });
      return make("td", { className: "box" }, input);
    });
    const add = tool(
      "+",
      `add-row-${row + 1}`,
      `Add a row after row ${row + 1}`,
      ({ rows }) => rows.splice(row + 1, 0, rowAfter(row)),
    );
    const drop = tool(
      "×",
      `drop-row-${row + 1}`,
      `Remove row ${row + 1}`,
      ({ rows }) => rows.splice(row, 1),
      !row || length < 3,
    );
    return make("tr", {}, ...cells, make("td", {}, add, drop));
  });
  const options = [{ name: "", title: "+ field" }, ...spare].map(({ name, title }) =>
    make("option", { value: name }, title)
  );
  const adder = make("select", { id: "add-field", ariaLabel: "Add a field", hidden: !spare.length }, ...options);
  adder.onchange = () => {
    send((table) => addColumn(table, adder.value));
    adder.value = "";
  };
  const head = make("thead", {}, make("tr", {}, ...heads, make("td")));
  return [make("table", {}, head, make("tbody", {}, ...rows)), adder];
}

/** Show the sheet that the card carries. The cells stay while its shape does, and so does a text being typed. */
function show() {
  const holder = part("#pulse-sheet");
  if (!holder?.dataset.sheet) return;
  sheet = JSON.parse(holder.dataset.sheet);
  const shape = JSON.stringify([sheet.columns.map(({ title }) => title), sheet.columns[0].values.length]);
  if (holder.dataset.shape !== shape) {
    const focused = holder.contains(document.activeElement) ? document.activeElement?.id : "";
    holder.dataset.shape = shape;
    typed.clear();
    holder.replaceChildren(...build());
    if (focused) element(focused)?.focus();
  }
  for (const [id, sent] of typed) if (sent) typed.delete(id);
  for (const input of /** @type {HTMLInputElement[]} */ (all("input", holder))) {
    const text = sheet.columns[Number(input.dataset.column)].texts[Number(input.dataset.row)];
    if (typed.has(input.id)) continue;
    input.removeAttribute("aria-invalid");
    if (input.value !== text) input.value = text;
  }
}

/** @param {Page} given */
export function mount(given) {
  page = given;
  const card = element("card-pulse_table");
  /** @param {Event} event */
  const submit = (event) => typed.get(targetOf(event).id) === false && send();
  card.addEventListener("input", (event) => targetOf(event).matches("input") && typed.set(targetOf(event).id, false));
  card.addEventListener("focusout", submit);
  card.addEventListener("paste", paste);
  card.addEventListener("keydown", (event) => {
    if (event.key === "Enter") submit(event);
    if (event.key !== "Escape" || !typed.size) return;
    typed.clear();
    show();
  });
  const observer = new MutationObserver((changes) => {
    if (changes.some(({ type, target }) => type === "attributes" || target === card)) show();
  });
  observer.observe(card, { subtree: true, childList: true, attributeFilter: ["data-sheet"] });
  // The refusal goes with the next change, and so does the text that it was about.
  page.onState(() => part('[aria-invalid="true"]', card) && show());
  typed.clear();
  show();
  return () => observer.disconnect();
}

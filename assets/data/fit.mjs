// Step 4: the fit, what it says of itself, and the files that leave the page.
/** @import { Report } from "./types.mjs" */
import { element, make, say, setText } from "../base/dom.mjs";
import { reasonOf } from "../base/network.mjs";
import { save } from "../base/files.mjs";
import { change, now, tell, valuesOf, working } from "./analysis.mjs";
import { makeDevice } from "./device.mjs";
import { button, rebuild, rounded } from "./parts.mjs";
import { ask } from "./server.mjs";
import { withError } from "./sliders.mjs";

/** @type {AbortController | null} A fit goes on while another view is open. */
let running = null;

async function fit() {
  const { signal } = running = new AbortController();
  const { analysis } = now;
  /** @type {import("./types.mjs").Progress} */
  const onProgress = (fraction, stage) => {
    element("fit-progress")?.setAttribute("value", String(fraction));
    say("data-fit", `${stage || "Starting"}…`, "status");
  };
  onProgress(0, "");
  tell();
  try {
    /** @type {{fit: Report}} */
    const { fit } = await ask("fit", { analysis, query: now.query }, { signal, onProgress });
    const open = now.analysis.scans.map(({ source }) => source.token);
    if (fit.scans.some(({ source }) => open.includes(source.token))) {
      change({ fit, showing: fit.described ? "fit" : "sliders" });
    }
    say("data-fit");
  } catch (error) {
    if (signal.aborted) say("data-fit", "The fit was stopped. Nothing has changed.", "status");
    else say("data-fit", reasonOf(error));
  }
  running = null;
  tell();
}

/** What the data cannot fix must not replace what the visitor may know. @param {Report} report */
const determined = (report) => Object.entries(valuesOf(report)).filter(([name]) => report.errors[name] !== null);

async function apply() {
  const { fit } = now.analysis;
  if (!fit) return;
  try {
    await working(makeDevice(Object.fromEntries(determined(fit)), true));
    change({ showing: "sliders" });
  } catch (error) {
    say("data-fit", reasonOf(error));
  }
}

/** @param {string} suffix */
async function download(suffix) {
  say("data-export", "Preparing the file…", "status");
  try {
    const { name } = await ask("export", { analysis: now.analysis, query: now.query, suffix });
    const what = suffix === "nc" ? "analysis" : ["csv", "py"].includes(suffix) ? "fit" : "overlay";
    save((await ask("file", { name })).file, `floquet_${what}.${suffix}`);
    say("data-export");
  } catch (error) {
    say("data-export", reasonOf(error));
  }
}

const saveButtons = () => /** @type {NodeListOf<HTMLButtonElement>} */ (document.querySelectorAll("[data-save]"));

export function startFit() {
  button("fit").onclick = fit;
  button("fit-stop").onclick = () => running?.abort();
  button("fit-apply").onclick = apply;
  for (const entry of saveButtons()) entry.onclick = () => download(entry.dataset.save ?? "");
}

/** @param {Report} report @returns {[string, string][]} sentences, each with its class */
function sentences(report) {
  const { analysis: { scans }, drawn } = now;
  const { explained, reduced_chi2: chi2, imbalance, imbalance_error: spread } = report;
  /** @type {[string, string][]} */
  const lines = report.warnings.map((text) => ["warning", text]);
  if (!report.described) return lines;
  const ready = scans.filter((_, index) => !drawn?.problems[index]);
  if (plain(ready) !== plain(report.scans)) lines.unshift(["warning", "The scans have changed since this fit."]);
  const share = `${Math.floor(100 * (explained ?? 0))}%`;
  const quality = chi2 === null
    ? `The data show ${share} of the model’s line.`
    : `The model explains ${share} of the signal; χ²/N\u00a0=\u00a0${chi2.toFixed(2)}.`;
  for (const { key, symbol, unit } of drawn?.sliders ?? []) {
    const error = ["hopping", "pairing"].includes(key) && report.errors[key];
    if (error) lines.push(["result", `${symbol} = ${withError(report.values[key], error).join(" ± ")} ${unit}`]);
  }
  if (imbalance !== null && spread) {
    lines.push(["", `(Δ − λ)/(Δ + λ) = ${withError(imbalance, spread).join(" ± ").replace("-", "−")}`]);
  }
  lines.push(["", quality], ...assumptions(report));
  for (const remedy of new Set(Object.values(report.remedies))) {
    const symbols = drawn?.sliders.filter(({ key }) => report.remedies[key] === remedy).map(({ symbol }) => symbol);
    lines.push(["remark", `Unknown, and left out of the device: ${symbols?.join(", ")}. ${remedy}`]);
  }
  for (const [key, symbol] of [["hopping", "λ"], ["pairing", "Δ"]]) {
    if (key in report.values || !drawn) continue;
    const kept = `${symbol}\u00a0=\u00a0${rounded(drawn.device[key], 4)}\u00a0µeV`;
    lines.push(["remark", `These scans do not measure ${symbol}, so the device keeps ${kept}.`]);
  }
  if (report.method === "rates") {
    lines.push(["remark", "With an interaction the model uses rate equations, which need γ ≪ kTₑ."]);
  }
  const applied = determined(report).every(([name, value]) =>
    Math.abs((drawn?.device[name] ?? NaN) - value) <= 1e-8 * Math.abs(value)
  );
  if (applied && determined(report).length) lines.unshift(["applied", "This is now the device of every view."]);
  return lines;
}

/** A gate that was left blank counts as on resonance, which is seldom exact. @param {Report} report */
const assumptions = ({ scans, values }) =>
  ["1", "2"].flatMap((dot) => {
    const blank = scans.filter(({ roles, held }) => !roles[`gate${dot}`] && !held[`gate${dot}`]?.trim());
    if (!blank.length || !(`offset${dot}` in values)) return [];
    const titles = blank.map(({ title }) => title).join(", ");
    const text = `Gate ${dot} is taken to be at its offset in ${titles}. If it was not, type its value in step 2.`;
    return [/** @type {[string, string]} */ (["remark", text])];
  });

/** The same text for equal scans, whether the page or the server wrote them. @param {unknown} value */
const plain = (value) =>
  JSON.stringify(value, (key, item) => {
    if (key === "source") return [item.token, item.run ?? null];
    return item?.constructor === Object ? Object.fromEntries(Object.entries(item).sort()) : item;
  });

export function showFit() {
  const { analysis: { scans, fit }, drawn, opening } = now;
  const ready = scans.filter((_, index) => !drawn?.problems[index]).length;
  const count = ready < scans.length ? ` ${ready} of ${scans.length} scans` : ` ${ready} scans`;
  setText(button("fit"), `Fit${ready && scans.length > 1 ? count : ""}`);
  button("fit").disabled = !scans.length || opening > 0 || Boolean(running);
  button("fit-stop").hidden = element("fit-progress").hidden = !running;
  button("fit-apply").disabled = !fit?.described || !determined(fit).length || Boolean(running);
  for (const entry of saveButtons()) entry.disabled = !fit && ["csv", "py"].includes(entry.dataset.save ?? "");
  const advice = scans.length && !running
    ? [["remark", "It needs no starting guess, and takes all scans at once."]]
    : [];
  const lines = fit && !running ? sentences(fit) : advice;
  button("fit").classList.toggle("done", !button("fit-apply").disabled);
  button("fit-apply").classList.toggle("done", lines.some(([kind]) => kind === "applied"));
  rebuild(
    element("fit-report"),
    lines,
    () =>
      lines.map(([className, text]) => make("p", { className, role: className === "warning" ? "alert" : null }, text)),
  );
}

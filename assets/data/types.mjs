// The shapes of what the Data view keeps and is sent. components/analysis/record.py explains the first five.

/**
 * @typedef {Record<string, number>} Values
 * @typedef {{kind: "upload" | "folder" | "example", token: string, file?: string, size?: number, wal?: number,
 *   run?: number | null, axes?: string[] | null, decimal?: string | null}} Source
 * @typedef {{source: Source, title: string, roles: Record<string, string>, held: Record<string, string>,
 *   units: Record<string, string>, only: Record<string, number>, parity: string | null}} Entry
 * @typedef {{signal: string, x: string, y: string, at: Record<string, number>, x_window: number[] | null,
 *   y_window: number[] | null, filter: string, colors: string, lines: boolean, along: string,
 *   cut: number[] | null}} Look
 * @typedef {{scans: Entry[], fixed: Values, values: Values, errors: Record<string, number | null>,
 *   remedies: Record<string, string>, warnings: string[], described: boolean, method: string,
 *   reduced_chi2: number | null, explained: number | null, imbalance: number | null,
 *   imbalance_error: number | null}} Report
 * @typedef {{scans: Entry[], looks: Partial<Look>[], shown: number, fixed: string[], fit: Report | null,
 *   showing: "sliders" | "fit"}} Analysis
 *
 * @typedef {{name: string, unit: string, axis: boolean, sizes: Record<string, number>, ends: string}} Column
 * @typedef {{run: number, label: string}} Run
 * @typedef {{columns: Column[], roles: Entry["roles"], units: Entry["units"], held?: Entry["held"],
 *   parity: string | null, filter: string, title?: string, run?: number, runs?: Run[], examples?: number,
 *   simulated: boolean, notes: string, saved?: {analysis: Analysis, link: string}}} About
 * @typedef {{key: string, symbol: string, label: string, unit: string, scale: number, min: number, max: number,
 *   step: number}} Scale
 * @typedef {{problems: string[], device: Values, values: Values, standIns: string[], sliders: Scale[],
 *   units: Record<string, string[]>, look: Look, slices: Record<string, {size: number, text: string}>,
 *   trouble?: string, plots: Record<string, import("../base/types.mjs").FigureReply & {caption: string}>}} Drawn
 * @typedef {(fraction: number, stage: string) => void} Progress
 */
export {};

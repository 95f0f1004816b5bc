// What the server sends, as components/server/replies.py writes it, and what the page sends back.

/**
 * @typedef {{do: string, [argument: string]: any}} Action An action of components/page/actions.py.
 * @typedef {Record<string, string | number>} Values Settings by their keys, in the units of a link.
 * @typedef {{type: string, props: Record<string, any>} | string | number | null} Component Of dash.html.
 * @typedef {Record<string, any>} Trace One of Plotly's.
 * @typedef {{x?: number[] | null, y?: number[] | null}} Ranges Null undoes a zoom.
 */

/**
 * @typedef {object} Entry What the control of a number or a text shows.
 * @property {string} text
 * @property {string} symbol
 * @property {string} hint
 * @property {Track} [slider]
 *
 * @typedef {object} Track A shown value is `zero` + the stored one × `scale`.
 * @property {number} min
 * @property {number} max
 * @property {number} step
 * @property {number} value
 * @property {number} scale
 * @property {number} zero
 * @property {string} name
 * @property {string} suffix
 * @property {string[]} ends Of the range, as text.
 * @property {boolean} usual Whether that is the range of a fresh page.
 *
 * @typedef {Record<string, any>} Controls By key: an Entry, or the chosen option.
 * @typedef {{texts: Record<string, string>, modes: Record<string, {present: boolean, rings: number[]}>}} Readouts
 * @typedef {{text: string, values: Values}} Offer The way back to a device that a preset replaced.
 */

/**
 * @typedef {object} StateReply
 * @property {string} query
 * @property {string[]} problems
 * @property {string} error
 * @property {string} note
 * @property {Offer | null} offer
 * @property {Values} device
 * @property {Controls} controls
 * @property {string} more
 * @property {Readouts} readouts
 * @property {string[]} notices
 * @property {Component[]} tour
 * @property {string} signature
 * @property {Component} view Null if the page has it already.
 */

/**
 * @typedef {{figure: {data: Trace[], layout: Record<string, any>}, key?: Component[]}} FigureReply
 *
 * @typedef {object} Draft Without `traces`, only the cursor has moved, unless the figure is `stale`.
 * @property {Trace[]} [traces]
 * @property {Trace[]} [cursor]
 * @property {Record<string, number[]>} [ranges] What the traces need of each axis.
 * @property {Component[]} [key]
 * @property {boolean} [stale]
 */

export {};

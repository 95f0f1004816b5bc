// Paints the traces of a draft on a canvas over Plotly's axes, several times as fast as Plotly redraws them.
/** @import { Trace } from "../base/types.mjs" */
/** @typedef {(value: number) => number} ToPixels */

/** @type {Record<string, any>} */
const TYPES = { f8: Float64Array, f4: Float32Array, u2: Uint16Array, u1: Uint8Array };
const pixels = /** @type {OffscreenCanvasRenderingContext2D} */ (
  new OffscreenCanvas(1, 1).getContext("2d", { willReadFrequently: true })
);

/** @param {{dtype: string, bdata: string, shape: string, divisor?: number}} packed */
function decode({ dtype, bdata, shape, divisor }) {
  let bytes = Uint8Array.fromBase64?.(bdata);
  if (!bytes) {
    const text = atob(bdata);
    bytes = new Uint8Array(text.length);
    for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  }
  /** @type {(values: Float32Array, shape: number[]) => unknown} */
  const nest = (values, [rows, ...rest]) => {
    const size = values.length / rows;
    return rest.length
      ? Array.from({ length: rows }, (_, i) => nest(values.subarray(i * size, (i + 1) * size), rest))
      : values;
  };
  const stored = new TYPES[dtype](bytes.buffer);
  return nest(
    divisor ? new Float32Array(stored).map((value) => value / divisor) : stored,
    shape.split(",").map(Number),
  );
}

/** Turn the base64 arrays of `traces` into typed ones, in place. @param {Trace[]} traces */
export function unpack(traces) {
  for (const trace of traces) {
    for (const [name, value] of Object.entries(trace)) if (value?.dtype) trace[name] = decode(value);
    if (trace.customdata?.trace !== undefined) trace.customdata = traces[trace.customdata.trace].z;
  }
  return traces;
}

/** @param {string} color */
const channels = (color) => (color.match(/[\d.]+/g) ?? []).map(Number);

const tables = new Map();

/**
 * For each value of a byte, the share of each channel that the colour lets through (of its complement, if `dark`).
 * @param {[number, string][]} scale
 * @param {boolean} dark
 * @returns {Float32Array}
 */
function colorTable(scale, dark) {
  const name = `${dark}${scale}`;
  if (tables.has(name)) return tables.get(name);
  const stops = scale.map(([at, color]) => /** @type {const} */ ([at, channels(color)]));
  const table = new Float32Array(3 * 256);
  for (let value = 0, i = 0; value < 256; value++) {
    while (stops[i + 1][0] < value / 255) i++;
    const [[from, low], [to, high]] = [stops[i], stops[i + 1]];
    const mixed = low.map((start, c) => start + ((value / 255 - from) / (to - from)) * (high[c] - start));
    for (let c = 0; c < 3; c++) table[3 * value + c] = 1 - mixed[3] * (dark ? mixed[c] / 255 : 1 - mixed[c] / 255);
  }
  tables.set(name, table); // there are a dozen colour scales in all
  return table;
}

/**
 * Blend heatmaps that share a grid into one small picture, as the style sheet blends Plotly's, and stretch it.
 * @param {CanvasRenderingContext2D} context
 * @param {Trace[]} traces
 * @param {ToPixels} toX
 * @param {ToPixels} toY
 * @param {number[]} background
 * @param {boolean} blended
 */
function paintHeatmaps(context, traces, toX, toY, background, blended) {
  const { x, y } = traces[0];
  const [width, height] = [x.length, y.length];
  const dark = background[0] < 128;
  const image = new ImageData(width, height);
  const { data } = image;
  const words = new Uint32Array(data.buffer);
  const complement = () => words.forEach((word, i) => (words[i] = word ^ 0xffffff));
  const [red, green, blue] = blended ? [255, 255, 255] : background.map((value) => (dark ? 255 - value : value));
  words.fill(0xff000000 | (blue << 16) | (green << 8) | red);
  for (const { z, colorscale } of traces) {
    const table = colorTable(colorscale, dark);
    for (let row = height - 1, at = 0; row >= 0; row--) {
      const values = z[row];
      for (let column = 0; column < width; column++, at += 4) {
        const entry = 3 * values[column];
        data[at] *= table[entry];
        data[at + 1] *= table[entry + 1];
        data[at + 2] *= table[entry + 2];
      }
    }
  }
  if (dark) complement();
  if (pixels.canvas.width !== width || pixels.canvas.height !== height) Object.assign(pixels.canvas, { width, height });
  pixels.putImageData(image, 0, 0);
  const [halfX, halfY] = [(x[1] - x[0]) / 2, (y[1] - y[0]) / 2];
  const [left, top] = [toX(x[0] - halfX), toY(y.at(-1) + halfY)];
  context.globalCompositeOperation = !blended ? "source-over" : dark ? "screen" : "multiply";
  context.drawImage(pixels.canvas, left, top, toX(x.at(-1) + halfX) - left, toY(y[0] - halfY) - top);
  context.globalCompositeOperation = "source-over";
}

/** An axis's map from values to pixels, without Plotly's checks on each point. @param {any} axis @returns {ToPixels} */
function toPixels(axis) {
  const [from, to] = axis.range;
  const [start, slope] = [axis.l2p(from), (axis.l2p(to) - axis.l2p(from)) / (to - from)];
  return axis.type === "log"
    ? (value) => start + slope * (Math.log10(value) - from)
    : (value) => start + slope * (value - from);
}

/** @param {CanvasRenderingContext2D} context @param {Trace} trace @param {ToPixels} toX @param {ToPixels} toY @param {string} family */
function paintScatter(context, { x, y, mode, line, marker, fillcolor, text, textfont }, toX, toY, family) {
  const path = new Path2D();
  let drawing = false;
  if (text) {
    Object.assign(context, {
      font: `700 ${textfont.size}px ${family}`,
      fillStyle: textfont.color,
      textAlign: "center",
      textBaseline: "middle",
    });
  }
  for (let i = 0; i < x.length; i++) {
    if (Number.isNaN(x[i] + y[i])) {
      drawing = false;
      continue;
    }
    const px = toX(x[i]);
    const py = toY(y[i]);
    if (text) {
      context.fillText(text, px, py);
    } else if (marker?.symbol === "diamond") {
      const reach = 0.65 * marker.size;
      path.moveTo(px + reach, py);
      for (const [dx, dy] of [[0, 1], [-1, 0], [0, -1], [1, 0]]) path.lineTo(px + dx * reach, py + dy * reach);
    } else if (marker) {
      path.moveTo(px + marker.size / 2, py);
      path.arc(px, py, marker.size / 2, 0, 2 * Math.PI);
    } else {
      if (drawing) path.lineTo(px, py);
      else path.moveTo(px, py);
      drawing = true;
    }
  }
  if (marker || fillcolor) {
    context.fillStyle = fillcolor ?? marker.color;
    context.fill(path);
  }
  const stroke = mode === "lines" ? line : marker?.line;
  if (!stroke) return;
  // Without a GPU, lines of one pixel are drawn several times as fast as slightly wider ones.
  Object.assign(context, {
    strokeStyle: stroke.color,
    lineWidth: stroke.width <= 1.5 ? 1 : stroke.width,
    lineJoin: "bevel",
  });
  context.setLineDash(stroke.dash?.match(/\d+/g) ?? []);
  context.stroke(path);
}

/**
 * Paint `traces` inside the axes of `graph`: in place of its own if the canvas is `opaque`, else on top.
 * @param {HTMLCanvasElement} canvas
 * @param {any} graph
 * @param {Trace[]} traces
 * @param {boolean} opaque
 */
export function paint(canvas, graph, traces, opaque) {
  const { xaxis, yaxis, plot_bgcolor: background, font } = graph._fullLayout;
  const ratio = Math.min(devicePixelRatio, 2);
  const [left, top, width, height] = [xaxis._offset, yaxis._offset, xaxis._length, yaxis._length].map(Math.round);
  const place = `left:${left}px;top:${top}px;width:${width}px;height:${height}px`;
  if (canvas.dataset.place !== place) {
    canvas.style.cssText = canvas.dataset.place = place;
    Object.assign(canvas, { width: width * ratio, height: height * ratio });
  }
  const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d", { alpha: !opaque }));
  context.setTransform(canvas.width / width, 0, 0, canvas.height / height, 0, 0);
  context.fillStyle = background;
  context[opaque ? "fillRect" : "clearRect"](0, 0, width, height);
  const [toX, toY] = [xaxis, yaxis].map(toPixels);
  const heatmaps = traces.filter(({ type }) => type === "heatmap");
  const grids = [...new Set(heatmaps.map(({ x }) => x.length))];
  for (const [i, size] of grids.entries()) {
    paintHeatmaps(context, heatmaps.filter(({ x }) => x.length === size), toX, toY, channels(background), i > 0);
  }
  for (const trace of traces) {
    if (trace.type !== "scatter") continue;
    trace.y ??= yaxis.range.map((/** @type {number} */ end) => yaxis.r2c(end)); // a cursor from bottom to top
    paintScatter(context, trace, toX, toY, font.family);
  }
}

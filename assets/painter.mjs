// Paints the traces of a draft on a canvas over Plotly's axes, several times as fast as Plotly redraws them.

const TYPES = { f8: Float64Array, f4: Float32Array, u1: Uint8Array };
const pixels = new OffscreenCanvas(1, 1).getContext("2d", { willReadFrequently: true });

function decode({ dtype, bdata, shape }) {
  let bytes = Uint8Array.fromBase64?.(bdata);
  if (!bytes) {
    const text = atob(bdata);
    bytes = new Uint8Array(text.length);
    for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  }
  const nest = (values, [rows, ...rest]) => {
    const size = values.length / rows;
    return rest.length ? Array.from({ length: rows }, (_, i) => nest(values.subarray(i * size, (i + 1) * size), rest)) : values;
  };
  return nest(new TYPES[dtype](bytes.buffer), shape.split(",").map(Number));
}

/** Turn the base64 arrays of `traces` into typed ones, in place. */
export function unpack(traces) {
  for (const trace of traces) {
    for (const [name, value] of Object.entries(trace)) if (value?.dtype) trace[name] = decode(value);
    if (trace.customdata?.trace !== undefined) trace.customdata = traces[trace.customdata.trace].z;
  }
  return traces;
}

const channels = (color) => color.match(/[\d.]+/g).map(Number);

/** Red, green, blue (each 0 to 1) and opacity, for each of the 256 values of a byte. */
function colorTable(scale) {
  const stops = scale.map(([at, color]) => [at, channels(color)]);
  const table = new Float32Array(1024);
  for (let value = 0, i = 0; value < 256; value++) {
    while (stops[i + 1][0] < value / 255) i++;
    const [[from, low], [to, high]] = [stops[i], stops[i + 1]];
    const along = (value / 255 - from) / (to - from);
    for (let c = 0; c < 4; c++) table[4 * value + c] = (low[c] + along * (high[c] - low[c])) / (c < 3 ? 255 : 1);
  }
  return table;
}

/** Blend heatmaps that share a grid into one small picture, as the style sheet blends Plotly's, and stretch it. */
function paintHeatmaps(context, traces, toX, toY, background, blended) {
  const { x, y } = traces[0];
  const [width, height] = [x.length, y.length];
  const dark = background[0] < 128;
  const light = new Float32Array(3 * width * height).fill(1); // what gets through; its complement in the dark theme
  for (const { z, colorscale } of traces) {
    const table = colorTable(colorscale);
    for (let i = 0; i < 1024; i++) if (i % 4 < 3) table[i] = 1 - table[i | 3] * (dark ? table[i] : 1 - table[i]);
    for (let row = 0, at = 0; row < height; row++) {
      for (const value of z[height - 1 - row]) for (let c = 0; c < 3; c++) light[at++] *= table[4 * value + c];
    }
  }
  const image = new ImageData(width, height);
  const base = blended ? [255, 255, 255] : background.map((value) => (dark ? 255 - value : value));
  for (let i = 0; i < width * height; i++) {
    for (let c = 0; c < 3; c++) image.data[4 * i + c] = dark ? 255 - base[c] * light[3 * i + c] : base[c] * light[3 * i + c];
    image.data[4 * i + 3] = 255;
  }
  Object.assign(pixels.canvas, { width, height });
  pixels.putImageData(image, 0, 0);
  const [halfX, halfY] = [(x[1] - x[0]) / 2, (y[1] - y[0]) / 2];
  const [left, top] = [toX(x[0] - halfX), toY(y.at(-1) + halfY)];
  context.globalCompositeOperation = !blended ? "source-over" : dark ? "screen" : "multiply";
  context.drawImage(pixels.canvas, left, top, toX(x.at(-1) + halfX) - left, toY(y[0] - halfY) - top);
  context.globalCompositeOperation = "source-over";
}

function paintScatter(context, { x, y, mode, line, marker, fillcolor, text, textfont }, toX, toY, family) {
  const path = new Path2D();
  let drawing = false;
  if (text) Object.assign(context, { font: `700 ${textfont.size}px ${family}`, fillStyle: textfont.color, textAlign: "center", textBaseline: "middle" });
  for (let i = 0; i < x.length; i++) {
    if (Number.isNaN(x[i] + y[i])) {
      drawing = false;
      continue;
    }
    const [px, py] = [toX(x[i]), toY(y[i])];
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
  Object.assign(context, { strokeStyle: stroke.color, lineWidth: stroke.width, lineJoin: "bevel" });
  context.setLineDash(stroke.dash?.match(/\d+/g) ?? []);
  context.stroke(path);
}

/** Paint `traces` inside the axes of `graph`: over its own if `opaque`, and else on top of them. */
export function paint(canvas, graph, traces, opaque) {
  const { xaxis, yaxis, plot_bgcolor: background, font } = graph._fullLayout;
  const ratio = Math.min(window.devicePixelRatio, 2);
  const [left, top, width, height] = [xaxis._offset, yaxis._offset, xaxis._length, yaxis._length].map(Math.round);
  const place = `left:${left}px;top:${top}px;width:${width}px;height:${height}px`;
  if (canvas.dataset.place !== place) {
    canvas.style.cssText = canvas.dataset.place = place;
    Object.assign(canvas, { width: width * ratio, height: height * ratio });
  }
  const context = canvas.getContext("2d");
  context.setTransform(canvas.width / width, 0, 0, canvas.height / height, 0, 0);
  context.clearRect(0, 0, width, height);
  if (opaque) {
    context.fillStyle = background;
    context.fillRect(0, 0, width, height);
  }
  const [toX, toY] = [xaxis, yaxis].map((axis) => (value) => axis.c2p(value));
  const heatmaps = traces.filter(({ type }) => type === "heatmap");
  const grids = [...new Set(heatmaps.map(({ x }) => x.length))];
  for (const [i, size] of grids.entries()) {
    paintHeatmaps(context, heatmaps.filter(({ x }) => x.length === size), toX, toY, channels(background), i > 0);
  }
  for (const trace of traces) if (trace.type === "scatter") paintScatter(context, trace, toX, toY, font.family);
}

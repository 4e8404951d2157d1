/* exported drawPanel, panelOfUnit */

// Draws a unit's panels on canvases, from the description that Python draws on matplotlib axes.

const FONT = "Arial, Helvetica, sans-serif";
const INK = "#222";
const MISSING = 255;

const bytesOf = (base64) => Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0));

function unpack({ low, high, bytes }) {
  return Array.from(bytesOf(bytes), (byte) => (byte === MISSING ? NaN : low + (byte * (high - low)) / (MISSING - 1)));
}

/** The time and the row of each spike. */
function spikesOf({ bytes, columns, stride }, start, end) {
  const spikes = [];
  let [place, shift] = [0, 0];
  for (const byte of bytesOf(bytes)) {
    place += (byte & 0x7f) * 2 ** shift;
    shift = byte & 0x80 ? shift + 7 : 0;
    const time = start + (((place % columns) + 0.5) / columns) * (end - start);
    if (shift === 0) spikes.push([time, Math.floor(place / columns) * stride]);
  }
  return spikes;
}

/** The layers that take the place of `layer`, for a unit with this `series`. */
function marksOf(layer, { kind, data }) {
  const x = layer.data.x;
  if (kind === "curve") {
    const [mean, sem] = [unpack(data.mean), unpack(data.sem)];
    const points = x.map((at, index) => [at, mean[index]]);
    const band = x.map((at, index) => [at, mean[index] - sem[index], mean[index] + sem[index]]);
    return [
      { ...layer, kind: "band", data: band, colour: `${layer.colour.slice(0, 7)}33`, label: null },
      { ...layer, kind: "lines", data: [points], label: data.label ?? layer.label },
    ];
  }
  if (kind === "scatter") {
    const y = unpack(data.y);
    return [{ ...layer, kind: "points", data: unpack(data.x).map((at, index) => [at, y[index]]) }];
  }
  if (kind === "spikes") return [{ ...layer, kind, data: spikesOf(data, x[0], x.at(-1)), stride: data.stride }];
  if (kind === "heat") return [{ ...layer, kind, data: { ...data, edges: x, values: unpack(data.values) } }];
  return [{ ...layer, kind, data, label: kind === "note" ? null : layer.label }];
}

function panelOfUnit(panel, series) {
  const layers = panel.layers.flatMap((layer) => {
    if (layer.kind !== "of_unit") return [layer];
    return series[layer.data.series] ? marksOf(layer, series[layer.data.series]) : [];
  });
  return { ...panel, layers };
}

/** The points that the axes should span. */
function extentOf({ kind, data }) {
  if (kind === "lines") return data.flat();
  if (kind === "points") return data;
  if (kind === "horizontal") return [[NaN, data]];
  if (kind === "band") return data.flatMap(([x, low, high]) => [[x, low], [x, high]]);
  return [];
}

function limitsOf(axis, values) {
  if (axis.limits) return axis.limits;
  const all = [...values, ...axis.included].filter(Number.isFinite);
  const [low, high] = [Math.min(...all), Math.max(...all)];
  if (!(high > low)) return Number.isFinite(low) ? [low - 0.5, low + 0.5] : [0, 1];
  const margin = (end) => (axis.included.includes(end) ? 0 : 0.04 * (high - low));
  return [low - margin(low), high + margin(high)];
}

const spell = (value) => String(Number(value.toPrecision(6))).replace("-", "−");

/** Places and labels, which lie at least `room` apart as a share of the axis. */
function ticksOf(axis, [low, high], room) {
  const least = room * (high - low);
  const ticks = [];
  if (axis.names) {
    for (const tick of axis.kind === "named" ? axis.names : axis.names.entries()) {
      if (!ticks.length || tick[0] - ticks.at(-1)[0] >= least) ticks.push(tick);
    }
    return ticks;
  }
  const rough = Math.max(least, axis.kind === "whole" ? 1 : 0);
  const step = [1, 2, 5, 10].map((factor) => factor * 10 ** Math.floor(Math.log10(rough))).find((own) => own >= rough);
  for (let index = Math.ceil(low / step); index * step <= high; index++) ticks.push([index * step, spell(index * step)]);
  return ticks;
}

/** The colour of a value from -1 to 1. */
function shadeOf(shades, value) {
  if (Number.isNaN(value)) return "#ddd";
  const place = 2 * (Math.max(-1, Math.min(1, value)) + 1);
  const first = Math.min(3, Math.floor(place));
  const channel = (shade, at) => parseInt(shade.slice(at, at + 2), 16);
  const mix = (at) => channel(shades[first], at) * (first + 1 - place) + channel(shades[first + 1], at) * (place - first);
  return `rgb(${[1, 3, 5].map(mix).join(" ")})`;
}

function write(pen, text, x, y, { align = "center", size = 12, room = Infinity, upright = false } = {}) {
  pen.save();
  Object.assign(pen, { font: `${size}px ${FONT}`, fillStyle: INK, textAlign: align, textBaseline: "middle" });
  let shown = text.slice(0, 80);
  while (shown.length > 2 && pen.measureText(shown).width > room) shown = `${shown.slice(0, -2)}…`;
  pen.translate(x, y);
  if (upright) pen.rotate(-Math.PI / 2);
  pen.fillText(shown, 0, 0);
  const width = pen.measureText(shown).width;
  pen.restore();
  return width;
}

/** The stretches of `items` in which all numbers are known. */
function runsOf(items) {
  const runs = [[]];
  for (const item of items) {
    if (item.every(Number.isFinite)) runs.at(-1).push(item);
    else runs.push([]);
  }
  return runs.filter((run) => run.length);
}

function trace(pen, pixels) {
  pen.beginPath();
  for (const pixel of pixels) pen.lineTo(...pixel);
}

function dot(pen, [x, y], radius) {
  pen.beginPath();
  pen.arc(x, y, radius, 0, 2 * Math.PI);
  pen.fill();
}

function takeUp(pen, layer) {
  Object.assign(pen, { fillStyle: layer.colour, strokeStyle: layer.colour, lineWidth: layer.size, lineJoin: "round" });
  pen.setLineDash(layer.dashed ? [5, 4] : []);
}

function drawLayer(pen, layer, frame, shades) {
  const { x, y, left, right, top, bottom } = frame;
  const pixel = (point) => [x(point[0]), y(point[1])];
  const stroke = (pixels) => {
    trace(pen, pixels);
    pen.stroke();
    if (pixels.length === 1) dot(pen, pixels[0], 2.5);
  };
  const box = ([x0, y0], [x1, y1]) => pen.fillRect(x0, y0, x1 - x0, y1 - y0);
  const painters = {
    lines: (lines) => lines.flatMap(runsOf).forEach((run) => stroke(run.map(pixel))),
    points: (points) => points.forEach((point) => dot(pen, pixel(point), layer.size)),
    boxes: (boxes) => boxes.forEach(([a, b]) => box(pixel(a), pixel(b))),
    spans: (spans) => spans.forEach(([from, to]) => box([x(from), top], [x(to), bottom])),
    horizontal: (value) => stroke([[left, y(value)], [right, y(value)]]),
    vertical: (value) => stroke([[x(value), top], [x(value), bottom]]),
    note: (text) => write(pen, text, (left + right) / 2, (top + bottom) / 2),
    band(slices) {
      for (const run of runsOf(slices)) {
        trace(pen, [...run.map(pixel), ...run.map(([at, , high]) => pixel([at, high])).reverse()]);
        pen.fill();
      }
    },
    spikes(spikes) {
      // Dense rasters get finer and paler marks, so that their structure still shows.
      const height = Math.max(spikes.length < 2000 ? 3 : 1.2, 0.85 * (y(0) - y(layer.stride)));
      const cover = (1.2 * height * spikes.length) / ((right - left) * (bottom - top));
      pen.globalAlpha = Math.min(1, 0.2 / cover);
      for (const [time, row] of spikes) pen.fillRect(x(time) - 0.6, y(row + layer.stride / 2) - height / 2, 1.2, height);
      pen.globalAlpha = 1;
    },
    heat({ values, edges, stride, range }) {
      const nBins = edges.length / 2;
      for (const [index, value] of values.entries()) {
        const [row, bin] = [Math.floor(index / nBins) * stride, index % nBins];
        pen.fillStyle = shadeOf(shades, value / range[1]);
        box([x(edges[2 * bin]), y(row)], [x(edges[2 * bin + 1]) + 0.5, y(row + stride) - 0.5]);
      }
    },
  };
  takeUp(pen, layer);
  painters[layer.kind](layer.data);
}

/** Draws the title and the legend, and returns the height that they take. */
function drawHeader(pen, panel, width) {
  let [x, y] = [4 + write(pen, panel.title, 4, 10, { align: "left", size: 14 }) + 14, 10];
  for (const layer of panel.layers.filter((own) => own.label)) {
    pen.font = `12px ${FONT}`;
    if (x + 20 + Math.min(150, pen.measureText(layer.label).width) > width) [x, y] = [4, y + 15];
    takeUp(pen, layer);
    if (layer.kind === "points") dot(pen, [x + 10, y], 3);
    else if (["spans", "boxes"].includes(layer.kind)) pen.fillRect(x + 3, y - 5, 13, 10);
    else {
      trace(pen, [[x, y], [x + 16, y]]);
      pen.stroke();
    }
    x += 29 + write(pen, layer.label, x + 20, y, { align: "left", room: 150 });
  }
  return y + 14;
}

function drawColourBar(pen, { right, top, bottom }, [low, high], label, shades) {
  for (let y = top; y < bottom; y++) {
    pen.fillStyle = shadeOf(shades, (high + ((low - high) * (y - top)) / (bottom - top)) / high);
    pen.fillRect(right + 8, y, 10, 1.5);
  }
  for (const [value, y] of [[high, top + 4], [(low + high) / 2, (top + bottom) / 2], [low, bottom - 4]]) {
    write(pen, spell(Number(value.toPrecision(2))), right + 21, y, { align: "left" });
  }
  write(pen, label, right + 64, (top + bottom) / 2, { upright: true });
}

function drawAxes(pen, panel, frame, limits) {
  const { x, y, left, right, top, bottom } = frame;
  const longest = Math.max(0, ...(panel.x.names ?? []).map((name) => name.length));
  const xRoom = panel.x.names ? Math.min(90, 7 * longest + 8) : 50;
  takeUp(pen, { colour: INK, size: 1 });
  trace(pen, [[left, top], [left, bottom], [right, bottom]]);
  const xTicks = ticksOf(panel.x, limits.x, xRoom / (right - left));
  for (const [value, label] of xTicks) {
    pen.moveTo(x(value), bottom);
    pen.lineTo(x(value), bottom + 4);
    write(pen, label, x(value), bottom + 13, { room: (right - left) / xTicks.length });
  }
  for (const [value, label] of ticksOf(panel.y, limits.y, (panel.y.names ? 13 : 24) / (bottom - top))) {
    pen.moveTo(left - 4, y(value));
    pen.lineTo(left, y(value));
    write(pen, label, left - 6, y(value), { align: "right", room: left - 26 });
  }
  pen.stroke();
  write(pen, panel.x.label, (left + right) / 2, bottom + 29, { size: 13 });
  write(pen, panel.y.label, 9, (top + bottom) / 2, { size: 13, upright: true });
}

/** `margins` are the pixels to the left and to the right of the plotting area. */
function drawPanel(canvas, panel, shades, margins) {
  const [width, height] = [canvas.clientWidth, canvas.clientHeight];
  [canvas.width, canvas.height] = [width * devicePixelRatio, height * devicePixelRatio];
  const pen = canvas.getContext("2d");
  pen.scale(devicePixelRatio, devicePixelRatio);
  const extent = panel.layers.flatMap(extentOf);
  const limits = {
    x: limitsOf(panel.x, extent.map((point) => point[0])),
    y: limitsOf(panel.y, extent.map((point) => point[1])),
  };
  const [left, right, top, bottom] = [margins[0], width - margins[1], drawHeader(pen, panel, width), height - 42];
  const scale = ([low, high], from, to) => (value) => from + ((value - low) / (high - low)) * (to - from);
  const frame = { left, right, top, bottom, x: scale(limits.x, left, right), y: scale(limits.y, bottom, top) };

  pen.save();
  pen.beginPath();
  pen.rect(left, top, right - left, bottom - top);
  pen.clip();
  for (const layer of panel.layers) drawLayer(pen, layer, frame, shades);
  pen.restore();
  const heat = panel.layers.find((layer) => layer.kind === "heat");
  if (heat) drawColourBar(pen, frame, heat.data.range, panel.colour_bar.label, shades);
  drawAxes(pen, panel, frame, limits);
}

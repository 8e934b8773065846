"use strict";
const data = JSON.parse(document.getElementById("data").textContent);
const colorOf = label => label >= 0 ? data.colors[label % data.colors.length] : label === -1 ? "#9aa0a6" : "#d9dce0";
const extent = values => values.reduce(([low, high], value) => [Math.min(low, value), Math.max(high, value)], [Infinity, -Infinity]);

function surface(id) {
  const canvas = document.getElementById(id), width = canvas.clientWidth, height = canvas.clientHeight;
  canvas.width = width * devicePixelRatio;
  canvas.height = height * devicePixelRatio;
  const pen = canvas.getContext("2d");
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.font = "12px system-ui, sans-serif";
  pen.textBaseline = "middle";
  return { pen, width, height };
}

// Maps values to pixels, with ticks at round numbers.
function axis(values, from, to) {
  let [low, high] = values.length ? extent(values) : [0, 1];
  const margin = (high - low) * 0.04 || Math.abs(low) * 0.04 || 1;
  [low, high] = [low - margin, high + margin];
  const unit = 10 ** Math.floor(Math.log10((high - low) / 7)), step = unit * [1, 2, 5, 10].find(size => (high - low) / (size * unit) <= 7);
  const ticks = Array.from({ length: 8 }, (_, at) => (Math.ceil(low / step) + at) * step).filter(tick => tick <= high);
  return Object.assign(value => from + (value - low) / (high - low) * (to - from), { ticks });
}

function plot(id, xs, ys, [xName, yName]) {
  const { pen, width, height } = surface(id), left = 64, bottom = height - 40;
  const x = axis(xs, left, width - 8), y = axis(ys, bottom, 8), text = tick => String(+tick.toPrecision(8));
  const label = (words, across, down, align) => { pen.fillStyle = "#5a6572"; pen.textAlign = align; pen.fillText(words, across, down); pen.fillStyle = "#eceef1"; };
  for (const tick of x.ticks) { label(text(tick), x(tick), bottom + 12, "center"); pen.fillRect(x(tick), 8, 1, bottom - 8); }
  for (const tick of y.ticks) { label(text(tick), left - 6, y(tick), "right"); pen.fillRect(left, y(tick), width - 8 - left, 1); }
  label(xName, (left + width) / 2, height - 8, "center");
  pen.save();
  pen.rotate(-Math.PI / 2);
  label(yName, -bottom / 2, 8, "center");
  pen.restore();
  return { pen, x, y };
}

function drawScatter() {
  const [xs, ys] = data.points, { pen, x, y } = plot("scatter", xs, ys, data.axes), radius = xs.length > 2000 ? 1.8 : 2.8;
  pen.lineWidth = 1.3;
  for (const imputed of [0, 1]) {
    xs.forEach((_, row) => {
      if (data.imputed[row] !== imputed) return;
      pen.fillStyle = pen.strokeStyle = colorOf(data.labels[row]);
      pen.beginPath();
      pen.arc(x(xs[row]), y(ys[row]), radius + imputed, 0, 2 * Math.PI);
      imputed ? pen.stroke() : pen.fill();
    });
  }
}

// A frame looks along z with y down; a scan stands on its x-y plane.
const isFrame = document.querySelector("img") !== null, view = { yaw: 0.4, pitch: isFrame ? 0.25 : 0.7, zoom: 1 };

function drawCloud() {
  const { pen, width, height } = surface("scatter"), bounds = data.points.map(extent);
  const scale = view.zoom * 1.15 * height / (Math.hypot(...bounds.map(([low, high]) => high - low)) || 1);
  const turn = point => {
    const [right, y, z] = point.map((value, at) => (value - (bounds[at][0] + bounds[at][1]) / 2) * scale);
    const [down, away] = isFrame ? [y, z] : [-z, y], depth = away * Math.cos(view.yaw) - right * Math.sin(view.yaw);
    return [right * Math.cos(view.yaw) + away * Math.sin(view.yaw), down * Math.cos(view.pitch) - depth * Math.sin(view.pitch), depth * Math.cos(view.pitch) + down * Math.sin(view.pitch)];
  };
  const turned = data.labels.map((_, row) => [...turn(data.points.map(values => values[row])), row]);
  for (const [right, down, , row] of turned.sort((first, second) => second[2] - first[2])) {
    pen.fillStyle = pen.strokeStyle = colorOf(data.labels[row]);
    pen[data.imputed[row] ? "strokeRect" : "fillRect"](width / 2 + right, height / 2 + down, 2, 2);
  }

  // Each bit of a corner's number chooses an end of one side, so an edge joins two numbers that differ in one bit.
  pen.translate(width / 2, height / 2);
  for (const { label, center, sides } of data.boxes) {
    const corner = number => turn(center.map((value, axis) => sides.reduce((sum, side, bit) => sum + (number >> bit & 1 ? 1 : -1) * side[axis], value)));
    pen.strokeStyle = colorOf(label);
    pen.beginPath();
    for (let from = 0; from < 8; from++) {
      for (const bit of [1, 2, 4].filter(bit => !(from & bit))) { pen.moveTo(...corner(from)); pen.lineTo(...corner(from | bit)); }
    }
    pen.stroke();
  }
}

function drawMap() {
  const { labels, sizes, columns } = data.map, down = Math.max(14, Math.min(40, 400 / columns.length));
  document.getElementById("map").style.height = `${16 + down * columns.length}px`;
  const { pen, width } = surface("map"), left = 130, right = width - 56, across = (right - left) / labels.length;
  labels.forEach((label, bin) => { pen.fillStyle = colorOf(label); pen.fillRect(left + bin * across, 0, across + 0.5, 10); });
  pen.textAlign = "right";
  columns.forEach(({ name, gaps }, column) => {
    const top = 16 + column * down, total = gaps.reduce((sum, count) => sum + count);
    pen.fillStyle = "#eceef1";
    pen.fillRect(left, top, right - left, down - 2);
    pen.fillStyle = "#1d2530";
    pen.fillText(name.length > 19 ? name.slice(0, 18) + "…" : name, left - 8, top + down / 2, left - 8);
    pen.fillText(total.toLocaleString("en"), width, top + down / 2);
    // Marks fall on whole pixels and are never fainter than mid-grey, so that a lone gap cannot fade away.
    gaps.forEach((count, bin) => {
      const from = Math.floor(left + bin * across), to = Math.floor(left + (bin + 1) * across);
      pen.fillStyle = `hsl(215 20% ${62 - 50 * count / sizes[bin]}%)`;
      if (count) pen.fillRect(from, top, Math.max(to - from, total < labels.length / 10 ? 2 : 1), down - 2);
    });
  });
}

function drawCurve() {
  const { pen, x, y } = plot("curve", [0, 100], [0, data.eps, ...data.curve], ["% of rows", "distance"]);
  pen.lineWidth = 2;
  pen.strokeStyle = data.colors[0];
  pen.beginPath();
  data.curve.forEach((distance, at) => pen.lineTo(x(100 * (at + 1) / data.curve.length), y(distance)));
  pen.stroke();
  pen.fillStyle = "#d6604d";
  pen.fillRect(x(0), y(data.eps), x(100) - x(0), 1.5);
  pen.textAlign = "left";
  pen.fillText(`eps ${data.eps}`, x(0) + 4, y(data.eps) - 9);
}

// Distance falls down the page on a log scale, on which a distance of zero is drawn just under the least other one.
function drawTree() {
  const { pen, width, height } = surface("tree"), left = 64;
  const distances = data.tree.flatMap(branch => branch.outline.map(([distance]) => distance)), positive = distances.filter(Boolean);
  const floor = positive.length ? extent(positive)[0] / 2 : 1, power = distance => Math.log10(distance || floor);
  const x = axis([0, data.tree[0].outline[0][1]], left, width - 8), y = axis(distances.map(power), height - 8, 8);
  pen.textAlign = "right";
  for (const tick of y.ticks) {
    const distance = +(10 ** tick).toPrecision(2);
    pen.fillStyle = "#5a6572";
    pen.fillText(distance, left - 6, y(power(distance)));
    pen.fillStyle = "#eceef1";
    pen.fillRect(left, y(power(distance)), width - 8 - left, 1);
  }
  for (const { parent, label, middle, outline } of data.tree) {
    const side = sign => outline.map(([distance, size]) => [x(middle) + sign * Math.max(0.45 * (x(size) - x(0)), 0.6), y(power(distance))]);
    pen.fillStyle = colorOf(label);
    pen.beginPath();
    for (const corner of [...side(-1), ...side(1).reverse()]) pen.lineTo(...corner);
    pen.fill();
    pen.fillStyle = "#5a6572";
    if (parent >= 0) pen.fillRect(x(middle), y(power(outline[0][0])), x(data.tree[parent].middle) - x(middle), 1);
  }
}

function draw() {
  data.axes.length === 3 ? drawCloud() : drawScatter();
  if (document.getElementById("map")) drawMap();
  if (document.getElementById("curve")) drawCurve();
  if (data.tree) drawTree();
}

if (data.axes.length === 3) {
  const canvas = document.getElementById("scatter");
  Object.assign(canvas.style, { cursor: "grab", touchAction: "none" });
  canvas.onpointermove = event => { if (event.buttons) { view.yaw -= event.movementX / 150; view.pitch += event.movementY / 150; drawCloud(); } };
  canvas.onwheel = event => { event.preventDefault(); view.zoom *= Math.exp(-event.deltaY / 600); drawCloud(); };
}
addEventListener("resize", draw);
draw();

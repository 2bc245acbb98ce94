"use strict";
// The gallery. Users' text only ever enters the page as text nodes.

const PAGE = 60;
const LINE = 14;
const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const patterns = data.patterns.map(([number, support, shown, text, labels, edges, figure, samples, chance, spread]) => (
  { number, support, shown, text, labels, edges, figure: data.figures[figure], samples, chance, spread }
));
const ORDERS = {
  best: (p, q) => p.number - q.number,
  largest: (p, q) => q.labels.length - p.labels.length || q.edges.length - p.edges.length || p.number - q.number,
  support: (p, q) => q.support - p.support || p.number - q.number,
  smallest: (p, q) => p.labels.length - q.labels.length || p.number - q.number,
  z: (p, q) => q.chance.z - p.chance.z || p.number - q.number,
};
const chosenLabels = new Set();
let matches = [];

function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}
const html = (tag, attributes, ...children) => fill(document.createElement(tag), attributes, children);
const svg = (tag, attributes, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
const letter = (at) => String.fromCharCode(97 + (at % 26)) + (Math.floor(at / 26) || "");

function box([x, y], [width, height], lines, paint) {
  const top = y + 4 - (LINE * (lines.length - 1)) / 2;
  return [
    svg("rect", { x: x - width / 2, y: y - height / 2, width, height, ...paint }),
    ...lines.map((line, at) => svg("text", { x, y: top + LINE * at }, line)),
  ];
}

function picture({ labels, edges, text, figure: [boxes, arrows, numbers] }) {
  const point = (at) => numbers.slice(2 * at, 2 * at + 2);
  const [width, height] = point(0);
  const lines = [];
  const captions = [];
  arrows.forEach(([from, to, extent], at) => {
    const [start, control, end, centre] = [0, 1, 2, 3].map((k) => point(1 + labels.length + 4 * at + k));
    const tip = data.directed ? { "marker-end": "url(#flexis-tip)" } : {};
    lines.push(svg("path", { d: `M${start} Q${control} ${end}`, ...tip }));
    const own = edges.filter(([u, v]) => (u === from && v === to) || (!data.directed && u === to && v === from));
    const stack = own.map((edge) => data.edgeLabels[edge[2]].caption);
    if (extent[0]) captions.push(...box(centre, extent, stack, { fill: "#fff" }));
  });
  labels.forEach((number, at) => {
    const label = data.vertexLabels[number];
    const caption = letter(at) + (label.text === null ? "" : `:${label.caption}`);
    captions.push(...box(point(1 + at), boxes[at], [caption], { fill: label.colour, stroke: "#46505c", rx: 11 }));
  });
  const frame = { width, height, viewBox: `0 0 ${width} ${height}`, role: "img" };
  return svg("svg", frame, svg("title", {}, text), ...lines, ...captions);
}

// The shuffles as a histogram, or as a band of two standard deviations, and the real count as a line.
function plot({ observed, expected, sd, counts, plotted: [shown, mean] }) {
  const [width, base, tall, margin] = [280, 78, 46, 26];
  const most = counts.reduce((a, b) => Math.max(a, b), Math.max(observed, expected + 2 * sd, 1));
  const x = (value) => margin + ((width - 2 * margin) * Math.max(value, 0)) / most;
  const step = Math.ceil(most / 56);
  const bins = new Map();
  for (const count of counts) {
    const middle = count - (count % step) + (step - 1) / 2;
    bins.set(middle, (bins.get(middle) ?? 0) + 1);
  }
  const bar = (left, wide, height) => svg("rect", { class: "chance", x: left, y: base - height, width: wide, height });
  const [highest, wide] = [Math.max(...bins.values()), Math.min(12, x(step) - x(0) - 0.5)];
  const bars = counts.length
    ? [...bins].map(([value, times]) => bar(x(value) - wide / 2, wide, (tall * times) / highest))
    : [bar(x(expected - 2 * sd) - 1, x(expected + 2 * sd) - x(expected - 2 * sd) + 2, tall / 2)];
  const note = (kind, value, y, words) =>
    svg("text", { class: kind, x: Math.min(Math.max(x(value), 3.7 * words.length), width - 3.7 * words.length), y }, words);
  return svg(
    "svg",
    { class: "plot", width, height: base + 20, viewBox: `0 0 ${width} ${base + 20}`, role: "img" },
    svg("title", {}, `${shown} here, and ${mean} by chance`),
    ...bars,
    svg("path", { d: `M${margin},${base + 4} v-4 H${width - margin / 2}` }),
    svg("rect", { class: "real", x: x(observed) - 1.5, y: base - tall - 8, width: 3, height: tall + 8 }),
    note("real", observed, base - tall - 14, `${shown} here`),
    note("chance", expected, base + 16, `${mean} by chance`),
  );
}

function verdict({ chance }) {
  const [expected, sd, z, p] = chance.shown;
  const ofSupport = `expected ${expected} ± ${sd}, z ${z}`;
  const lines = chance.evidence ? [`${chance.evidence}; p ${p}`, `support: ${ofSupport}`] : [`${ofSupport}, p ${p}`];
  return html("div", { class: "verdict" }, plot(chance), ...lines.map((line) => html("p", {}, line)));
}

function explained({ explains }) {
  const item = ([text, evidence, p]) => html("li", {}, html("code", {}, text), ` ${evidence}; p ${p}`);
  const title = `Explains ${explains.length} other pattern${explains.length > 1 ? "s" : ""}`;
  return html("details", {}, html("summary", {}, title), html("ul", {}, ...explains.map(item)));
}

// A motif's card is wide, and has an occurrence in each row. The others have one in each column.
function occurrences({ labels, samples }) {
  const cells = (tag, texts) => texts.map((text) => html(tag, {}, text));
  const rows = data.kind === "motifs"
    ? [
      html("caption", {}, "Least likely occurrences"),
      html("tr", {}, ...cells("th", labels.map((_, at) => letter(at)))),
      ...samples.map((ids) => html("tr", {}, ...cells("td", ids))),
    ]
    : labels.map((_, at) => html("tr", {}, html("th", {}, letter(at)), ...cells("td", samples.map((ids) => ids[at]))));
  return html("div", { class: "samples" }, html("table", { title: "Some occurrences" }, ...(samples.length ? rows : [])));
}

// In a collection: a bar for the pattern's share of each class, and the graphs that hold it.
function shares({ support, spread: { classes, verdict, graphs } }) {
  const row = ([name, count, size]) => html(
    "tr",
    {},
    html("th", {}, `class ${name}`),
    html("td", { class: "bars" }, html("i", { style: `width:${(100 * count) / size}%` })),
    html("td", {}, `${((100 * count) / size).toFixed(1)}%`),
    html("td", {}, `${count.toLocaleString("en")} of ${size.toLocaleString("en")}`),
  );
  const more = support > graphs.length ? `, and ${(support - graphs.length).toLocaleString("en")} more` : "";
  return [
    html("table", { class: "shares" }, ...(verdict ? [html("caption", {}, verdict)] : []), ...classes.map(row)),
    html("details", {}, html("summary", {}, "Graphs that hold it"), graphs.join(", ") + more),
  ];
}

function card(pattern) {
  return html(
    "article",
    { class: "card", style: `--width:${Math.max(pattern.figure[2][0], pattern.chance || pattern.spread ? 280 : 0) + 26}px` },
    html("h3", {}, `support ${pattern.shown}`, html("span", {}, `#${pattern.number}`)),
    picture(pattern),
    ...(pattern.chance ? [verdict(pattern)] : []),
    ...(pattern.spread ? shares(pattern) : []),
    html("code", {}, pattern.text),
    occurrences(pattern),
    ...(pattern.chance?.explains.length ? [explained(pattern.chance)] : []),
  );
}

function showMore() {
  const gallery = byId("gallery");
  const shown = gallery.childElementCount;
  gallery.append(...matches.slice(shown, shown + PAGE).map(card));
  byId("more").hidden = gallery.childElementCount >= matches.length;
}

// The text form escapes quotes, so the labels are searched as they are too.
function searchable(pattern) {
  const labels = pattern.labels.map((at) => data.vertexLabels[at].text);
  const edgeLabels = pattern.edges.map((edge) => data.edgeLabels[edge[2]].text);
  return (pattern.searchable ??= [pattern.text, ...labels, ...edgeLabels].join("\n").toLowerCase());
}

function update() {
  const words = byId("search").value.toLowerCase().split(/\s+/).filter(Boolean);
  const [size, least, shape] = [Number(byId("size").value), Number(byId("support").value), byId("shape").value];
  const required = [...chosenLabels];
  matches = patterns.filter((p) =>
    (!size || p.labels.length === size)
    && p.support >= least
    && (!shape || (shape === "tree") === (p.edges.length < p.labels.length))
    && required.every((label) => p.labels.includes(label))
    && words.every((word) => searchable(p).includes(word)));
  matches.sort(ORDERS[byId("sort").value]);
  byId("count").textContent = `${matches.length.toLocaleString("en")} of ${patterns.length.toLocaleString("en")}`;
  byId("gallery").replaceChildren();
  showMore();
}

data.vertexLabels.forEach((label, number) => {
  const look = { style: `background:${label.colour}`, "aria-pressed": false, title: "Only patterns with this label" };
  const button = html("button", look, label.text ?? "no label");
  button.addEventListener("click", () => {
    if (!chosenLabels.delete(number)) chosenLabels.add(number);
    button.setAttribute("aria-pressed", chosenLabels.has(number));
    update();
  });
  byId("legend").append(button);
});
for (const size of new Set(patterns.map((p) => p.labels.length))) byId("size").append(html("option", {}, size));
for (const id of ["search", "size", "shape", "support", "sort"]) byId(id).addEventListener("input", update);
if (patterns[0]?.chance) byId("sort").value = "z";
else byId("sort").lastElementChild.remove();
if (data.kind === "motifs" || data.kind === "contrast") {
  byId("sort").prepend(html("option", { value: "best" }, "best first"));
  byId("sort").value = "best";
}
if (data.kind === "census" && !patterns[0]?.chance) byId("sort").value = "support";
document.body.classList.add(patterns.length ? data.kind : "empty");
byId("more").addEventListener("click", showMore);
update();

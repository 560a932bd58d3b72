// The syntax tree and the flow graph as SVG that stands alone, on white, so that it can go into a report.
import { dagre } from "./vendor.js";

/**
 * @typedef {{ id: string, title: string, lines: string[] }} Box
 * @typedef {{ x: number, y: number }} Point
 */

const [CHARACTER, LINE, PADDING, LONGEST] = [7.25, 16, 8, 60];
const [INK, EDGE, ACCENT] = ["#1c2230", "#7b8499", "#2757d6"];
/** Laying out more takes too long, and nobody could read it. */
const MOST_BLOCKS = 400;
const MOST_NODES = 4000;

/** @param {string} tag @param {Record<string, string | number>} attributes @param {...(Node | string)} children */
function shape(tag, attributes, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  Object.entries(attributes).forEach(([name, value]) => element.setAttribute(name, String(value)));
  element.append(...children);
  return element;
}

/** @param {string} text */
const clipped = (text) => (text.length > LONGEST ? `${text.slice(0, LONGEST - 1)}…` : text);

/** @param {Box} box */
function sizeOf({ title, lines }) {
  const longest = [title, ...lines].reduce((most, line) => Math.max(most, clipped(line).length), 0);
  return { width: longest * CHARACTER + 2 * PADDING, height: (lines.length + 1) * LINE + PADDING };
}

/** @param {Box} box @param {Point} centre */
function drawBox(box, centre) {
  const { width, height } = sizeOf(box);
  const texts = [box.title, ...box.lines].map((text, row) => shape("text", { x: PADDING, y: (row + 1) * LINE, fill: row ? INK : ACCENT }, clipped(text)));
  const frame = shape("rect", { width, height, rx: 5, fill: "#f4f6fb", stroke: EDGE });
  return shape("g", { transform: `translate(${centre.x - width / 2} ${centre.y - height / 2})` }, frame, ...texts);
}

/** @param {string} title @param {number} width @param {number} height @param {Node[]} parts */
function sheet(title, width, height, parts) {
  const head = shape("marker", { id: "head", viewBox: "0 0 8 8", refX: 8, refY: 4, markerWidth: 7, markerHeight: 7, orient: "auto" }, shape("path", { d: "M0 0L8 4L0 8z", fill: EDGE }));
  const font = { "font-family": "'DejaVu Sans Mono', Menlo, Consolas, monospace", "font-size": 12 };
  return shape("svg", { width, height, viewBox: `0 0 ${width} ${height}`, role: "img", ...font }, shape("title", {}, title), head, shape("rect", { width, height, fill: "#fff" }), ...parts);
}

/** @param {import("./api.js").FlowGraph[]} functions */
export function flowGraph(functions) {
  if (functions.reduce((count, { blocks }) => count + blocks.length, 0) > MOST_BLOCKS) return undefined;
  let [width, height] = [0, 0];
  const parts = functions.map(({ name, blocks }) => {
    const graph = new dagre.graphlib.Graph({ multigraph: true }).setGraph({ nodesep: 24, ranksep: 36, marginx: 8, marginy: 8 });
    const boxes = blocks.map(({ label, lines }, index) => ({ id: label, title: index ? label : `${label} · ${name}`, lines: lines.map(({ text }) => text) }));
    boxes.forEach((box) => graph.setNode(box.id, sizeOf(box)));
    for (const { label, successors } of blocks) {
      successors.forEach(([to, caption]) => graph.setEdge(label, to, { caption, width: caption.length * CHARACTER, height: LINE }, caption));
    }
    dagre.layout(graph);
    const arrows = graph.edges().flatMap((edge) => {
      const { points, caption, x, y } = /** @type {{ points: Point[], caption: string, x?: number, y?: number }} */ (graph.edge(edge));
      const line = shape("path", { d: `M${points.map((point) => `${point.x} ${point.y}`).join("L")}`, fill: "none", stroke: EDGE, "marker-end": "url(#head)" });
      return [line, shape("text", { x: x ?? 0, y: (y ?? 0) + 4, fill: INK, "text-anchor": "middle" }, caption)];
    });
    const group = shape("g", { transform: `translate(0 ${height})` }, ...arrows, ...boxes.map((box) => drawBox(box, graph.node(box.id))));
    [width, height] = [Math.max(width, graph.graph().width ?? 0), height + (graph.graph().height ?? 0) + LINE];
    return group;
  });
  return sheet("The control-flow graph", width, height, parts);
}

/**
 * Each node stands level with its first child, so the tree reads downwards as the program does.
 * @param {string} outline One node to a line, indented by its depth.
 */
export function syntaxTree(outline) {
  const rows = outline.split("\n").filter((row) => row.trim());
  if (rows.length > MOST_NODES) return undefined;
  /** @type {{ indent: number, right: number, y: number }[]} */
  const open = [];
  let [width, y] = [0, -LINE];
  const parts = rows.flatMap((row) => {
    const [indent, before] = [row.search(/\S/), open.length];
    while ((open.at(-1)?.indent ?? -1) >= indent) open.pop();
    const parent = open.at(-1);
    if (!parent || open.length < before) y += 2 * LINE;
    const box = { id: "", title: row.trim().replace(/\s+/g, " "), lines: [] };
    const [left, size] = [parent ? parent.right + 2 * PADDING : PADDING, sizeOf(box)];
    open.push({ indent, right: left + size.width, y });
    width = Math.max(width, left + size.width + PADDING);
    const branch = parent ? [shape("path", { d: `M${parent.right} ${parent.y}h${PADDING}V${y}H${left}`, fill: "none", stroke: EDGE })] : [];
    return [...branch, drawBox(box, { x: left + size.width / 2, y })];
  });
  return sheet("The syntax tree", width, Math.max(y + LINE, 0), parts);
}

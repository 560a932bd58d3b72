// Draws a routine's control-flow graph. dagre puts the blocks in rows, and gives each arrow a lane of its own
// through each row that it passes. An arrow here runs upright within a row and slants only between rows,
// so it crosses no box.
import { CHARACTER, COLOURS, LINE, PADDING, drawable, shape, sheet, wrap } from "./svg.js";
import { dagre } from "./vendor.js";

/**
 * @typedef {import("./svg.js").Point} Point
 * @typedef {Point & { width: number, height: number, texts: string[], titles: number }} Box
 * @typedef {{ from: Box, to: Box, lanes: Point[], caption: string[], at: Point }} Arrow
 */

const LONGEST_LINE = 44;
const LONGEST_CAPTION = 20;
const HEAD = { length: 7, half: 3 };

/** @param {string[]} texts */
const widthOf = (texts) => texts.reduce((most, text) => Math.max(most, [...text].length), 0) * CHARACTER;

/** @param {import("./protocol.js").FlowGraph} routine @param {Set<number>} folded By the blocks' numbers. */
export function drawGraph({ name, blocks }, folded) {
  const graph = new dagre.graphlib.Graph({ multigraph: true }).setGraph({ nodesep: 18, edgesep: 14, ranksep: 30, marginx: 8, marginy: 8 });
  blocks.forEach(({ label, rows }, number) => {
    const title = wrap(number === 0 ? `${label} · ${name}` : label, LONGEST_LINE);
    // A folded block keeps its last line, which chooses among its arrows.
    const shown = folded.has(number) && rows.length > 1 ? [{ text: `[+${rows.length - 1}]` }, ...rows.slice(-1)] : rows;
    const texts = [...title, ...shown.flatMap(({ text }) => wrap(text, LONGEST_LINE))];
    graph.setNode(label, { texts, titles: title.length, width: widthOf(texts) + 2 * PADDING, height: texts.length * LINE + PADDING });
  });
  for (const { label, successors } of blocks) {
    for (const [to, text] of successors) {
      const caption = text ? wrap(text, LONGEST_CAPTION) : [];
      graph.setEdge(label, to, { caption, width: widthOf(caption), height: caption.length * LINE, labelpos: "r", labeloffset: 4 }, text);
    }
  }
  dagre.layout(graph);

  const boxOf = (/** @type {string} */ label) => /** @type {Box} */ (graph.node(label));
  const boxes = blocks.map(({ label }) => boxOf(label));
  const arrows = graph.edges().map((edge) => {
    const { points, caption, x = 0, y = 0 } = /** @type {Partial<Point> & { points: Point[], caption: string[] }} */ (graph.edge(edge));
    return { from: boxOf(edge.v), to: boxOf(edge.w), lanes: points.slice(1, -1), caption, at: { x, y } };
  });
  const parts = arrows.flatMap((arrow) => drawArrow(arrow, arrow.from === arrow.to ? loop(arrow) : route(arrow, arrows, boxes)));
  const { width = 0, height = 0 } = graph.graph();
  return sheet(`The control-flow graph of ${name}`, width + 2 * PADDING, height, [...parts, ...boxes.map(drawBox)]);
}

/** @param {Box} box @param {number} number */
function drawBox({ x, y, width, height, texts, titles }, number) {
  const frame = shape("rect", { width, height, rx: 5, fill: COLOURS.box, stroke: COLOURS.edge });
  const lines = texts.map((text, row) => shape("text", { x: PADDING, y: (row + 1) * LINE - 1, fill: row < titles ? COLOURS.accent : COLOURS.ink }, drawable(text)));
  return shape("g", { transform: `translate(${x - width / 2} ${y - height / 2})`, "data-node": number }, frame, ...lines);
}

/** From a block's right side to itself. @param {Arrow} arrow @returns {Point[]} */
function loop({ from: { x, y, width } }) {
  const side = x + width / 2;
  const out = side + 2 * PADDING;
  return [{ x: side, y: y + PADDING }, { x: out, y: y + PADDING }, { x: out, y: y - PADDING }, { x: side, y: y - PADDING }];
}

/** @param {Arrow} arrow @param {Arrow[]} arrows @param {Box[]} boxes @returns {Point[]} */
function route(arrow, arrows, boxes) {
  const { from, to, lanes } = arrow;
  const down = Math.sign(to.y - from.y);
  /** Half the height of the row at this level, be it of boxes or of captions. @param {number} y */
  const reach = (y) => {
    const captions = arrows.filter((other) => other.from !== other.to && other.at.y === y).map(({ caption }) => caption.length * LINE);
    return Math.max(0, ...boxes.filter((box) => box.y === y).map(({ height }) => height), ...captions) / 2;
  };
  const start = port(from, down, arrow, arrows);
  const end = port(to, -down, arrow, arrows);
  const upright = lanes.flatMap(({ x, y }) => [{ x, y: y - down * reach(y) }, { x, y: y + down * reach(y) }]);
  return [start, { x: start.x, y: from.y + down * reach(from.y) }, ...upright, { x: end.x, y: to.y - down * (reach(to.y) + HEAD.length) }, end];
}

/**
 * Where an arrow meets a box. Those of one side are spread along it, in the order of their lanes.
 * @param {Box} box @param {number} side 1 for the bottom, and -1 for the top. @param {Arrow} arrow @param {Arrow[]} arrows
 */
function port(box, side, arrow, arrows) {
  const nearest = (/** @type {Arrow} */ { from, lanes }) => lanes[from === box ? 0 : lanes.length - 1];
  const meeting = arrows.filter((other) => (other.from === box) !== (other.to === box) && Math.sign(nearest(other).y - box.y) === side);
  meeting.sort((one, other) => nearest(one).x - nearest(other).x);
  const share = (meeting.indexOf(arrow) + 1) / (meeting.length + 1);
  return { x: box.x + (share - 0.5) * box.width, y: box.y + (side * box.height) / 2 };
}

/** The head is a shape of its own, since not every program draws markers. @param {Arrow} arrow @param {Point[]} points */
function drawArrow({ from, to, caption, at }, points) {
  const [before, tip] = points.slice(-2);
  const degrees = (Math.atan2(tip.y - before.y, tip.x - before.x) * 180) / Math.PI;
  const line = shape("polyline", { points: points.map(({ x, y }) => `${x},${y}`).join(" "), fill: "none", stroke: COLOURS.edge });
  const outline = `M0 0L${-HEAD.length} ${-HEAD.half}V${HEAD.half}z`;
  const head = shape("path", { d: outline, transform: `translate(${tip.x} ${tip.y}) rotate(${degrees})`, fill: COLOURS.edge });
  const left = from === to ? before.x + 3 : at.x - widthOf(caption) / 2;
  const top = (from === to ? from.y : at.y) - (caption.length * LINE) / 2;
  const texts = caption.map((text, row) => shape("text", { x: left, y: top + (row + 1) * LINE - 4, fill: COLOURS.ink }, drawable(text)));
  return [line, head, ...texts];
}

// Draws a syntax tree from left to right. Each node stands level with its first child, so the tree reads
// downwards as the program does.
import { CHARACTER, COLOURS, LINE, PADDING, drawable, shape, sheet } from "./svg.js";

/** @typedef {{ id: number, label: string, children: TreeNode[] }} TreeNode */

const BOX_HEIGHT = LINE;
const ROW_HEIGHT = LINE + 3;
const GAP = 2 * PADDING;

/** Gives a nameless root. @param {string} outline One node to a line, indented by its depth. */
export function parseTree(outline) {
  /** @type {TreeNode} */
  const root = { id: -1, label: "", children: [] };
  const open = [{ indent: -1, node: root }];
  for (const [id, row] of outline.split("\n").entries()) {
    const indent = row.search(/\S/);
    if (indent < 0) continue;
    while (open[open.length - 1].indent >= indent) open.pop();
    const node = { id, label: row.trim(), children: [] };
    open[open.length - 1].node.children.push(node);
    open.push({ indent, node });
  }
  return root;
}

/** The nodes that head a routine, or the main program's statements. @param {TreeNode} root */
export function routinesOf(root) {
  /** @param {TreeNode} node @param {number} depth @returns {TreeNode[]} */
  const search = (node, depth) =>
    node.children.flatMap((child) => {
      if (/^(procedure|function|unit|:) /.test(child.label) && child.children.length > 0) return [child, ...search(child, depth + 1)];
      if (child.label === "program") return search(child, depth);
      return depth === 0 && child.label.startsWith("body: ") ? [child] : [];
    });
  return search(root, 0);
}

/** @param {TreeNode} node @returns {number} */
export const sizeOf = (node) => node.children.reduce((size, child) => size + sizeOf(child), 1);

/** @param {TreeNode} node @param {Set<number>} folded */
const labelOf = (node, folded) => (folded.has(node.id) ? `${node.label} [+${sizeOf(node) - 1}]` : node.label);

/**
 * Gives each node in view its place.
 * @param {TreeNode[]} roots
 * @param {Set<number>} folded
 */
export function layOut(roots, folded) {
  /** @type {{ node: TreeNode, label: string, depth: number, left: number, right: number, y: number, from?: import("./svg.js").Point }[]} */
  const boxes = [];
  let rows = 0;
  /** @param {TreeNode} node @param {number} depth @param {import("./svg.js").Point} [from] */
  function place(node, depth, from) {
    const label = labelOf(node, folded);
    const left = from ? from.x + GAP : PADDING;
    const right = left + [...label].length * CHARACTER + PADDING;
    const y = PADDING + rows * ROW_HEIGHT + BOX_HEIGHT / 2;
    boxes.push({ node, label, depth, left, right, y, from });
    const children = folded.has(node.id) ? [] : node.children;
    for (const child of children) place(child, depth + 1, { x: right, y });
    if (children.length === 0) rows++;
  }
  for (const root of roots) place(root, 0);
  const width = boxes.reduce((most, { right }) => Math.max(most, right), 0) + PADDING;
  return { boxes, width, height: rows * ROW_HEIGHT + 2 * PADDING };
}

/** @param {ReturnType<typeof layOut>} layout @param {Set<number>} folded */
export function drawTree({ boxes, width, height }, folded) {
  const parts = boxes.flatMap(({ node, label, left, right, y, from }) => {
    const isLeaf = node.children.length === 0;
    const fill = folded.has(node.id) ? COLOURS.folded : isLeaf ? "#fff" : COLOURS.box;
    const frame = shape("rect", { x: left, y: y - BOX_HEIGHT / 2, width: right - left, height: BOX_HEIGHT, rx: 4, fill, stroke: COLOURS.edge });
    const text = shape("text", { x: left + PADDING / 2, y: y + 4, fill: isLeaf ? COLOURS.ink : COLOURS.accent }, drawable(label));
    const box = shape("g", isLeaf ? {} : { "data-node": node.id }, frame, text);
    if (!from) return [box];
    return [shape("path", { d: `M${from.x} ${from.y}h${GAP / 2}V${y}H${left}`, fill: "none", stroke: COLOURS.edge }), box];
  });
  return sheet("The syntax tree", width, height, parts);
}

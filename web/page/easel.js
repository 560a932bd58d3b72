// The pane of pictures: which routine is drawn, what of it is folded, and how large it is.
import { counted, find, offer } from "./dom.js";
import { drawGraph } from "./graph-picture.js";
import { FONT_SIZE } from "./svg.js";
import { drawTree, layOut, parseTree, routinesOf, sizeOf } from "./tree-picture.js";

/** @typedef {Extract<import("./protocol.js").Shown, { kind: "tree" | "graphs" }>} Subject */

/** An A4 page within margins of 2 cm, and the smallest text that a report should have, in points. */
const PAGE = { width: 482, height: 728 };
const SMALLEST_POINTS = 7;
/** Drawing more takes too long, and nobody could read it. */
const MOST_NODES = 1500;
const MOST_BLOCKS = 150;
const ZOOM_STEP = 1.25;
/** Fitting a pane makes nothing smaller than this, unless it is asked for. */
const LEAST_READABLE_ZOOM = 0.7;

/** The size of a picture's text when it fills a page, or has its natural size. @param {{ width: number, height: number }} size */
const pointsOnPage = ({ width, height }) => FONT_SIZE * Math.min(PAGE.width / width, PAGE.height / height, 0.75);

export class Easel {
  pane = find("picture", HTMLElement);
  #menu = find("routine", HTMLSelectElement);
  /** @type {Subject | undefined} */
  #subject;
  /** @type {Set<number>} */
  #folded = new Set();
  /** None until the user chooses one. @type {number | undefined} */
  #zoom;
  /** @type {SVGSVGElement | undefined} */
  #picture;

  constructor() {
    this.#menu.onchange = () => this.#startAfresh();
    find("zoom-in", HTMLElement).onclick = () => this.#scale(this.#currentZoom() * ZOOM_STEP);
    find("zoom-out", HTMLElement).onclick = () => this.#scale(this.#currentZoom() / ZOOM_STEP);
    find("fit", HTMLElement).onclick = () => this.#scale(Math.min(this.#fitting("width"), this.#fitting("height")));
    find("fold", HTMLElement).onclick = () => this.#foldForPage();
    this.pane.onclick = ({ target }) => {
      const node = /** @type {Element} */ (target).closest("[data-node]")?.getAttribute("data-node");
      if (!node) return;
      if (!this.#folded.delete(Number(node))) this.#folded.add(Number(node));
      this.#draw();
    };
  }

  /** Folds stay for as long as the subject does. @param {Subject} subject */
  show(subject) {
    if (JSON.stringify(subject) === JSON.stringify(this.#subject)) return;
    this.#subject = subject;
    if (subject.kind === "graphs") {
      const routines = subject.graphs.filter(({ library }) => !library);
      offer(this.#menu, routines.map(({ name }) => new Option(name)));
    } else {
      const routines = routinesOf(parseTree(subject.outline));
      const options = routines.map(({ label }) => new Option(label.startsWith("body: ") ? "main program" : label, label));
      offer(this.#menu, [new Option("Whole program", ""), ...options]);
    }
    this.#startAfresh();
  }

  /** At its natural size. Nothing if it is too large to draw. */
  get svg() {
    const copy = /** @type {SVGSVGElement | undefined} */ (this.#picture?.cloneNode(true));
    copy?.removeAttribute("style");
    return copy && new XMLSerializer().serializeToString(copy);
  }

  #startAfresh() {
    this.#folded.clear();
    this.#zoom = undefined;
    this.#draw();
  }

  /** @param {string} outline */
  #roots(outline) {
    const root = parseTree(outline);
    const routine = routinesOf(root).find(({ label }) => label === this.#menu.value);
    return routine ? [routine] : root.children;
  }

  /** @param {import("./protocol.js").FlowGraph[]} graphs */
  #routine(graphs) {
    return graphs.find(({ name }) => name === this.#menu.value) ?? graphs[0];
  }

  /** The picture, or why there is none. @param {Subject} subject */
  #paint(subject) {
    if (subject.kind === "graphs") {
      const routine = this.#routine(subject.graphs);
      const { length } = routine.blocks;
      return length > MOST_BLOCKS ? `This routine has ${counted(length, "block")}, too many to draw.` : drawGraph(routine, this.#folded);
    }
    const layout = layOut(this.#roots(subject.outline), this.#folded);
    const { length } = layout.boxes;
    return length > MOST_NODES ? `This tree has ${counted(length, "node")}. Choose a routine, or fold it.` : drawTree(layout, this.#folded);
  }

  #draw() {
    if (!this.#subject) return;
    const painted = this.#paint(this.#subject);
    this.#picture = typeof painted === "string" ? undefined : painted;
    this.pane.replaceChildren(painted);
    const points = this.#picture && pointsOnPage(this.#picture.viewBox.baseVal);
    const legibility = find("legibility", HTMLElement);
    legibility.textContent = points ? `${points.toFixed(1)} pt on A4` : "";
    legibility.className = points && points < SMALLEST_POINTS ? "over" : "";
    this.#scale(this.#zoom);
  }

  /** Folds the deepest parts of a tree, or the longest blocks of a graph, until a page shows it legibly. */
  #foldForPage() {
    const subject = this.#subject;
    this.#folded.clear();
    if (subject?.kind === "tree") this.#foldTree(this.#roots(subject.outline));
    else if (subject) this.#foldGraph(this.#routine(subject.graphs));
    this.#zoom = undefined;
    this.#draw();
  }

  /** @param {import("./tree-picture.js").TreeNode[]} roots */
  #foldTree(roots) {
    for (let layout = layOut(roots, this.#folded); pointsOnPage(layout) < SMALLEST_POINTS; layout = layOut(roots, this.#folded)) {
      const open = layout.boxes.filter(({ node, depth }) => depth > 0 && sizeOf(node) > 1 && !this.#folded.has(node.id));
      const deepest = open.reduce((most, { depth }) => Math.max(most, depth), 0);
      if (deepest === 0) return;
      for (const { node } of open.filter(({ depth }) => depth === deepest)) this.#folded.add(node.id);
    }
  }

  /** @param {import("./protocol.js").FlowGraph} routine */
  #foldGraph(routine) {
    const long = [...routine.blocks.entries()].filter(([, { rows }]) => rows.length > 2);
    long.sort(([, one], [, other]) => other.rows.length - one.rows.length);
    for (const [number] of routine.blocks.length > MOST_BLOCKS ? [] : long) {
      if (pointsOnPage(drawGraph(routine, this.#folded).viewBox.baseVal) >= SMALLEST_POINTS) return;
      this.#folded.add(number);
    }
  }

  /** The zoom at which the picture just fits the pane that way. @param {"width" | "height"} way */
  #fitting(way) {
    const room = (way === "width" ? this.pane.clientWidth : this.pane.clientHeight) - 16;
    return Math.min(room / (this.#picture?.viewBox.baseVal[way] ?? room), 1);
  }

  #currentZoom() {
    return this.#zoom ?? Math.max(this.#fitting("width"), LEAST_READABLE_ZOOM);
  }

  /** @param {number | undefined} zoom */
  #scale(zoom) {
    this.#zoom = zoom;
    if (this.#picture) this.#picture.style.width = `${this.#picture.viewBox.baseVal.width * this.#currentZoom()}px`;
  }
}

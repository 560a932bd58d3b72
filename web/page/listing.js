// A pane of text whose rows know their lines of the source. Only the rows in view are in the document.
import { make } from "./dom.js";

/** @typedef {import("./protocol.js").Row} Row */

/** In pixels, as the style sheet has it. */
const ROW_HEIGHT = 20;
const SPARE_ROWS = 10;

export class Listing {
  /** @type {Row[]} */
  #rows = [];
  /** @type {Record<"lit" | "here", (row: Row) => boolean>} */
  #marks = { lit: () => false, here: () => false };
  /** It is as large as all the rows would be. */
  #sheet = make("div", "sheet");
  #first = 0;

  /** @param {HTMLElement} pane @param {(line: number | null) => void} point */
  constructor(pane, point) {
    this.pane = pane;
    pane.append(this.#sheet);
    pane.addEventListener("scroll", () => this.#draw());
    pane.addEventListener("pointermove", ({ target }) => {
      const position = [...this.#sheet.children].indexOf(/** @type {Element} */ (target));
      if (position >= 0) point(this.#rows[this.#first + position].line ?? null);
    });
    new ResizeObserver(() => this.#draw()).observe(pane);
  }

  /** @param {Row[]} rows */
  show(rows) {
    this.#rows = rows;
    if (rows.length === 0) this.pane.scrollTo(0, 0);
    const longest = rows.reduce((most, { text }) => Math.max(most, text.length), 0);
    this.#sheet.style.height = `${rows.length * ROW_HEIGHT}px`;
    this.#sheet.style.width = `${longest + 3}ch`;
    this.#draw();
  }

  /** @param {"lit" | "here"} kind @param {(row: Row) => boolean} isMarked */
  mark(kind, isMarked) {
    this.#marks[kind] = isMarked;
    this.reveal(isMarked);
    this.#draw();
  }

  /** Scrolls to the first such row, unless one is in view. @param {(row: Row) => boolean} isWanted */
  reveal(isWanted) {
    const { scrollTop, clientHeight } = this.pane;
    const inView = this.#rows.slice(Math.floor(scrollTop / ROW_HEIGHT), Math.floor((scrollTop + clientHeight) / ROW_HEIGHT));
    const first = inView.some(isWanted) ? -1 : this.#rows.findIndex(isWanted);
    if (first >= 0) this.pane.scrollTop = first * ROW_HEIGHT - clientHeight / 3;
  }

  #draw() {
    const { scrollTop, clientHeight } = this.pane;
    this.#first = Math.max(Math.floor(scrollTop / ROW_HEIGHT) - SPARE_ROWS, 0);
    const end = Math.ceil((scrollTop + clientHeight) / ROW_HEIGHT) + SPARE_ROWS;
    this.#sheet.style.paddingTop = `${this.#first * ROW_HEIGHT}px`;
    const rows = this.#rows.slice(this.#first, end);
    // The elements are used again, so that a selection and the pointer stay with them.
    while (this.#sheet.children.length > rows.length) this.#sheet.lastElementChild?.remove();
    rows.forEach((row, position) => this.#fill(this.#sheet.children[position] ?? this.#sheet.appendChild(make("div", "")), row));
  }

  /** @param {Element} element @param {Row} row */
  #fill(element, row) {
    const marks = Object.entries(this.#marks).flatMap(([kind, isMarked]) => (isMarked(row) ? [kind] : []));
    element.className = [row.text.startsWith(" ") ? "" : "heading", row.change ?? "", ...marks].join(" ");
    if (element.textContent !== row.text) element.textContent = row.text;
  }
}

/** @param {import("./protocol.js").FlowGraph[]} graphs @returns {Row[]} */
export function irRows(graphs) {
  return graphs.flatMap(({ name, blocks }) => [
    { text: `fn ${name}` },
    ...blocks.flatMap(({ label, rows }) => [{ text: `${label}:` }, ...rows.map(({ text, line }) => ({ text: `  ${text}`, line }))]),
    { text: "" },
  ]);
}

/** @param {import("./protocol.js").Columns} columns @returns {Row[]} */
export function rowsOf({ texts, lines, instructions, changes }) {
  const split = texts.split("\n");
  return lines.map((line, row) => ({ text: split[row], line, instruction: instructions[row], change: changes[row] }));
}

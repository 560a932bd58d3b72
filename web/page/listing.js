// A pane of IR or of assembly, whose rows know their lines of the source.
import { make } from "./dom.js";

/** @typedef {import("./api.js").Row} Row */

const MOST_ROWS = 20_000;

export class Listing {
  /** @type {[Row, HTMLElement][]} */
  #rows = [];

  /** @param {HTMLElement} pane @param {(line: number | null) => void} point */
  constructor(pane, point) {
    this.pane = pane;
    pane.addEventListener("pointerover", ({ target }) => point(this.#rows.find(([, element]) => element === target)?.[0].line ?? null));
  }

  /** @param {Row[]} rows */
  show(rows) {
    const shown = rows.length > MOST_ROWS ? [...rows.slice(0, MOST_ROWS), { text: `… ${rows.length - MOST_ROWS} more lines` }] : rows;
    this.#rows = shown.map((row) => [row, make("div", row.text.startsWith(" ") ? "" : "heading", row.text.replace(/^ {4}/, "  "))]);
    this.pane.replaceChildren(...this.#rows.map(([, element]) => element));
  }

  /** @param {"lit" | "here"} kind @param {(row: Row) => boolean} isMarked */
  mark(kind, isMarked) {
    const marked = this.#rows.filter(([row, element]) => element.classList.toggle(kind, isMarked(row))).map(([, element]) => element);
    const { scrollTop, clientHeight } = this.pane;
    const isInView = marked.some(({ offsetTop, offsetHeight }) => offsetTop >= scrollTop && offsetTop + offsetHeight <= scrollTop + clientHeight);
    if (marked.length > 0 && !isInView) this.pane.scrollTop = marked[0].offsetTop - clientHeight / 3;
  }
}

/** @param {import("./api.js").FlowGraph[]} functions @returns {Row[]} */
export function irRows(functions) {
  return functions.flatMap(({ name, blocks }) => [
    { text: `fn ${name}` },
    ...blocks.flatMap(({ label, lines }) => [{ text: `${label}:` }, ...lines.map((row) => ({ ...row, text: `    ${row.text}` }))]),
    { text: "" },
  ]);
}

// The middle pane: one of the forms that a program takes on its way to assembly.
import { buttonsIn, counted, find, offer } from "./dom.js";
import { Easel } from "./easel.js";
import { Listing, irRows } from "./listing.js";

export class Forms {
  tab = "ir";
  easel = new Easel();
  #passMenu = find("pass", HTMLSelectElement);
  /** @type {import("./protocol.js").Pass[]} */
  #passes = [];

  /** @param {{ choose: () => void, point: (line: number | null) => void }} on */
  constructor(on) {
    this.listing = new Listing(find("form", HTMLElement), on.point);
    for (const button of buttonsIn("tabs")) {
      button.onclick = () => {
        this.tab = button.dataset.tab ?? "ir";
        this.#showTabs();
        // What another tab showed must not stand under this one's name.
        this.listing.show([]);
        this.#showOnly(["form"]);
        on.choose();
      };
    }
    this.#passMenu.onchange = () => this.#showPass();
    find("earlier-pass", HTMLElement).onclick = () => this.#turnPass(-1);
    find("later-pass", HTMLElement).onclick = () => this.#turnPass(1);
    this.#showTabs();
  }

  /** What the compiler is asked for. */
  get form() {
    return this.tab === "graph" ? "ir" : this.tab;
  }

  /** @param {import("./protocol.js").Shown} shown */
  show(shown) {
    if (shown.kind === "absent") {
      this.#explain(shown.why);
    } else if (shown.kind === "passes") {
      this.#showPasses(shown.passes, shown.hidden);
    } else if (shown.kind === "rows" || (shown.kind === "graphs" && this.tab === "ir")) {
      this.#showOnly(["form"]);
      this.listing.show(shown.kind === "rows" ? shown.rows : irRows(shown.graphs));
    } else {
      this.#showOnly(["picture", "picture-tools"]);
      this.easel.show(shown);
    }
  }

  #showTabs() {
    for (const button of buttonsIn("tabs")) button.ariaPressed = String(button.dataset.tab === this.tab);
  }

  /** @param {string[]} ids */
  #showOnly(ids) {
    for (const id of ["form", "picture", "picture-tools", "pass-tools", "absence"]) find(id, HTMLElement).hidden = !ids.includes(id);
  }

  /** @param {string} why */
  #explain(why) {
    this.#showOnly(["absence"]);
    find("absence", HTMLElement).textContent = why;
  }

  /** @param {import("./protocol.js").Pass[]} passes @param {number} hidden */
  #showPasses(passes, hidden) {
    if (passes.length === 0) return this.#explain("No pass changes this program. The optimiser runs at -O1.");
    this.#passes = passes;
    const options = passes.map(({ name, routine }, number) => new Option(`${number + 1} of ${passes.length}: ${name}, in ${routine}`, String(number)));
    if (hidden > 0) options.push(Object.assign(new Option(`${counted(hidden, "later change")} not shown`), { disabled: true }));
    offer(this.#passMenu, options);
    this.#showOnly(["form", "pass-tools"]);
    this.#showPass();
  }

  /** @param {number} by */
  #turnPass(by) {
    this.#passMenu.selectedIndex = Math.min(Math.max(this.#passMenu.selectedIndex + by, 0), this.#passes.length - 1);
    this.#showPass();
  }

  #showPass() {
    this.listing.show(this.#passes[this.#passMenu.selectedIndex].rows);
    this.listing.reveal(({ change }) => Boolean(change));
  }
}

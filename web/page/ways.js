// The ways to compile a program, each with the steps that it then takes.
import { counted, find, make } from "./dom.js";
import * as protocol from "./protocol.js";

/** @type {{ name: string, switches: protocol.Switches }[]} */
const WAYS = [
  { name: "textbook", switches: { target: "ewvm", level: 0, unchecked: true } },
  { name: "ewvm -O0", switches: { target: "ewvm", level: 0, unchecked: false } },
  { name: "ewvm -O1", switches: { target: "ewvm", level: 1, unchecked: false } },
  { name: "plc -O0", switches: { target: "plc", level: 0, unchecked: false } },
  { name: "plc -O1", switches: { target: "plc", level: 1, unchecked: false } },
];
const UNFINISHED = { end: "", input: " up to a read that has no input yet", limit: " and more" };

/** @param {protocol.Switches} switches */
const asFlags = ({ target, level, unchecked }) => `--target ${target} -O${level}${unchecked ? " --unchecked" : ""}`;

export class Ways {
  #buttons = WAYS.map(({ name }) => make("button", "", make("span", "", name), make("small", "")));
  #comparison = find("against", HTMLSelectElement);
  /** Each new count makes the earlier ones obsolete. */
  #turn = 0;

  /** @param {{ choose: (switches: protocol.Switches) => void, compare: () => void }} on */
  constructor(on) {
    this.#buttons.forEach((button, index) => (button.onclick = () => on.choose(WAYS[index].switches)));
    find("ways", HTMLElement).append(...this.#buttons);
    this.#comparison.append(new Option("No diff", ""), ...WAYS.map(({ name }) => new Option(`vs ${name}`, name)));
    this.#comparison.onchange = on.compare;
  }

  /** The switches that the assembly is compared with. */
  get against() {
    return WAYS.find(({ name }) => name === this.#comparison.value)?.switches;
  }

  /** Assembly is not compiled, and so has one way. @param {protocol.Work} work */
  show(work) {
    const isAssembly = work.language === "vm";
    this.#comparison.hidden = isAssembly;
    this.#buttons.forEach((button, index) => {
      const isChosen = isAssembly ? index === 0 : asFlags(WAYS[index].switches) === asFlags(work);
      button.ariaPressed = String(isChosen);
      button.hidden = isAssembly && !isChosen;
      button.children[0].textContent = isAssembly ? "as written" : WAYS[index].name;
    });
  }

  forgetCounts() {
    this.#turn++;
    for (const index of WAYS.keys()) this.#showCount(index, null);
  }

  /** One way at a time, so that a new compilation never waits for more than one. @param {protocol.Work} work */
  async count(work) {
    const turn = ++this.#turn;
    const counts = [];
    for (const [index, { switches }] of WAYS.entries()) {
      // The next compilation or run tells what is wrong.
      counts.push(this.#buttons[index].hidden ? null : await protocol.count({ ...work, ...switches }).catch(() => null));
      if (turn !== this.#turn) return;
    }
    counts.forEach((count, index) => this.#showCount(index, count));
  }

  /** @param {number} index @param {protocol.Count | null} count */
  #showCount(index, count) {
    const button = this.#buttons[index];
    const rest = UNFINISHED[count?.ending ?? "end"];
    const steps = count ? counted(count.steps, "step") : "";
    const page = count?.page ? `, ${count.page} page` : "";
    const warnings = count?.warnings ?? [];
    button.children[1].textContent = (rest ? steps.replace(" ", "+ ") : steps) + page;
    button.children[1].className = warnings.length > 0 ? "over" : "";
    button.title = [asFlags(WAYS[index].switches), steps + rest, ...warnings].filter(Boolean).join("\n\n");
  }
}

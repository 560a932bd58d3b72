// The controls of a run. The compiler works for a moment at a time, so stopping is just not asking for more.
import { buttonsIn, counted, find } from "./dom.js";
import { tell, warn, withdraw } from "./notices.js";
import * as protocol from "./protocol.js";
import { draw } from "./views.js";

const STATES = { ended: "Ended", flooded: "Stopped: too much output", running: "Running", reading: "Reading", paused: "Paused" };
/** @type {Record<string, string>} */
const KEYS = { F7: "instruction", F8: "step" };

export class Runner {
  #isStarted = false;
  /** Each new command makes the answers to earlier ones obsolete. */
  #turn = 0;
  /** Requests go one at a time, so that the compiler gets them in their order. @type {Promise<unknown>} */
  #queue = Promise.resolve();
  /** @type {protocol.View | undefined} */
  #view;
  #slider = find("time", HTMLInputElement);
  #line = find("line", HTMLTextAreaElement);

  /**
   * @param {object} page
   * @param {() => protocol.Work} page.work
   * @param {() => number[]} page.breakpoints
   * @param {(view: protocol.View | undefined) => void} page.moved
   */
  constructor(page) {
    this.page = page;
    find("run", HTMLElement).onclick = () => this.restart();
    find("stop", HTMLElement).onclick = () => this.#send({ action: "travel", time: null });
    find("end-input", HTMLElement).onclick = () => this.#give(null);
    find("send", HTMLElement).onclick = () => this.#giveLines();
    this.#line.onkeydown = (event) => {
      if (event.key !== "Enter" || event.shiftKey || event.ctrlKey || event.metaKey || event.isComposing) return;
      event.preventDefault();
      this.#giveLines();
    };
    for (const button of buttonsIn("controls")) {
      const { kind, backwards } = button.dataset;
      if (kind) button.onclick = () => this.#move(kind, backwards !== undefined);
    }
    this.#slider.oninput = () => this.#send({ action: "travel", time: this.#slider.valueAsNumber });
    document.addEventListener("keydown", (event) => {
      if (KEYS[event.key]) this.#move(KEYS[event.key], event.shiftKey);
      else if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) this.restart();
      else return;
      event.preventDefault();
    });
  }

  restart() {
    this.reset();
    this.#move("continue", false);
  }

  reset() {
    this.#turn++;
    withdraw("run");
    this.#isStarted = false;
    if (this.#view) this.#show(undefined);
  }

  /** @param {string} kind @param {boolean} backwards */
  #move(kind, backwards) {
    // Where a step is a word, the instructions are not those in view.
    const isByWords = this.#view?.instruction === null;
    this.#send({ action: "move", kind: kind === "instruction" && isByWords ? "step" : kind, backwards });
  }

  #giveLines() {
    this.#give(this.#line.value.replace(/\n?$/, "\n"));
  }

  /** @param {string | null} text */
  #give(text) {
    if (this.#view?.state !== "reading") return;
    this.#view.state = "running";
    this.#line.value = "";
    this.#send({ action: "input", text });
  }

  /** @param {protocol.Command} command */
  #send(command) {
    const turn = ++this.#turn;
    const isObsolete = () => turn !== this.#turn;
    const work = this.page.work();
    const mustStart = !this.#isStarted;
    this.#isStarted = true;
    this.#queue = this.#queue.then(async () => {
      try {
        const started = mustStart ? await protocol.start(work) : undefined;
        // A step that waits its turn still counts, but a place on the slider gives way to the next.
        if (command.action === "travel" && isObsolete()) return;
        const isOneWord = started?.instruction === null && command.action === "move" && command.kind === "instruction";
        await this.#follow(isOneWord ? { ...command, kind: "step" } : command, isObsolete);
      } catch (error) {
        if (isObsolete()) return;
        this.reset();
        warn("run", error);
      }
    });
  }

  /** @param {protocol.Command} command @param {() => boolean} isObsolete */
  async #follow(command, isObsolete) {
    let view = await protocol.command(command, this.page.breakpoints());
    while (!isObsolete()) {
      withdraw("run");
      this.#show(view);
      if (view.state !== "running") break;
      view = await protocol.command({ action: "resume" }, this.page.breakpoints());
    }
    if (!isObsolete() && command.action === "move" && command.kind === "continue") tellOfMoves(view.moved);
  }

  /** @param {protocol.View | undefined} view */
  #show(view) {
    const isReading = view?.state === "reading";
    this.#view = view;
    Object.assign(this.#slider, { max: view?.furthest ?? 0, value: view?.time ?? 0, disabled: !view });
    find("state", HTMLElement).textContent = view ? describe(view) : "Not started";
    find("stop", HTMLButtonElement).disabled = view?.state !== "running" && !isReading;
    find("typing", HTMLElement).hidden = !isReading;
    for (const button of buttonsIn("controls")) {
      if (button.dataset.kind === "instruction") button.disabled = view?.instruction === null;
    }
    this.#line.value = view?.earlierInput?.replace(/\n$/, "") ?? "";
    draw(view);
    this.page.moved(view);
    if (isReading) {
      this.#line.focus();
      this.#line.select();
    }
  }
}

/** @param {protocol.View} view */
function describe({ error, state, steps }) {
  const word = error ? "Failed" : STATES[state];
  return steps === null ? word : `${word} after ${counted(steps, "step")}`;
}

/** @param {protocol.View["moved"]} moved */
function tellOfMoves(moved) {
  const sentences = moved.map(({ from, to }) => `Line ${from} has no code, so its breakpoint ${to ? `stops at line ${to}` : "never stops"}.`);
  if (sentences.length > 0) tell(sentences.join(" "));
}

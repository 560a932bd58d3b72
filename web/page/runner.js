// The controls of a run. The server works for a moment at a time, so stopping is just not asking for more.
import * as api from "./api.js";
import { buttonsIn, find, notify } from "./dom.js";
import { draw } from "./views.js";

const STATES = { ended: "Ended", flooded: "Stopped: too much output", running: "Running", reading: "Reading", paused: "Paused" };

export class Runner {
  /** @type {Promise<{ id: string }> | undefined} */
  #run;
  /** Each new command makes the answers to earlier ones obsolete. */
  #turn = 0;
  /** @type {string[]} */
  #typed = [];
  #slider = find("time", HTMLInputElement);

  /**
   * @param {object} page
   * @param {() => api.Work} page.work
   * @param {() => number[]} page.breakpoints
   * @param {() => Promise<boolean>} page.compiles
   * @param {(view: api.View | undefined) => void} page.moved
   * @param {(input: string) => void} page.typed
   */
  constructor(page) {
    this.page = page;
    const line = find("line", HTMLInputElement);
    find("run", HTMLElement).onclick = () => this.restart();
    find("stop", HTMLElement).onclick = () => this.send({ action: "look" });
    find("end-input", HTMLElement).onclick = () => this.send({ action: "input" });
    find("typing", HTMLElement).onsubmit = (event) => {
      event.preventDefault();
      this.#typed.push(`${line.value}\n`);
      page.typed(this.#typed.join(""));
      this.send({ action: "input", line: line.value });
      line.value = "";
    };
    for (const button of buttonsIn("controls")) {
      const { action, backward } = button.dataset;
      if (action) button.onclick = () => this.send({ action, backward: backward !== undefined });
    }
    this.#slider.oninput = () => this.send({ action: "travel", time: this.#slider.valueAsNumber });
    document.addEventListener("keydown", (event) => {
      const action = { F7: "instruction", F8: "line" }[event.key];
      if (action) this.send({ action, backward: event.shiftKey });
      else if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) this.restart();
      else return;
      event.preventDefault();
    });
    this.#show(undefined);
  }

  restart() {
    this.reset();
    this.send({ action: "continue", fresh: true });
  }

  reset() {
    this.#run?.then(({ id }) => api.command(id, { action: "close" }, [])).catch(() => {});
    [this.#run, this.#typed] = [undefined, []];
    this.#turn++;
    this.#show(undefined);
  }

  /** @param {api.Command} command */
  async send(command) {
    const turn = ++this.#turn;
    try {
      if (!this.#run && !(await this.page.compiles())) return notify("Mend the errors first.");
      if (turn !== this.#turn) return;
      const { id } = await (this.#run ??= api.start(this.page.work()));
      for (let next = command; ; next = { action: "resume", backward: command.backward }) {
        const view = await api.command(id, next, this.page.breakpoints());
        if (turn !== this.#turn) return;
        this.#show(view);
        if (view.state !== "running") return;
      }
    } catch (error) {
      if (turn !== this.#turn) return;
      this.reset();
      notify(/** @type {Error} */ (error).message);
    }
  }

  /** @param {api.View | undefined} view */
  #show(view) {
    draw(view);
    this.page.moved(view);
    Object.assign(this.#slider, { max: view?.furthest ?? 0, value: view?.time ?? 0, disabled: !view });
    find("state", HTMLElement).textContent = view ? `${view.error ? "Failed" : STATES[view.state]} at step ${view.steps.toLocaleString("en")}` : "Not started";
    find("stop", HTMLButtonElement).disabled = view?.state !== "running" && view?.state !== "reading";
    find("typing", HTMLElement).hidden = view?.state !== "reading";
    if (view?.state === "reading") find("line", HTMLElement).focus();
  }
}

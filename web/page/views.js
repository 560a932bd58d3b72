// Draws the state of a run: its console, its calls, its stacks and its heap.
import { counted, find, make } from "./dom.js";

/**
 * @typedef {import("./protocol.js").View} View
 * @typedef {import("./protocol.js").Memory} Memory
 */

/** @param {string} title @param {string} aside @param {Node[]} content */
const card = (title, aside, content) => make("div", "card", make("h3", "", title, make("small", "", aside)), ...content);

/** @param {string[][]} variables */
const rows = (variables) => variables.map(([name, value]) => make("p", "", make("b", "", name), ` = ${value}`));

/** @param {string[]} values */
const boxes = (values) => values.map((value) => make("span", "", value));

/** @param {number} hidden @param {string} noun */
const more = (hidden, noun) => (hidden > 0 ? [make("p", "gap", `… ${counted(hidden, `more ${noun}`)}`)] : []);

/** @param {Memory} memory */
function calls({ calls, globals }) {
  const open = calls.shown.map(({ name, line, variables }) => card(name, line ? `line ${line}` : "", rows(variables)));
  return [...open, ...more(calls.hidden, "call"), ...(globals.length > 0 ? [card("globals", "", rows(globals))] : [])];
}

/** @param {Memory} memory */
function stack({ stacks }) {
  if (stacks.kind === "machine") return machineStack(stacks);
  if (stacks.kind === "changing") return [make("p", "gap", "A word is under way. Step back to see the stacks before it.")];
  // The top is on the right, as `.s` has it.
  return stacks.stacks.map(([name, { shown, hidden }]) =>
    card(name, `<${shown.length + hidden}>`, [make("div", `boxes ${name}`, ...more(hidden, "value"), ...boxes(shown))]),
  );
}

/** The top comes first. @param {import("./protocol.js").MachineStack} stack */
function machineStack({ cells, sp, fps }) {
  const [fp] = fps;
  const drawn = [...cells.shown, { index: sp, name: "", value: "·" }].reverse().map(({ index, name, value }) => {
    const pointers = Object.entries({ sp, fp, gp: 0 }).flatMap(([pointer, cell]) => (cell === index ? [pointer] : []));
    const kinds = { free: index === sp, own: index >= fp && index < sp, base: fps.includes(index) };
    const classes = Object.entries(kinds).flatMap(([kind, applies]) => (applies ? [kind] : []));
    const content = Object.assign(make("span", "", make("b", "", name && `${name} `), value), { title: value });
    return make("div", `cell ${classes.join(" ")}`, make("small", "", String(index)), content, make("mark", "", pointers.length ? `◂ ${pointers.join(" ")}` : ""));
  });
  return [...drawn, ...more(cells.hidden, "cell")];
}

/** @param {Memory} memory */
function heap({ heap }) {
  const objects = heap.shown.map(({ name, cells }) => card(name, "", [make("div", "boxes", ...boxes(cells.shown), ...more(cells.hidden, "cell"))]));
  return [...objects, ...more(heap.hidden, "object")];
}

/** @param {View | undefined} view */
function drawConsole(view) {
  const screen = find("console", HTMLElement);
  // An empty line would leave no trace of having been taken.
  const parts = view?.console.map(({ kind, text }) => make("span", kind === "input" && text === "\n" ? "input blank" : kind, text)) ?? [];
  const error = view?.error ? make("span", "error", view.error) : undefined;
  screen.replaceChildren(...parts, ...(error ? [error] : []));
  // An error is read from its first line.
  screen.scrollTop = error ? error.offsetTop - 4 : screen.scrollHeight;
}

/** @param {View | undefined} view */
export function draw(view) {
  for (const [id, content] of Object.entries({ calls, stack, heap })) {
    const running = view ? [make("p", "gap", "Stop the run to see this.")] : [];
    find(id, HTMLElement).replaceChildren(...(view?.memory ? content(view.memory) : running));
  }
  drawConsole(view);
}

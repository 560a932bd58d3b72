// Draws the state of a run: its console, its calls, its stack and its heap.
import { find, make } from "./dom.js";

/** @typedef {import("./api.js").View} View */

const SHOWN_FRAMES = 50;

/** @param {string} title @param {string} aside @param {Node[]} content */
const card = (title, aside, content) => make("div", "card", make("h3", "", title, make("small", "", aside)), ...content);

/** @param {string[][]} variables */
const rows = (variables) => variables.map(([name, value]) => make("p", "", make("b", "", name), ` = ${value}`));

/** @param {View} view */
function calls(view) {
  const open = view.calls.map((call) => card(call.name, call.line ? `line ${call.line}` : "", rows(call.variables)));
  const more = view.calls.length === SHOWN_FRAMES ? ["…"] : [];
  return [...open, ...more, ...(view.globals.length > 0 ? [card("globals", "", rows(view.globals))] : [])];
}

/** The top comes first. @param {View} view */
function stack({ stack, sp, calls }) {
  const fp = calls[0].fp;
  return [...stack, { index: sp, name: "", value: "·" }].reverse().map(({ index, name, value }) => {
    const pointers = Object.entries({ sp, fp, gp: 0 }).flatMap(([pointer, cell]) => (cell === index ? [pointer] : []));
    const kinds = { free: index === sp, own: index >= fp && index < sp, base: calls.some((call) => call.fp === index) };
    const classes = Object.entries(kinds).flatMap(([kind, applies]) => (applies ? [kind] : []));
    const content = Object.assign(make("span", "", make("b", "", name && `${name} `), value), { title: value });
    return make("div", `cell ${classes.join(" ")}`, make("small", "", String(index)), content, make("mark", "", pointers.length ? `◂ ${pointers.join(" ")}` : ""));
  });
}

/** @param {View} view */
function heap(view) {
  return view.heap.map(({ name, cells, hidden }) =>
    card(name, hidden ? `${hidden} more` : "", [make("div", "boxes", ...cells.map((cell) => make("span", "", cell)))]),
  );
}

/** @param {View} view */
function transcript(view) {
  const parts = [...view.console, { kind: "error", text: view.error ?? "" }];
  return parts.filter(({ text }) => text).map(({ kind, text }) => make("span", kind, text));
}

/** @param {View | undefined} view */
export function draw(view) {
  for (const [id, content] of Object.entries({ console: transcript, calls, stack, heap })) {
    find(id, HTMLElement).replaceChildren(...(view ? content(view) : []));
  }
  const screen = find("console", HTMLElement);
  screen.scrollTop = screen.scrollHeight;
}

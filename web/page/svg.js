// The parts of a picture. It is SVG that stands alone, on white, so that it can go into a report.

/** @typedef {{ x: number, y: number }} Point */

export const FONT_SIZE = 12;
/** The width of a character in the widest of the fonts below. */
export const CHARACTER = 7.25;
export const LINE = 16;
export const PADDING = 6;
export const COLOURS = { ink: "#1c2230", edge: "#6a7388", accent: "#2757d6", box: "#f4f6fb", folded: "#dde5f8" };

/** @param {string} tag @param {Record<string, string | number>} attributes @param {...(Node | string)} children */
export function shape(tag, attributes, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.append(...children);
  return element;
}

/** XML cannot hold most control characters, and drops a blank that follows another. @param {string} text */
export const drawable = (text) => text.replace(/\p{Cc}/gu, "\ufffd").replace(/(?<=^| ) /g, "\u00a0");

/** @param {string} title @param {number} width @param {number} height @param {Node[]} parts */
export function sheet(title, width, height, parts) {
  const size = { width, height, viewBox: `0 0 ${width} ${height}` };
  const font = { "font-family": "'DejaVu Sans Mono', Menlo, Consolas, monospace", "font-size": FONT_SIZE };
  const paper = shape("rect", { width, height, fill: "#fff" });
  return /** @type {SVGSVGElement} */ (shape("svg", { ...size, ...font, role: "img" }, shape("title", {}, title), paper, ...parts));
}

/** Breaks a text at blanks, where it can, into lines of at most `longest` characters. @param {string} text @param {number} longest */
export function wrap(text, longest) {
  const lines = [];
  let rest = [...text];
  while (rest.length > longest) {
    const blank = rest.lastIndexOf(" ", longest);
    const end = blank > longest / 3 ? blank : longest;
    lines.push(rest.slice(0, end).join(""));
    rest = [" ", " ", ...rest.slice(end)];
  }
  return [...lines, rest.join("")];
}

// What a program is when it is stored, in the browser, a file or a link.

/** @typedef {import("./protocol.js").Work & { name: string, breakpoints: number[] }} Program */

const VERSION = 2;

/** @type {Record<string, string>} */
const EXTENSIONS = { pascal: "pas", fortran: "f", forth: "fth", ggo: "ggo", lgbti: "lgbti", lpis: "ex", vm: "vm" };

/** @param {string} language @returns {Program} */
export function blank(language) {
  return { name: "Untitled", language, source: "", input: "", breakpoints: [], target: "ewvm", level: 0, unchecked: false };
}

/**
 * Version 1 has no number, name, breakpoints or `unchecked`.
 * @param {Partial<Program> & { version?: number } | null} stored
 * @param {string} usualName
 * @returns {Program | undefined}
 */
export function fromStored(stored, usualName) {
  if (typeof stored?.language !== "string" || typeof stored.source !== "string") return undefined;
  if ((stored.version ?? 1) > VERSION || !Object.hasOwn(EXTENSIONS, stored.language)) return undefined;
  return {
    name: typeof stored.name === "string" ? stored.name : usualName,
    language: stored.language,
    source: stored.source,
    input: typeof stored.input === "string" ? stored.input : "",
    breakpoints: Array.isArray(stored.breakpoints) ? stored.breakpoints.filter((line) => Number.isInteger(line) && line > 0) : [],
    target: stored.target === "plc" ? "plc" : "ewvm",
    level: stored.level === 0 ? 0 : 1,
    unchecked: stored.unchecked === true,
  };
}

/** @param {string | null} json @param {string} usualName */
export function parse(json, usualName) {
  try {
    return fromStored(JSON.parse(json ?? "null"), usualName);
  } catch {
    return undefined;
  }
}

/** @param {Program} program */
export const serialise = (program) => JSON.stringify({ version: VERSION, ...program });

/** @param {Program} program @param {string} [extension] The language's, unless it is given. */
export function fileName({ name, language }, extension = EXTENSIONS[language]) {
  return `${name.replace(/\.\w{1,5}$/, "")}.${extension}`;
}

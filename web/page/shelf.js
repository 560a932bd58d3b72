// The programs that the browser keeps. Each has a key of its own, so that no tab writes over another's.
import { parse, serialise } from "./programs.js";

/** @typedef {import("./programs.js").Program} Program */

export const PREFIX = "plc-program:";
/** The first release kept one program here. It is copied, and stays for that release to find. */
const OLD_SLOT = "plc-work";
const OLD_SLOT_AS_COPIED = "plc-work-copied";
const LAST_OPEN = "plc-open";

/** A browser may refuse storage, and the page works without it. @template T @param {() => T} access */
export function attempt(access) {
  try {
    return access();
  } catch {
    return undefined;
  }
}

/** Ids sort by age. */
export const newId = () => `${Date.now()}-${Math.random().toString(36).slice(2)}`;

/** @param {string} id */
export const stored = (id) => attempt(() => localStorage.getItem(PREFIX + id)) ?? null;

/** @param {string} id */
export const get = (id) => parse(stored(id), "Untitled");

/** Gives what it has stored, or nothing if the browser refused. @param {string} id @param {Program} program */
export function put(id, program) {
  const json = serialise(program);
  return attempt(() => {
    localStorage.setItem(PREFIX + id, json);
    return json;
  });
}

/** @param {string} id */
export const remove = (id) => attempt(() => localStorage.removeItem(PREFIX + id));

/** The oldest first. @returns {[string, Program][]} */
export function all() {
  const keys = attempt(() => Object.keys(localStorage)) ?? [];
  const ids = keys.filter((key) => key.startsWith(PREFIX)).map((key) => key.slice(PREFIX.length));
  return ids.sort().flatMap((id) => {
    const program = get(id);
    return program ? [[id, program]] : [];
  });
}

/** @param {string} wanted */
export function freeName(wanted) {
  const taken = new Set(all().map(([, { name }]) => name));
  let name = wanted;
  for (let number = 2; taken.has(name); number++) name = wanted.replace(/(\.\w{1,5})?$/, ` ${number}$1`);
  return name;
}

/** Each tab goes back to its own after a reload, and a new one to the latest. @param {string} id */
export function noteOpen(id) {
  attempt(() => sessionStorage.setItem(LAST_OPEN, id));
  attempt(() => localStorage.setItem(LAST_OPEN, id));
}

export function lastOpen() {
  const noted = attempt(() => [sessionStorage.getItem(LAST_OPEN), localStorage.getItem(LAST_OPEN)]) ?? [];
  return noted.find((id) => id && get(id)) ?? all().at(-1)?.[0];
}

/** Gives the first release's program, if there is one that has not been copied yet. */
export function migrate() {
  const json = attempt(() => localStorage.getItem(OLD_SLOT)) ?? null;
  const isCopied = json === attempt(() => localStorage.getItem(OLD_SLOT_AS_COPIED));
  const program = isCopied ? undefined : parse(json, freeName("My program"));
  if (json === null || !program) return undefined;
  const id = newId();
  if (put(id, program)) attempt(() => localStorage.setItem(OLD_SLOT_AS_COPIED, json));
  return { id, program };
}

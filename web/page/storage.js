// Keeps the work over a reload, and in links. A link is `#1.` and then the work as JSON, deflated, in base64url.

/** @typedef {import("./api.js").Work} Work */

const KEY = "plc-work";
const PREFIX = "#1.";
/** A link that unpacks to more is no program's. */
const LARGEST = 1 << 20;

/** @param {Partial<Work> | null} work @returns {Work | undefined} */
function checked(work) {
  if (typeof work?.language !== "string" || typeof work.source !== "string") return undefined;
  const { language, source, input, target, level } = work;
  return { language, source, input: typeof input === "string" ? input : "", target: target === "plc" ? "plc" : "ewvm", level: level === 0 ? 0 : 1 };
}

/** @param {string} key @param {string} value */
export function remember(key, value) {
  try {
    localStorage.setItem(key, value);
  } catch {
    // A browser may refuse storage, and the page works without it.
  }
}

/** @param {string} key */
export function recall(key) {
  try {
    return localStorage.getItem(key);
  } catch {
    return null;
  }
}

/** @param {Work} work */
export const keep = (work) => remember(KEY, JSON.stringify(work));

export function kept() {
  try {
    return checked(JSON.parse(recall(KEY) ?? "null"));
  } catch {
    return undefined;
  }
}

/** @param {Work} work */
export async function linkTo(work) {
  const packed = new Blob([JSON.stringify(work)]).stream().pipeThrough(new CompressionStream("deflate-raw"));
  const bytes = new Uint8Array(await new Response(packed).arrayBuffer());
  const text = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  return `${location.origin}/${PREFIX}${text.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "")}`;
}

/** @param {string} fragment */
export async function workIn(fragment) {
  try {
    const text = atob(fragment.slice(PREFIX.length).replaceAll("-", "+").replaceAll("_", "/"));
    let size = 0;
    const limit = new TransformStream({
      transform: (chunk, out) => ((size += chunk.length) > LARGEST ? out.error() : out.enqueue(chunk)),
    });
    const packed = new Blob([Uint8Array.from(text, (character) => character.charCodeAt(0))]).stream();
    const work = await new Response(packed.pipeThrough(new DecompressionStream("deflate-raw")).pipeThrough(limit)).json();
    return fragment.startsWith(PREFIX) ? checked(work) : undefined;
  } catch {
    return undefined;
  }
}

// A link holds a whole program: `#2.`, and then its JSON, compressed and in base64url.
import { fromStored, serialise } from "./programs.js";

/** By the link's version. gzip ends in a checksum, which the first version lacked. @type {Record<string, CompressionFormat>} */
const FORMATS = { "#1.": "deflate-raw", "#2.": "gzip" };
const PREFIX = "#2.";
/** A link that unpacks to more is no program's. */
const LARGEST = 4 << 20;

/** @param {import("./programs.js").Program} program */
export async function linkTo(program) {
  const packed = new Blob([serialise(program)]).stream().pipeThrough(new CompressionStream(FORMATS[PREFIX]));
  const bytes = new Uint8Array(await new Response(packed).arrayBuffer());
  const text = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  return `${location.origin}${location.pathname}${PREFIX}${text.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "")}`;
}

/** Nothing if it is damaged. @param {string} fragment */
export async function programIn(fragment) {
  try {
    const text = atob(fragment.slice(PREFIX.length).replaceAll("-", "+").replaceAll("_", "/"));
    const packed = new Blob([Uint8Array.from(text, (character) => character.charCodeAt(0))]).stream();
    const unpacked = packed.pipeThrough(new DecompressionStream(FORMATS[fragment.slice(0, PREFIX.length)]));
    return fromStored(await new Response(unpacked.pipeThrough(limit())).json(), "From a link");
  } catch {
    return undefined;
  }
}

function limit() {
  let size = 0;
  return new TransformStream({
    transform(chunk, out) {
      size += chunk.length;
      if (size > LARGEST) out.error();
      else out.enqueue(chunk);
    },
  });
}

// Loads the compiler's module of WebAssembly. `web/compiler` is the other side of this.

/**
 * @typedef {object} Exports
 * @property {WebAssembly.Memory} memory
 * @property {() => void} start
 * @property {(length: number) => number} room
 * @property {() => number} answer
 */

/**
 * Gives a function from a request to its outcome, as JSON. Once that has thrown, it must not be called again.
 * @param {BufferSource} code
 * @returns {Promise<(request: string) => string>}
 */
export async function load(code) {
  let panic = "";
  const host = {
    milliseconds: () => performance.timeOrigin + performance.now(),
    panicked: (/** @type {number} */ address, /** @type {number} */ length) => (panic = textAt(address, length)),
  };
  const { instance } = await WebAssembly.instantiate(code, { host });
  const plc = /** @type {Exports} */ (instance.exports);
  plc.start();

  /** An address comes as a signed number. @param {number} address @param {number} length */
  const bytesAt = (address, length) => new Uint8Array(plc.memory.buffer, address >>> 0, length);
  /** @param {number} address @param {number} length */
  const textAt = (address, length) => new TextDecoder().decode(bytesAt(address, length));

  return (request) => {
    const bytes = new TextEncoder().encode(request);
    bytesAt(plc.room(bytes.length), bytes.length).set(bytes);
    try {
      const length = plc.answer();
      return textAt(plc.room(length), length);
    } catch (error) {
      throw panic ? new Error(panic) : error;
    }
  };
}

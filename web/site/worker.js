// The Web Worker that holds the compiler. It answers each request in turn.
import { load } from "./compiler.js";

const loading = fetch("plc.wasm")
  .then((response) => (response.ok ? response.arrayBuffer() : Promise.reject(new Error(`plc.wasm: status ${response.status}`))))
  .then(load);

/** @param {MessageEvent<string>} event */
self.onmessage = async ({ data }) => {
  try {
    const ask = await loading;
    self.postMessage({ answer: ask(data) });
  } catch (error) {
    self.postMessage({ crash: String(error) });
  }
};

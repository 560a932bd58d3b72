// Carries requests to a Web Worker. In the static site, this takes the place of the page's own `carrier.js`.

/** No answer takes this long, unless the compiler is stuck or its download has stalled. */
const PATIENCE_SECONDS = 60;
const CACHING_DELAY_SECONDS = 1;

/** @type {Worker | undefined} */
let worker;
/** The worker answers in this order. @type {{ resolve: (answer: string) => void, reject: (error: Error) => void }[]} */
const waiting = [];
let watchdog = 0;

function startWorker() {
  const started = new Worker(new URL("worker.js", import.meta.url), { type: "module" });
  started.onmessage = ({ data }) => {
    if (data.crash) return giveUp(explain(data.crash));
    waiting.shift()?.resolve(data.answer);
    watch();
  };
  started.onerror = (event) => {
    event.preventDefault();
    giveUp("The compiler could not be loaded.");
  };
  return started;
}

/** @param {string} crash */
function explain(crash) {
  const isTooDeep = /call stack|too much recursion/i.test(crash);
  return isTooDeep ? "This program nests too deeply for a browser. The `plc` command can run it." : `The compiler has crashed: ${crash}.`;
}

function watch() {
  clearTimeout(watchdog);
  if (waiting.length > 0) watchdog = window.setTimeout(() => giveUp("The compiler has stopped answering."), PATIENCE_SECONDS * 1000);
}

/** The next request gets a new worker. @param {string} why */
function giveUp(why) {
  worker?.terminate();
  worker = undefined;
  for (const { reject } of waiting.splice(0)) reject(new Error(`${why} Your work is safe, and the compiler starts afresh.`));
  watch();
}

/** @param {string} request @returns {Promise<string>} */
export function carry(request) {
  return new Promise((resolve, reject) => {
    worker ??= startWorker();
    worker.postMessage(request);
    if (waiting.push({ resolve, reject }) === 1) watch();
  });
}

// The download can start before the page has anything to ask.
worker = startWorker();
// Filling the cache would slow the first run down. A browser may refuse it, and the page then needs the network.
setTimeout(() => navigator.serviceWorker?.register(new URL("offline.js", import.meta.url)).catch(() => {}), CACHING_DELAY_SECONDS * 1000);

// Carries requests to `plc serve`. The static site has another file of this name, which uses a Web Worker.

/** The server keeps a run for each page. */
const PAGE = crypto.randomUUID();

/** Both are JSON. @param {string} request @returns {Promise<string>} */
export async function carry(request) {
  const options = { method: "POST", headers: { "Content-Type": "application/json" }, body: request };
  const response = await fetch(`api/${PAGE}`, options).catch(() => {
    throw new Error("The server does not answer. Is `plc serve` still running?");
  });
  if (response.status === 413) throw new Error("This program is too large for the playground.");
  if (!response.ok) throw new Error(await response.text());
  return response.text();
}

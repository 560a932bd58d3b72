// What the server is asked, and what it answers. Lines count from 1, but the pairs of a diagnostic from 0.

/**
 * @typedef {{ language: string, source: string, input: string, target: string, level: number }} Work
 * @typedef {{ name: string, language: string, source: string }} Example
 * @typedef {{ severity: "error" | "warning", message: string, from: number[], to: number[] }} Problem
 * @typedef {{ text: string, line?: number | null, instruction?: number | null }} Row
 * @typedef {{ name: string, blocks: { label: string, lines: Row[], successors: string[][] }[] }} FlowGraph
 * @typedef {{ steps: number, ending: "end" | "input" | "limit", page: string | null, warnings: string[] }} Count
 * @typedef {{ diagnostics: Problem[], tree: string, functions: FlowGraph[], assembly: Row[], file: string, counts: (Count | null)[] }} Stages
 * @typedef {{ action: string, backward?: boolean, fresh?: boolean, time?: number, line?: string }} Command
 * @typedef {object} View
 * @property {"ended" | "flooded" | "running" | "reading" | "paused"} state
 * @property {number} time
 * @property {number} furthest
 * @property {number} steps
 * @property {number | null} line
 * @property {number} instruction
 * @property {string | null} error
 * @property {{ kind: string, text: string }[]} console
 * @property {{ name: string, line: number | null, fp: number, variables: string[][] }[]} calls
 * @property {string[][]} globals
 * @property {number} sp
 * @property {{ index: number, name: string, value: string }[]} stack
 * @property {{ name: string, cells: string[], hidden: number }[]} heap
 */

/** @param {string} path @param {object} [body] */
async function ask(path, body) {
  const options = body && { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) };
  const response = await fetch(`api/${path}`, options).catch(() => {
    throw new Error("The server does not answer. Is `plc serve` still running?");
  });
  if (response.status === 413) throw new Error("This program is too large for the playground.");
  if (!response.ok) throw new Error(await response.text());
  return response.json();
}

/** @returns {Promise<Example[]>} */
export const examples = () => ask("examples");

/** @param {Work} work @returns {Promise<Stages>} */
export const compile = (work) => ask("compile", work);

/** @param {Work} work @returns {Promise<{ id: string }>} */
export const start = (work) => ask("runs", work);

/** @param {string} id @param {Command} command @param {number[]} breakpoints @returns {Promise<View>} */
export const command = (id, command, breakpoints) => ask(`runs/${id}`, { ...command, breakpoints });

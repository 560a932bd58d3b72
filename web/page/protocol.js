// What the compiler is asked, and what it answers; the crate `plc-playground` defines both.
// Lines count from 1, but the pairs of a range from 0.
import { carry } from "./carrier.js";

/**
 * @typedef {{ target: "ewvm" | "plc", level: number, unchecked: boolean }} Switches
 * @typedef {{ language: string, source: string, input: string } & Switches} Work
 * @typedef {{ name: string, language: string | null, source: string }} Opened
 * @typedef {{ from: number[], to: number[] }} Range
 * @typedef {{ severity: "error" | "warning", message: string } & Range} Problem
 * @typedef {{ text: string, line?: number | null, instruction?: number | null, change?: string | null }} Row
 * @typedef {{ texts: string, lines: (number | null)[], instructions: (number | null)[], changes: (string | null)[] }} Columns
 * @typedef {{ name: string, library: boolean, blocks: { label: string, rows: Row[], successors: string[][] }[] }} FlowGraph
 * @typedef {{ name: string, routine: string, rows: Row[] }} Pass
 * @typedef {{ kind: "absent", why: string } | { kind: "rows", rows: Row[] } | { kind: "tree", outline: string }
 *   | { kind: "graphs", graphs: FlowGraph[] } | { kind: "passes", passes: Pass[], hidden: number }} Shown
 * @typedef {{ shown: Shown, assembly: Columns, file: string }} Code
 * @typedef {{ problems: Problem[], code: Code | null }} Stages
 * @typedef {{ steps: number, ending: "end" | "input" | "limit", page: string | null, warnings: string[] }} Count
 * @typedef {{ action: "move", kind: string, backwards: boolean } | { action: "resume" }
 *   | { action: "travel", time: number | null } | { action: "input", text: string | null }} Command
 */

/** @template T @typedef {{ shown: T[], hidden: number }} Excerpt */

/**
 * @typedef {{ kind: "machine", cells: Excerpt<{ index: number, name: string, value: string }>, sp: number, fps: number[] }} MachineStack
 * @typedef {object} Memory
 * @property {Excerpt<{ name: string, line: number | null, variables: string[][] }>} calls
 * @property {string[][]} globals
 * @property {MachineStack | { kind: "source", stacks: [string, Excerpt<string>][] } | { kind: "changing" }} stacks
 * @property {Excerpt<{ name: string, cells: Excerpt<string> }>} heap
 */

/**
 * @typedef {object} View
 * @property {"running" | "reading" | "paused" | "flooded" | "ended"} state
 * @property {number} time
 * @property {number} furthest
 * @property {number | null} steps
 * @property {number | null} instruction
 * @property {Range | null} word
 * @property {number | null} line
 * @property {string | null} error
 * @property {{ kind: string, text: string }[]} console
 * @property {string | null} earlierInput
 * @property {{ from: number, to: number | null }[]} moved
 * @property {Memory | null} memory
 */

/** A paste can leave half of a character, which JSON's readers refuse. @param {string} _ @param {unknown} value */
const wellFormed = (_, value) => (typeof value === "string" ? value.toWellFormed() : value);

/** @param {object} request */
async function ask(request) {
  const outcome = JSON.parse(await carry(JSON.stringify(request, wellFormed)));
  if ("Err" in outcome) throw new Error(outcome.Err);
  return outcome.Ok;
}

/** @returns {Promise<Opened[]>} */
export const examples = async () => (await fetch("examples.json")).json();

/** @param {string} name @param {Uint8Array} bytes @returns {Promise<Opened>} */
export const open = (name, bytes) => ask({ ask: "open", name, bytes: [...bytes] });

/** @param {Work} work @param {string} form @param {Switches | undefined} against @returns {Promise<Stages>} */
export const compile = (work, form, against) => ask({ ask: "compile", work, form, against });

/** @param {Work} work @returns {Promise<Count | null>} */
export const count = (work) => ask({ ask: "count", work });

/** @param {Work} work @returns {Promise<View>} */
export const start = (work) => ask({ ask: "start", work });

/** @param {Command} command @param {number[]} breakpoints @returns {Promise<View>} */
export const command = (command, breakpoints) => ask({ ask: "command", command, breakpoints });

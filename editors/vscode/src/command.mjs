// Finds the `plc` command, and calls it. No shell is involved, so a file's name is never taken for code.
import { execFile } from "node:child_process";
import { join } from "node:path";
import * as vscode from "vscode";

/** @typedef {{ program: string, prefix: string[] }} Command */

const HOW_TO_GET = "Install it with `pip install` and the wheel of a release, or `pip install .` in a checkout of plc. Then choose Try Again.";
const LARGEST_OUTPUT = 256 << 20;

/** @type {Promise<Command | undefined> | undefined} */
let search;

/**
 * @param {Command} command @param {string[]} args @param {string} input
 * @returns {Promise<{ succeeded: boolean, stdout: string, stderr: string }>}
 */
export function call({ program, prefix }, args, input) {
  return new Promise((resolve) => {
    const child = execFile(program, [...prefix, ...args], { maxBuffer: LARGEST_OUTPUT }, (error, stdout, stderr) => resolve({ succeeded: !error, stdout, stderr }));
    // It may end before it has read all.
    child.stdin?.on("error", () => {}).end(input);
  });
}

const chosenPath = () => vscode.workspace.getConfiguration("plc").get("path", "");

/** The likeliest first. @returns {Command[]} */
function candidates() {
  if (chosenPath()) return [{ program: chosenPath(), prefix: [] }];
  const script = process.platform === "win32" ? "Scripts/plc.exe" : "bin/plc";
  const folders = vscode.workspace.workspaceFolders ?? [];
  const inEnvironments = folders.flatMap(({ uri }) => [".venv", "venv"].map((name) => join(uri.fsPath, name, script)));
  const direct = [...inEnvironments, "plc"].map((program) => ({ program, prefix: [] }));
  return [...direct, ...["python3", "python", "py"].map((program) => ({ program, prefix: ["-m", "plc"] }))];
}

async function firstThatAnswers() {
  for (const command of candidates()) {
    // Another project has a command of this name, but not this subcommand.
    const { succeeded } = await call(command, ["dap", "--help"], "").catch(() => ({ succeeded: false }));
    if (succeeded) return command;
  }
  return undefined;
}

export function forget() {
  search = undefined;
}

/** If there is none, the user is told how to get it. */
export async function find() {
  const command = await (search ??= firstThatAnswers());
  if (!command) {
    forget();
    advise();
  }
  return command;
}

async function advise() {
  const trouble = chosenPath() ? `The setting plc.path is “${chosenPath()}”, which is not plc.` : `The plc command was not found. ${HOW_TO_GET}`;
  const choice = await vscode.window.showErrorMessage(trouble, "Try Again", "Set Its Path");
  if (choice === "Try Again") await vscode.commands.executeCommand("plc.restart");
  if (choice === "Set Its Path") await vscode.commands.executeCommand("workbench.action.openSettings", "plc.path");
}

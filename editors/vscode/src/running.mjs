// Runs a file in a terminal, or under `plc dap`.
import { basename, dirname } from "node:path";
import * as vscode from "vscode";
import { find } from "./command.mjs";
import { languageOf, savedDocument } from "./documents.mjs";

async function run() {
  const document = await savedDocument();
  const command = document && (await find());
  if (!document || !command) return;
  // A task would expand any `${…}` in its arguments, but not in what a variable gives.
  const args = [...command.prefix, "${file}", "--run", "--lang", languageOf(document)];
  const execution = new vscode.ProcessExecution(command.program, args, { cwd: "${fileDirname}" });
  const task = new vscode.Task({ type: "process" }, vscode.TaskScope.Workspace, basename(document.fileName), "plc", execution, []);
  task.presentationOptions = { clear: true, focus: true, echo: false };
  await vscode.tasks.executeTask(task);
}

/** For F5 with no `launch.json`. @returns {Promise<vscode.DebugConfiguration | undefined>} */
async function usualConfiguration() {
  const document = await savedDocument();
  if (!document) return undefined;
  const program = document.fileName;
  return { type: "plc", request: "launch", name: basename(program), program, cwd: dirname(program), language: languageOf(document) };
}

async function debug() {
  const configuration = await usualConfiguration();
  if (configuration) await vscode.debug.startDebugging(undefined, configuration);
}

/** @returns {vscode.Disposable[]} */
export function registerRunning() {
  return [
    vscode.commands.registerCommand("plc.run", run),
    vscode.commands.registerCommand("plc.debug", debug),
    vscode.debug.registerDebugConfigurationProvider("plc", {
      async resolveDebugConfiguration(_, given) {
        const configuration = given.program ? given : await usualConfiguration();
        return configuration && (await find()) && { ...given, ...configuration };
      },
    }),
    vscode.debug.registerDebugAdapterDescriptorFactory("plc", {
      async createDebugAdapterDescriptor({ workspaceFolder }) {
        const command = await find();
        return command && new vscode.DebugAdapterExecutable(command.program, [...command.prefix, "dap"], { cwd: workspaceFolder?.uri.fsPath });
      },
    }),
  ];
}

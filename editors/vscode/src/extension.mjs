// The extension's entry. All the work is plc's own: this only starts `plc lsp`, `plc dap` and the compiler.
import * as vscode from "vscode";
import { LanguageClient } from "vscode-languageclient/node";
import { registerAssembly } from "./assembly.mjs";
import { find, forget } from "./command.mjs";
import { LANGUAGES } from "./documents.mjs";
import { registerRunning } from "./running.mjs";

/** @type {LanguageClient | undefined} */
let client;

async function restart() {
  await deactivate();
  forget();
  const command = await find();
  if (!command) return;
  const documentSelector = LANGUAGES.map((language) => ({ language }));
  client = new LanguageClient("plc", { command: command.program, args: [...command.prefix, "lsp"] }, { documentSelector });
  await client.start();
}

/** @param {vscode.ExtensionContext} context */
export async function activate(context) {
  context.subscriptions.push(
    ...registerAssembly(),
    ...registerRunning(),
    vscode.commands.registerCommand("plc.restart", restart),
    vscode.workspace.onDidChangeConfiguration((change) => change.affectsConfiguration("plc.path") && restart()),
  );
  await restart();
}

export async function deactivate() {
  const running = client;
  client = undefined;
  await running?.stop();
}

// Shows a source's assembly beside it, and keeps that up with the edits.
import { parse } from "node:path";
import * as vscode from "vscode";
import { call, find } from "./command.mjs";
import { activeDocument, languageOf } from "./documents.mjs";

const SCHEME = "plc-assembly";
const TYPING_PAUSE = 300;

/** @param {vscode.Uri} source */
const assemblyOf = (source) => vscode.Uri.from({ scheme: SCHEME, path: `/${parse(source.path).name}.vm`, query: source.toString() });

/** @param {vscode.Uri} uri */
async function compile(uri) {
  const source = await vscode.workspace.openTextDocument(vscode.Uri.parse(uri.query));
  const command = await find();
  if (!command) return "// The plc command was not found.";
  /** @type {string[]} */
  const options = vscode.workspace.getConfiguration("plc").get("assemblyOptions", []);
  const fixed = ["-", "--lang", languageOf(source), "--message-format", "short"];
  const { succeeded, stdout, stderr } = await call(command, [...fixed, ...options], source.getText());
  return succeeded ? stdout : stderr.trimEnd().replace(/^(<stdin>:)?/gm, "// ");
}

async function show() {
  const source = activeDocument();
  if (source) await vscode.window.showTextDocument(assemblyOf(source.uri), { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true });
}

/** @returns {vscode.Disposable[]} */
export function registerAssembly() {
  /** @type {vscode.EventEmitter<vscode.Uri>} */
  const changes = new vscode.EventEmitter();
  /** @type {NodeJS.Timeout | undefined} */
  let timer;
  const follow = (/** @type {vscode.TextDocumentChangeEvent} */ { document }) => {
    if (document.uri.scheme === SCHEME) return;
    clearTimeout(timer);
    timer = setTimeout(() => changes.fire(assemblyOf(document.uri)), TYPING_PAUSE);
  };
  return [
    vscode.workspace.registerTextDocumentContentProvider(SCHEME, { onDidChange: changes.event, provideTextDocumentContent: compile }),
    vscode.workspace.onDidChangeTextDocument(follow),
    vscode.commands.registerCommand("plc.showAssembly", show),
  ];
}

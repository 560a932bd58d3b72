// The documents that plc reads.
import * as vscode from "vscode";

export const LANGUAGES = ["pascal", "fortran", "forth", "ggo", "lgbti", "lpis", "ewvm"];

/** As `--lang` takes it. @param {vscode.TextDocument} document */
export const languageOf = ({ languageId }) => (languageId === "ewvm" ? "vm" : languageId);

/** The one in front, if plc reads it. Otherwise the user is told. */
export function activeDocument() {
  const document = vscode.window.activeTextEditor?.document;
  if (document && LANGUAGES.includes(document.languageId)) return document;
  vscode.window.showInformationMessage("Open a program first, in one of plc's languages or in assembly.");
  return undefined;
}

/** The same, once it is on disk as it stands. */
export async function savedDocument() {
  const document = activeDocument();
  if (!document) return undefined;
  if (document.uri.scheme === "file" && (!document.isDirty || (await document.save()))) return document;
  vscode.window.showInformationMessage("Save the program as a file first.");
  return undefined;
}

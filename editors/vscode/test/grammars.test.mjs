// Holds each grammar to a snapshot of how it colours the project's examples. UPDATE=1 writes the snapshots anew.
import assert from "node:assert/strict";
import { readFileSync, readdirSync, writeFileSync } from "node:fs";
import { extname } from "node:path";
import { test } from "node:test";
import oniguruma from "vscode-oniguruma";
import textmate from "vscode-textmate";

const at = (path) => new URL(path, import.meta.url);
const read = (path) => readFileSync(at(path), "utf8").replaceAll("\r", "");
const { languages, grammars } = JSON.parse(read("../package.json")).contributes;
const examples = readdirSync(at("../../../examples/more")).sort();

await oniguruma.loadWASM(readFileSync(at("../node_modules/vscode-oniguruma/release/onig.wasm")));
const registry = new textmate.Registry({
  onigLib: Promise.resolve(oniguruma),
  loadGrammar: async (scope) => JSON.parse(read(`../${grammars.find(({ scopeName }) => scopeName === scope).path}`)),
});

/** Each coloured token stands in brackets, after its scope. */
function coloured(grammar, text) {
  let state = textmate.INITIAL;
  const colourLine = (line) => {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
    state = ruleStack;
    const parts = tokens.map(({ startIndex, endIndex, scopes }) => [scopes[1], line.slice(startIndex, endIndex)]);
    return parts.map(([scope, spelling]) => (scope ? `«${scope} ${spelling}»` : spelling)).join("");
  };
  return text.split("\n").map(colourLine).join("\n");
}

for (const { id, extensions } of languages) {
  test(`${id} is coloured as before`, async () => {
    const grammar = await registry.loadGrammar(grammars.find(({ language }) => language === id).scopeName);
    const own = examples.filter((name) => extensions.includes(extname(name)));
    const found = own.map((name) => coloured(grammar, read(`../../../examples/more/${name}`))).join("\n");
    assert.match(found, /«/);
    if (process.env.UPDATE) writeFileSync(at(`${id}.snap`), found);
    assert.equal(found, read(`${id}.snap`));
  });
}

// The compiler as WebAssembly must give the native answers, though its addresses have only 32 bits.
import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { after, beforeEach, test } from "node:test";
import { load } from "../site/compiler.js";

const plc = resolve(process.env.PLC ?? "../target/debug/plc");
const module = readFileSync(new URL("../dist/plc.wasm", import.meta.url));
let carry;
beforeEach(async () => (carry = await load(module)));
const folder = mkdtempSync(join(tmpdir(), "plc-cases-"));
after(() => rmSync(folder, { recursive: true }));

const ask = (request) => JSON.parse(carry(JSON.stringify(request))).Ok;
const command = (command) => ask({ ask: "command", command, breakpoints: [] });
const open = (path) => ask({ ask: "open", name: path, bytes: [...readFileSync(path)] });

/** How it ends is `compile`, `run` or nothing, as in a case's `.fail`. */
function run(path, input, target, level) {
  const { language, source } = open(path);
  if (!ask({ ask: "start", work: { language, source, input, target, level, unchecked: false } })) return { ending: "compile", output: "" };
  let view = command({ action: "move", kind: "continue", backwards: false });
  while (view.state === "running" || view.state === "reading") view = command(view.state === "running" ? { action: "resume" } : { action: "input", text: null });
  const output = view.console.flatMap(({ kind, text }) => (kind === "output" ? [text] : [])).join("");
  return { ending: view.error ? "run" : "", output, error: view.error };
}

test("it passes the built-in suite, which the native tests hold to the same answers", (t) => {
  execFileSync(plc, ["test", "--export", folder], { stdio: "ignore" });
  const sources = readdirSync(folder, { recursive: true }).filter((name) => /\.(pas|f|fth|ggo|lgbti|ex|vm)$/.test(name));
  let runs = 0;
  for (const name of sources) {
    const path = join(folder, name);
    const beside = (extension) => (existsSync(path.replace(/\w+$/, extension)) ? readFileSync(path.replace(/\w+$/, extension), "utf8") : undefined);
    for (const target of beside("targets")?.trim().split(/\s+/) ?? (name.endsWith(".vm") ? ["ewvm"] : ["plc", "ewvm"])) {
      if (target === "vms") {
        t.diagnostic(`${name} is for the classic machine, which the playground does not offer`);
        continue;
      }
      const { ending, output } = run(path, beside("in") ?? "", target, runs++ % 3 === 0 ? 0 : 1);
      assert.deepEqual({ ending, output }, { ending: beside("fail")?.match(/\w+/)[0] ?? "", output: beside("out") ?? output }, `${name} on ${target}`);
    }
  }
  t.diagnostic(`${runs} runs of ${sources.length} cases`);
  assert.ok(runs > 1000);
});

test("a number beyond 32 bits is not cut down to an index or a count", () => {
  const pascal = (body) => ["a.pas", `var n: integer; a: array[1..3] of integer; d: array of integer; s: string; begin readln(n); s := 'abc'; SetLength(d, 3); ${body} end.`];
  const programs = [
    ...["write(a[n])", "write(d[n])", "write(s[n])", "SetLength(d, n)", "SetLength(d, n - 2)", "SetLength(s, n)", "write(copy(s, n, 1), copy(s, 1, n))", "write(0.5:0:n mod 7, s:n)"].map(pascal),
    ["a.pas", "var a, b, c: array[1..200000000] of record x: integer end; begin a[1].x := 1; b := a; c := b; write(c[1].x) end."],
    ...["7 8 $100000001 pick .", "7 8 $100000001 roll .", "variable v 5 v ! v $100000000 + @ .", "$100000000 allocate . .", "pad $100000001 type", ": grow key drop $100000000 allot ; grow 1 ."].map((text) => ["a.fth", text]),
    ...["pop", "dup", "copy", "pushn", "alloc", "pushg", "storeg", "pushst"].map((word) => ["a.vm", `start alloc 1 pushi 7 pushi 8 ${word} 4294967297 writei`]),
    ["a.vm", "// plc target: plc 2\nglobal a [4294967297]int\nglobal b [4294967297]int\nroutine main\npushi 1 writei stop"],
  ];
  for (const [name, source] of programs) {
    writeFileSync(join(folder, name), source);
    const options = [name, "--run", "-O0", "--max-memory", "64M", "--warnings", "hide"];
    const native = spawnSync(plc, options, { cwd: folder, input: "4294967297\n", encoding: "utf8" });
    const { ending, output } = run(join(folder, name), "4294967297\n", "plc", 0);
    assert.deepEqual({ ending, output }, { ending: ["", "compile", "usage", "run", "run"][native.status], output: native.stdout }, source);
  }
});

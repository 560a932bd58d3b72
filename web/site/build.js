// Builds the static site into `web/dist`: the page, and the compiler as WebAssembly.
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { cpSync, readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { basename, extname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { load } from "./compiler.js";

const TARGET = "wasm32-unknown-unknown";
/** The part of the stack that lies in the module's memory. The browser's own part is the one to run out. */
const STACK_BYTES = 16 << 20;

const web = fileURLToPath(new URL("..", import.meta.url));
const root = join(web, "..");
const dist = join(web, "dist");

function compile() {
  const what = ["rustc", "--locked", "--package", "plc-web", "--profile", "site", "--target", TARGET];
  execFileSync("cargo", [...what, "--", `-Clink-arg=-zstack-size=${STACK_BYTES}`], { cwd: root, stdio: "inherit" });
  return readFileSync(resolve(root, process.env.CARGO_TARGET_DIR ?? "target", TARGET, "site/plc_web.wasm"));
}

/** As `plc serve` lists them. @param {BufferSource} module */
async function examples(module) {
  const ask = await load(module);
  const paths = ["examples", "examples/more"].flatMap((folder) => {
    const names = readdirSync(join(root, folder)).filter((name) => !["", ".md", ".in", ".out"].includes(extname(name)));
    return names.sort().map((name) => join(root, folder, name));
  });
  const open = (/** @type {string} */ path) => JSON.stringify({ ask: "open", name: basename(path), bytes: [...readFileSync(path)] });
  return paths.map((path) => JSON.parse(ask(open(path))).Ok).filter((example) => example?.language);
}

function addServiceWorker() {
  const files = readdirSync(dist).sort();
  const hash = createHash("sha256");
  for (const file of files) hash.update(readFileSync(join(dist, file)));
  const site = { version: hash.digest("hex"), files: ["./", ...files] };
  writeFileSync(join(dist, "offline.js"), `const SITE = ${JSON.stringify(site)};\n${readFileSync(join(web, "site/offline.js"), "utf8")}`);
}

const module = compile();
rmSync(dist, { recursive: true, force: true });
cpSync(join(web, "page"), dist, { recursive: true, filter: (path) => !path.endsWith(".d.ts") });
for (const file of ["carrier.js", "compiler.js", "worker.js"]) cpSync(join(web, "site", file), join(dist, file));
writeFileSync(join(dist, "plc.wasm"), module);
writeFileSync(join(dist, "examples.json"), JSON.stringify(await examples(module)));
addServiceWorker();

// Opens the pages of `plc test --report` in Chromium. PLC, CHROMIUM and SHOTS are as in `visit.js`.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

const plc = resolve(process.env.PLC ?? "../target/debug/plc");
const shoot = (page, name) => process.env.SHOTS && page.screenshot({ path: `${process.env.SHOTS}/${name}.png` });

async function report(t) {
  const folder = await mkdtemp(join(tmpdir(), "plc-report-"));
  t.after(() => rm(folder, { recursive: true }));
  await writeFile(join(folder, "rude.sh"), `grep -q '] :=' "$1" && echo 'Error <img src=x onerror=alert(1)>' || '${plc}' "$1" -O0 -o -`);
  const rows = ["<script>,.,sh rude.sh {}", `Twin,.,'${plc}' {} -o -`, `Other twin,.,'${plc}' {} -o -`];
  await writeFile(join(folder, "class.csv"), rows.join("\n"));
  const options = "test --builtin --required --lang pascal --filter arrays --roster class.csv --report pages";
  const run = spawnSync(plc, options.split(" "), { cwd: folder, encoding: "utf8" });
  assert.equal(run.status, 1, run.stderr);
  return pathToFileURL(join(folder, "pages", "index.html")).href;
}

test("the report shows the class, and each group its own causes, with all names as text", async (t) => {
  const address = await report(t);
  const browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium", args: ["--disable-gpu"] });
  t.after(() => browser.close());
  const page = await browser.newPage();
  await page.goto(address);
  await shoot(page, "report-class");
  assert.deepEqual(await page.locator("#marks a").allInnerTexts(), ["<script>", "Twin", "Other twin"]);
  assert.equal(await page.locator("#marks .mark").last().innerText(), "20.0");
  assert.match(await page.locator("#notes").innerText(), /Twin and Other twin give the same assembly/);
  assert.match(await page.locator("#missed").innerText(), /v\[i\] := e\s+1 of 3 groups/);
  const shade = (selector) => page.locator(selector).first().evaluate((cell) => getComputedStyle(cell).backgroundColor);
  assert.notEqual(await shade("#cases .heat0"), await shade("#cases .heat4"));
  assert.equal(await page.locator("script, img").count(), 0);

  await page.getByRole("link", { name: "<script>" }).click();
  await shoot(page, "report-group");
  assert.equal(await page.locator("h1").innerText(), "<script>");
  const text = await page.locator("body").innerText();
  assert.match(text, /v\[i\] := e is rejected/);
  assert.ok(text.includes("Error <img src=x onerror=alert(1)>"));
  assert.doesNotMatch(await page.content(), /Twin|plc-report-/);
  assert.equal(await page.locator("script, img").count(), 0);
});

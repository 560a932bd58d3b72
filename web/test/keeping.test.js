// No work is lost, and what an earlier release stored opens whole. The files of `frozen` never change.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { downloaded, fromFileMenu, lacks, press, profile, shows, tab, testBoth, write } from "./visit.js";

const frozen = (name) => readFileSync(new URL(`frozen/${name}`, import.meta.url), "utf8").trim();
const pick = (page, name, buffer) => page.locator("#picker").setInputFiles({ name, mimeType: "text/plain", buffer });

async function name(page, text) {
  await page.locator("#name").fill(text);
  await page.keyboard.press("Enter");
}

async function isTheFirstSample(page) {
  await shows(page, "#ways [aria-pressed=true]", "plc -O1");
  assert.equal(await page.locator("#input").inputValue(), "5\n");
  await press(page, "Run");
  await shows(page, "#console", "olá42");
}

async function isTheSecondSample(page) {
  await shows(page, "#ways [aria-pressed=true]", "textbook");
  await press(page, "Run");
  await shows(page, ".cm-line.here", "writeln(2 * n)");
  await shows(page, "#calls", "n = 21");
  assert.equal(await page.locator("#name").inputValue(), "double");
}

testBoth("an example and a link open beside the work, with their own input and their own undo", async (page, address) => {
  await write(page, "begin write('mine') end.");
  await name(page, "mine");
  await page.locator("#advance summary").click();
  await page.locator("#input").fill("1\n2");
  await page.locator("#advance summary").click();
  await shows(page, "#advance summary", "2 lines");

  await page.locator("#examples").focus();
  await page.keyboard.press("ArrowDown");
  await lacks(page, ".cm-content", "mine");
  assert.equal(await page.locator("#input").inputValue(), "");
  const example = await page.locator(".cm-content").textContent();
  await page.locator(".cm-content").focus();
  await page.keyboard.press("Control+Z");
  assert.equal(await page.locator(".cm-content").textContent(), example);

  await page.goto(address + frozen("link-1.txt"));
  await isTheFirstSample(page);
  await page.reload();
  await page.locator("#programs").selectOption({ label: "mine" });
  await shows(page, ".cm-content", "write('mine')");
  assert.equal(await page.locator("#input:visible").inputValue(), "1\n2");
});

testBoth("two tabs keep a program each, and follow one that they share", async (page, address) => {
  await write(page, "first");
  const second = await tab(page.context(), address);
  await write(second, "first, changed");
  await shows(page, ".cm-content", "first, changed");
  await fromFileMenu(second, "New program");
  await write(second, "second");
  for (const [own, text] of [[page, /^first, changed$/], [second, /^second$/]]) {
    await own.reload();
    await shows(own, ".cm-content", text);
  }
  await fromFileMenu(second, "Delete this program");
  await shows(second, ".cm-content", "first");
  await press(second, "Undo");
  await shows(second, ".cm-content", "second");
});

testBoth("the first release's saved work is taken over, once", async (page) => {
  await page.evaluate((json) => localStorage.setItem("plc-work", json), frozen("plc-work-1.json"));
  await page.reload();
  await isTheFirstSample(page);
  await page.reload();
  await shows(page, "#programs", "My programs (1)");
});

testBoth("a program of version 2 opens from the browser, a link and a file", async (page, address, t) => {
  await page.evaluate((json) => localStorage.setItem("plc-program:1", json), frozen("program-2.plc.json"));
  await page.reload();
  await isTheSecondSample(page);
  await isTheSecondSample(await tab(await profile(t), address + frozen("link-2.txt")));
  const fresh = await tab(await profile(t), address);
  await pick(fresh, "any.plc.json", Buffer.from(frozen("program-2.plc.json")));
  await isTheSecondSample(fresh);
  const saved = await downloaded(fresh, () => fromFileMenu(fresh, "Save with input and breakpoints"));
  assert.deepEqual(JSON.parse(saved.text), JSON.parse(frozen("program-2.plc.json")));
  await fromFileMenu(fresh, "Copy link");
  await shows(fresh, "#notices", "Copied");
  await isTheSecondSample(await tab(await profile(t), await fresh.evaluate(() => navigator.clipboard.readText())));
});

testBoth("a source opens as Windows saved it, and is saved again", async (page) => {
  await pick(page, "ola.txt", Buffer.from("      PRINT *, 'olá'\r\n      END\r\n", "latin1"));
  await shows(page, ".cm-content", "olá");
  await press(page, "Run");
  await shows(page, "#console", "olá");
  const saved = await downloaded(page, () => fromFileMenu(page, "Save the source"));
  assert.deepEqual([saved.name, saved.text.includes("'olá'")], ["ola.f", true]);
  await pick(page, "report.pdf", Buffer.from("%PDF-1.4\0\0"));
  await shows(page, "#notices", "Cannot open report.pdf");
});

testBoth("no wrong character makes a link open as another program", async (page, address) => {
  const opened = await page.evaluate(async (link) => {
    const { programIn } = await import(new URL("links.js", location.href));
    const damaged = [...link].map((own, place) => link.slice(0, place) + (own === "B" ? "w" : "B") + link.slice(place + 1));
    const programs = await Promise.all([link, ...damaged].map(programIn));
    return new Set(programs.filter(Boolean).map((program) => JSON.stringify(program))).size;
  }, frozen("link-2.txt"));
  assert.equal(opened, 1);
  await page.goto(address + frozen("link-2.txt").slice(0, -9));
  await shows(page, "#notices", "damaged");
});

testBoth("work that the browser will not store is said to be at risk, and lasts with the tab", async (page) => {
  await page.evaluate(() => (Storage.prototype.setItem = () => JSON.parse("full")));
  await write(page, "precious");
  await shows(page, "#notices", "will not keep your work");
  await page.locator("#examples").selectOption("primes.pas");
  await page.locator("#programs").selectOption({ index: 1 });
  await shows(page, ".cm-content", "precious");
});

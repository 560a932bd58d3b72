// Drives the playground in Chromium. PLC names the binary, CHROMIUM the browser, and SHOTS a folder for screenshots.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { after, before, test } from "node:test";
import { chromium } from "playwright-core";

let server, browser, address;

before(async () => {
  server = spawn(process.env.PLC ?? "../target/debug/plc", ["serve", "--port", "0"], { stdio: ["ignore", "pipe", "inherit"] });
  [address] = String(await once(server.stdout, "data")).match(/http\S+/);
  const args = ["--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking"];
  browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium", args });
});

after(async () => {
  await browser?.close();
  server.kill();
});

async function visit(t, url = address, options = {}) {
  const context = await browser.newContext({ viewport: { width: 1400, height: 900 }, permissions: ["clipboard-read", "clipboard-write"], ...options });
  const [page, faults] = [await context.newPage(), []];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
  t.after(async () => {
    await context.close();
    assert.deepEqual(faults, []);
  });
  await page.goto(url);
  await page.locator("#assembly div").first().waitFor();
  return page;
}

const shows = (page, selector, hasText) => page.locator(selector, { hasText }).first().waitFor();
const press = (page, name) => page.getByRole("button", { name, exact: true }).click();
const shoot = (page, name) => process.env.SHOTS && page.screenshot({ path: `${process.env.SHOTS}/${name}.png` });

async function write(page, source) {
  await page.locator(".cm-content").click();
  await page.keyboard.press("Control+A");
  await page.keyboard.insertText(source);
}

async function answer(page, line) {
  await page.locator("#line").fill(line);
  await page.keyboard.press("Enter");
}

test("a program is typed, mended, run, stepped back and shared", async (t) => {
  const page = await visit(t);
  await write(page, "var n: integer;\nbegin\n  readln(n);\n  write('<b>é😀'); n := n * 2;\n  writeln(n)\nend.");
  await page.keyboard.press("ArrowUp");
  await page.keyboard.press("End");
  await page.keyboard.press("ArrowLeft");
  await page.keyboard.type("m");
  await shows(page, "#problems", "Line 5: cannot find `nm`");
  await shows(page, ".cm-lintRange-error", /^nm$/);
  await shoot(page, "error");
  await page.keyboard.press("Backspace");
  await page.locator("#problems li").waitFor({ state: "detached" });
  await shows(page, "#assembly .lit", "writei");
  await shows(page, "#ir .lit", "write(");

  await page.keyboard.press("Control+Enter");
  await answer(page, "21");
  await shows(page, "#console", /^21\n<b>é😀42\n$/);
  await shows(page, "#ways small", /^\d+ steps$/);
  while ((await page.locator(".cm-line.here").allTextContents()).join() !== "  writeln(n)") {
    const state = await page.locator("#state").textContent();
    await press(page, "Step back");
    await page.locator("#state", { hasNotText: state }).waitFor();
  }
  await shows(page, "#console", /😀$/);
  await press(page, "Step back");
  await shows(page, "#calls", "n = 21");
  await press(page, "Continue");
  await shows(page, "#console", /42\n$/);

  await press(page, "Copy link");
  await shows(page, "#notice", "Copied");
  const other = await visit(t, await page.evaluate(() => navigator.clipboard.readText()));
  await shows(other, ".cm-content", "n := n * 2");
  await page.reload();
  await shows(page, ".cm-content", "n := n * 2");
});

test("a breakpoint shows the calls, the stack and the heap, and the pictures can be saved", async (t) => {
  const page = await visit(t);
  await page.locator(".cm-lineNumbers .cm-gutterElement", { hasText: /^14$/ }).click();
  await press(page, "Run");
  await answer(page, "3");
  await shows(page, "#state", "Paused");
  await shows(page, "#calls", "first = → {value = 1, next = nil}");
  await shows(page, "#stack mark", "fp");
  await shows(page, "#heap", "block 2");
  await page.locator(".cm-line", { hasText: "first^.next" }).click();
  await shoot(page, "playground");
  await page.locator("#time").fill("0");
  await shows(page, "#state", /step 0$/);
  for (const [tab, text] of [["Syntax tree", "While"], ["Flow graph", "Build"]]) {
    await press(page, tab);
    const [download] = await Promise.all([page.waitForEvent("download"), press(page, "Save SVG")]);
    assert.match(await readFile(await download.path(), "utf8"), new RegExp(`^<svg xmlns[^]*${text}`));
    await shoot(page, tab);
    await press(page, "Light / dark");
  }
});

test("an endless program can be stopped, and holds up no other tab", async (t) => {
  const [page, other] = [await visit(t), await visit(t, address, { viewport: { width: 420, height: 900 }, colorScheme: "dark" })];
  await write(page, "begin while true do end.");
  await press(page, "Run");
  await shows(page, "#state", "Running");
  await other.locator("#language").selectOption("forth");
  await press(other, "Run");
  await shows(other, "#console", "2 3 5 7");
  assert.ok(await other.evaluate(() => document.documentElement.scrollWidth <= innerWidth));
  await shoot(other, "narrow");
  await press(page, "Stop");
  await shows(page, "#state", "Paused");
});

test("a link of the first format opens whole", async (t) => {
  const page = await visit(t, `${address}#1.q1bKScxLL01MT1WyUlBKyy8qyVDSUVAqzi8tSgYL6cUoKeTnHF4IpMwUzBW0FPRA8pl5BaUlIGnTmDwQvySxKD0VLFCQkwwSyEktS80B8g1rAQ`);
  await shows(page, "#ways [aria-pressed=true]", "plc -O1");
  assert.equal(await page.locator("#input").inputValue(), "5\n");
  await press(page, "Run");
  await shows(page, "#console", "olá42");
});

// Opens the playground in a browser, as `plc serve` gives it and as the static site does.
// PLC names the binary, CHROMIUM the browser, and SHOTS a folder for screenshots.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname } from "node:path";
import { after, before, test } from "node:test";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";

export const DIST = new URL("../dist/", import.meta.url);
const PLC = process.env.PLC ?? fileURLToPath(new URL("../../target/debug/plc", import.meta.url));
const TYPES = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css" };

export async function startServer() {
  const server = spawn(PLC, ["serve", "--port", "0"], { stdio: ["ignore", "pipe", "inherit"] });
  await once(server, "spawn");
  const [address] = String(await once(server.stdout, "data")).match(/http\S+/);
  return { address, stop: () => server.kill() };
}

/** Under a folder, as GitHub Pages has it. */
export async function startSite() {
  await readFile(new URL("plc.wasm", DIST));
  const server = createServer(async ({ url }, response) => {
    const name = url.match(/^\/course\/([\w.-]*)$/)?.[1];
    const body = await readFile(new URL(name || "index.html", DIST)).catch(() => undefined);
    if (name === undefined || !body) return response.writeHead(404).end();
    response.writeHead(200, { "Content-Type": TYPES[extname(name || "index.html")] ?? "application/octet-stream" }).end(body);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return { address: `http://127.0.0.1:${server.address().port}/course/`, stop: () => server.close().closeAllConnections() };
}

let browser;
const hosts = {};

before(async () => {
  const args = ["--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking"];
  browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium", args });
  hosts.server = await startServer();
  hosts.site = await startSite();
});

after(async () => {
  await browser?.close();
  for (const host of Object.values(hosts)) host.stop();
});

/** A browser with nothing stored. No page of it may throw. */
export async function profile(t, options = {}) {
  const context = await browser.newContext({ viewport: { width: 1400, height: 900 }, permissions: ["clipboard-read", "clipboard-write"], ...options });
  const faults = [];
  context.on("weberror", (fault) => faults.push(fault.error().message));
  t.after(async () => {
    await context.close();
    assert.deepEqual(faults, []);
  });
  return context;
}

export async function tab(context, url) {
  const page = await context.newPage();
  await page.goto(url);
  await page.locator("#editor:not([inert])").waitFor();
  return page;
}

/** The test gets a page of each host in turn. */
export function testBoth(title, body, options = {}) {
  for (const name of ["server", "site"]) {
    test(`${name}: ${title}`, async (t) => {
      const { address } = hosts[name];
      await body(await tab(await profile(t, options), address), address, t);
    });
  }
}

export const shows = (page, selector, hasText) => page.locator(selector, { hasText }).first().waitFor();
export const lacks = (page, selector, hasText) => page.locator(selector, { hasText }).first().waitFor({ state: "detached" });
export const press = (page, name) => page.getByRole("button", { name, exact: true }).click();
export const shoot = (page, name) => process.env.SHOTS && page.screenshot({ path: `${process.env.SHOTS}/${name}.png` });
export const way = (page, hasText) => page.locator("#ways button", { hasText }).click();

export async function fromFileMenu(page, name) {
  await press(page, "File");
  await press(page, name);
}

/** By a paste, since a browser takes minutes to type thousands of lines. */
export async function write(page, source) {
  await page.locator(".cm-content").click();
  await page.keyboard.press("Control+A");
  await page.locator(".cm-content").evaluate((editor, text) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", text);
    editor.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
  }, source);
}

export async function answer(page, line) {
  await page.locator("#line").fill(line);
  await page.keyboard.press("Enter");
}

export async function downloaded(page, act) {
  const [download] = await Promise.all([page.waitForEvent("download"), act()]);
  return { name: download.suggestedFilename(), text: await readFile(await download.path(), "utf8") };
}

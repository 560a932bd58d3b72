// What differs between the two hosts: the site needs no network and survives its worker, and the server can go.
import assert from "node:assert/strict";
import { readFileSync, readdirSync } from "node:fs";
import { test } from "node:test";
import { gzipSync } from "node:zlib";
import { DIST, lacks, press, profile, shows, startServer, startSite, tab, write } from "./visit.js";

test("the site is at most 2 MB, compressed", () => {
  const size = readdirSync(DIST).reduce((sum, name) => sum + gzipSync(readFileSync(new URL(name, DIST))).length, 0);
  assert.ok(size <= 2e6, `${size} bytes`);
});

test("after one visit the site works with no server", async (t) => {
  const site = await startSite();
  t.after(site.stop);
  const context = await profile(t);
  const first = await tab(context, site.address);
  await first.evaluate(() => navigator.serviceWorker.ready);
  await first.close();
  site.stop();
  const page = await tab(context, site.address);
  await page.locator("#examples").selectOption("primes.pas");
  await press(page, "Run");
  await shows(page, "#console", "2 3 5 7");
});

test("a crash of the worker is reported, and the next program runs", async (t) => {
  const site = await startSite();
  t.after(site.stop);
  const page = await tab(await profile(t), site.address);
  await write(page, `begin write(${"(\n".repeat(60_000)}1${")\n".repeat(60_000)}) end.`);
  await shows(page, "#notices", "nests too deeply");
  await write(page, "begin write(6 * 7) end.");
  await press(page, "Run");
  await shows(page, "#console", "42");
  await lacks(page, "#notices p");
});

test("with the server gone, the page says so and hands over nothing old", async (t) => {
  const server = await startServer();
  t.after(server.stop);
  const page = await tab(await profile(t), server.address);
  await shows(page, "#assembly", "pushn");
  server.stop();
  await write(page, "begin end.");
  await page.locator("#copy:disabled").waitFor();
  await press(page, "Run");
  await shows(page, "#notices", "The server does not answer");
  assert.doesNotMatch(await page.locator("#notices").textContent(), /Mend/);
});

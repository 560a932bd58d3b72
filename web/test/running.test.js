// Running and debugging in the page.
import assert from "node:assert/strict";
import { answer, lacks, press, profile, shoot, shows, tab, testBoth, way, write } from "./visit.js";

const breakAt = (page, line) => page.locator(".cm-lineNumbers .cm-gutterElement:visible", { hasText: new RegExp(`^${line}$`) }).click();

testBoth("a program is typed, mended, run and stepped back", async (page) => {
  await write(page, "var n: integer;\nbegin\n  readln(n);\n  write('<b>é😀'); n := n * 2;\n  writeln(n)\nend.");
  for (const key of ["ArrowUp", "End", "ArrowLeft", "m"]) await page.keyboard.press(key);
  await shows(page, "#problems", "Line 5: cannot find `nm`");
  await shows(page, ".cm-lintRange-error", /^nm$/);
  await press(page, "Run");
  await shows(page, "#notices", "Mend the errors first");
  await shoot(page, "error");
  await page.locator(".cm-content").focus();
  await page.keyboard.press("Backspace");
  await lacks(page, "#problems li");
  await lacks(page, "#notices p");
  await shows(page, "#assembly .lit", "writei");
  await shows(page, "#form .lit", "write(");

  await page.keyboard.press("Control+Enter");
  await answer(page, "21");
  await shows(page, "#console", /^21\n<b>é😀42\n$/);
  await shows(page, "#ways small", /^\d+ steps$/);
  await breakAt(page, 4);
  await press(page, "Rewind");
  await shows(page, "#calls", "n = 21");
  await press(page, "Step");
  await shows(page, "#console", /😀$/);
  await press(page, "Continue");
  await shows(page, "#console", /42\n$/);
});

testBoth("a breakpoint shows the calls, the stack and the heap, and says if it has moved", async (page) => {
  await breakAt(page, 14);
  await press(page, "Run");
  await answer(page, "3");
  await shows(page, "#state", "Paused");
  await shows(page, "#calls", "first = → {value = 1, next = nil}");
  await shows(page, "#stack mark", "fp");
  await shows(page, "#heap", "block 2");
  await page.locator(".cm-line", { hasText: "first^.next" }).click();
  await shoot(page, "playground");
  await page.locator("#time").fill("1");
  await shows(page, "#state", /after 1 step$/);
  await breakAt(page, 1);
  await press(page, "Run");
  await shows(page, "#notices", "Line 1 has no code");
});

testBoth("an endless program can be stopped, leaves the source to be scrolled, and holds up no other tab", async (page, address, t) => {
  await write(page, `begin while true do end.${"\n".repeat(200)}`);
  await press(page, "Run");
  await shows(page, "#state", "Running");
  await page.locator(".cm-scroller").evaluate((scroller) => scroller.scrollTo(0, 2000));
  const before = await page.locator("#state").textContent();
  await page.locator("#state", { hasNotText: before }).waitFor();
  assert.ok((await page.locator(".cm-scroller").evaluate(({ scrollTop }) => scrollTop)) > 1000);

  const other = await tab(await profile(t), address);
  await other.locator("#language").selectOption("forth");
  await press(other, "Run");
  await shows(other, "#console", "2 3 5 7");
  await press(page, "Stop");
  await shows(page, "#state", "Paused");
});

testBoth("Forth goes a word at a time, and shows its own stacks", async (page) => {
  const data = async (expected) => {
    await shows(page, "#stack .data", new RegExp(`^${expected.join("")}$`));
    assert.deepEqual(await page.locator("#stack .data span").allTextContents(), expected.map(String));
  };
  await page.locator("#language").selectOption("forth");
  await write(page, "variable x  7 x !  x @ 1+  42");
  await press(page, "Run");
  await data([8, 42]);
  await write(page, "1 2 3 rot swap drop 10 +");
  for (const [word, stack] of [["2", [1]], ["3", [1, 2]], ["rot", [1, 2, 3]], ["swap", [2, 3, 1]], ["drop", [2, 1, 3]]]) {
    await press(page, "Step");
    await data(stack);
    assert.equal(await page.locator(".word").textContent(), word);
  }
  await shoot(page, "forth");
});

testBoth("the prompt takes pasted and empty lines, keeps nothing for the next run, and asks again", async (page) => {
  await way(page, "plc -O0");
  await write(page, "var a, b: integer;\nbegin readln(a); readln(b); write('=', a - b) end.");
  await press(page, "Run");
  await page.locator("#line").fill("left over");
  await press(page, "Run");
  await page.waitForFunction(() => document.getElementById("line").value === "" && document.activeElement.id === "line");
  await page.keyboard.press("Enter");
  await page.locator("#console .blank").waitFor();
  await answer(page, "7\n2");
  await shows(page, "#console", /=5$/);
  await press(page, "Rewind");
  await press(page, "Continue");
  await answer(page, "9\n1");
  await shows(page, "#console", /^9\n1\n=8$/);
});

testBoth("what is cut says so, and an error is read from its headline", async (page) => {
  await way(page, "plc -O0");
  const down = "procedure Down(n: integer); var p: ^integer; begin new(p); write(1 div n); Down(n - 1) end;";
  await write(page, `var i: integer; ${down}\nbegin for i := 1 to 400 do writeln(i:999); Down(300) end.`);
  await press(page, "Run");
  await shows(page, "#state", "Failed");
  await shows(page, "#console .gap", "earlier bytes are not shown");
  await shows(page, "#calls .gap", "252 more calls");
  await shows(page, "#stack .gap", "more cells");
  await shows(page, "#heap .gap", "251 more objects");
  const [screen, error] = await Promise.all(["#console", "#console .error"].map((selector) => page.locator(selector).boundingBox()));
  assert.ok(error.y >= screen.y && error.y < screen.y + screen.height - 20);
});

// What the page shows of the compiler's stages, and what can be taken from it.
import assert from "node:assert/strict";
import { downloaded, lacks, press, shoot, shows, testBoth, way, write } from "./visit.js";

const CHOICES = `var n, i: integer;
function Kind(n: integer): integer;
begin
  case n of 1, 3: Kind := 1; 5..9: Kind := 2 else Kind := 0 end
end;
begin
  readln(n);
  while (n * n + n * n * n + 1234567 > 7654321 - n - n * 2 - n * 3) or (n < -100 * n * n) do n := n - 1;
  for i := 1 to n do if odd(i) then continue else if i > 7 then break else writeln(Kind(i), 2 * 3)
end.`;

testBoth("each form is shown, and each pass with its changes", async (page) => {
  await write(page, CHOICES);
  await press(page, "Tokens");
  await shows(page, "#form", /keyword +end/);
  await press(page, "Typed tree");
  await shows(page, "#form", "Global n : integer");
  await way(page, "ewvm -O1");
  await press(page, "Passes");
  await page.locator("#pass option", { hasText: "inline_calls" }).first().waitFor({ state: "attached" });
  await press(page, "Later");
  await page.locator("#form .removed, #form .added").first().waitFor();
  await way(page, "textbook");
  await page.locator("#against").selectOption("ewvm -O0");
  await shows(page, "#assembly .removed", "check");
  await shoot(page, "diff");
});

testBoth("pictures speak the language, can be folded, and keep arrows off boxes", async (page) => {
  await write(page, CHOICES);
  await press(page, "Syntax tree");
  await page.locator("#routine").selectOption("function Kind");
  await lacks(page, "#picture text", "while");
  await page.locator("#picture text", { hasText: /^case$/ }).click();
  await shows(page, "#picture text", /^case \[\+\d+\]$/);
  const tree = await downloaded(page, () => press(page, "Save SVG"));
  assert.match(tree.text, /^<svg xmlns[^]*function Kind/);

  await press(page, "Flow graph");
  await page.locator("#routine").selectOption("Kind");
  for (const caption of ["1, 3", "5..9", "else"]) await shows(page, "#picture svg > text", caption);
  await page.locator("#routine").selectOption("main");
  assert.match((await page.locator("#picture").textContent()).replace(/\s/g, ""), /1234567>7654321-.{0,9}n.*100/);
  await press(page, "Fit");
  await shoot(page, "graph");
  const crossings = await page.locator("#picture svg").evaluate((svg) => {
    const boxes = [...svg.querySelectorAll("g")].map((box) => ({ at: box.transform.baseVal[0].matrix, size: box.firstChild.getBBox() }));
    const along = (line) => Array.from({ length: line.getTotalLength() }, (_, length) => line.getPointAtLength(length));
    const isIn = ({ x, y }) => boxes.some(({ at, size }) => x > at.e + 1 && x < at.e + size.width - 1 && y > at.f + 1 && y < at.f + size.height - 1);
    return [...svg.querySelectorAll("polyline")].flatMap(along).filter(isIn).length;
  });
  assert.equal(crossings, 0);
});

testBoth("only the code of the program as it stands can be taken", async (page) => {
  await shows(page, "#assembly", "pushn");
  const switchAndTake = () => page.evaluate(() => ["#ways button:last-child", "#download"].forEach((button) => document.querySelector(button).click()));
  assert.match((await downloaded(page, switchAndTake)).text, /^\/\/ plc target/);
  await press(page, "Syntax tree");
  await write(page, "begin oops end.");
  await page.locator("#save-picture:disabled").waitFor();

  await write(page, `{${"too large\n".repeat(30_000)}} begin end.`);
  await shows(page, "#notices", "too large for the playground");
  await press(page, "Run");
  await page.locator("#copy:disabled").waitFor();
  assert.doesNotMatch(await page.locator("#notices").textContent(), /Mend/);
  await write(page, "begin end.");
  await lacks(page, "#notices p");
});

testBoth("only the rows in view are drawn", async (page) => {
  await write(page, `begin\n${"  writeln(1);\n".repeat(2000)}  writeln(987)\nend.`);
  await shows(page, "#assembly", "writei");
  await page.keyboard.press("ArrowUp");
  await shows(page, "#assembly .lit", "987");
  assert.ok((await page.locator(".sheet > div").count()) < 200);
});

for (const [width, colorScheme] of [[920, "light"], [390, "dark"]]) {
  testBoth(`at ${width} px no control is clipped, and a notice is in view and moves nothing`, async (page) => {
    await press(page, "Flow graph");
    await shows(page, "#legibility", "pt on A4");
    await shows(page, "#ways button:last-child", "steps");
    const clipped = await page.locator("button:visible, select:visible").evaluateAll((controls) => {
      const edge = (control) => Math.min(innerWidth, control.closest("section")?.getBoundingClientRect().right ?? innerWidth);
      return controls.filter((control) => control.getBoundingClientRect().right > edge(control)).map(({ textContent }) => textContent);
    });
    assert.deepEqual(clipped, []);
    await page.locator("#copy").scrollIntoViewIfNeeded();
    const before = await page.locator("#editor").boundingBox();
    await press(page, "Copy");
    const notice = await page.locator("#notices p").boundingBox();
    assert.ok(notice.y >= 0 && notice.y + notice.height <= 900);
    assert.deepEqual(await page.locator("#editor").boundingBox(), before);
    await page.locator("#stop").evaluate((stop) => stop.nextElementSibling.firstElementChild.focus());
    await page.keyboard.press("Shift+Tab");
    assert.equal(await page.locator("#run").evaluate((run) => getComputedStyle(run).outlineOffset), "2px");
    await shoot(page, `at-${width}`);
  }, { viewport: { width, height: 900 }, colorScheme });
}

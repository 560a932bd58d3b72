// Joins the parts of the page: whenever the work changes, it is compiled and each stage is shown.
import * as api from "./api.js";
import { buttonsIn, copy, find, make, notify, save } from "./dom.js";
import { Editor } from "./editor.js";
import { Listing, irRows } from "./listing.js";
import { flowGraph, syntaxTree } from "./pictures.js";
import { Runner } from "./runner.js";
import { keep, kept, linkTo, recall, remember, workIn } from "./storage.js";

const TYPING_PAUSE = 150;

const [language, examples] = ["language", "examples"].map((id) => find(id, HTMLSelectElement));
const [input, picture] = [find("input", HTMLTextAreaElement), find("picture", HTMLElement)];
const editor = new Editor(find("editor", HTMLElement), { change, point });
const [ir, assembly] = ["ir", "assembly"].map((id) => new Listing(find(id, HTMLElement), point));

let [way, tab, typed, timer] = [{ target: "ewvm", level: 0 }, "ir", "", 0];
/** @type {api.Stages | undefined} */
let stages;
/** @type {Promise<boolean> | undefined} */
let compiled;
/** @type {api.Example[]} */
let allExamples = [];
/** @type {number | null} */
let litLine = null;

const runner = new Runner({
  work,
  breakpoints: () => editor.breakpoints,
  compiles: () => (compiled ??= compile()),
  moved(view) {
    const isAtLine = view && (view.state !== "ended" || view.error);
    editor.mark("here", isAtLine ? view.line : null);
    assembly.mark("here", (row) => Boolean(isAtLine) && row.instruction === view?.instruction);
  },
  typed(lines) {
    typed = lines;
    api.compile(countedWork()).then(({ counts }) => typed === lines && showCounts(counts), () => {});
  },
});

/** @returns {api.Work} */
function work() {
  return { language: language.value, source: editor.text, input: input.value.replace(/[^\n]$/, "$&\n"), ...way };
}

/** The steps are counted on what was last typed too. */
function countedWork() {
  return { ...work(), input: work().input + typed };
}

function change() {
  notify("");
  keep(work());
  runner.reset();
  compiled = undefined;
  clearTimeout(timer);
  timer = window.setTimeout(() => (compiled ??= compile()), TYPING_PAUSE);
}

/** Says whether there is code to run. */
async function compile() {
  const asked = JSON.stringify(work());
  try {
    const answer = await api.compile(countedWork());
    if (asked === JSON.stringify(work())) show(answer);
    return answer.counts.length > 0;
  } catch (error) {
    compiled = undefined;
    notify(/** @type {Error} */ (error).message);
    return false;
  }
}

/** What the last correct program gave stays in view, faded, while there are errors. @param {api.Stages} answer */
function show(answer) {
  const isCorrect = answer.counts.length > 0;
  editor.showProblems(answer.diagnostics);
  const problems = answer.diagnostics.map(({ severity, message, from }) =>
    make("li", "", Object.assign(make("button", severity, `Line ${from[0] + 1}: ${message}`), { onclick: () => editor.goTo(from) })),
  );
  find("problems", HTMLElement).replaceChildren(...problems);
  [ir.pane, assembly.pane, picture].forEach((pane) => pane.classList.toggle("stale", !isCorrect));
  ["copy", "download"].forEach((id) => (find(id, HTMLButtonElement).disabled = !isCorrect));
  showCounts(answer.counts);
  if (!isCorrect) return;
  stages = answer;
  ir.show(irRows(answer.functions));
  assembly.show(answer.assembly);
  point(litLine);
  showTab();
}

/** @param {api.Stages["counts"]} counts */
function showCounts(counts) {
  buttonsIn("ways").forEach((button, index) => {
    const [count, figure] = [counts[index], /** @type {HTMLElement} */ (button.lastElementChild)];
    const warnings = count?.warnings ?? [];
    const rest = { end: "", input: " up to a read that has no input yet", limit: " and more" }[count?.ending ?? "end"];
    const page = count?.page ? `, ${count.page} page` : "";
    figure.textContent = count ? `${count.steps.toLocaleString("en")}${rest && "+"} steps${page}` : "";
    figure.className = warnings.length > 0 ? "over" : "";
    button.title = count ? [`${count.steps} steps${rest}`, ...warnings].join("\n\n") : "";
  });
}

function showTab() {
  buttonsIn("tabs").forEach((button) => (button.ariaPressed = String(button.dataset.tab === tab)));
  ir.pane.hidden = tab !== "ir";
  picture.hidden = find("save-picture", HTMLElement).hidden = tab === "ir";
  if (tab === "ir" || !stages) return;
  picture.replaceChildren((tab === "tree" ? syntaxTree(stages.tree) : flowGraph(stages.functions)) ?? "This program is too large to draw.");
}

/** @param {number | null} line */
function point(line) {
  litLine = line;
  editor.mark("lit", line);
  [ir, assembly].forEach((listing) => listing.mark("lit", (row) => line !== null && row.line === line));
}

function showChoices() {
  editor.language = language.value;
  const own = allExamples.filter((example) => example.language === language.value);
  examples.replaceChildren(new Option("Examples", ""), ...own.map(({ name }) => new Option(name)));
  for (const button of buttonsIn("ways")) {
    button.ariaPressed = String(button.dataset.target === way.target && Number(button.dataset.level) === way.level);
  }
  change();
}

/** @param {api.Work} chosen */
function open(chosen) {
  [language.value, input.value, editor.text, typed] = [chosen.language, chosen.input, chosen.source, ""];
  if (!language.value) language.selectedIndex = 0;
  way = { target: chosen.target, level: chosen.level };
  showChoices();
}

/** The link leaves the address bar, so that a reload does not undo later changes. */
async function followLink() {
  if (!location.hash) return;
  const linked = await workIn(location.hash);
  history.replaceState(null, "", "/");
  if (linked) open(linked);
  queueMicrotask(() => notify(linked ? "Opened the link. Undo brings back what was here." : "This link is damaged, or is from a later plc."));
}

language.onchange = () => {
  const isUntouched = !editor.text.trim() || allExamples.some(({ source }) => source === editor.text);
  const example = allExamples.find((example) => example.language === language.value);
  if (isUntouched && example) open({ ...work(), ...example });
  else showChoices();
};
examples.onchange = () => open({ ...work(), ...allExamples.find(({ name }) => name === examples.value) });
input.oninput = change;
for (const button of buttonsIn("ways")) {
  button.onclick = () => {
    way = { target: button.dataset.target ?? "", level: Number(button.dataset.level) };
    showChoices();
  };
}
for (const button of buttonsIn("tabs")) {
  button.onclick = () => {
    tab = button.dataset.tab ?? "";
    showTab();
  };
}
find("copy", HTMLElement).onclick = () => copy(stages?.file ?? "", "the assembly");
find("download", HTMLElement).onclick = () => save("program.vm", stages?.file ?? "", "text/plain");
find("save-picture", HTMLElement).onclick = () =>
  picture.firstElementChild && save(`${tab}.svg`, new XMLSerializer().serializeToString(picture.firstElementChild), "image/svg+xml");
find("link", HTMLElement).onclick = async () => copy(await linkTo(work()), "a link that holds this program");
find("theme", HTMLElement).onclick = () => {
  const now = document.documentElement.dataset.theme || (matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light");
  remember("plc-theme", (document.documentElement.dataset.theme = now === "dark" ? "light" : "dark"));
};
window.onhashchange = followLink;

document.documentElement.dataset.theme = recall("plc-theme") ?? "";
allExamples = await api.examples();
open(kept() ?? { ...work(), ...allExamples.find(({ name }) => name === "list.pas") });
showTab();
await followLink();

// Joins the parts of the page: whenever the work changes, it is kept and compiled, and each stage is shown.
import { Desk } from "./desk.js";
import { counted, find, make, save } from "./dom.js";
import { Editor } from "./editor.js";
import { Forms } from "./forms.js";
import { Listing, rowsOf } from "./listing.js";
import { copy, tell, warn, withdraw } from "./notices.js";
import { fileName } from "./programs.js";
import * as protocol from "./protocol.js";
import { Runner } from "./runner.js";
import { attempt } from "./shelf.js";
import { Ways } from "./ways.js";

const TYPING_PAUSE = 150;

const language = find("language", HTMLSelectElement);
const input = find("input", HTMLTextAreaElement);
const editor = new Editor(find("editor", HTMLElement), {
  change: () => edit({ source: editor.text, breakpoints: editor.breakpoints }),
  toggle: () => desk.change({ breakpoints: editor.breakpoints }),
  point,
});
const assembly = new Listing(find("assembly", HTMLElement), point);
const forms = new Forms({ choose: () => recompile(0), point });
const ways = new Ways({ choose: (switches) => edit(switches, 0), compare: () => recompile(0) });
const runner = new Runner({ work, breakpoints: () => editor.breakpoints, moved });
const desk = new Desk(opened);

/** For the work as it is now, once that has been asked for. @type {Promise<protocol.Code | null> | undefined} */
let compilation;
let timer = 0;
/** @type {number | null} */
let litLine = null;
/** What the last run was given at its prompt. The steps are counted on that too. */
let typed = "";

/** @returns {protocol.Work} */
function work() {
  const { language, source, input, target, level, unchecked } = desk.program;
  return { language, source, input: input.replace(/[^\n]$/, "$&\n"), target, level, unchecked };
}

/** @param {import("./programs.js").Program} program */
function opened(program) {
  editor.load(program);
  input.value = program.input;
  find("advance", HTMLDetailsElement).open = program.input !== "";
  typed = "";
  // Until the answer comes, nothing of another program's may stand beside this one.
  assembly.show([]);
  forms.show({ kind: "absent", why: "" });
  showProblems([]);
  showLanguage();
  workChanged(0);
}

function showLanguage() {
  language.value = editor.language = desk.program.language;
}

/** @param {Partial<import("./programs.js").Program>} changes @param {number} pause */
function edit(changes, pause = TYPING_PAUSE) {
  desk.change(changes);
  workChanged(pause);
}

/** @param {number} pause */
function workChanged(pause) {
  const lines = work().input.split("\n").length - 1;
  find("advance-size", HTMLElement).textContent = lines > 0 ? `: ${counted(lines, "line")}, read first` : "";
  runner.reset();
  ways.show(work());
  ways.forgetCounts();
  recompile(pause);
}

/** @param {number} pause */
function recompile(pause) {
  compilation = undefined;
  clearTimeout(timer);
  timer = window.setTimeout(currentCode, pause);
}

/** The code of the work as it is now; none if it has errors, or the compiler does not answer. */
function currentCode() {
  if (compilation) return compilation;
  /** @type {Promise<protocol.Code | null>} */
  const asked = protocol.compile(work(), forms.form, ways.against).then(
    (stages) => (compilation === asked ? show(stages) : currentCode()),
    (error) => (compilation === asked ? showFailure(error) : currentCode()),
  );
  compilation = asked;
  return asked;
}

/** @param {protocol.Stages} stages */
function show({ problems, code }) {
  withdraw("compile");
  showProblems(problems);
  showStale(!code);
  if (!code) return null;
  forms.show(code.shown);
  assembly.show(rowsOf(code.assembly));
  light(litLine);
  if (ways.against) assembly.reveal(({ change }) => Boolean(change));
  ways.count({ ...work(), input: work().input + typed });
  return code;
}

/** The next need for the code asks again. @param {unknown} error */
function showFailure(error) {
  compilation = undefined;
  warn("compile", error);
  showProblems([]);
  showStale(true);
  return null;
}

/** What the last correct text gave stays in view, faded, but cannot be taken away. @param {boolean} isStale */
function showStale(isStale) {
  for (const pane of [assembly.pane, forms.listing.pane, forms.easel.pane]) pane.classList.toggle("stale", isStale);
  for (const id of ["copy", "download", "save-picture"]) find(id, HTMLButtonElement).disabled = isStale;
}

/** @param {protocol.Problem[]} problems */
function showProblems(problems) {
  editor.showProblems(problems);
  const items = problems.map(({ severity, message, from }) => {
    const button = make("button", severity, `Line ${from[0] + 1}: ${message}`);
    button.onclick = () => editor.goTo(from);
    return make("li", "", button);
  });
  find("problems", HTMLElement).replaceChildren(...items);
}

/** @param {number | null} line */
function point(line) {
  if (line !== litLine) light(line);
}

/** @param {number | null} line */
function light(line) {
  litLine = line;
  editor.mark("lit", line);
  for (const listing of [forms.listing, assembly]) listing.mark("lit", (row) => line !== null && row.line === line);
}

/** While it runs nothing is marked, so that the panes stay where their reader has put them. @param {protocol.View | undefined} view */
function moved(view) {
  const place = view && view.state !== "running" && (view.state !== "ended" || view.error) ? view : undefined;
  editor.mark("here", place?.line ?? null);
  editor.markWord(place?.word ?? null);
  assembly.mark("here", (row) => place !== undefined && (place.instruction === null ? row.line === place.line : row.instruction === place.instruction));
  // The compiler has answered, so a compilation that it failed to answer is worth asking for again.
  if (view) currentCode();
  const given = view?.console.flatMap(({ kind, text }) => (kind === "input" ? [text] : [])).join("");
  if (view?.state !== "running" && given && !typed.startsWith(given)) {
    typed = given;
    ways.count({ ...work(), input: work().input + typed });
  }
}

/** @param {string} id @param {(code: protocol.Code) => void} take */
function onCode(id, take) {
  find(id, HTMLElement).onclick = async () => {
    const code = await currentCode();
    if (code) take(code);
    else tell("There is no code to take from the program as it stands.");
  };
}

onCode("copy", ({ file }) => copy(file, "the assembly"));
onCode("download", ({ file }) => save(fileName(desk.program, "vm"), file, "text/plain"));
onCode("save-picture", () => {
  const { svg } = forms.easel;
  if (svg) save(fileName(desk.program, `${forms.tab}.svg`), svg, "image/svg+xml");
  else tell("There is no picture to save.");
});
language.onchange = () => {
  desk.chooseLanguage(language.value);
  showLanguage();
  workChanged(0);
};
input.oninput = () => edit({ input: input.value });
find("file-menu", HTMLElement).onclick = () => find("file-menu", HTMLElement).hidePopover();
find("theme", HTMLElement).onclick = () => {
  const { dataset } = document.documentElement;
  const isDark = dataset.theme ? dataset.theme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  const theme = isDark ? "light" : "dark";
  dataset.theme = theme;
  attempt(() => localStorage.setItem("plc-theme", theme));
};

document.documentElement.dataset.theme = attempt(() => localStorage.getItem("plc-theme")) ?? "";
await desk.start();
find("editor", HTMLElement).inert = false;

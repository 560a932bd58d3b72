// The source editor, with its diagnostics, its breakpoints and its marks.
import { colours } from "./languages.js";
import * as cm from "./vendor.js";

class Dot extends cm.GutterMarker {
  toDOM() {
    return document.createTextNode("●");
  }
}

/** @type {import("@codemirror/state").StateEffectType<number>} */
const toggle = cm.StateEffect.define();
/** @type {cm.StateField<cm.RangeSet<Dot>>} */
const breakpoints = cm.StateField.define({
  create: () => cm.RangeSet.empty,
  update(old, transaction) {
    let dots = old.map(transaction.changes);
    for (const effect of transaction.effects.filter((effect) => effect.is(toggle))) {
      const line = transaction.state.doc.lineAt(effect.value);
      const others = dots.update({ filter: (at) => at < line.from || at > line.to });
      dots = others.size < dots.size ? others : dots.update({ add: [new Dot().range(line.from)] });
    }
    return dots;
  },
});

/** @param {cm.EditorView} view @param {number} at */
function toggleBreakpoint(view, at) {
  view.dispatch({ effects: toggle.of(at) });
  return true;
}

export class Editor {
  #language = new cm.Compartment();
  #marks = { lit: new cm.Compartment(), here: new cm.Compartment(), word: new cm.Compartment() };

  /**
   * @param {HTMLElement} parent
   * @param {{ change: () => void, toggle: () => void, point: (line: number) => void }} on
   */
  constructor(parent, on) {
    /** @type {Record<string, (view: cm.EditorView, line: { from: number }) => boolean>} */
    const domEventHandlers = { mousedown: (view, line) => toggleBreakpoint(view, line.from) };
    this.extensions = [
      cm.gutter({ class: "breakpoints", markers: (view) => view.state.field(breakpoints), domEventHandlers }),
      cm.lineNumbers({ domEventHandlers }),
      cm.history(),
      cm.drawSelection(),
      cm.bracketMatching(),
      cm.syntaxHighlighting(cm.classHighlighter),
      cm.keymap.of([
        // The page runs the program on this key.
        { key: "Mod-Enter", run: () => true },
        { key: "F9", run: (view) => toggleBreakpoint(view, view.state.selection.main.head) },
        ...cm.defaultKeymap,
        ...cm.historyKeymap,
        cm.indentWithTab,
      ]),
      cm.EditorView.contentAttributes.of({ "aria-label": "Source" }),
      cm.EditorView.updateListener.of(({ docChanged, selectionSet, state, transactions }) => {
        if (docChanged) queueMicrotask(on.change);
        if (transactions.some(({ effects }) => effects.some((effect) => effect.is(toggle)))) queueMicrotask(on.toggle);
        if (selectionSet) queueMicrotask(() => on.point(state.doc.lineAt(state.selection.main.head).number));
      }),
      [this.#language, ...Object.values(this.#marks)].map((part) => part.of([])),
    ];
    this.view = new cm.EditorView({ parent, extensions: [breakpoints, this.extensions] });
  }

  /** It has a history of its own, so no undo leads to another program's text. @param {import("./programs.js").Program} program */
  load({ source, breakpoints: lines }) {
    const dots = breakpoints.init(({ doc }) => {
      const present = lines.filter((line) => line <= doc.lines);
      return cm.RangeSet.of(present.map((line) => new Dot().range(doc.line(line).from)), true);
    });
    this.view.setState(cm.EditorState.create({ doc: source, extensions: [dots, this.extensions] }));
  }

  get text() {
    return this.view.state.doc.toString();
  }

  /** @param {string} name */
  set language(name) {
    this.view.dispatch({ effects: this.#language.reconfigure(colours(name)) });
  }

  get breakpoints() {
    const lines = new Set();
    for (const dot = this.view.state.field(breakpoints).iter(); dot.value; dot.next()) lines.add(this.view.state.doc.lineAt(dot.from).number);
    return /** @type {number[]} */ ([...lines]);
  }

  /** @param {number} number */
  #line(number) {
    return this.view.state.doc.line(Math.min(number, this.view.state.doc.lines));
  }

  /** @param {number[]} place */
  #offset([line, column]) {
    const { from, to } = this.#line(line + 1);
    return Math.min(from + column, to);
  }

  /** @param {import("./protocol.js").Problem[]} problems */
  showProblems(problems) {
    const placed = problems.map((problem) => ({ ...problem, from: this.#offset(problem.from), to: this.#offset(problem.to) }));
    this.view.dispatch(cm.setDiagnostics(this.view.state, placed));
  }

  /** @param {number[]} place */
  goTo(place) {
    this.view.dispatch({ selection: { anchor: this.#offset(place) }, scrollIntoView: true });
    this.view.focus();
  }

  /** @param {"lit" | "here"} kind @param {number | null} number */
  mark(kind, number) {
    const marks = cm.EditorView.decorations.compute(["doc"], ({ doc }) =>
      cm.Decoration.set(number && number <= doc.lines ? [cm.Decoration.line({ class: kind }).range(doc.line(number).from)] : []),
    );
    const scroll = kind === "here" && number ? [cm.EditorView.scrollIntoView(this.#line(number).from, { yMargin: 40 })] : [];
    this.view.dispatch({ effects: [this.#marks[kind].reconfigure(marks), ...scroll] });
  }

  /** @param {import("./protocol.js").Range | null} word */
  markWord(word) {
    const from = word ? this.#offset(word.from) : 0;
    const to = word ? this.#offset(word.to) : 0;
    const marks = cm.EditorView.decorations.compute(["doc"], ({ doc }) =>
      cm.Decoration.set(from < to && to <= doc.length ? [cm.Decoration.mark({ class: "word" }).range(from, to)] : []),
    );
    this.view.dispatch({ effects: this.#marks.word.reconfigure(marks) });
  }
}

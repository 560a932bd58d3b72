// The program that is open, and the menus that choose, keep and remove programs. Nothing here replaces work:
// an example, a link or a file opens as a program of its own.
import { find, make, save } from "./dom.js";
import { linkTo, programIn } from "./links.js";
import { copy, tell, warn, withdraw } from "./notices.js";
import { blank, fileName, parse, serialise } from "./programs.js";
import * as protocol from "./protocol.js";
import * as shelf from "./shelf.js";

/** @typedef {import("./programs.js").Program} Program */

const FIRST_EXAMPLE = "list.pas";
const LARGEST_FILE = 2 << 20;

export class Desk {
  program = blank("pascal");
  #id = shelf.newId();
  /** The program as this tab last saw it on the shelf. None for an example that has not been changed. @type {string | null} */
  #seen = null;
  /** Those that the browser would not store. They last as long as the tab. @type {Map<string, Program>} */
  #unsaved = new Map();
  /** @type {protocol.Opened[]} */
  #examples = [];
  #menus = { programs: find("programs", HTMLSelectElement), examples: find("examples", HTMLSelectElement) };
  #name = find("name", HTMLInputElement);

  /** @param {(program: Program) => void} opened */
  constructor(opened) {
    this.opened = opened;
    const { programs, examples } = this.#menus;
    const picker = find("picker", HTMLInputElement);
    programs.onchange = () => this.#openKept(programs.value);
    examples.onchange = () => this.#openExample(({ name }) => name === examples.value);
    this.#name.onchange = () => this.change({ name: this.#name.value.trim() || "Untitled" });
    picker.onchange = async () => {
      for (const file of [...(picker.files ?? [])]) await this.#openFile(file).catch((error) => warn("open", error));
      picker.value = "";
    };
    const actions = {
      new: () => this.#add(blank(this.program.language)),
      open: () => picker.click(),
      "save-source": () => save(fileName(this.program), this.program.source, "text/plain"),
      "save-whole": () => save(fileName(this.program, "plc.json"), serialise(this.program), "application/json"),
      delete: () => this.#delete(),
      link: async () => copy(await linkTo(this.program), "a link that holds this program"),
    };
    for (const [id, action] of Object.entries(actions)) find(id, HTMLElement).onclick = action;
    window.onhashchange = () => this.#followLink();
    window.onstorage = ({ key }) => this.#heedOtherTab(key);
    window.onbeforeunload = (event) => {
      if (this.#unsaved.size > 0) event.preventDefault();
    };
  }

  async start() {
    // The page works without them, and the first compilation tells what is wrong.
    this.#examples = await protocol.examples().catch(() => []);
    const migrated = shelf.migrate();
    const last = shelf.lastOpen();
    if (migrated) this.#open(migrated.id, migrated.program);
    else if (last) this.#openKept(last);
    else this.#openExample(({ name }) => name === FIRST_EXAMPLE);
    await this.#followLink();
  }

  /** @param {Partial<Program>} changes */
  change(changes) {
    const onShelf = shelf.stored(this.#id);
    const isOvertaken = onShelf !== null && onShelf !== this.#seen;
    const isNew = isOvertaken || (onShelf === null && !this.#unsaved.has(this.#id));
    this.program = { ...this.program, ...changes };
    if (isNew) this.program.name = shelf.freeName(this.program.name);
    if (isOvertaken) {
      this.#id = shelf.newId();
      tell(`Another tab has changed this program too, so this one goes on as “${this.program.name}”.`);
    }
    this.#keep();
    if (isNew || "name" in changes || "language" in changes) this.#showMenus();
  }

  /** What has been written stays, but an untouched example gives way to one in that language. @param {string} language */
  chooseLanguage(language) {
    const isExample = this.#seen === null && !this.#unsaved.has(this.#id);
    if (isExample && this.#examples.some((example) => example.language === language)) {
      return this.#openExample((example) => example.language === language);
    }
    this.change({ language });
  }

  #keep() {
    const json = shelf.put(this.#id, this.program);
    if (json) {
      this.#seen = json;
      this.#unsaved.delete(this.#id);
      shelf.noteOpen(this.#id);
    } else {
      this.#unsaved.set(this.#id, this.program);
    }
    if (this.#unsaved.size > 0) warn("storage", "The browser will not keep your work. Save it to a file before you close this tab.");
    else withdraw("storage");
  }

  /** @param {string} id @param {Program} program */
  #open(id, program) {
    this.#id = id;
    this.#seen = shelf.stored(id);
    this.program = program;
    if (this.#seen) shelf.noteOpen(id);
    withdraw("open");
    this.#showMenus();
    this.opened(program);
  }

  /** @param {string} id */
  #openKept(id) {
    this.#open(id, this.#unsaved.get(id) ?? shelf.get(id) ?? this.program);
  }

  /** It is kept only once it has been changed. @param {(example: protocol.Opened) => boolean} isWanted */
  #openExample(isWanted) {
    const { language, target, level, unchecked } = this.program;
    const example = this.#examples.find(isWanted);
    const program = { ...blank(example?.language ?? language), target, level, unchecked };
    this.#open(shelf.newId(), example ? { ...program, name: example.name, source: example.source } : program);
  }

  /** What is on the shelf already is not put there again. @param {Program} program */
  #add(program) {
    const content = (/** @type {Program} */ any) => serialise({ ...any, name: "" });
    const twin = shelf.all().find(([, other]) => content(other) === content(program));
    if (twin) return this.#openKept(twin[0]);
    this.#open(shelf.newId(), program);
    this.change({});
  }

  #delete() {
    const { program } = this;
    shelf.remove(this.#id);
    this.#unsaved.delete(this.#id);
    const next = shelf.lastOpen();
    if (next) this.#openKept(next);
    else this.#openExample(({ language }) => language === program.language);
    const undo = make("button", "", "Undo");
    undo.onclick = () => {
      withdraw("offer");
      this.#add(program);
    };
    tell(`Deleted “${program.name}”.`, undo);
  }

  /** @param {File} file */
  async #openFile(file) {
    if (file.size > LARGEST_FILE) throw new Error(`${file.name} is too large for the playground.`);
    const bytes = new Uint8Array(await file.arrayBuffer());
    if (file.name.endsWith(".json")) {
      const whole = parse(new TextDecoder().decode(bytes), file.name);
      if (!whole) throw new Error(`${file.name} is damaged, or was not saved by this playground.`);
      return this.#add(whole);
    }
    const { name, language, source } = await protocol.open(file.name, bytes);
    this.#add({ ...blank(language ?? this.program.language), name, source });
  }

  /** The link leaves the address bar, so that a reload does not open it again. */
  async #followLink() {
    if (!location.hash) return;
    const linked = await programIn(location.hash);
    history.replaceState(null, "", location.pathname);
    if (!linked) return warn("open", "This link is damaged, or is from a later plc.");
    this.#add(linked);
    tell(`Opened the link as “${this.program.name}”.`);
  }

  /** @param {string | null} key */
  #heedOtherTab(key) {
    const isOpenHere = key === shelf.PREFIX + this.#id && !this.#unsaved.has(this.#id);
    if (isOpenHere && shelf.get(this.#id)) this.#openKept(this.#id);
    else if (key?.startsWith(shelf.PREFIX)) this.#showMenus();
  }

  #showMenus() {
    const { programs, examples } = this.#menus;
    const kept = new Map([...shelf.all(), ...this.#unsaved]);
    const options = [...kept].map(([id, { name }]) => new Option(name, id));
    programs.replaceChildren(Object.assign(new Option(`My programs (${kept.size})`, ""), { disabled: true }), ...options);
    programs.value = kept.has(this.#id) ? this.#id : "";
    const own = this.#examples.filter(({ language }) => language === this.program.language);
    examples.replaceChildren(Object.assign(new Option("Examples", ""), { disabled: true }), ...own.map(({ name }) => new Option(name)));
    examples.value = !kept.has(this.#id) && own.some(({ name }) => name === this.program.name) ? this.program.name : "";
    this.#name.value = this.program.name;
  }
}

// Messages that float over the page. Each has a cause, and goes when its cause does.
import { find, make } from "./dom.js";

const NEWS_MILLISECONDS = 6000;

/** @type {Map<string, HTMLElement>} */
const shown = new Map();

/** @param {string} cause */
export function withdraw(cause) {
  shown.get(cause)?.remove();
  shown.delete(cause);
}

/** @param {string} cause @param {string} className @param {...(Node | string)} content */
function post(cause, className, ...content) {
  withdraw(cause);
  const close = Object.assign(make("button", "", "×"), { ariaLabel: "Dismiss", onclick: () => withdraw(cause) });
  const notice = make("p", className, make("span", "", ...content), close);
  shown.set(cause, notice);
  find("notices", HTMLElement).append(notice);
  return notice;
}

/** It stays until it is withdrawn. @param {string} cause @param {unknown} trouble A text, or an error. */
export function warn(cause, trouble) {
  post(cause, "trouble", trouble instanceof Error ? trouble.message : String(trouble));
}

/** It goes by itself, unless it has a button. @param {string} text @param {HTMLElement} [button] */
export function tell(text, button) {
  const cause = button ? "offer" : "news";
  const notice = post(cause, "", text, button ?? "");
  if (!button) setTimeout(() => shown.get(cause) === notice && withdraw(cause), NEWS_MILLISECONDS);
}

/** @param {string} text @param {string} what */
export function copy(text, what) {
  // A page that came over plain HTTP has no clipboard.
  const copied = navigator.clipboard?.writeText(text) ?? Promise.reject();
  return copied.then(
    () => tell(`Copied ${what}.`),
    () => tell(`The browser would not let the page copy ${what}.`),
  );
}

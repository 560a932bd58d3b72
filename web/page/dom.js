// Text reaches the page only through these, so it is never taken for markup.

/**
 * @template {HTMLElement} T
 * @param {string} id
 * @param {new () => T} kind
 * @returns {T}
 */
export function find(id, kind) {
  const found = document.getElementById(id);
  if (!(found instanceof kind)) throw new Error(`the page has no ${id}`);
  return found;
}

/**
 * @param {string} tag
 * @param {string} className
 * @param {...(Node | string)} children
 */
export function make(tag, className, ...children) {
  const element = document.createElement(tag);
  element.className = className;
  element.append(...children);
  return element;
}

/** @param {string} id @returns {HTMLButtonElement[]} */
export const buttonsIn = (id) => [...find(id, HTMLElement).querySelectorAll("button")];

/** @param {string} text */
export function notify(text) {
  find("notice", HTMLElement).textContent = text;
}

/** @param {string} name @param {string} text @param {string} type */
export function save(name, text, type) {
  const link = Object.assign(document.createElement("a"), { download: name, href: URL.createObjectURL(new Blob([text], { type })) });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 10_000);
}

/** @param {string} text @param {string} what */
export function copy(text, what) {
  return navigator.clipboard.writeText(text).then(
    () => notify(`Copied ${what}.`),
    () => notify(`The browser would not let the page copy ${what}.`),
  );
}

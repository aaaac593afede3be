// Elements and numbers. Text only ever becomes a text node, so no label can turn into markup.

/** @typedef {Node | string | number | false | null | undefined} Child */
/** @typedef {Record<string, string | number | boolean | null | undefined | ((event: any) => unknown)>} Attributes */

/**
 * A function listens to the event of its name, and `false` leaves an attribute out.
 * @template {Element} E
 * @param {E} element
 * @param {Attributes} attributes
 * @param {Child[]} children
 */
function furnished(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name, value);
    else if (value === true) element.setAttribute(name, "");
    else if (value || value === 0 || value === "") element.setAttribute(name, String(value));
  }
  fill(element, children);
  return element;
}

/**
 * @template {keyof HTMLElementTagNameMap} T
 * @param {T} tag
 * @param {Attributes} attributes
 * @param {Child[]} children
 */
export function html(tag, attributes = {}, ...children) {
  return furnished(document.createElement(tag), attributes, children);
}

/**
 * @param {keyof SVGElementTagNameMap} tag
 * @param {Attributes} attributes
 * @param {Child[]} children
 */
export function svg(tag, attributes = {}, ...children) {
  return furnished(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/**
 * @param {Child} label
 * @param {() => unknown} click
 * @param {Attributes} attributes
 */
export function button(label, click, attributes = {}) {
  return html("button", { type: "button", click, ...attributes }, label);
}

/**
 * Replaces the children. If one of them has the focus, that passes to the new element with the same `data-key`.
 * @param {Element} element
 * @param {Child[]} children
 */
export function fill(element, children) {
  const focused = document.activeElement;
  const key = element.contains(focused) ? focused?.getAttribute("data-key") : null;
  const shown = children.filter((child) => child || child === 0);
  element.replaceChildren(...shown.map((child) => (child instanceof Node ? child : String(child))));
  const heir = key && element.querySelector(`[data-key="${CSS.escape(key)}"]`);
  if (heir instanceof HTMLElement || heir instanceof SVGElement) heir.focus({ preventScroll: true });
}

/** @type {WeakMap<Element, string>} */
const filledFrom = new WeakMap();

/**
 * Fills the element only if the facts are new, so that it does not change under the pointer for nothing.
 * @param {Element} element
 * @param {unknown} facts
 * @param {() => Child[]} children
 */
export function refresh(element, facts, children) {
  const key = JSON.stringify(facts);
  if (filledFrom.get(element) === key) return;
  filledFrom.set(element, key);
  fill(element, children());
}

const EXACT = new Intl.NumberFormat("en", { maximumFractionDigits: 6 });
const ROUGH = new Intl.NumberFormat("en", { maximumSignificantDigits: 3 });

/** @param {number} number */
export const exactly = (number) => EXACT.format(number);

/** @param {number} number */
export const roughly = (number) => (Math.abs(number) >= 100 ? EXACT.format(Math.round(number)) : ROUGH.format(number));

/**
 * @param {number} count
 * @param {string} noun
 */
export const counted = (count, noun) => `${exactly(count)} ${noun}${count === 1 ? "" : "s"}`;

/**
 * @param {number} value
 * @param {number} least
 * @param {number} most
 */
export const clamped = (value, least, most) => Math.min(Math.max(value, least), most);

/**
 * The greatest of 1, 2 and 5 times a power of ten that is no more than this.
 * @param {number} most
 */
export function roundStep(most) {
  const power = 10 ** Math.floor(Math.log10(most));
  return power * ([5, 2].find((digit) => digit * power <= most) ?? 1);
}

/** @param {HTMLCanvasElement} canvas */
export const penOf = (canvas) => /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));

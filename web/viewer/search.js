// Finds a site or a client by its name.

import { kindOf } from "./details.js";
import { fill, html } from "./dom.js";

/** @import { Plan } from "./plan.js" */

const MOST_FOUND = 8;

/**
 * The very name comes first, then those that start with the text, and then those that have it.
 * @param {string[]} labels
 * @param {string} text
 */
function matching(labels, text) {
  const wanted = text.toLowerCase();
  /** @type {number[][]} */
  const ranks = [[], [], [], []];
  labels.forEach((label, vertex) => {
    const at = label.toLowerCase().indexOf(wanted);
    if (at < 0) return;
    const found = ranks[label === text ? 0 : label.length === text.length ? 1 : at === 0 ? 2 : 3];
    if (found.length < MOST_FOUND) found.push(vertex);
  });
  return ranks.flat().slice(0, MOST_FOUND);
}

export class Search {
  /** @type {Plan | null} */
  #plan = null;
  /** @type {number[]} */
  #found = [];
  #active = 0;
  #list = html("ul", { id: "found", class: "menu", role: "listbox", "aria-label": "Names found", hidden: true });
  #nothing = html("p", { class: "menu", role: "status", hidden: true }, "No site or client has such a name.");
  /** @type {HTMLInputElement} */
  #input = html("input", {
    type: "search",
    role: "combobox",
    placeholder: "Find by name",
    autocomplete: "off",
    "aria-label": "Find by name",
    "aria-controls": "found",
    "aria-expanded": "false",
    input: () => this.#seek(this.#input.value.trim()),
    blur: () => this.#seek(""),
    keydown: (event) => this.#key(event),
  });
  element = html("div", { class: "search", role: "search" }, this.#input, this.#list, this.#nothing);

  /** @param {(vertex: number) => void} visit */
  constructor(visit) {
    this.visit = visit;
  }

  /** @param {Plan} plan */
  show(plan) {
    this.#plan = plan;
    this.#seek(this.#found.length ? this.#input.value.trim() : "");
  }

  /** @param {string} text */
  #seek(text) {
    this.#found = text && this.#plan ? matching(this.#plan.scene.labels, text) : [];
    this.#nothing.hidden = !text || this.#found.length > 0;
    this.#point(0);
  }

  /** @param {number} active */
  #point(active) {
    const [plan, count] = [this.#plan, this.#found.length];
    this.#active = count && (active + count) % count;
    this.#list.hidden = count === 0;
    this.#input.setAttribute("aria-expanded", String(count > 0));
    this.#input.setAttribute("aria-activedescendant", count ? `found-${this.#active}` : "");
    const options = this.#found.map((vertex, at) => {
      // A click would come only after the field has lost the focus, and the list with it.
      const pointerdown = () => this.#take(vertex);
      const attributes = { id: `found-${at}`, role: "option", "aria-selected": String(at === this.#active) };
      const words = plan ? [plan.scene.labels[vertex], html("small", {}, kindOf(plan, vertex))] : [];
      return html("li", { ...attributes, pointerdown }, ...words);
    });
    fill(this.#list, options);
  }

  /** @param {number} vertex */
  #take(vertex) {
    this.#input.value = "";
    this.#seek("");
    this.visit(vertex);
  }

  /** @param {KeyboardEvent} event */
  #key(event) {
    if (this.#found.length === 0) return;
    if (event.key === "Enter") this.#take(this.#found[this.#active]);
    else if (event.key === "ArrowDown") this.#point(this.#active + 1);
    else if (event.key === "ArrowUp") this.#point(this.#active - 1);
    else return;
    event.preventDefault();
  }
}

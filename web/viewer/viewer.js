// The viewer of a report and of the planner: the answer in words, the map, and the tabs beside it.

import { detailsOf } from "./details.js";
import { button, fill, html } from "./dom.js";
import { Legend } from "./legend.js";
import { changesOf, leftOutOf, SiteTable } from "./lists.js";
import { PlanMap } from "./map.js";
import { Plan } from "./plan.js";
import { Search } from "./search.js";

/** @import { Child } from "./dom.js" */
/** @import { Scene } from "./plan.js" */

class Tabs {
  #list = html("div", { role: "tablist", "aria-label": "About the plan", keydown: (event) => this.#key(event) });
  element = html("div", { class: "tabs" }, html("h2", { class: "unseen" }, "About the plan"), this.#list);
  /** @type {Map<string, {tab: HTMLButtonElement, panel: HTMLElement}>} */
  #all = new Map();
  wanted = "sites";

  /**
   * Gives the panel.
   * @param {string} id
   * @param {string} title
   * @param {Child[]} content
   */
  add(id, title, ...content) {
    const tab = button(title, () => this.open(id), { id: `tab-${id}`, role: "tab", "aria-controls": id });
    const attributes = { id, role: "tabpanel", tabindex: 0, "aria-labelledby": tab.id, "data-title": title };
    const panel = html("section", attributes, ...content);
    this.#all.set(id, { tab, panel });
    this.#list.append(tab);
    this.element.append(panel);
    return panel;
  }

  /**
   * @param {string} id
   * @param {boolean} isOffered
   */
  offer(id, isOffered) {
    const own = this.#all.get(id);
    if (!own) return;
    own.tab.hidden = !isOffered;
    own.panel.classList.toggle("absent", !isOffered);
    this.open(this.wanted);
  }

  /** @param {string} id */
  open(id) {
    this.wanted = id;
    const offered = this.#offered();
    const shown = offered.includes(id) ? id : offered[0];
    for (const [own, { tab, panel }] of this.#all) {
      tab.setAttribute("aria-selected", String(own === shown));
      tab.tabIndex = own === shown ? 0 : -1;
      panel.hidden = own !== shown;
    }
  }

  #offered() {
    return [...this.#all].filter(([, { tab }]) => !tab.hidden).map(([id]) => id);
  }

  /** @param {KeyboardEvent} event */
  #key(event) {
    const [step, offered] = [{ ArrowLeft: -1, ArrowRight: 1 }[event.key], this.#offered()];
    if (!step) return;
    const at = offered.findIndex((id) => this.#all.get(id)?.tab === event.target);
    this.open(offered[(at + step + offered.length) % offered.length]);
    this.#all.get(this.wanted)?.tab.focus();
  }
}

/** @param {Scene} scene */
function answerOf({ words, comparison }) {
  if (!words) return [html("h1", {}, "Your points, with no plan yet")];
  const standing = words.isValid ? (words.isProved ? "proved" : "open") : "invalid";
  return [
    html("h1", {}, words.headline),
    html("p", { class: "question" }, words.question),
    html("p", {}, html("strong", { class: `standing ${standing}` }, words.standing), " ", words.leftOut),
    comparison && html("p", { class: "compared" }, comparison.summary),
  ];
}

export class Viewer {
  /** @type {Plan | null} */
  plan = null;
  /** @type {(plan: Plan, vertex: number) => Child[]} What the planner can do with a vertex. */
  actions = () => [];
  map = new PlanMap((vertex) => this.select(vertex));
  tabs = new Tabs();
  /** @type {(vertex: number) => void} */
  #visit = (vertex) => {
    this.map.goTo(vertex);
    this.select(vertex);
    this.map.element.scrollIntoView({ block: "nearest" });
  };
  #legend = new Legend(this.map);
  #search = new Search(this.#visit);
  #table = new SiteTable(this.#visit);
  #answer = html("header", { class: "answer", "aria-live": "polite" });
  #details = html("section", { class: "details", "aria-label": "Details", tabindex: -1, hidden: true });
  tools = html("div", { class: "tools" }, this.#search.element, this.#legend.layers);

  constructor() {
    this.tabs.add("sites", "Sites", this.#table.element);
    this.leftOut = this.tabs.add("left-out", "Left out");
    this.changes = this.tabs.add("changes", "Changes");
    this.map.element.prepend(this.tools);
    const stage = html("div", { class: "stage" }, this.map.element, this.#legend.element);
    const side = html("div", { class: "side" }, this.#details, this.tabs.element);
    this.element = html("div", { class: "viewer" }, this.#answer, stage, side);
    const fold = (/** @type {Event} */ event) => {
      const isEscape = event instanceof KeyboardEvent && event.key === "Escape";
      for (const menu of document.querySelectorAll("details.dropdown[open]")) {
        const isInside = event.composedPath().includes(menu);
        if (isEscape && isInside) menu.querySelector("summary")?.focus();
        if (isEscape || !isInside) menu.removeAttribute("open");
      }
    };
    for (const event of ["pointerdown", "keyup"]) document.addEventListener(event, fold);
  }

  /**
   * What was selected stays so, if the new scene has its label.
   * @param {Scene} scene
   */
  show(scene) {
    const selected = this.map.selected === null ? undefined : this.plan?.scene.labels[this.map.selected];
    const plan = new Plan(scene);
    this.plan = plan;
    this.map.atFault = [];
    for (const part of [this.map, this.#legend, this.#search, this.#table]) part.show(plan);
    fill(this.#answer, answerOf(scene));
    fill(this.leftOut, leftOutOf(plan, this.#visit));
    fill(this.changes, changesOf(plan, this.#visit));
    this.tabs.offer("sites", scene.words !== null);
    this.tabs.offer("left-out", plan.leftOut.length > 0);
    this.tabs.offer("changes", this.changes.hasChildNodes());
    this.select(plan.named(selected === undefined ? [] : [selected])[0] ?? null);
  }

  remember() {
    const selected = this.plan?.scene.labels.filter((_, vertex) => vertex === this.map.selected) ?? [];
    return { view: this.map.ownView(), selected, tab: this.tabs.wanted, layers: this.#legend.chosen };
  }

  /** @param {ReturnType<Viewer["remember"]>} state */
  restore({ view, selected, tab, layers }) {
    if (!this.plan) return;
    if (view) this.map.lookAt(view.centre, view.scale);
    this.#legend.chosen = layers;
    this.#legend.show(this.plan);
    this.tabs.open(tab);
    this.select(this.plan.named(selected)[0] ?? null);
  }

  /** @param {string[]} labels */
  blame(labels) {
    if (!this.plan) return;
    this.map.atFault = this.plan.named(labels);
    this.#legend.show(this.plan);
    this.map.repaint();
  }

  /** @param {number | null} vertex */
  select(vertex) {
    const [plan, hadFocus] = [this.plan, this.#details.contains(document.activeElement)];
    const close = () => this.select(null);
    this.map.selected = vertex;
    this.map.repaint();
    this.#details.hidden = vertex === null;
    const actions = plan && vertex !== null ? this.actions(plan, vertex) : [];
    fill(this.#details, plan && vertex !== null ? detailsOf(plan, vertex, { visit: this.#visit, close, actions }) : []);
    this.#table.select(vertex);
    if (hadFocus && !this.#details.contains(document.activeElement)) {
      (vertex === null ? this.map.canvas : this.#details).focus({ preventScroll: true });
    }
  }
}

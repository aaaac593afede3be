// Edits on the map: a site is required, forbidden or added. They are part of the question, and so can be undone.

import { button, fill, html, refresh } from "../viewer/dom.js";
import { FLAG } from "../viewer/plan.js";
import { setRole } from "./question.js";

/** @import { Child } from "../viewer/dom.js" */
/** @import { Plan, Point } from "../viewer/plan.js" */
/** @import { Viewer } from "../viewer/viewer.js" */
/** @import { Server, Status } from "./server.js" */

/** @type {Record<string, string | undefined>} */
const AXES = { lat: "Latitude", lon: "Longitude" };
const SITE_HINTS = {
  cost: "",
  capacity: "",
  range: "If it is empty, the common range holds.",
  height: "Metres above the ground. If it is empty, the common height holds.",
};

/** @param {(number | null)[]} amounts */
function median(amounts) {
  const known = amounts.filter((own) => own !== null).sort((a, b) => a - b);
  return known[known.length >> 1];
}

export class Edits {
  element = html("section", { class: "edits" });
  #dialog = html("dialog", { "aria-labelledby": "new-site" });
  #add = button("Add a site", () => this.#togglePlacing(!this.viewer.map.placing), { "aria-pressed": "false" });
  #prompt = html(
    "p",
    { class: "prompt", role: "status", hidden: true },
    "Click where it should stand. Escape cancels.",
  );
  #known = "";

  /**
   * @param {Server} server
   * @param {Viewer} viewer
   */
  constructor(server, viewer) {
    this.server = server;
    this.viewer = viewer;
    viewer.actions = (plan, vertex) => this.#actions(plan, vertex);
    viewer.tools.append(this.#add);
    viewer.map.element.append(this.#prompt, this.#dialog);
    document.addEventListener("keydown", (event) => event.key === "Escape" && this.#togglePlacing(false));
  }

  /** @param {string} label */
  #remove(label) {
    return this.server.edit((question) => {
      question.additions = question.additions.filter((site) => site.id !== label);
      setRole(question, label, null);
    });
  }

  /**
   * @param {Plan} plan
   * @param {number} vertex
   * @returns {Child[]}
   */
  #actions(plan, vertex) {
    const [question, label] = [this.server.status?.question, plan.scene.labels[vertex]];
    if (!question || !plan.has(vertex, FLAG.candidate)) return [];
    const role = question.roles.find(([own]) => own === label)?.[1];
    const isGiven = !role && this.server.status?.plan?.isCurrent && plan.has(vertex, FLAG.required | FLAG.forbidden);
    if (isGiven)
      return [html("p", { class: "hint" }, "Its role comes from a table or an option, and is changed there.")];
    const hasBackhaul = ["backhaul", "roots", "depth", "link-price", "link-cost"].some((own) => own in question.flags);
    const uplink = hasBackhaul || role === "root" ? { root: "Give an uplink" } : {};
    const toggles = Object.entries({ required: "Require", forbidden: "Forbid", ...uplink }).map(([own, title]) => {
      const toggle = () => this.server.edit((asked) => setRole(asked, label, own === role ? null : own));
      return button(title, toggle, { "aria-pressed": String(own === role), "data-key": own });
    });
    const isAdded = question.additions.some((site) => site.id === label);
    return [html("div", { class: "buttons" }, ...toggles, isAdded && button("Remove", () => this.#remove(label)))];
  }

  /** @param {boolean} isPlacing */
  #togglePlacing(isPlacing) {
    const { map } = this.viewer;
    map.placing = isPlacing ? (point) => this.#describe(point) : null;
    map.element.classList.toggle("placing", isPlacing);
    this.#add.setAttribute("aria-pressed", String(isPlacing));
    this.#prompt.hidden = !isPlacing;
    if (isPlacing) map.canvas.focus();
  }

  /** @param {Point} point */
  #describe(point) {
    this.#togglePlacing(false);
    const [{ plan }, { status }] = [this.viewer, this.server];
    if (!plan || !status) return;
    const { labels, grid, costs, capacities } = plan.scene;
    const taken = new Set([...labels, ...status.question.additions.map((site) => site.id)]);
    let number = 1;
    while (taken.has(`new-${number}`)) number++;
    const [x, y] = plan.coordinates(point);
    /** @type {Record<string, string | number | undefined>} */
    const usual = { cost: median(costs), capacity: median(capacities) };
    const place = grid.isOnEarth ? { lat: y, lon: x } : { x, y };
    const terms = Object.entries(SITE_HINTS).filter(([column]) => status.reading?.siteColumns?.includes(column));
    /** @type {(name: string, title: string, value: string | number | undefined, hint?: string) => HTMLElement} */
    const field = (name, title, value, hint) => {
      const input = html("input", { name, value, required: !hint, autocomplete: "off" });
      return html("label", { class: "field" }, title, input, hint && html("small", {}, hint));
    };
    const required = html("input", { type: "checkbox" });
    const submit = (/** @type {SubmitEvent} */ event) => {
      event.preventDefault();
      const site = Object.fromEntries([...new FormData(form)].map(([name, value]) => [name, String(value).trim()]));
      this.#dialog.close();
      this.server.edit((question) => {
        question.additions.push(site);
        if (required.checked) setRole(question, site.id, "required");
      });
    };
    const cancel = button("Cancel", () => this.#dialog.close());
    const form = html(
      "form",
      { submit },
      html("h2", { id: "new-site" }, "A new candidate site"),
      field("id", "Name", `new-${number}`),
      html(
        "div",
        { class: "pair" },
        ...Object.entries(place).map(([name, value]) => field(name, AXES[name] ?? name, value)),
      ),
      ...terms.map(([name, hint]) => field(name, name[0].toUpperCase() + name.slice(1), usual[name], hint)),
      html("label", { class: "check" }, required, "The plan must use it"),
      html("div", { class: "buttons" }, html("button", { class: "primary" }, "Add"), cancel),
    );
    fill(this.#dialog, [form]);
    this.#dialog.showModal();
  }

  /** @param {Status} status */
  show({ question: { roles, additions }, reading, plan }) {
    this.#add.hidden = !reading?.siteColumns;
    const known = JSON.stringify([roles, additions, plan?.isCurrent]);
    if (known !== this.#known) this.viewer.select(this.viewer.map.selected);
    this.#known = known;
    this.element.hidden = roles.length + additions.length === 0;
    /** @type {(label: string, what: string, undo: () => unknown) => HTMLElement} */
    const item = (label, what, undo) => {
      const cross = button("×", undo, { class: "close", "aria-label": `Take back: ${label} ${what}` });
      return html("li", {}, html("span", {}, label, " ", html("small", {}, what)), cross);
    };
    refresh(this.element, [roles, additions], () => {
      const added = additions.map(({ id }) => item(id, "added", () => this.#remove(id)));
      const cast = roles.map(([label, role]) =>
        item(label, role, () => this.server.edit((own) => setRole(own, label, null))),
      );
      return [html("h2", {}, "Edits on the map"), html("ul", {}, ...added, ...cast)];
    });
  }
}

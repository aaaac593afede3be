// Saving a plan: its files, and the command that gives it again.

import { button, html, refresh } from "../viewer/dom.js";
import { causeOf, request } from "./server.js";

/** @import { Status } from "./server.js" */

/** Each with its title, and whether it needs positions on Earth. */
const SAVED = /** @type {const} */ ([
  ["plan.zip", "Everything, with the inputs", false],
  ["plan.html", "Report to share", false],
  ["plan.json", "Solution file", false],
  ["clusters.csv", "Table of who serves whom", false],
  ["links.csv", "Table of all possible links", false],
  ["plan.svg", "Picture", false],
  ["plan.geojson", "Layer for a GIS", true],
  ["plan.kml", "Layer for Google Earth", true],
]);

export class Saving {
  #items = html("div", { class: "menu" });
  menu = html("details", { class: "dropdown save" }, html("summary", {}, "Save"), this.#items);
  command = html("div");

  /** @param {(message: string) => void} trouble */
  constructor(trouble) {
    this.trouble = trouble;
  }

  /** @param {string} name */
  async #download(name) {
    this.menu.open = false;
    try {
      const href = URL.createObjectURL(await (await request(`saved/${encodeURIComponent(name)}`)).blob());
      html("a", { href, download: name }).click();
      setTimeout(() => URL.revokeObjectURL(href), 60_000);
    } catch (error) {
      this.trouble(`${name} was not saved: ${causeOf(error)}`);
    }
  }

  /**
   * @param {Status} status
   * @param {boolean} isOnEarth
   */
  show({ plan }, isOnEarth) {
    this.menu.hidden = plan === null;
    refresh(this.#items, isOnEarth, () =>
      SAVED.filter(([, , needsEarth]) => isOnEarth || !needsEarth).map(([name, title]) =>
        button(html("span", {}, title, " ", html("small", {}, name)), () => this.#download(name)),
      ),
    );
    refresh(this.command, [plan?.command, plan?.edits], () => {
      if (!plan) return [];
      const copy = async () => {
        await navigator.clipboard.writeText(plan.command).catch((error) => this.trouble(causeOf(error)));
      };
      const words = plan.command.split(/( )/).map((word) => (word.startsWith("--") ? html("code", {}, word) : word));
      const tables = plan.edits.map((name) => button(`Save ${name}`, () => this.#download(name)));
      const edits = tables.length ? " It needs your edits, saved there as tables." : "";
      return [
        html("p", {}, `In the folder of your files, this command asks the same question.${edits}`),
        html("pre", { class: "command" }, ...words),
        html("div", { class: "buttons" }, button("Copy", copy), ...tables),
        html("p", { class: "hint" }, "“Everything” under Save is such a folder, with all that the command reads."),
      ];
    });
  }
}

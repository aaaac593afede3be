// A refusal, beside the file or the option that it is about, with a button for each piece of advice.

import { button, fill, html } from "../viewer/dom.js";
import { setOption, titleOf, valuesOf } from "./question.js";

/** @import { Files } from "./files.js" */
/** @import { Form } from "./form.js" */
/** @import { Question, Refusal, Server, Setting, Status } from "./server.js" */

const IS_CONFLICT = /leave out|not both|go(es)? with|(is|are) for /;

export const NEXT_STEP = "Next, say how far a site reaches.";

/**
 * Points that have just been dropped are refused for want of a distance. That is no mistake, but the next step.
 * @param {Status} status
 */
export function missingReach({ refusal, question, reading }) {
  const name = valuesOf(question, "streets") ? "within" : "radius";
  const isAdvised = refusal?.advice.flat().some((setting) => setting.name === name);
  const hasReach = ["radius", "range", "within"].some((own) => valuesOf(question, own));
  return isAdvised && !hasReach && reading?.format === "points" ? name : undefined;
}

export class RefusalBox {
  element = html("div", { class: "refusal", role: "alert", tabindex: -1 });
  #known = "";

  /**
   * @param {Server} server
   * @param {Files} files
   * @param {Form} form
   * @param {() => void} chooseFiles
   */
  constructor(server, files, form, chooseFiles) {
    this.server = server;
    this.files = files;
    this.form = form;
    this.chooseFiles = chooseFiles;
  }

  /**
   * @param {Setting[]} settings
   * @param {Question} question
   * @returns {[string, () => unknown][]}
   */
  #choices(settings, question) {
    const [{ name }] = settings;
    const isNew = settings.some((own) => JSON.stringify(own.values) !== JSON.stringify(valuesOf(question, own.name)));
    const set = (/** @type {Setting[]} */ all) => () =>
      this.server.edit((own) => {
        for (const { name, values } of all) setOption(own, name, values);
      });
    const field = this.form.fields.get(name);
    if (isNew && settings.every(({ values }) => values !== null)) {
      const words = settings.map(({ name, values }) => (field ? [`--${name}`, ...(values ?? [])] : values)?.join(" "));
      return [
        [settings.length === 1 && field?.option.isSwitch ? titleOf(name) : `Use ${words.join(" ")}`, set(settings)],
      ];
    }
    const focus = () => this.form.reveal(name)?.input.focus();
    if (valuesOf(question, name) === null) {
      return [field ? [`Set --${name}…`, focus] : [`Add a file for --${name}…`, this.chooseFiles]];
    }
    /** @type {[string, () => unknown]} */
    const drop = [`Leave out --${name}`, set([{ name, values: null }])];
    return field && !field.option.isSwitch ? [[`Change --${name}…`, focus], drop] : [drop];
  }

  /** @param {Status} status */
  show(status) {
    const { refusal, question } = status;
    const known = JSON.stringify([refusal, refusal && question]);
    if (known === this.#known && (!refusal || this.element.isConnected)) return;
    this.#known = known;
    for (const field of this.form.fields.values()) field.input.removeAttribute("aria-invalid");
    if (!refusal) return this.element.remove();
    const reach = missingReach(status);
    const message = refusal.message.replace(/^[a-z](?=[a-z]* )/, (first) => first.toUpperCase());
    const pieces = message.split(/(--[a-z-]+)/).map((piece, at) => (at % 2 ? html("code", {}, piece) : piece));
    const words = [html("p", {}, ...pieces), html("div", { class: "buttons" }, ...this.#buttons(refusal, question))];
    const next = [html("p", {}, html("strong", {}, NEXT_STEP), " Type a distance above, and press Enter.")];
    fill(this.element, reach ? [...next, html("details", {}, html("summary", {}, "Other ways"), ...words)] : words);
    this.element.classList.toggle("next", reach !== undefined);
    const row = reach ? undefined : this.files.rows.get(refusal.place ?? "none");
    const field = row ? undefined : this.form.reveal(reach ?? refusal.place ?? "");
    if (field && valuesOf(question, field.option.name)) field.input.setAttribute("aria-invalid", "true");
    (row ?? field?.element ?? this.files.element).append(this.element);
    this.element.scrollIntoView({ block: "nearest" });
    if (reach && !document.activeElement?.matches("input, textarea, select")) field?.input.focus();
  }

  /**
   * What adds to the question comes before what changes it.
   * @param {Refusal} refusal
   * @param {Question} question
   */
  #buttons({ advice, message }, question) {
    const isSet = (/** @type {Setting[]} */ [{ name, values }]) => Number(!values && valuesOf(question, name) !== null);
    const sorted = advice.toSorted((a, b) => isSet(a) - isSet(b));
    const all = sorted.flatMap((settings) => this.#choices(settings, question));
    // An option that is set may be named as part of the cure, and is then not one to leave out.
    const cures = all.filter(([label]) => !label.startsWith("Leave out"));
    const choices = new Map(cures.length && !IS_CONFLICT.test(message) ? cures : all);
    // The run may have been stopped, or a file of the command line been mended since.
    if (choices.size === 0) choices.set("Try again", () => this.server.edit(() => {}));
    return [...choices].map(([label, action], at) => button(label, action, { class: !at && "primary" }));
  }
}

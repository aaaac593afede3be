// A field for each option, made from the command's own declaration. The common ones come first, and the rest fold away.

import { button, html, refresh } from "../viewer/dom.js";
import { headerOf } from "./files.js";
import { COMMON, setOption, titleOf, valuesOf } from "./question.js";

/** @import { Option, Server, Status } from "./server.js" */

class Field {
  /** What the question had when it was last shown. */
  #known = "";

  /**
   * @param {Option} option
   * @param {Server} server
   */
  constructor(option, server) {
    const { name, help, isSwitch } = option;
    this.option = option;
    const [id, hint = `${help}.`] = [`option-${name}`, Object.entries(COMMON).find(([own]) => own === name)?.[1][1]];
    const change = () => {
      const values = this.#values();
      server.edit((question) => setOption(question, name, values));
    };
    this.hint = html("small", { id: `${id}-hint` }, hint);
    this.input = this.#input({ id, change, "aria-describedby": this.hint.id });
    const title = [titleOf(name), " ", html("code", {}, `--${name}`)];
    const parts = isSwitch
      ? [html("label", { class: "check" }, this.input, html("span", {}, ...title))]
      : [html("label", { for: id }, ...title), this.input];
    this.element = html("div", { class: "field" }, ...parts, this.hint);
  }

  /** @param {import("../viewer/dom.js").Attributes} attributes */
  #input(attributes) {
    const { isSwitch, choices, takesSeveral, placeholder, default: usual } = this.option;
    if (isSwitch) return html("input", { type: "checkbox", ...attributes });
    if (choices.length) {
      const options = choices.map(([value, title]) => html("option", { value }, title ? `${value}: ${title}` : value));
      return html(
        "select",
        attributes,
        html("option", { value: "" }, `automatic${usual ? ` (${usual})` : ""}`),
        ...options,
      );
    }
    const text = { placeholder: usual, spellcheck: "false", autocomplete: "off", ...attributes };
    if (takesSeveral) return html("textarea", { ...text, rows: 2, placeholder: `${placeholder}, one on each line` });
    return html("input", { ...text, type: "text", list: placeholder.endsWith("NAME") && "columns" });
  }

  #values() {
    const { input, option } = this;
    if (option.isSwitch) return input instanceof HTMLInputElement && input.checked ? [] : null;
    const values = input.value.split("\n").flatMap((line) => line.trim() || []);
    return values.length ? values : null;
  }

  /**
   * What the user is typing stays, unless the option has changed in some other way.
   * @param {string[] | null} values
   * @param {boolean} isSettled Whether the server has heard of all changes.
   */
  show(values, isSettled) {
    const { input, option } = this;
    const known = JSON.stringify(values);
    if (known === this.#known && (!isSettled || document.activeElement === input)) return;
    this.#known = known;
    if (input instanceof HTMLInputElement && option.isSwitch) input.checked = values !== null;
    else input.value = values?.join("\n") ?? "";
    if (!(input instanceof HTMLSelectElement)) return;
    // The command takes other spellings too, as in `--header true`.
    if (values && input.selectedIndex < 0) input.append(html("option", { selected: true }, values[0]));
    const help = option.choices.find(([value]) => value === values?.[0])?.[1];
    if (option.name in COMMON) this.hint.textContent = help ? `${help}.` : "";
  }
}

export class Form {
  /** @type {Map<string, Field>} */
  fields = new Map();
  #columns = html("datalist", { id: "columns" });
  /** @type {{count: HTMLElement, names: string[]}[]} */
  #folds = [];

  /**
   * @param {Server} server
   * @param {Option[]} options
   */
  constructor(server, options) {
    this.server = server;
    // A file is given its use in the list of files. Only the backhaul may be a distance instead.
    const typed = options.filter((option) => !option.takesFile || option.placeholder.includes("|"));
    for (const option of typed) this.fields.set(option.name, new Field(option, server));
    const elements = (/** @type {string[]} */ names) => names.map((name) => this.fields.get(name)?.element);
    const rare = typed.filter((option) => !(option.name in COMMON));
    const folds = [...new Set(rare.map((option) => option.heading))].map((heading) => {
      const names = rare.filter((option) => option.heading === heading).map((option) => option.name);
      const count = html("small");
      this.#folds.push({ count, names });
      return html("details", { class: "fold" }, html("summary", {}, heading, " ", count), ...elements(names));
    });
    this.common = html("div", {}, ...elements(Object.keys(COMMON)), this.#columns);
    this.rest = html("div", {}, ...folds);
  }

  /**
   * Unfolds it, and gives it.
   * @param {string} name
   */
  reveal(name) {
    const field = this.fields.get(name);
    field?.element.closest("details")?.setAttribute("open", "");
    if (field) field.element.hidden = false;
    return field;
  }

  /**
   * A message, in which each flag leads to its field.
   * @param {string} message
   */
  linked(message) {
    return message.split(/(--[a-z-]+)/).map((piece, at) => {
      const [name, code] = [piece.slice(2), html("code", {}, piece)];
      if (at % 2 === 0) return piece;
      return this.fields.has(name) ? button(code, () => this.reveal(name)?.input.focus(), { class: "link" }) : code;
    });
  }

  /** @param {Status} status */
  show({ question, files, refusal, reading }) {
    const isSet = (/** @type {string} */ name) => valuesOf(question, name) !== null;
    for (const [name, field] of this.fields) field.show(valuesOf(question, name), this.server.pending === 0);
    for (const { count, names } of this.#folds) {
      const set = names.filter(isSet).length;
      count.textContent = set ? `${set} set` : "";
    }
    // Of the two ways to say how far a site reaches, one is enough.
    const arePoints = reading ? reading.format === "points" : isSet("radius");
    const hidden = {
      radius: isSet("streets") || (reading !== null && !arePoints),
      within: arePoints && !isSet("streets"),
    };
    for (const [name, other] of Object.entries(hidden)) {
      const isAdvised = !reading && refusal?.advice.flat().some((setting) => setting.name === name);
      const element = this.fields.get(name)?.element;
      const isInUse = isSet(name) || isAdvised || element?.matches(":focus-within, :has(.refusal)");
      element?.toggleAttribute("hidden", other && !isInUse);
    }
    const named = [question.graph, ...Object.values(question.flags).flat()];
    const columns = new Set(files.filter(([name]) => named.includes(name)).flatMap(([, file]) => headerOf(file)));
    refresh(this.#columns, [...columns], () => [...columns].map((value) => html("option", { value })));
  }
}

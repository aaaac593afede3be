// The files: what each is for, and how they were read.

import { counted, html, refresh } from "../viewer/dom.js";
import { clearQuestion, setOption, USES, valuesOf } from "./question.js";

/** @import { Option, Question, Reading, Server, Shelved, Status } from "./server.js" */

/** @typedef {{name: string, file: Shelved, hasLines: boolean}} Source A file, or one layer of it. */

const SHAPEFILE_PART = /\.(dbf|prj|shx|cpg)$/i;

/**
 * @param {Status["files"]} files
 * @returns {Source[]}
 */
function sourcesOf(files) {
  const whole = files.filter(([name]) => !SHAPEFILE_PART.test(name));
  return whole.flatMap(([name, file]) => {
    const layers = file.layers.map(([layer, hasLines]) => ({ name: `${name}:${layer}`, file, hasLines }));
    return layers.length > 1 ? layers : [{ name, file, hasLines: file.layers[0]?.[1] ?? false }];
  });
}

/**
 * The words of its first line, which may be the names of its columns.
 * @param {Shelved} file
 */
export function headerOf({ head: [first = ""] }) {
  const words = first.split(/[,;\t]/).map((word) => word.trim().replace(/^"|"$/g, ""));
  return words.length > 1 && !/^[[{<]/.test(first) ? words.filter((word) => word && Number.isNaN(Number(word))) : [];
}

/**
 * @param {Question} question
 * @param {string} source
 */
const useOf = (question, source) => Object.keys(USES).find((use) => valuesOf(question, use)?.includes(source)) ?? "";

/**
 * A first guess from its name and its header, which the list shows for the user to correct.
 * @param {Source} source
 */
function likelyUse({ name, file, hasLines }) {
  const has = (/** @type {RegExp} */ column) => headerOf(file).some((word) => column.test(word));
  const [hasPlace, hasTerms] = [has(/^(x|y|lat|lon|lng|wkt|geom|east|north)/i), has(/^(cost|role)/i)];
  const own = name.split(/[:/]/).at(-1) ?? "";
  if (/\.(tiff?|hgt)(\.\w+)?$/i.test(name)) return "terrain";
  if (hasLines || /\.pbf$/i.test(name) || (/street|road/i.test(own) && !headerOf(file).length)) return "streets";
  if (file.head.some((line) => line.includes('"format_version"'))) return "keep";
  if (own.startsWith("added-sites")) return "add-candidates";
  if (hasTerms && !hasPlace) return "sites";
  return hasTerms || /cand|site|mast|tower|pole|shop|kiosk|gateway/i.test(own) ? "candidates" : "graph";
}

export class Files {
  #list = html("ul", { class: "files" });
  #reading = html("div", { class: "reading" });
  /** Where a refusal that is about no one file or option goes. */
  element = html("div", {}, this.#list, this.#reading);
  /** @type {Map<string, HTMLElement>} The row of the first file of each use. */
  rows = new Map();

  /**
   * @param {Server} server
   * @param {Option[]} options
   */
  constructor(server, options) {
    this.server = server;
    this.several = new Set(options.filter((option) => option.takesSeveral).map((option) => option.name));
  }

  /**
   * @param {Question} question
   * @param {string} source
   * @param {string} use
   */
  #assign(question, source, use) {
    const before = useOf(question, source);
    const rest = valuesOf(question, before)?.filter((own) => own !== source) ?? [];
    const held = (use && valuesOf(question, use)) || [];
    const isSwap = held.length > 0 && !this.several.has(use) && [before, use].sort().join() === "candidates,graph";
    if (before) setOption(question, before, isSwap ? held : rest.length ? rest : null);
    if (use) setOption(question, use, this.several.has(use) ? [...held, source] : [source]);
  }

  /**
   * Gives each new file its likely use. New points or a new network start a new question.
   * @param {string[]} names
   */
  adopt(names) {
    return this.server.edit((question, status) => {
      const dropped = sourcesOf(status.files.filter(([name]) => names.includes(name)));
      const sources = dropped.filter(({ name }) => !useOf(question, name)).sort((a, b) => b.file.bytes - a.file.bytes);
      /** @type {string[]} */
      const uses = sources.map(likelyUse);
      const isReplacement = sources.length < dropped.length;
      // Sites that came first have stood in for the points.
      const first = sourcesOf(status.files).find(({ name }) => name === question.graph);
      const isStandIn = first && likelyUse(first) === "candidates" && !valuesOf(question, "candidates");
      if (!isReplacement && uses.includes("graph")) {
        if (isStandIn && sources.length === 1) this.#assign(question, first.name, "candidates");
        else clearQuestion(question);
      }
      const fallback = ["candidates", "sites", "keep", "streets"].map((use) => uses.indexOf(use)).find((at) => at >= 0);
      if (question.graph === null && !uses.includes("graph") && fallback !== undefined) uses[fallback] = "graph";
      sources.forEach(({ name }, at) => {
        const isSecond = uses[at] === "graph" && question.graph !== null && !uses.includes("candidates");
        const use = isSecond ? "candidates" : uses[at];
        if (this.several.has(use) || !valuesOf(question, use)) this.#assign(question, name, use);
      });
    });
  }

  /**
   * @param {string} name
   * @param {string} use
   * @param {string[]} head
   */
  #row(name, use, head) {
    const choices = [...Object.entries(USES), ["", "Not used"]];
    const change = () => {
      const { value } = select;
      this.server.edit((question) => this.#assign(question, name, value));
    };
    const options = choices.map(([value, title]) => html("option", { value, selected: value === use }, title));
    const select = html("select", { "aria-label": `Use of ${name}`, "data-key": name, change }, ...options);
    const lines = html("pre", { tabindex: 0, role: "group", "aria-label": `First lines of ${name}` }, head.join("\n"));
    const short = html(head.length ? "summary" : "p", { title: name }, name.split(/[/\\]/).at(-1));
    const title = head.length ? html("details", {}, short, lines) : short;
    const row = html("li", { class: use ? "" : "unused" }, title, select);
    if (!this.rows.has(use)) this.rows.set(use, row);
    return row;
  }

  /** @param {Status} status */
  show({ files, question, reading }) {
    const heads = new Map(sourcesOf(files).map(({ name, file }) => [name, file.head]));
    const isFile = (/** @type {string} */ value) => files.some(([name]) => `${value}:`.startsWith(`${name}:`));
    const used = Object.keys(USES).flatMap((use) => (valuesOf(question, use) ?? []).map((name) => [name, use]));
    const idle = sourcesOf(files).filter(({ name, file }) => !useOf(question, name) && !file.isSample);
    const rows = [...used.filter(([name]) => isFile(name)), ...idle.map(({ name }) => [name, ""])];
    refresh(this.#list, [rows, [...heads]], () => {
      this.rows.clear();
      return rows.map(([name, use]) => this.#row(name, use, heads.get(name) ?? []));
    });
    const isOpen = this.#reading.querySelector("details")?.open ?? false;
    refresh(this.#reading, reading, () => (reading ? readingOf(reading, isOpen) : []));
  }
}

/**
 * @param {Reading} reading
 * @param {boolean} isOpen
 */
function readingOf({ format, vertices, clients, candidates, links, notes }, isOpen) {
  const sides = [counted(clients, "client"), counted(candidates, "candidate")];
  const all = counted(vertices, format === "points" ? "point" : "node");
  const counts = [...(Math.min(clients, candidates) < vertices ? sides : [all])];
  if (links !== null) counts.push(counted(links, "link"));
  const facts = [`format: ${format}`, ...notes].map((note) => html("li", {}, note));
  const advice = html(
    "p",
    { class: "hint" },
    "If that is wrong, change a file's use, or open “Reading the graph” below.",
  );
  return [
    html(
      "details",
      { open: isOpen },
      html("summary", {}, `Read as ${counts.join(", ")}`),
      html("ul", {}, ...facts),
      advice,
    ),
  ];
}

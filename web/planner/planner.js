// The planner: the viewer, with the question beside it.

import { button, exactly, fill, html } from "../viewer/dom.js";
import { Viewer } from "../viewer/viewer.js";
import { CurvePanel } from "./curve.js";
import { Edits } from "./edits.js";
import { Files } from "./files.js";
import { Form } from "./form.js";
import { ProgressLine } from "./progress.js";
import { clearQuestion } from "./question.js";
import { RefusalBox } from "./refusal.js";
import { Saving } from "./saving.js";
import { causeOf, request, Server } from "./server.js";

/** @import { Setup, Status } from "./server.js" */

class Planner {
  #viewer = new Viewer();
  server = new Server({
    scene: (scene) => this.#showScene(scene),
    status: (status) => this.#show(status),
    trouble: (message) => this.tell(message),
  });
  #notice = html("div", { class: "notice", role: "alert", hidden: true });
  #picker = html("input", { type: "file", multiple: true, hidden: true, change: () => this.#takePicked() });
  #saving = new Saving((message) => this.tell(message));
  #curve = new CurvePanel(this.server);
  #edits = new Edits(this.server, this.#viewer);
  #restart = button("New", () => this.server.edit(clearQuestion), { title: "Start again, with no question" });
  #undo = button("Undo", () => this.server.act({ step: -1 }), { "aria-keyshortcuts": "Control+Z" });
  #redo = button("Redo", () => this.server.act({ step: 1 }), { "aria-keyshortcuts": "Control+Shift+Z" });
  #keep = button("", () => this.server.act({ keep: !this.server.status?.kept }));
  #waiting = html("div", { class: "waiting" });
  #blamed = "";
  /** Why the page no longer hears the server. Whatever fails after that has the same cause. @type {string | null} */
  #ending = null;

  /** @param {Setup} setup */
  constructor(setup) {
    const choose = () => this.#picker.click();
    this.setup = setup;
    this.files = new Files(this.server, setup.options);
    this.form = new Form(this.server, setup.options);
    this.refusal = new RefusalBox(this.server, this.files, this.form, choose);
    this.progress = new ProgressLine(this.server, this.form, () => this.refusal.element.focus());
    this.#viewer.tabs.add("budget", "Budget", this.#curve.element);
    this.#viewer.tabs.add("command", "Command", this.#saving.command);
    const heading = html("header", {}, html("h2", {}, "Your files"), button("Add files…", choose));
    this.panel = html(
      "aside",
      { class: "asking", "aria-label": "The question" },
      html("section", {}, heading, this.files.element),
      this.#edits.element,
      html("section", {}, html("h2", {}, "The question"), this.form.common),
      html("section", {}, html("h2", {}, "More options"), this.form.rest),
    );
    this.welcome = this.#welcome(choose);
    const controls = [this.#restart, this.#undo, this.#redo, this.#keep, this.#saving.menu];
    const brand = html("p", { class: "brand" }, "fpls-par ", html("small", {}, "planner"));
    const bar = html("header", { class: "bar" }, brand, html("div", { class: "buttons" }, ...controls), this.#picker);
    const main = html("main", {}, this.welcome, this.progress.element, this.#waiting, this.#viewer.element);
    this.element = html("div", { class: "planner", hidden: true }, bar, this.#notice, main, this.panel);
    this.#listen();
  }

  /** @param {() => void} choose */
  #welcome(choose) {
    const samples = this.setup.samples.map(({ title, story }, sample) => {
      const words = html("span", {}, html("strong", {}, title), html("small", {}, story));
      return html(
        "li",
        {},
        button(words, () => this.server.act({ sample })),
      );
    });
    const formats = "CSV, Excel, GeoJSON, GeoPackage, shapefiles, KML, terrain, and the usual graph formats.";
    const limit = `Each may have ${exactly(this.setup.uploadLimit >> 20)} MiB, and none leaves this machine.`;
    const drop = html(
      "div",
      { class: "drop" },
      html("h2", {}, "Drop your files here"),
      html("p", {}, "A table of points to cover, with one of candidate sites if you have it. Or a network of links."),
      button("Choose files…", choose, { class: "primary" }),
      html("p", { class: "hint" }, `${formats} ${limit}`),
    );
    return html(
      "div",
      { class: "welcome" },
      html("h1", {}, "Find the fewest or cheapest sites that cover your network"),
      drop,
      html("h2", {}, "Or try a sample"),
      html("ul", { class: "samples" }, ...samples),
    );
  }

  #listen() {
    // The server has the question and the plan. What this tab looks at is its own to remember.
    addEventListener("beforeunload", () => history.replaceState(this.#viewer.remember(), ""));
    const hover = (/** @type {boolean} */ isOver) => this.element.classList.toggle("dropping", isOver);
    document.addEventListener("dragover", (event) => {
      if (hover(event.dataTransfer?.types.includes("Files") ?? false)) event.preventDefault();
    });
    document.addEventListener("dragleave", (event) => event.relatedTarget || hover(false));
    document.addEventListener("drop", (event) => {
      const files = [...(event.dataTransfer?.files ?? [])];
      hover(false);
      if (files.length) event.preventDefault();
      this.#take(files);
    });
    document.addEventListener("keydown", (event) => {
      const isTyping = event.target instanceof Element && event.target.closest("textarea, input:not([type=checkbox])");
      if (isTyping || !(event.ctrlKey || event.metaKey) || event.key.toLowerCase() !== "z") return;
      event.preventDefault();
      (event.shiftKey ? this.#redo : this.#undo).click();
    });
  }

  #takePicked() {
    const files = [...(this.#picker.files ?? [])];
    this.#picker.value = "";
    this.#take(files);
  }

  /** @param {File[]} files */
  async #take(files) {
    const { uploadLimit } = this.setup;
    const large = files.find((file) => file.size > uploadLimit);
    if (large) return this.tell(`${large.name} is over ${uploadLimit >> 20} MiB. Name it on the command line instead.`);
    if (files.length === 0) return;
    this.#notice.hidden = true;
    try {
      await this.server.upload(files, (names) => this.files.adopt(names));
    } catch (error) {
      this.tell(`The files could not be loaded: ${causeOf(error)}`);
    }
  }

  /** @param {string} message */
  tell(message) {
    const close = button("×", () => this.#notice.toggleAttribute("hidden"), {
      class: "close",
      "aria-label": "Dismiss",
    });
    fill(this.#notice, [html("p", {}, this.#ending ?? message), close]);
    this.#notice.hidden = false;
  }

  /** @param {string} message */
  end(message) {
    this.#ending = message;
    this.tell(message);
  }

  /** @param {import("../viewer/plan.js").Scene} scene */
  #showScene(scene) {
    const before = this.#viewer.plan;
    this.#viewer.show(scene);
    this.#blamed = "";
    if (scene.comparison && !before?.scene.comparison) this.#viewer.tabs.open("changes");
    const stored = !before && history.state;
    if (stored) this.#viewer.restore(stored);
  }

  /** @param {Status} status */
  #show(status) {
    const { question, plan, scene, refusal, activity, kept } = status;
    const isEmpty = question.graph === null;
    const isBusy = activity !== null || status.isSceneStale || this.server.pending > 0;
    this.element.hidden = false;
    this.element.dataset.busy = String(isBusy);
    this.element.classList.toggle("outdated", plan !== null && !plan.isCurrent);
    this.element.classList.toggle("searching", activity?.stage === "searching");
    this.element.classList.toggle("planless", plan === null && !isEmpty);
    this.welcome.hidden = !isEmpty;
    this.panel.hidden = isEmpty && status.files.every(([, file]) => file.isSample);
    this.progress.element.hidden = isEmpty;
    this.#viewer.element.hidden = scene === null;
    this.#waiting.hidden = isEmpty || scene !== null;
    fill(this.#waiting, [html("h1", {}, activity ? "The plan will appear here" : "There is nothing to show yet")]);
    for (const part of [this.files, this.form, this.refusal, this.progress, this.#edits, this.#curve])
      part.show(status);
    this.#saving.show(status, this.#viewer.plan?.scene.grid.isOnEarth ?? false);
    for (const tab of ["budget", "command"]) this.#viewer.tabs.offer(tab, plan !== null);
    this.#restart.hidden = isEmpty;
    this.#undo.disabled = !status.canUndo;
    this.#redo.disabled = !status.canRedo;
    this.#keep.hidden = plan === null;
    this.#keep.textContent = kept ? "Stop comparing" : "Keep to compare";
    this.#keep.title = kept ? `The kept plan: ${kept}` : "Keep this plan, and see how the next ones differ from it";
    const blamed = JSON.stringify(refusal?.labels ?? []);
    if (blamed !== this.#blamed) this.#viewer.blame(refusal?.labels ?? []);
    this.#blamed = blamed;
  }
}

const planner = new Planner(await (await request("setup")).json());
document.body.append(planner.element);
planner.server.listen().catch((error) => {
  const isGone = error instanceof TypeError && /fetch|network|load/i.test(error.message);
  planner.end(isGone ? "The planner has ended. Start fpls-par serve again to go on." : `Reload the page: ${error}`);
});

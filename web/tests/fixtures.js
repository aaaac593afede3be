// What all tests have: a folder with the samples, the real binary, and a watch on the console and the network.
// With SCREENSHOTS set to a folder, each state that is audited leaves a picture there.

import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import AxeBuilder from "@axe-core/playwright";
import { test as base, expect } from "@playwright/test";

/** @import { Page } from "@playwright/test" */

const ROOT = fileURLToPath(new URL("../..", import.meta.url));
const BINARY = process.env.FPLS_PAR ?? join(ROOT, "target/release/fpls-par");

export const GATEWAYS = "samples/meters.csv --candidates samples/masts.csv --radius 1200 --skip-unreachable";
export const HOSTILE = "</script><img src=x onerror=alert(1)>";
export const PHONE = { width: 390, height: 844 };

class Folder {
  path = mkdtempSync(join(tmpdir(), "page-test-"));
  /** Where the servers keep their uploads. */
  temporary = join(this.path, "temporary");
  env = { ...process.env, PATH: `${dirname(BINARY)}:${process.env.PATH}`, TMPDIR: this.temporary, DISPLAY: "" };
  servers = [];

  constructor() {
    this.copySamples();
    mkdirSync(this.temporary);
    // The gateways then have one optimum, and not two.
    this.write("samples/masts.csv", this.read("samples/masts.csv").replace(",12,", ",13,"));
  }

  copySamples() {
    cpSync(join(ROOT, "samples"), this.at("samples"), { recursive: true });
  }

  /** @param {string} name */
  at(name) {
    return join(this.path, name);
  }

  /** @param {string} name */
  read(name) {
    return readFileSync(this.at(name), "utf8");
  }

  /**
   * @param {string} name
   * @param {string} text
   */
  write(name, text) {
    writeFileSync(this.at(name), text);
  }

  /** @param {string} command */
  shell(command) {
    const options = { cwd: this.path, env: this.env, encoding: "utf8", stdio: "pipe", maxBuffer: 1 << 30 };
    return execFileSync("sh", ["-ec", command], options);
  }

  /** @param {string} flags */
  async serve(flags = "") {
    const options = { cwd: this.path, env: { ...this.env, WAYLAND_DISPLAY: "" }, stdio: ["ignore", "pipe", "inherit"] };
    const server = spawn("sh", ["-c", `exec fpls-par serve --quiet ${flags}`], options);
    this.servers.push(server);
    const [line] = await once(server.stdout, "data");
    return { server, url: String(line).trim() };
  }

  async remove() {
    for (const server of this.servers.filter((own) => own.exitCode === null && own.signalCode === null)) {
      server.kill();
      await once(server, "exit");
    }
    rmSync(this.path, { recursive: true });
  }
}

/** A page as its user works it. */
class User {
  /**
   * @param {Page} page
   * @param {Folder} folder
   */
  constructor(page, folder) {
    this.page = page;
    this.folder = folder;
    this.headline = page.getByRole("heading", { level: 1 });
    this.answer = page.locator(".answer");
    this.details = page.getByRole("region", { name: "Details" });
    this.map = page.getByRole("application");
    this.refusal = page.locator(".asking .refusal");
    this.progress = page.locator(".progress");
  }

  /** @param {string} flags */
  async plan(flags = "") {
    const served = await this.folder.serve(flags);
    await this.page.goto(served.url);
    await expect(this.page.locator(".planner")).toBeVisible();
    return served;
  }

  /** @param {string} name */
  async openReport(name) {
    await this.page.goto(pathToFileURL(this.folder.at(name)).href);
    await expect(this.map).toContainText("Named on the map");
  }

  /** Waits until the planner has nothing more to do. */
  async settle() {
    await expect(this.page.locator(".planner")).toHaveAttribute("data-busy", "false");
  }

  /** @param {string | RegExp} name */
  async press(name) {
    await this.page.getByRole("button", { name, exact: true }).click();
  }

  /** @param {string} name */
  async openTab(name) {
    await this.page.getByRole("tab", { name }).click();
    return this.page.getByRole("tabpanel");
  }

  /** @param {string} label */
  async find(label) {
    await this.page.getByRole("combobox", { name: "Find by name" }).fill(label);
    await this.page.keyboard.press("Enter");
    await expect(this.details.getByRole("heading", { level: 2 })).toHaveText(label);
  }

  /**
   * @param {string} option
   * @param {string | boolean} value
   */
  async set(option, value) {
    const field = this.page.locator(`#option-${option}`);
    const fold = this.page.locator("details:not([open])", { has: field }).locator("> summary");
    if (await fold.count()) await fold.click();
    if (typeof value === "boolean") await field.setChecked(value);
    else if (await field.locator("option").count()) await field.selectOption(value);
    else await field.fill(value).then(() => field.blur());
    await this.settle();
  }

  /** @param {(string | {name: string, text: string})[]} files Names in the folder, or files of their own. */
  async drop(...files) {
    const all = files.map((file) => ({
      name: file.name ?? file.split("/").at(-1),
      bytes: [...(file.name ? Buffer.from(file.text) : readFileSync(this.folder.at(file)))],
    }));
    const dataTransfer = await this.page.evaluateHandle((own) => {
      const transfer = new DataTransfer();
      for (const { name, bytes } of own) transfer.items.add(new File([Uint8Array.from(bytes)], name));
      return transfer;
    }, all);
    await this.page.dispatchEvent("body", "drop", { dataTransfer });
    await this.settle();
  }

  /**
   * @param {string} button
   * @param {string} name
   */
  async download(button, name) {
    const [download] = await Promise.all([this.page.waitForEvent("download"), this.press(button)]);
    expect(download.suggestedFilename()).toBe(name);
    await download.saveAs(this.folder.at(name));
  }

  /** @param {string} name */
  async save(name) {
    await this.page.locator(".save > summary").click();
    await this.download(new RegExp(` ${name}$`), name);
  }

  /**
   * Saves the solution, has `verify` check it, and gives it.
   * @param {string} flags
   */
  async verified(flags = "--prove") {
    await this.settle();
    await expect(this.refusal).toHaveCount(0);
    await this.save("plan.json");
    const verdict = JSON.parse(this.folder.shell(`fpls-par verify plan.json --json ${flags}`));
    const solution = JSON.parse(this.folder.read("plan.json"));
    expect(verdict.valid).toBe(true);
    // A graph that is embedded has its links, and may have lost the radius that made them.
    const plain = (text) => (solution.graph.embedded && !solution.question ? text.replace(/ within [\d.]+/, "") : text);
    expect(plain(await this.answer.locator(".question").textContent())).toBe(`The question: ${verdict.question}.`);
    await expect(this.headline).toHaveText(new RegExp(`^${solution.size} `));
    return solution;
  }

  /** The command that the page shows must ask the same question, and find the same optimum. */
  async checkCommand() {
    const own = await this.verified();
    const panel = await this.openTab("Command");
    for (const label of await panel.getByRole("button", { name: /^Save / }).allTextContents()) {
      await this.download(label, label.slice("Save ".length));
    }
    const command = await panel.locator("pre").textContent();
    const facts = (solution) => {
      const { question, question_fingerprint, optimal, cost, size, covered, reach, graph, terms } = solution;
      const value = reach ?? (solution.budget === undefined ? (cost ?? size) : covered);
      return [question, question_fingerprint, graph.fingerprint, terms?.fingerprint, optimal, value];
    };
    expect(facts(JSON.parse(this.folder.shell(command)))).toEqual(facts({ ...own, optimal: true }));
    return { ...own, command };
  }

  /**
   * Has axe-core look at the state on a laptop and on a phone, where nothing may stick out at the side.
   * @param {string} state
   */
  async audit(state) {
    const laptop = this.page.viewportSize();
    for (const [device, size] of Object.entries({ phone: PHONE, laptop })) {
      await this.page.setViewportSize(size);
      const { violations } = await new AxeBuilder({ page: this.page }).analyze();
      const found = violations.map(({ id, impact, nodes }) => `${impact} ${id}: ${nodes[0].html}`);
      expect(found, `${state} on a ${device}`).toEqual([]);
      expect(await this.page.evaluate(() => document.documentElement.scrollWidth)).toBe(size.width);
      const folder = process.env.SCREENSHOTS;
      if (folder) await this.page.screenshot({ path: join(folder, `${state}-${device}.png`), fullPage: true });
    }
  }
}

export const test = base.extend({
  // biome-ignore lint/correctness/noEmptyPattern: Playwright reads what a fixture needs from this pattern.
  async folder({}, use) {
    const folder = new Folder();
    await use(folder);
    await folder.remove();
  },
  /** Errors in the console, dialogs, and requests to other hosts. A test takes out those that it expects. */
  async mishaps({ context }, use) {
    const mishaps = [];
    context.on("console", (message) => ["error", "warning"].includes(message.type()) && mishaps.push(message.text()));
    context.on("weberror", (error) => mishaps.push(String(error.error())));
    context.on("dialog", (dialog) => mishaps.push(`dialog ${dialog.message()}`) && dialog.dismiss());
    const isForeign = ({ protocol, hostname }) => protocol.startsWith("http") && hostname !== "127.0.0.1";
    await context.route(isForeign, (route) => mishaps.push(route.request().url()) && route.abort());
    await use(mishaps);
    expect(mishaps).toEqual([]);
  },
  async user({ page, folder, mishaps: _ }, use) {
    await use(new User(page, folder));
    await page.close();
  },
});

export { expect };

// Long runs: what they show, and that none goes on unwatched.

import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { expect, test } from "./fixtures.js";

/** No proof is in reach for this one. */
function longRun(user, flags = "") {
  user.folder.shell("fpls-par generate udg --vertices 12000 --area 1000 --radius 17 --output-format points -o big.csv");
  return user.plan(`big.csv --radius 17 --threads 1 --time-limit 1h ${flags}`);
}

/** Waits until the process uses no more than a trace of a processor. */
async function expectRest({ pid }) {
  const ticks = () => {
    const fields = readFileSync(`/proc/${pid}/stat`, "utf8").split(") ")[1].split(" ");
    return Number(fields[11]) + Number(fields[12]);
  };
  const used = async () => {
    const before = ticks();
    await new Promise((resolve) => setTimeout(resolve, 500));
    return ticks() - before;
  };
  await expect.poll(used).toBeLessThan(3);
}

const sizeOf = async (user) => Number.parseInt(await user.headline.textContent(), 10);

test("the plan and its bound improve on the screen, and a stopped run keeps its best", async ({ user, page }) => {
  const { server } = await longRun(user);
  await expect(user.headline).toContainText("heads cover all 12000");
  const figures = async () => (await page.locator(".figures strong").textContent()).replaceAll(",", "").match(/\d+/g);
  const [first, [, firstBound]] = [await sizeOf(user), await figures()];
  await expect.poll(() => sizeOf(user)).toBeLessThan(first);
  await expect.poll(async () => Number((await figures())[1])).toBeGreaterThan(Number(firstBound));
  await user.audit("long-run");
  await page.reload();
  await expect(user.progress).toContainText("Searching");
  const shown = await sizeOf(user);
  await user.press("Stop");
  const best = await user.verified("");
  expect(best.size).toBeLessThanOrEqual(shown);
  await expect(user.progress).toContainText("Stopped, with the best plan so far");
  await expect(user.answer).toContainText(`none has fewer than ${best.lower_bound} sites`);
  await expectRest(server);
  await user.audit("stopped");

  // With no time at all, only a start from the last plan can be so good.
  await user.set("time-limit", "0");
  const again = await user.verified("");
  expect([again.size <= best.size, again.lower_bound >= best.lower_bound]).toEqual([true, true]);
  await user.find(String(again.vertices[0]));
  await user.press("Forbid");
  expect((await user.verified("")).size).toBeLessThan(best.size + 20);
});

test("a second tab's question ends the first's, and a closed tab leaves nothing running", async ({ user, context }) => {
  const { server, url } = await longRun(user);
  await expect(user.headline).toContainText("heads cover");
  const second = await context.newPage();
  await second.goto(url);
  await second.locator("#option-radius").fill("1");
  await second.keyboard.press("Enter");
  await expect(user.progress).toContainText("Proved");
  await expectRest(server);
  await user.press("Undo");
  await user.press("Search on");
  await expect(user.progress).toContainText("gap");
  await second.close();
  await user.page.goto("about:blank");
  await expectRest(server);
  await user.page.goto(url);
  await expect(user.progress).toContainText("Stopped, as no page was open");
  await user.verified("");
});

test("Ctrl-C ends the server amid a run, and the uploads go", async ({ user, folder, mishaps }) => {
  const { server } = await longRun(user, "-o kept.json");
  await user.page.locator("input[type=file]").setInputFiles({ name: "unused.dbf", mimeType: "", buffer: Buffer.of(1) });
  await expect.poll(() => existsSync(folder.at("kept.json"))).toBe(true);
  await expect.poll(() => folder.shell("find temporary -type f")).toContain("unused.dbf");
  server.kill("SIGINT");
  expect(await once(server, "exit")).toEqual([0, null]);
  expect(folder.shell("ls temporary")).toBe("");
  folder.shell("fpls-par verify kept.json");
  await expect(user.page.getByRole("alert")).toContainText("The planner has ended.");
  await user.audit("ended");
  await user.press("Dismiss");
  await user.press("New");
  await expect(user.page.getByRole("alert")).toContainText("The planner has ended.");
  expect(mishaps.splice(0).filter((mishap) => !mishap.includes("Failed to load resource"))).toEqual([]);
});

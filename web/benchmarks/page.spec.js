// The speed of the page. `docs/benchmarks.md` has the figures, and says how to run this.

import { statSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { expect, test } from "../tests/fixtures.js";

/** @param {number[]} times */
function spread(times) {
  const sorted = times.toSorted((a, b) => a - b);
  const at = (share) => sorted[Math.round(share * (sorted.length - 1))].toFixed(0);
  return `median ${at(0.5)} ms, 95th percentile ${at(0.95)} ms, longest ${at(1)} ms, of ${times.length}`;
}

test("from forbidding a site to the new proved plan on the screen", async ({ user, page }) => {
  test.skip(!process.env.QUESTION, "QUESTION must have the files and the flags, with absolute paths");
  await user.plan(process.env.QUESTION);
  await user.settle();
  const times = [];
  for (let count = 1; count <= 20; count++) {
    await page
      .locator("tbody tr")
      .nth(3 * count)
      .click();
    const forbid = page.getByRole("button", { name: "Forbid", exact: true });
    // The second frame begins when the first, which has the plan, is done.
    const time = forbid.evaluate(async (button, words) => {
      const [start, answer] = [performance.now(), document.querySelector(".answer")];
      const frame = () => new Promise(requestAnimationFrame);
      button.click();
      while (!answer.textContent.includes(words) || !answer.querySelector(".proved")) await frame();
      await frame().then(frame);
      return performance.now() - start;
    }, `with ${count} forbidden`);
    times.push(await time);
    await user.settle();
  }
  await user.verified("--prove --prover auto");
  console.log(spread(times));
});

test("a report of 200,000 points", async ({ user, page, folder }) => {
  folder.shell(`
    fpls-par generate udg --vertices 200000 --area 40000 --radius 170 --output-format points -o field.csv
    fpls-par solve field.csv --radius 170 --time-limit 5 -o plan.json
    fpls-par draw plan.json -o plan.html`);
  console.log(`${(statSync(folder.at("plan.html")).size / 1e6).toFixed(1)} MB`);
  const loads = [];
  for (let count = 0; count < 5; count++) {
    await page.goto("about:blank");
    await page.goto(pathToFileURL(folder.at("plan.html")).href);
    const drawn = page.evaluate(async () => {
      const frame = () => new Promise(requestAnimationFrame);
      while (!document.querySelector(".map canvas")?.textContent) await frame();
      await frame().then(frame);
      return performance.now();
    });
    loads.push(await drawn);
  }
  console.log(`drawn: ${spread(loads)}`);
  await expect(user.headline).toContainText("200000");
  for (let zoom = 1; zoom <= 64; zoom *= 2) {
    // The map moves at each frame, there and back. It then comes to rest, and is painted anew.
    const [frames, rest] = await user.map.evaluate(async (canvas) => {
      const gaps = async (count, act) => {
        const times = [];
        for (let [at, last] = [0, await new Promise(requestAnimationFrame)]; at < count; at++) {
          act(at);
          const now = await new Promise(requestAnimationFrame);
          times.push(now - last);
          last = now;
        }
        return times;
      };
      const pan = (at) =>
        canvas.dispatchEvent(new KeyboardEvent("keydown", { key: at & 4 ? "ArrowLeft" : "ArrowRight" }));
      await gaps(30, () => {});
      return [await gaps(120, pan), Math.max(...(await gaps(30, () => {})))];
    });
    console.log(`zoom ${zoom}: panning ${spread(frames)}; at rest ${rest.toFixed(0)} ms`);
    await user.press("Zoom in");
  }
});

import { pathToFileURL } from "node:url";
import { expect, GATEWAYS, HOSTILE, PHONE, test } from "./fixtures.js";

/** Solves, draws and opens the report. */
async function report(user, question, flags = "") {
  user.folder.shell(`fpls-par exact ${question} -o plan.json; fpls-par draw plan.json -o plan.html ${flags}`);
  await user.openReport("plan.html");
  return JSON.parse(user.folder.read("plan.json"));
}

/** The pixels of the map for which the test holds. */
const countPixels = (user, test) =>
  user.map.evaluate((canvas, source) => {
    const copy = Object.assign(document.createElement("canvas"), { width: canvas.width, height: canvas.height });
    copy.getContext("2d").drawImage(canvas, 0, 0);
    const { data } = copy.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
    const near = (at) => source.every((own, channel) => Math.abs(data[at + channel] - own) < 6);
    return data.filter((_, at) => at % 4 === 0 && near(at)).length;
  }, test);

async function toggleLayer(user, name) {
  await user.page.locator(".layers > summary").click();
  await user.page.getByRole("checkbox", { name }).click();
  await user.page.keyboard.press("Escape");
}

test("it opens with the answer in words, with or without scripts", async ({ user, browser, folder }) => {
  await report(user, GATEWAYS);
  const words = [
    "8 sites cover 119 of 120 clients, at a cost of 41",
    "The question: the cheapest of 16 candidates",
    "Proved optimal: no plan is cheaper.",
    "1 client is left out: m120. No plan can cover it.",
  ];
  for (const text of words) await expect(user.answer).toContainText(text);
  await expect(await user.openTab("Left out")).toContainText("m120");
  await user.audit("report-with-gaps");
  const preview = await browser.newPage({ javaScriptEnabled: false });
  await preview.goto(pathToFileURL(folder.at("plan.html")).href);
  for (const text of words) await expect(preview.locator("main")).toContainText(text);
  await preview.close();
});

test("it claims no proof that the file does not bear out", async ({ user, folder }) => {
  const plan = await report(user, GATEWAYS);
  const redraw = async (solution, flags = "") => {
    folder.write("plan.json", JSON.stringify(solution));
    folder.shell(`fpls-par draw plan.json -o plan.html ${flags}`);
    await user.openReport("plan.html");
  };
  await redraw({ ...plan, vertices: [...plan.vertices, "church"] });
  await expect(user.answer).toContainText("Not proved optimal: a better plan may exist, but none costs less than 41.");
  await redraw(plan, "--forbid church");
  await expect(user.answer).toContainText("It is not known whether a better one exists.");
  await redraw({ ...plan, vertices: plan.vertices.filter((site) => site !== "school") });
  await expect(user.answer).toContainText("This plan is not valid");
  await user.audit("report-not-valid");
});

test("the map pans and zooms, and names appear as there is room", async ({ user, page }) => {
  await report(user, GATEWAYS);
  const scale = page.locator(".scale");
  await expect(scale).toHaveText("500 m");
  await expect(user.map).toContainText("dairy");
  await expect(user.map).not.toContainText(/\bm\d\d?\b/);
  await user.map.hover();
  await page.mouse.wheel(0, -300);
  await expect(scale).toHaveText("200 m");
  await expect(user.map).toContainText(/\bm\d\d?\b/);
  await user.press("Show all");
  await expect(user.map).toContainText("m120");
  await user.map.dragTo(user.map, { sourcePosition: { x: 900, y: 300 }, targetPosition: { x: 100, y: 300 } });
  await expect(user.map).not.toContainText("dairy");
  await expect(user.details).toBeHidden();
  await user.press("Zoom out");
  await expect(scale).toHaveText("1 km");
});

test("a site or a client shows its figures and its links", async ({ user, page, folder }) => {
  await report(user, `${GATEWAYS} --clusters heads.csv`);
  const served = folder.read("heads.csv").match(/^m\d+(?=,false,mill,)/gm);
  await user.find("mill");
  await expect(user.details).toContainText(`Cost5Load${served.length}`);
  await expect(user.details.getByRole("list", { name: "Serves" }).getByRole("button")).toHaveText(served);
  await user.audit("report-with-details");
  await user.details.getByRole("button", { name: served[0], exact: true }).click();
  await expect(user.details.getByRole("list", { name: "Served by" })).toContainText("mill");
  await user.press("Close");
  await expect(user.details).toBeHidden();
  // The map has brought that client to its middle.
  await user.map.click();
  await expect(user.details.getByRole("heading", { level: 2 })).toHaveText(served[0]);
  await page.getByRole("combobox").fill("PYLON");
  await expect(page.getByRole("option").first()).toContainText("pylon");
  await user.audit("report-searching");
  await page.getByRole("combobox").fill("nobody");
  await expect(page.getByText("No site or client has such a name.")).toBeVisible();
});

test("the table sorts, and is tied to the map", async ({ user, page }) => {
  const plan = await report(user, `${GATEWAYS} --capacity 25`);
  const column = (at) => page.locator(`tbody tr > :nth-child(${at})`).allTextContents();
  const numbers = async (at) => (await column(at)).map((text) => Number(text.replace(/\D/g, "")));
  expect(await numbers(3)).toEqual((await column(1)).map((site) => plan.loads[site]));
  for (const [heading, at] of Object.entries({ Cost: 2, Load: 3, "Farthest client": 5 })) {
    await user.press(heading);
    const falling = await numbers(at);
    expect(falling).toEqual(falling.toSorted((a, b) => b - a));
    await user.press(new RegExp(`^${heading}`));
    expect(await numbers(at)).toEqual(falling.toReversed());
  }
  expect(Math.max(...(await numbers(5)))).toBeLessThanOrEqual(1200);
  await page.getByRole("row", { name: "depot" }).click();
  await expect(user.details).toContainText("Chosen site, required");
  await user.find("school");
  await expect(page.locator("tr[aria-current]")).toContainText("school");
});

test("a comparison shows what was added and dropped, and who lost or gained cover", async ({ user, folder }) => {
  folder.shell(`fpls-par exact ${GATEWAYS} --budget 25 --forbid bakery --require mill,dairy -o other.json`);
  const other = JSON.parse(folder.read("other.json"));
  const plan = await report(user, `${GATEWAYS} --budget 21 --forbid mill`, "--against other.json");
  const without = (these, those) => these.filter((label) => !those.includes(label));
  const lists = {
    Added: without(plan.vertices, other.vertices),
    Dropped: without(other.vertices, plan.vertices),
    "Lost cover": without(plan.uncovered, other.uncovered),
    "Gained cover": without(other.uncovered, plan.uncovered),
  };
  for (const [name, labels] of Object.entries(lists)) {
    expect(labels.length).toBeGreaterThan(0);
    await expect(user.page.getByRole("heading", { name: `${name} (${labels.length})` })).toBeVisible();
    await expect(user.page.getByRole("list", { name }).locator(".name")).toHaveText(labels.slice(0, 24));
  }
  await expect(user.answer).toContainText(`and costs ${other.cost - plan.cost} less`);
  await user.audit("report-compared");
});

test("it shows streets, terrain, a backhaul, weak points, and a graph with no positions", async ({ user, page }) => {
  const legend = page.locator(".legend");
  const town = "samples/town.gpkg";
  await report(user, `${town}:homes --candidates ${town}:shops --streets ${town}:streets --within 350`);
  expect(await countPixels(user, [0xc6, 0xcc, 0xd4])).toBeGreaterThan(5000);
  await user.audit("report-streets");

  const hills = "samples/farms.csv --candidates samples/towers.csv --radius 6000 --terrain samples/hills.tif";
  const plan = await report(user, `${hills} --height 6 --backhaul 9000`, "--failures");
  await expect(legend).toContainText("The ground rises from");
  await expect.poll(() => countPixels(user, [219, 225, 204])).toBeGreaterThan(5000);
  const { failures } = JSON.parse(user.folder.shell("fpls-par verify plan.json --failures --json"));
  await expect(legend).toContainText(`Weak point (${failures.length})`);
  await user.find(plan.backhaul[0][0]);
  await expect(user.details.getByRole("list", { name: "Backhaul to" })).toContainText(plan.backhaul[0][1]);
  await user.audit("report-terrain");
  await toggleLayer(user, "Weak points");
  await expect(legend).not.toContainText("Weak point");

  await report(user, "samples/small.txt");
  await expect(legend).toContainText("No positions were given");
  await expect(page.locator(".scale")).toBeHidden();
  await user.audit("report-graph");
});

test("the street map is off at first, and credits its makers", async ({ user, page }) => {
  const tiles = [];
  await page.setContent("<canvas width=256 height=256></canvas>");
  const body = await page.locator("canvas").screenshot();
  await page.route("https://tile.openstreetmap.org/**", (route) => {
    tiles.push(new URL(route.request().url()).pathname);
    return route.fulfill({ body, contentType: "image/png" });
  });
  await report(user, GATEWAYS);
  await user.find("school");
  expect(tiles).toEqual([]);
  await toggleLayer(user, "Street map");
  await expect(page.locator(".credit")).toHaveText("© OpenStreetMap contributors");
  // The school stands at 52.00809 N, 5.01023 E.
  await expect.poll(() => tiles).toContain("/14/8420/5411.png");
  expect(new Set(tiles).size).toBe(tiles.length);
  expect(tiles.length).toBeLessThan(40);
  await user.audit("report-street-map");
});

test("it can be used by keyboard alone", async ({ user, page }) => {
  await report(user, GATEWAYS);
  const focused = page.locator(":focus");
  for (const _ of ["search", "layers", "map"]) await page.keyboard.press("Tab");
  await expect(user.map).toBeFocused();
  await page.keyboard.press("+");
  await expect(page.locator(".scale")).toHaveText("200 m");
  await page.keyboard.press("Enter");
  const first = await user.details.getByRole("heading", { level: 2 }).textContent();
  for (let count = 0; count < 5; count++) await page.keyboard.press("ArrowRight");
  await page.keyboard.press("Enter");
  await expect(user.details.getByRole("heading", { level: 2 })).not.toHaveText(first);
  await page.keyboard.press("Escape");
  for (const _ of ["in", "out", "all", "tabs"]) await page.keyboard.press("Tab");
  await page.keyboard.press("ArrowRight");
  await expect(focused).toHaveText("Left out");
  for (const key of ["Tab", "Tab", "Enter"]) await page.keyboard.press(key);
  await expect(user.details).toContainText("m120");
});

test("it prints whole", async ({ user, page }) => {
  await report(user, GATEWAYS);
  await page.emulateMedia({ media: "print" });
  for (const part of [user.map, page.getByRole("table"), page.locator("#left-out")]) await expect(part).toBeVisible();
  await expect(page.getByRole("combobox")).toBeHidden();
});

test.describe("on a phone", () => {
  test.use({ viewport: PHONE, hasTouch: true, isMobile: true });

  test("a tap chooses, and two fingers zoom", async ({ user, page, context }) => {
    await report(user, GATEWAYS);
    await user.find("mill");
    await user.press("Close");
    await user.map.tap();
    await expect(user.details).toContainText("mill");
    const [{ x, y }, touch] = [await user.map.boundingBox(), await context.newCDPSession(page)];
    const before = await page.locator(".scale").textContent();
    for (const [type, apart] of Object.entries({ touchStart: 20, touchMove: 140 })) {
      const touchPoints = [-apart, apart].map((dx, id) => ({ x: x + 190 + dx, y: y + 200, id }));
      await touch.send("Input.dispatchTouchEvent", { type, touchPoints });
    }
    await expect(page.locator(".scale")).not.toHaveText(before);
  });
});

test("labels stay text", async ({ user, page, folder, mishaps }) => {
  folder.write("links.csv", `from,to\n${HOSTILE},a\n${HOSTILE},b\n${HOSTILE},<!--\n<b>x</b>,<b>x</b>\n`);
  folder.shell("fpls-par exact links.csv -o other.json");
  await report(user, `links.csv --problem plain --budget 1`, "--against other.json");
  await expect(user.answer).toContainText("1 client is left out: <b>x</b>.");
  await user.find(HOSTILE);
  await expect(user.details).toContainText("<!--");
  await expect(page.locator("img, b")).toHaveCount(0);
  // Markup that got in all the same could run nothing.
  await page.evaluate((markup) => document.body.insertAdjacentHTML("beforeend", markup), HOSTILE);
  await expect.poll(() => mishaps.join()).toMatch(/inline event handler.*Content Security Policy/);
  expect(mishaps.splice(0).filter((mishap) => !mishap.includes("Content Security Policy"))).toEqual([]);
});

test("it works in the sandboxed frame of a notebook", async ({ user, page, folder }) => {
  await report(user, GATEWAYS);
  await page.goto("about:blank");
  await page.setContent('<iframe sandbox="allow-scripts" style="width:100%;height:640px"></iframe>');
  await page.locator("iframe").evaluate((frame, srcdoc) => Object.assign(frame, { srcdoc }), folder.read("plan.html"));
  await expect(page.frameLocator("iframe").getByRole("application")).toContainText("dairy");
});

test("it has no limit of 20,000 vertices", async ({ user, page, folder }) => {
  folder.shell("fpls-par generate udg --vertices 30000 --area 1000 --radius 12 --output-format points -o field.csv");
  await report(user, "field.csv --radius 12 --problem plain --time-limit 0.2");
  await expect(page.getByText("Zoom in to see the links.")).toBeVisible();
  await user.press("Next");
  await expect(page.locator(".pages")).toContainText("201 to 400 of");
  await user.find("29999");
  await expect(page.getByText("Zoom in to see the links.")).toBeHidden();
});

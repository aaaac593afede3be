import { expect, GATEWAYS, HOSTILE, test } from "./fixtures.js";

test("from dropped files to a saved plan", async ({ user, page, folder }) => {
  await user.plan();
  await user.audit("empty");
  await user.drop("samples/masts.csv", "samples/meters.csv");
  await expect(page.getByLabel("Use of masts.csv")).toHaveValue("candidates");
  await expect(user.refusal).toContainText("Next, say how far a site reaches.");
  await expect(page.locator(".legend")).toContainText("Client (120)");
  await user.audit("dropped");
  await page.keyboard.type("1200");
  await page.keyboard.press("Enter");
  await expect(user.refusal).toContainText('no candidate reaches: 1 ("m120")');
  await expect(page.locator(".legend")).toContainText("Named in the refusal (1)");
  await user.audit("refused-with-no-plan");
  await user.press("Skip clients that no site can reach");
  await expect(user.headline).toContainText("sites cover 119 of 120 clients, at a cost of 41");
  await page.getByText("Read as 120 clients, 16 candidates, 345 links").click();
  await expect(page.locator(".reading")).toContainText("masts.csv: id: id; longitude and latitude: lon, lat; cost");
  await user.audit("plan-with-gaps");
  folder.shell("cp samples/m*.csv .");
  await user.checkCommand();
  await user.audit("command");
});

test("each sample gives a plan", async ({ user, page }) => {
  await user.plan();
  user.folder.copySamples();
  const samples = page.locator(".samples button");
  await expect(samples).toHaveCount(5);
  for (const [at, sample] of (await samples.all()).entries()) {
    await sample.click();
    await expect(user.answer).toContainText("Proved optimal");
    await user.audit(`sample-${at + 1}`);
    await user.checkCommand();
    await user.openTab("Sites");
    await user.press("New");
  }
});

test("a wrong reading can be corrected", async ({ user, page }) => {
  await user.plan();
  await page.locator("input[type=file]").setInputFiles(user.folder.at("samples/town.gpkg"));
  await expect(page.getByLabel("Use of town.gpkg:streets")).toHaveValue("streets");
  await user.set("within", "350");
  await expect(user.headline).toHaveText("9 sites cover all 185 clients");
  await page.getByLabel("Use of town.gpkg:shops").selectOption("graph");
  await expect(user.answer).toContainText("of 185 candidates");
  await user.verified();

  await user.drop({ name: "field.csv", text: "a,b,c\n0.1,0.5,0.1\n1.1,9.5,1.1\n2.1,0.5,2.1\n3.1,9.5,3.1\n" });
  await user.set("radius", "1.5");
  await expect(user.refusal).toContainText("field.csv");
  await user.press(/^Use --columns a,b/);
  await expect(user.headline).toHaveText("4 heads cover all 4 vertices");
  await user.set("columns", "a,c");
  await user.set("id", "0");
  await expect(user.headline).toHaveText("2 heads cover all 4 vertices");
  await user.verified();
});

test("a warning stands above the answer, and leads to its option", async ({ user, page }) => {
  await user.plan();
  await user.drop({ name: "field.csv", text: "id,x,y,price\na,0,0,1\nb,1,0,9\nc,2,0,1\n" });
  await user.set("radius", "1");
  await expect(user.progress).toContainText('Warning: the column "price" is ignored');
  await user.audit("warned");
  await user.press("--cost");
  await page.keyboard.type("price\n");
  expect((await user.verified()).vertices).toEqual(["a", "c"]);
  await expect(user.progress).not.toContainText("Warning");
});

test("it asks every kind of question", async ({ user }) => {
  await user.plan(GATEWAYS);
  const questions = [
    { cover: "2" },
    { capacity: "25" },
    { share: "90%" },
    { budget: "20" },
    { budget: "50", "shortest-reach": true },
    { backhaul: "2500", roots: "depot", depth: "3" },
    { backhaul: "2500", "link-price": "0.001" },
    { require: "church\nbakery", forbid: "mill" },
  ];
  for (const question of questions) {
    for (const [option, value] of Object.entries(question)) await user.set(option, value);
    const { command } = await user.checkCommand();
    for (const option of Object.keys(question)) expect(command).toContain(`--${option}`);
    for (const _ of Object.keys(question)) await user.press("Undo");
    await user.settle();
  }
});

test("it serves the weakly connected problem and its relatives on a plain graph", async ({ user, page }) => {
  await user.plan("samples/small.txt --threads 2 --seed 5");
  const plan = await user.checkCommand();
  await expect(user.answer).toContainText("and whose links connect them all");
  await expect(page.getByRole("button", { name: "Add a site" })).toBeHidden();
  await user.audit("graph");
  await user.find(String(plan.vertices[0]));
  await user.press("Forbid");
  expect((await user.checkCommand()).vertices).not.toContain(plan.vertices[0]);
  await user.press("Undo");
  for (const problem of ["plain", "total", "connected", "independent"]) {
    await user.set("problem", problem);
    expect((await user.checkCommand()).problem).toBe(problem);
  }
});

test("sites are required, forbidden and added on the map, and that can be undone", async ({ user, page }) => {
  await user.plan(GATEWAYS);
  const first = await user.verified();
  await user.find("school");
  await user.press("Forbid");
  expect((await user.verified()).vertices).not.toContain("school");
  await user.find("church");
  await user.press("Require");
  const second = await user.verified();
  expect(second.vertices).toContain("church");

  await user.find("m120");
  await user.press("Add a site");
  await user.map.click();
  await page.getByRole("dialog").getByLabel("Cost").fill("2.5");
  await user.audit("adding-a-site");
  await user.press("Add");
  const third = await user.checkCommand();
  expect([third.uncovered, third.cost]).toEqual([[], second.cost + 2.5]);
  expect(third.command).toContain("--add-candidates added-sites.csv --sites edited-roles.csv");
  await user.find("m120");
  await expect(user.details.getByRole("list", { name: "Served by" })).toHaveText(/^new-1[\d.]+ m$/);
  await user.audit("edited");

  await user.press("Undo");
  expect((await user.verified()).vertices).toEqual(second.vertices);
  for (const _ of ["require", "forbid"]) await page.keyboard.press("Control+z");
  expect((await user.verified()).vertices).toEqual(first.vertices);
  for (const _ of ["forbid", "require", "add"]) await user.press("Redo");
  expect((await user.verified()).vertices).toEqual(third.vertices);
  await user.press("Take back: new-1 added");
  expect((await user.verified()).cost).toBe(second.cost);
});

test("a site can be added among plain points, by keyboard", async ({ user, page }) => {
  await user.plan("samples/motes.csv --radius 30 --cost wear");
  await user.settle();
  await user.press("Add a site");
  await page.keyboard.press("Enter");
  await page.getByLabel("The plan must use it").press("Space");
  await page.keyboard.press("Enter");
  const plan = await user.checkCommand();
  expect([plan.problem, plan.vertices.includes("new-1")]).toEqual(["weakly-connected", true]);
  await expect(user.answer).toContainText("of 25 candidates that cover each of 24 clients");
});

test("a plan is kept, and compared with the next", async ({ user, page }) => {
  await user.plan(GATEWAYS);
  await user.settle();
  await user.press("Keep to compare");
  await expect(user.answer).toContainText("has the same sites, and costs the same");
  await user.set("budget", "25");
  const plan = await user.verified();
  await expect(user.answer).toContainText(`costs 16 less. ${plan.uncovered.length - 1} clients lose cover`);
  await expect(page.getByRole("list", { name: "Dropped" })).toContainText("mill");
  await user.audit("compared");
  await user.save("plan.html");
  expect(user.folder.read("plan.html")).toContain("costs 16 less");
  await user.press("Stop comparing");
  await expect(user.answer).not.toContainText("Against the other plan");
});

test("a point on the chart of cover against budget opens that plan", async ({ user, page }) => {
  await user.plan(`${GATEWAYS} --share 50%`);
  await user.openTab("Budget");
  await user.press("Chart cover against budget");
  await user.settle();
  const points = page.getByRole("group", { name: "Cover against budget" }).getByRole("button");
  // The required mast alone costs 7.
  await expect(points.first()).toHaveAccessibleName(/^Budget 10: /);
  await expect(points.last()).toHaveAccessibleName(/^Budget 41: 99.1%, or 119 of 120, with \d sites$/);
  await points.nth(2).click();
  const plan = await user.checkCommand();
  await user.openTab("Budget");
  await expect(points.nth(2)).toHaveAccessibleName(new RegExp(`^Budget ${plan.budget}: .* or ${plan.covered} of 120`));
  await user.audit("chart");
  await user.set("radius", "900");
  await expect(points).toHaveCount(0);
  await user.set("budget", "");
  await user.set("problem", "total");
  await user.press("Chart cover against budget");
  await expect(page.getByRole("tabpanel")).toContainText("No chart: --budget and --share are for --problem plain");
});

test("everything can be saved, and outlives the server", async ({ user, folder }) => {
  const { server } = await user.plan();
  await user.drop("samples/masts.csv");
  await user.drop("samples/meters.csv");
  await user.set("radius", "1200");
  await user.set("skip-unreachable", true);
  await user.find("school");
  await user.press("Forbid");
  const plan = await user.verified();
  const starts = { "clusters.csv": "vertex,chosen", "links.csv": "candidate,client", "plan.svg": "<svg" };
  for (const [name, start] of Object.entries({ ...starts, "plan.geojson": "{", "plan.kml": "<?xml" })) {
    await user.save(name);
    expect(folder.read(name).startsWith(start)).toBe(true);
  }
  for (const name of ["plan.zip", "plan.html"]) await user.save(name);
  await user.openReport("plan.html");
  await expect(user.headline).toContainText(`at a cost of ${plan.cost}`);
  server.kill();
  await expect.poll(() => folder.shell("ls temporary")).toBe("");
  folder.shell("python3 -m zipfile -e plan.zip all; fpls-par verify all/fpls-par-results/plan.json --prove");
  const again = JSON.parse(folder.shell("cd all; sh fpls-par-results/command.txt"));
  expect([again.question, again.cost]).toEqual([plan.question, plan.cost]);
});

test("the files of the command line follow the plan", async ({ user, folder }) => {
  folder.shell(`fpls-par exact ${GATEWAYS} -o first.json`);
  await user.plan(`${GATEWAYS} --initial first.json -o kept.json --clusters heads.csv`);
  await user.set("budget", "20");
  expect(JSON.parse(folder.read("kept.json")).vertices).toEqual((await user.verified()).vertices);
  await user.press("Undo");
  await user.settle();
  expect(JSON.parse(folder.shell("fpls-par verify kept.json --json")).cost).toBe(41);
  expect(folder.read("heads.csv").match(/,true,/g)).toHaveLength(8);
});

test("a bad question or file gets its message where its cause is, and the last plan stays", async ({ user, page }) => {
  await user.plan(GATEWAYS);
  const plan = await user.verified();
  await user.set("cover", "two");
  await expect(page.locator(".field:has(#option-cover) .refusal")).toContainText("--cover must be a whole number");
  await expect(user.progress).toContainText("The last good plan is still shown.");
  await user.audit("refused");
  await user.set("cover", "");
  await user.set("radius", "far");
  await expect(user.refusal).toContainText('--radius must be a number, not "far"');
  await user.press("Undo");

  await user.set("survive", true);
  await user.set("budget", "20");
  await user.press("Leave out --survive");
  expect((await user.verified()).budget).toBe(20);
  await user.set("budget", "");

  await user.drop({ name: "roles.csv", text: "id,role\nschool,sometimes\n" });
  await expect(page.locator(".files li", { hasText: "roles.csv" }).getByRole("alert")).toContainText(
    "roles.csv: line 2",
  );
  await user.save("plan.json");
  expect(JSON.parse(user.folder.read("plan.json")).cost).toBe(plan.cost);
  await user.drop({ name: "roles.csv", text: "id,role\nschool,forbidden\n" });
  expect((await user.verified()).vertices).not.toContain("school");
});

test("reloading the page loses nothing, and a second tab shows the same", async ({ user, page, context }) => {
  await user.plan();
  await user.drop("samples/motes.csv");
  await user.set("radius", "30");
  await user.press("Keep to compare");
  await user.find("m3");
  await user.press("Require");
  const plan = await user.verified();
  await user.press("Zoom in");
  await user.press("Zoom in");
  await expect(page.locator(".scale")).toHaveText("5 units");
  await page.reload();
  await expect(page.locator(".scale")).toHaveText("5 units");
  await expect(user.details).toContainText("m3");
  await expect(page.locator("#option-radius")).toHaveValue("30");
  await expect(page.locator(".edits")).toContainText("m3 required");
  await expect(user.answer).toContainText("Against the other plan");
  expect((await user.verified()).vertices).toEqual(plan.vertices);
  const second = await context.newPage();
  await second.goto(page.url());
  await second.getByRole("button", { name: "Undo" }).click();
  await expect(page.locator(".edits")).toBeHidden();
  await second.close();
});

test("labels and file names stay text", async ({ user, page, folder }) => {
  await user.plan();
  const text = `id,x,y\n${HOSTILE},0,0\n"=1+1, 'or' $HOME",1,0\n<b>c</b>,2,0\n-d,3,0\n`;
  await user.drop({ name: `${HOSTILE}.csv`, text });
  const name = "<_script><img src=x onerror=alert(1)>.csv";
  await expect(page.locator(".files")).toContainText(name);
  await user.set("radius", "1");
  for (const label of [HOSTILE, "=1+1, 'or' $HOME", "-d"]) {
    await user.find(label);
    await user.press("Require");
  }
  folder.write(name, text);
  expect((await user.checkCommand()).size).toBe(3);
  await user.set("cost", HOSTILE);
  await expect(user.refusal).toContainText(HOSTILE);
  await expect(page.locator("img, b")).toHaveCount(0);
});

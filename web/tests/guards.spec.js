// What the server refuses.

import { request } from "node:http";
import { expect, GATEWAYS, test } from "./fixtures.js";

/** Gives the status and the text. A body makes it a POST. */
function send(url, { headers = {}, body } = {}) {
  const method = body === undefined ? "GET" : "POST";
  return new Promise((resolve, reject) => {
    const options = { method, agent: false, headers: { "Content-Type": "application/json", ...headers } };
    const sent = request(url, options, async (response) =>
      resolve({ status: response.statusCode, text: (await response.toArray()).join(""), headers: response.headers }),
    );
    sent.on("error", reject).end(Buffer.isBuffer(body) ? body : JSON.stringify(body));
  });
}

const READ = ["", "setup", "status", "watch", "scene", "saved/plan.json", "elsewhere"];
const ROUTES = [...READ.map((route) => [route]), ["act", "stop"], ["upload?name=a", "x"]];

test("it listens on 127.0.0.1 alone, under a token of its own", async ({ folder }) => {
  const [{ url, server }, other] = [await folder.serve(), await folder.serve()];
  expect(url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/[0-9a-f]{32}\/$/);
  expect(new URL(other.url).pathname).not.toBe(new URL(url).pathname);
  const port = Number(new URL(url).port).toString(16).toUpperCase().padStart(4, "0");
  const listening = folder.shell(`cat /proc/${server.pid}/net/tcp*`).match(new RegExp(`\\w+(?=:${port} \\S+ 0A)`, "g"));
  expect(listening).toEqual(["0100007F"]);
  const page = await send(url);
  expect([page.status, page.headers["content-security-policy"].split(";")[0]]).toEqual([200, "default-src 'none'"]);
});

test("a request with no token, or with a foreign Host or Origin, is refused", async ({ folder }) => {
  const { url } = await folder.serve(GATEWAYS);
  const { origin, port } = new URL(url);
  const strangers = [
    [`${origin}/`, {}],
    [`${origin}/${"0".repeat(32)}/`, {}],
    [`${url.slice(0, -2)}/`, {}],
    [url, { Host: `example.test:${port}` }],
    [url, { Host: `127.0.0.1.example.test:${port}` }],
    [url, { Host: "127.0.0.1" }],
    [url, { Origin: "http://example.test" }],
    [url, { Origin: "http://127.0.0.1:1" }],
    [url, { Origin: "null" }],
  ];
  for (const [start, headers] of strangers) {
    for (const [route, body] of ROUTES) {
      expect((await send(start + route, { headers, body })).status, `${start}${route}`).toBe(403);
    }
  }
  const own = await send(`${url}status`, {
    headers: { Host: `localhost:${port}`, Origin: `http://localhost:${port}` },
  });
  expect(JSON.parse(own.text).files).toHaveLength(2);
});

test("a request can name only the files that were given", async ({ folder }) => {
  folder.shell("cp samples/masts.csv secret.csv; cp secret.csv samples/meters.csv:secret");
  const { url } = await folder.serve(GATEWAYS);
  const ask = (graph, flags = {}) => send(`${url}act`, { body: { ask: { graph, flags } } });
  const { options } = JSON.parse((await send(`${url}setup`)).text);
  const takingFiles = options.filter((option) => option.takesFile).map((option) => option.name);
  expect(takingFiles).toEqual(expect.arrayContaining(["candidates", "sites", "keep", "terrain", "backhaul"]));
  const names = [
    "secret.csv",
    folder.at("secret.csv"),
    "samples/../secret.csv",
    "samples/meters.csv:secret",
    "-",
    "no",
  ];
  for (const name of names) {
    expect((await ask(name)).status, name).toBe(403);
    for (const option of takingFiles) {
      expect((await ask("samples/meters.csv", { [option]: [name] })).status, `${option} ${name}`).toBe(403);
    }
    expect((await send(`${url}saved/${encodeURIComponent(name)}`)).status).toBe(400);
  }
  for (const option of ["output", "clusters", "write-links", "initial", "certificate", "radius=1 --output"]) {
    expect((await ask("samples/meters.csv", { [option]: ["secret.csv"] })).status, option).toBe(403);
  }
  expect(JSON.parse((await send(`${url}status`)).text).canUndo).toBe(false);
});

test("an upload stays in its folder, and has a limit", async ({ folder }) => {
  const { url } = await folder.serve();
  const { text } = await send(`${url}upload?name=../../escaped.csv`, { body: Buffer.from("1 2\n") });
  expect(folder.shell("find . -name '*escaped*'")).toMatch(
    /^\.\/temporary\/fpls-par-\w+\/\d+\/_\.\._\.\._escaped\.csv\n$/,
  );
  expect(JSON.parse(text)).toBe("_.._.._escaped.csv");
  const { uploadLimit } = JSON.parse((await send(`${url}setup`)).text);
  const refused = await send(`${url}upload?name=large`, { body: Buffer.alloc(uploadLimit + 1) });
  expect([refused.status, refused.text]).toEqual([413, "an upload may have at most 256 MiB"]);
});

test("a bad command line ends it at once, with the cause", async ({ folder }) => {
  const { url } = await folder.serve();
  const causes = {
    "missing.csv": "missing.csv: No such file",
    "samples/small.txt -o samples/small.txt": "it is an input of this run",
    "samples/small.txt --resume -o a.json": "serve takes no --each or --resume",
    [`--port ${new URL(url).port}`]: "cannot listen on port",
  };
  for (const [flags, cause] of Object.entries(causes)) {
    expect(folder.shell(`timeout 20 fpls-par serve ${flags} 2>&1 || echo $?`)).toMatch(new RegExp(`${cause}.*\n2\n$`));
  }
  expect(folder.shell("ls temporary").trim().split("\n")).toHaveLength(1);
});

test("it starts a browser only where there is a display", async ({ folder }) => {
  folder.shell("mkdir bin; printf '#!/bin/sh\\necho \"$@\" >> opened\\n' > bin/xdg-open; chmod +x bin/xdg-open");
  folder.env.PATH = `${folder.at("bin")}:${folder.env.PATH}`;
  await folder.serve();
  folder.env.DISPLAY = ":1";
  await folder.serve("--no-open");
  const { url } = await folder.serve();
  await expect.poll(() => folder.shell("cat opened || true")).toBe(`${url}\n`);
});

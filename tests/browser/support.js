// Starts an archive and a browser, and signs in.

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtemp, readFile, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { after, before } from "node:test";
import { setTimeout as pause } from "node:timers/promises";

import axe from "axe-core";
import { chromium } from "playwright-core";

const TOKEN = "the-administrators-token-in-the-browser-tests";
const TIMEOUT_MS = Number(process.env.CHARTRIER_BROWSER_TIMEOUT_MS ?? 60_000);

/** Runs the binary until `stop()`, and gives the address that it prints. */
export async function startProgram(args, options = {}) {
  const child = spawn(process.env.CHARTRIER_BIN, args, { stdio: ["ignore", "pipe", "inherit"], ...options });
  const ended = once(child, "exit");
  const stop = () => (child.kill("SIGKILL"), ended);
  const lines = [];
  const url = await new Promise((resolve, reject) => {
    createInterface({ input: child.stdout })
      .on("line", (line) => (lines.push(line), line.includes("http://") && resolve(line.match(/http:\/\/\S+/)[0])))
      .on("close", () => reject(new Error(`chartrier ${args.join(" ")} printed no address`)));
  });
  return { url: url.replace(/\/$/, ""), lines, stop };
}

/** The REST routes of an archive, to prepare a test and to check what the pages did. */
export function connect(url, token) {
  const send = (method, path, body, headers = {}) => {
    const isOctets = typeof body === "string" || body instanceof Uint8Array;
    return fetch(url + path, {
      // fetch sends no body with a GET.
      method: method === "GET" && body ? "POST" : method,
      body: isOctets ? body : JSON.stringify(body),
      headers: {
        Authorization: `Bearer ${token}`,
        "X-Tenant-Id": "0",
        "Content-Type": isOctets ? "application/octet-stream" : "application/json",
        ...(method === "GET" && body && { "X-Http-Method-Override": "GET" }),
        ...headers,
      },
    });
  };
  const call = async (...request) => {
    const response = await send(...request);
    const text = await response.text();
    assert.ok(response.ok, `${request[0]} ${request[1]}: ${response.status} ${text}`);
    return text ? JSON.parse(text) : null;
  };
  /** Gives the operation's id once it has ended, and checks its outcome. */
  const ingest = async (bytes, { outcomes = ["OK", "WARNING"], headers = {} } = {}) => {
    const usual = { "X-Context-Id": "DEFAULT_WORKFLOW", "X-Action": "RESUME" };
    const started = await send("POST", "/ingest-external/v1/ingests", bytes, { ...usual, ...headers });
    const id = started.headers.get("X-Request-Id");
    for (;;) {
      const { logbook } = await call("GET", `/chartrier/v1/ingests/${id}`);
      const findings = JSON.stringify(logbook.events.flatMap((event) => event.findings ?? []));
      if (logbook.closing) return (assert.ok(outcomes.includes(logbook.closing.outcome), findings), id);
      await pause(50);
    }
  };
  const unit = async (title) => {
    const query = { $query: [{ $eq: { "#titles": title } }], $projection: {} };
    return (await call("GET", "/access-external/v1/units", query)).$results[0];
  };
  return { url, token, send, call, ingest, unit };
}

/** A new archive on loopback. `config` is its chartrier.toml, and `files` lie beside that. */
export async function startArchive({ config = "", files = {}, variables = {} } = {}) {
  const data = await mkdtemp(join(tmpdir(), "chartrier-browser-"));
  for (const [name, text] of Object.entries({ ...files, "chartrier.toml": config })) await writeFile(join(data, name), text);
  const env = { PATH: process.env.PATH, CHARTRIER_ADMIN_TOKEN: TOKEN, ...variables };
  const server = await startProgram(["serve", "--data", data, "--listen", "127.0.0.1:0"], { env, cwd: data });
  const stop = () => server.stop().then(() => rm(data, { recursive: true, force: true }));
  return { ...connect(server.url, TOKEN), data, lines: server.lines, stop };
}

export const launch = () => chromium.launch({ executablePath: process.env.CHROMIUM });

/** A page with cookies of its own. `page.errors` gathers the script errors and policy breaches of all its tabs. */
export async function newPage(browser, options = {}) {
  const context = await browser.newContext({ locale: "en-GB", viewport: { width: 1360, height: 850 }, ...options });
  const errors = [];
  context.setDefaultTimeout(TIMEOUT_MS);
  context.on("weberror", (error) => errors.push(error.error().message));
  context.on("console", (message) => /Content Security Policy/.test(message.text()) && errors.push(message.text()));
  return Object.assign(await context.newPage(), { errors });
}

/** A signed-in page. `page.open(path)` goes to a path of the application. */
export async function signIn(browser, { url, token }, options) {
  const page = await newPage(browser, options);
  await page.goto(`${url}/sign-in`);
  for (const folded of await page.locator("main summary").all()) await folded.click();
  await page.locator("[name=token]").fill(token);
  await follow(page, page.locator("#sign-in button"));
  return Object.assign(page, { open: (path) => page.goto(url + path) });
}

/** Clicks, and waits for the page that follows. */
export const follow = (page, target) => Promise.all([page.waitForEvent("load"), target.click()]);

export const press = (page, name) => follow(page, page.getByRole("button", { name, exact: true }));

export const visit = (page, name) => follow(page, page.getByRole("link", { name, exact: true }).first());

export const toggleIds = (page) => follow(page, page.locator("form[action$='/ids'] button"));
export const texts = async (locator) => (await locator.allInnerTexts()).map((text) => text.trim());

export const content = (page) => page.locator("main").innerText();

/** The value beside a name, in a list of facts. */
export const fact = (page, name) => page.locator(`dt:text-is(${JSON.stringify(name)}) + dd`).first();

/** Waits on an operation's page for its end, and gives the outcome in words. */
export async function outcome(page) {
  await page.locator("#live:not([data-running])").waitFor({ state: "attached", timeout: 5 * TIMEOUT_MS });
  return (await page.locator("#state").innerText()).trim();
}

export async function download(page, link) {
  const [file] = await Promise.all([page.waitForEvent("download"), link.click()]);
  return { name: file.suggestedFilename(), bytes: await readFile(await file.path()) };
}

export const file = (name, bytes) => ({ name, mimeType: "application/octet-stream", buffer: Buffer.from(bytes) });

export async function sendPackage(page, bytes, { fileName = "package.zip", name = "" } = {}) {
  await page.open("/ingests");
  await page.locator("[name=package]").setInputFiles(file(fileName, bytes));
  await page.locator("[name=title]").fill(name);
  await follow(page, page.locator("#upload button"));
}

/** No serious finding of axe-core, no script error and no breach of the content security policy. */
export async function assertAccessible(page) {
  await page.evaluate(axe.source);
  const options = { resultTypes: ["violations"], iframes: false, preload: false };
  const { violations } = await page.evaluate((options) => window.axe.run(options), options);
  const serious = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
  assert.deepEqual(serious.map(({ id, nodes }) => `${page.url()}: ${id}: ${nodes[0].html}`), []);
  assert.deepEqual(page.errors ?? [], []);
}

/** Gives a test file an archive and a signed-in page, as members of the returned object, after `prepare(archive)`. */
export function stage(prepare = () => {}, { config, files, ...options } = {}) {
  const scene = {};
  before(async () => {
    [scene.archive, scene.browser] = await Promise.all([startArchive({ config, files }), launch()]);
    scene.prepared = await prepare(scene.archive);
    scene.page = await signIn(scene.browser, scene.archive, options);
  });
  after(() => Promise.all([scene.browser?.close(), scene.archive?.stop()]));
  return scene;
}

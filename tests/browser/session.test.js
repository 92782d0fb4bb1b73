import assert from "node:assert/strict";
import { once } from "node:events";
import { createServer, request } from "node:http";
import { test } from "node:test";

import { sip } from "./sip.js";
import { assertAccessible, content, follow, newPage, outcome, press, sendPackage, signIn, stage, texts, visit } from "./support.js";
import { fill } from "./town.js";

const scene = stage(fill, { config: "tenants = [0, 1]" });

async function listen(context, answer) {
  const server = createServer(answer).listen(0, "127.0.0.1");
  await once(server, "listening");
  context.after(() => (server.closeAllConnections(), server.close()));
  return `http://127.0.0.1:${server.address().port}`;
}

test("a visitor signs in, lands on the page they asked for, and signs out", async () => {
  const { browser, archive } = scene;
  const page = await newPage(browser);
  await page.goto(`${archive.url}/search?q=quay`);
  await page.getByLabel("Token").fill("not-a-token");
  await press(page, "Sign in");
  assert.match(await page.getByRole("alert").innerText(), /not recognised/);
  await assertAccessible(page);
  await page.getByLabel("Token").fill(archive.token);
  await press(page, "Sign in");
  assert.equal(page.url(), `${archive.url}/search?q=quay`);
  const [cookie] = await page.context().cookies();
  assert.deepEqual([cookie.httpOnly, cookie.sameSite, cookie.expires], [true, "Lax", -1]);
  await press(page, "Sign out");
  await page.goto(`${archive.url}/editor/`);
  assert.equal(await page.locator("h1").innerText(), "Sign in");
});

test("signing in never leads to another site, and the cookie is secure under TLS", async () => {
  const { url, token } = scene.archive;
  for (const next of ["//elsewhere.invalid", "/\\elsewhere.invalid", "https://elsewhere.invalid", "/\t/elsewhere.invalid"]) {
    const body = new URLSearchParams({ token, next });
    const { headers } = await fetch(`${url}/sign-in`, { method: "POST", body, redirect: "manual", headers: { "X-Forwarded-Proto": "https" } });
    assert.equal(headers.get("Location"), "/");
    assert.match(headers.get("Set-Cookie"), /; Secure$/);
  }
});

test("a cookie that holds no valid token opens nothing", async () => {
  for (const path of ["/", "/search", "/editor/", "/referentials", "/proof"]) {
    const headers = { Cookie: "chartrier-session=token=revoked&tenant=0" };
    const response = await fetch(scene.archive.url + path, { headers, redirect: "manual" });
    assert.match(response.headers.get("Location"), /^\/sign-in/, path);
  }
});

test("the language follows the browser, then the visitor's choice", async () => {
  const page = await signIn(scene.browser, scene.archive, { locale: "fr-FR" });
  await page.open("/search?q=quay");
  assert.equal(await page.locator("h1").innerText(), "Recherche");
  await press(page, "English");
  assert.deepEqual([await page.locator("h1").innerText(), await page.getByRole("searchbox").inputValue()], ["Search", "quay"]);
});

test("a form on another site is refused", async (context) => {
  const { page, archive } = scene;
  const { "#id": id } = await archive.unit("Deliberations");
  const fields = Object.entries({ version: 0, field: "Title", text: "Changed", end: "" });
  const inputs = fields.map(([name, value]) => `<input name="${name}" value="${value}">`).join("");
  const elsewhere = await listen(context, (_, response) => {
    response.setHeader("Content-Type", "text/html").end(`<form method="post" action="${archive.url}/units/${id}">${inputs}<button>Go</button></form>`);
  });
  await page.goto(elsewhere);
  await press(page, "Go");
  assert.match(await content(page), /came from another site/);
  assert.equal((await archive.unit("Deliberations"))["#version"], 0);
  const byOrigin = await fetch(`${archive.url}/sign-out`, { method: "POST", headers: { Origin: elsewhere } });
  assert.equal(byOrigin.status, 403);
});

test("a page allows scripts of its own site only, and loads nothing from elsewhere", async () => {
  const { page, archive } = scene;
  const asked = [];
  page.on("request", (request) => asked.push(request.url()));
  const policy = (await page.open("/")).headers()["content-security-policy"];
  assert.match(policy, /^default-src 'none'; script-src 'self'; style-src 'self';.*frame-ancestors 'none'/);
  assert.deepEqual(asked.filter((url) => !url.startsWith(archive.url)), []);
});

test("the access contract decides what is seen, and what may be changed", async () => {
  const { archive, browser } = scene;
  const { "#id": file } = await archive.unit("Rebuilding of the north quay");
  const contract = { Identifier: "QUAY", Name: "Quay readers", Status: "ACTIVE", EveryOriginatingAgency: true, RootUnits: [file] };
  await archive.call("POST", "/admin-external/v1/accesscontracts", [contract]);
  const page = await signIn(browser, archive);
  await page.open("/workspace");
  await page.getByLabel("Quay readers").check();
  await press(page, "Work here");
  await page.open("/tree");
  assert.deepEqual(await texts(page.locator(".tree a")), ["Rebuilding of the north quay"]);
  await visit(page, "Rebuilding of the north quay");
  assert.equal(await page.getByRole("button", { name: /^Edit|^Save/ }).count(), 0);
  // The fonds above is hidden. Its producer, who has the same name, is not.
  assert.equal(await page.locator("main a[href*='/units/']", { hasText: "Harbour office" }).count(), 0);
  const hidden = await page.open(`/units/${(await archive.unit("Deliberations"))["#id"]}`);
  assert.equal(hidden.status(), 404);
  const { "#id": plan } = await archive.unit("Plan of the north quay");
  assert.ok((await page.request.get(`${archive.url}/units/${plan}/objects/BinaryMaster_1`)).status() >= 400);
});

test("another tenant is empty and says what to do first, and a form left open on the first is refused", async () => {
  const page = await signIn(scene.browser, scene.archive);
  const stale = await page.context().newPage();
  await stale.goto(`${scene.archive.url}/export`);
  await page.open("/workspace");
  await page.locator("[name=workspace][value^='1/']").first().check();
  await press(page, "Work here");
  assert.match(await content(page), /Nothing is archived here yet[^]*Ingest a package/);
  await assertAccessible(page);
  await press(stale, "Make the package");
  assert.match(await content(stale), /was of tenant 0, and you now work on tenant 1/);
});

test("the application works under a prefix", async (context) => {
  const strays = [];
  const proxy = await listen(context, (incoming, response) => {
    if (!incoming.url.startsWith("/stage/")) return strays.push(incoming.url), response.writeHead(404).end();
    const options = { method: incoming.method, headers: { ...incoming.headers, "x-forwarded-prefix": "/stage" } };
    const relay = (answer) => answer.pipe(response.writeHead(answer.statusCode, answer.headers));
    const onward = request(scene.archive.url + incoming.url.slice("/stage".length), options, relay);
    // The archive may stop while a last request of the page is on its way.
    incoming.pipe(onward.on("error", () => response.destroy()));
  });
  const page = await signIn(scene.browser, { url: `${proxy}/stage`, token: scene.archive.token });
  await sendPackage(page, sip([{ Title: "Under a prefix", file: ["note.txt", "A note.\n"] }]));
  assert.match(await outcome(page), /Success|Warning/);
  await visit(page, "See its units");
  const addresses = await page.locator("[href], [action], [src]").evaluateAll((all) => all.map((one) => one.href ?? one.action ?? one.src));
  assert.deepEqual(addresses.filter((address) => !address.startsWith(`${proxy}/stage/`)), []);
  await follow(page, page.getByRole("link", { name: "Profile editor" }));
  await page.locator("#welcome button").first().waitFor();
  assert.deepEqual([strays, page.errors], [[], []]);
});

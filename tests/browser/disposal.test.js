import assert from "node:assert/strict";
import { readdir, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { test } from "node:test";

import { sip } from "./sip.js";
import { assertAccessible, content, download, fact, follow, outcome, press, stage, texts, visit } from "./support.js";
import { fill } from "./town.js";

const scene = stage(fill);
const open = async (title) => scene.page.open(`/units/${(await scene.archive.unit(title))["#id"]}`);

test("a unit is exported with what is under it, for a reader or for another archive", async () => {
  const { page } = scene;
  for (const kind of ["dip", "transfer"]) {
    await open("Rebuilding of the north quay");
    await visit(page, "Export…");
    assert.match(await content(page), /Selection: 4 units/);
    await page.getByLabel("Kind of package").selectOption(kind);
    await page.getByLabel("SEDA version").selectOption("2.3");
    await press(page, "Make the package");
    assert.equal(await outcome(page), "Success");
    assert.deepEqual(await texts(page.locator(".totals dd")).then((figures) => figures.slice(0, 2)), ["4", "3"]);
    const { name, bytes } = await download(page, page.getByRole("link", { name: "Download the package" }));
    assert.ok(name.startsWith(kind) && bytes.includes("manifest.xml") && bytes.includes("Content/"), name);
  }
});

test("an act is refused if its selection has grown since the page announced it", async () => {
  const { page, archive } = scene;
  await page.open("/export?title=tenders");
  await archive.ingest(sip([{ Title: "More tenders" }], { agency: "HARBOUR" }));
  await press(page, "Make the package");
  assert.equal(await outcome(page), "Failure");
});

test("a unit is moved under another parent, and a cycle is refused", async () => {
  const { page } = scene;
  const move = async (title, parent, detach) => {
    await open(title);
    await visit(page, "Reclassify…");
    await page.getByLabel("Find the new parent").fill(parent);
    await press(page, "Search");
    await page.getByRole("radio", { name: parent }).first().check();
    if (detach) await page.getByRole("checkbox", { name: detach }).check();
    await press(page, "See what will change");
    await press(page, "Apply to 1 unit");
    return outcome(page);
  };
  assert.equal(await move("Rebuilding of the north quay", "Town council", "Harbour office"), "Success");
  await open("Call for tenders");
  assert.deepEqual(await texts(page.locator(".trail a")), ["Holdings", "Town council", "Rebuilding of the north quay"]);
  assert.equal(await move("Town council", "Deliberations"), "Failure");
  assert.equal(await move("Call for tenders", "Deliberations", "Rebuilding of the north quay"), "Success");
  await press(page, "Undo");
  assert.equal(await outcome(page), "Success");
  await open("Call for tenders");
  assert.equal(await page.locator(".trail a").last().innerText(), "Rebuilding of the north quay");
});

test("elimination shows the analysis, asks, and destroys only what it announced", async () => {
  const { page, archive } = scene;
  await page.open("/search?agency=FINANCE");
  await press(page, "Eliminate…");
  await press(page, "Run the analysis");
  await outcome(page);
  assert.match(await page.getByRole("row", { name: "Invoices of 2003" }).innerText(), /In conflict\s+Under a hold\s+HOLD-1/);
  assert.match(await page.locator(".grave").innerText(), /destroys 2 units and 2 objects/);
  assert.ok(await page.getByLabel("Also remove their descriptions").isChecked());
  await assertAccessible(page);
  const analysis = page.url();
  await page.getByLabel("To confirm").fill("3");
  await press(page, "Destroy 2 units");
  assert.match(await content(page), /Nothing was destroyed/);
  assert.ok(await archive.unit("Invoices of 2001"));
  await page.goto(analysis);
  await page.getByLabel("To confirm").fill("2");
  await press(page, "Destroy 2 units");
  await outcome(page);
  assert.equal(await fact(page, "Destroyed").innerText(), "2");
  await page.goto(analysis);
  assert.deepEqual([await page.locator(".grave").count(), /has been carried out/.test(await content(page))], [0, true]);
  await page.open("/search?agency=FINANCE");
  assert.deepEqual(await texts(page.locator("#results .row-link")), ["Finance department", "Invoices of 2003"]);
  await page.open("/register");
  assert.match(await page.getByRole("row", { name: "FINANCE" }).innerText(), /2\s+of 4/);
});

test("the logbooks are sealed on demand, and a seal downloads", async () => {
  const { page } = scene;
  await page.open("/proof");
  await press(page, "Seal now");
  assert.equal(await outcome(page), "Success");
  await page.open("/proof/seals");
  assert.ok((await download(page, page.locator("a.file").first())).bytes.includes("token.tsp"));
  await page.open("/proof");
  assert.match(String((await download(page, page.getByRole("link", { name: "certificate" }))).bytes), /BEGIN CERTIFICATE/);
});

test("a verification and the audits are clean, then name an altered file", async () => {
  const { page, archive } = scene;
  const run = async (button, check) => {
    await page.open("/proof");
    if (check) await page.getByLabel("Check", { exact: true }).selectOption(check);
    await press(page, button);
    return outcome(page);
  };
  assert.deepEqual([await run("Verify everything"), await run("Run the audit"), await run("Run the audit", "evidence")], ["Success", "Success", "Success"]);
  const { "#id": unit } = await archive.unit("Call for tenders");
  const group = await archive.call("GET", `/access-external/v1/units/${unit}/objects`, { $projection: {} });
  const object = group.$results[0]["#qualifiers"][0].versions[0]["#id"];
  const stored = (await readdir(archive.data, { recursive: true })).find((path) => path.endsWith(object));
  await writeFile(join(archive.data, stored), "altered");
  for (const button of ["Run the audit", "Verify everything"]) {
    assert.equal(await run(button), "Failure");
    assert.ok((await content(page)).includes(object), button);
  }
  await page.open("/proof");
  await follow(page, page.locator("dd:has(.badge.ko) a").first());
  assert.ok((await download(page, page.getByRole("link", { name: "Whole report" }))).bytes.includes(object));
});

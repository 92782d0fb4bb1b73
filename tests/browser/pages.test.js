// What must hold on every page.

import assert from "node:assert/strict";
import { test } from "node:test";

import { sip } from "./sip.js";
import { assertAccessible, content, signIn, stage } from "./support.js";
import { AGENCIES, fill } from "./town.js";

const MARKUP = `<img src=x id="injected"></textarea></title><b id='injected'>&amp;`;

const scene = stage(async (archive) => {
  await fill(archive);
  await archive.call("POST", "/admin-external/v1/agencies", `${AGENCIES}ODD,"${MARKUP.replaceAll('"', '""')}",\n`, { "X-Filename": "a.csv" });
  const child = { Title: "Child", Description: MARKUP, file: [`${MARKUP}.txt`, MARKUP] };
  const ingest = await archive.ingest(sip([{ Title: MARKUP, children: [child] }], { name: MARKUP, agency: "ODD" }));
  const [parent, unit] = (await Promise.all([MARKUP, "Child"].map(archive.unit))).map((found) => `/units/${found["#id"]}`);
  await archive.call("PUT", `/access-external/v1${unit}`, { $action: [{ $set: { Source: MARKUP } }] });
  const showingMarkup = ["/", "/search?agency=ODD", "/tree", parent, unit, `${unit}/objects`, `${unit}/rules`, `${unit}/life-cycle`]
    .concat(["/ingests", `/operations/${ingest}`, "/operations", "/register", "/register/accessions"])
    .concat(["/referentials/agencies", "/referentials/agencies/ODD", "/export?agency=ODD", "/elimination?agency=ODD"])
    .concat([`/reclassification?title=child&parent=injected`, `/search?q=${encodeURIComponent(`${MARKUP} nothing`)}`]);
  const others = ["/workspace", "/referentials", "/referentials/formats", "/referentials/accesscontracts", "/imports/rules"]
    .concat(["/forms/ingestcontracts", "/dictionary", "/schemes/seda1", "/disposal", "/proof", "/proof/seals", "/proof/checks"])
    .concat(["/preservation", "/eliminations", "/people", "/people/form", "/register/entries", "/forms/rules", "/finding-aid"])
    .concat(["/changes/fields", "/changes/rules", "/changes/holds"]);
  return { showingMarkup, all: [...showingMarkup, ...others] };
});

test("every page passes axe-core, and shows markup as text", async () => {
  const { page, prepared } = scene;
  for (const path of prepared.all) {
    assert.equal((await page.open(path)).status(), 200, path);
    assert.equal(await page.locator("#injected").count(), 0, path);
    if (prepared.showingMarkup.includes(path)) assert.ok((await content(page)).includes(MARKUP), path);
    await assertAccessible(page);
  }
});

test("every page fits a narrow screen in French, and its menu opens by keyboard", async () => {
  const page = await signIn(scene.browser, scene.archive, { locale: "fr-FR", viewport: { width: 360, height: 740 } });
  for (const path of scene.prepared.all) {
    await page.open(path);
    assert.deepEqual(await page.evaluate(() => [document.documentElement.lang, document.documentElement.scrollWidth]), ["fr", 360], path);
  }
  for (const key of ["Tab", "Tab", "Tab", "Enter", "Tab"]) await page.keyboard.press(key);
  assert.equal(await page.locator(":focus").innerText(), "Accueil");
  await assertAccessible(page);
});

test("no table hides a column, and no title is squeezed, on a laptop or on a phone", async () => {
  const { page, archive, prepared } = scene;
  const name = "Direction_générale_des_services_techniques_et_du_patrimoine_bâti";
  await archive.call("POST", "/chartrier/v1/adoptions", { agencies: [name] });
  const Title = "Surveys of the quays, the locks and the breakwaters, with their photographs";
  await archive.ingest(sip([{ Title, management: { AppraisalRule: { Rule: "APP-10", StartDate: "2000-01-01", FinalAction: "Destroy" } } }], { name: name + name, agency: name }));
  const unit = `/units/${(await archive.unit(Title))["#id"]}`;
  const tooWide = () => page.locator(".scroll").evaluateAll((frames) => frames.filter((it) => it.scrollWidth > it.clientWidth).length);
  for (const width of [390, 1366]) {
    await page.setViewportSize({ width, height: 800 });
    for (const path of [...prepared.all, `${unit}/rules`]) {
      await page.open(path);
      assert.equal(await tooWide(), 0, `${path} at ${width}`);
    }
  }
  assert.ok((await page.locator("h1").boundingBox()).width > 1000);
});

test("a wrong address gets a page that says so, and a program still gets the API's error", async () => {
  const { page, archive } = scene;
  for (const path of ["/nowhere", "/units/nothing", "/operations/nothing", "/referentials/nothing", "/referentials/rules/nothing"]) {
    assert.deepEqual([(await page.open(path)).status(), await page.locator("h1").innerText()], [404, "Nothing at this address"], path);
  }
  await assertAccessible(page);
  assert.equal((await (await archive.send("GET", "/nowhere")).json()).httpCode, 404);
});

test("odd parameters never make a page fail", async () => {
  const { page, archive } = scene;
  const names = ["q", "title", "exact", "page", "sort", "from", "to", "field", "value", "rule", "within", "name", "id", "agency", "offset", "before"];
  for (const odd of ["0", "-1", "99999999999999999999", "\0", '"', "$or", "a..b", "([{\\", "é".repeat(500)]) {
    for (const path of ["/search", "/search.csv", "/operations", "/referentials/rules", "/tree/branch", "/proof/seals", "/eliminations", "/changes/fields", "/people"]) {
      const response = await page.request.get(archive.url + path, { params: Object.fromEntries(names.map((name) => [name, odd])) });
      assert.ok([200, 400].includes(response.status()), `${path} ${odd}: ${response.status()}`);
    }
  }
});

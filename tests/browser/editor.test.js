// The standalone profile editor, in Chromium.

import assert from "node:assert/strict";
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, before, test } from "node:test";

import {
  add,
  buildInvoiceProfile,
  choose,
  create,
  downloaded,
  drop,
  INVOICE_FIELDS,
  invoiceManifest,
  row,
  unfold,
} from "./editor-steps.js";
import { assertAccessible, launch, newPage, startProgram } from "./support.js";

const REGISTER = readFileSync(new URL("../../shared/standards/profile/src/tests/samples/register.rng", import.meta.url), "utf8");

let folder, server, browser;

before(async () => {
  folder = mkdtempSync(join(tmpdir(), "chartrier-editor-"));
  writeFileSync(join(folder, "external-schema-definition.json"), INVOICE_FIELDS);
  server = await startProgram(["editor", "--no-open", "--listen", "127.0.0.1:0"], { cwd: folder });
  browser = await launch();
});

after(async () => {
  await browser?.close();
  await server?.stop();
  rmSync(folder, { recursive: true });
});

/** Runs a scenario in a fresh browser profile; a script error or a breach of the page's policy fails it. */
function scenario(title, steps, locale = "en-GB") {
  test(title, async () => {
    const page = await newPage(browser, { locale });
    await page.goto(server.url);
    await steps(page).finally(() => page.context().close());
    assert.deepEqual(page.errors, []);
  });
}

/** Checks the page with axe-core, and keeps a picture of it in $CHARTRIER_SCREENSHOTS if that is set. */
async function audit(page, name) {
  if (process.env.CHARTRIER_SCREENSHOTS)
    await page.screenshot({ path: join(process.env.CHARTRIER_SCREENSHOTS, `editor-${name}.png`) });
  await assertAccessible(page);
}

const names = (page) => page.locator("#tree .name").allTextContents();
const selected = (page) => page.getAttribute("#tree [aria-selected=true]", "data-name");

for (const kind of ["archive", "unit"]) {
  scenario(`an invoice profile for ${kind}s is built, checks SIPs and is exported with no archive`, async (page) => {
    await buildInvoiceProfile(page, kind, "INVOICES");
    await choose(page, "#check-sip", "good.xml", invoiceManifest({ number: "F-12" }));
    await page.locator("#verdict", { hasText: "good.xml meets" }).waitFor();
    await drop(page, "bad.xml", invoiceManifest({ number: "twelve" }));
    await page.locator("#verdict", { hasText: "1 fault" }).waitFor();
    assert.deepEqual(await page.locator("#tree .faulty .name").allTextContents(), ["FactNum"]);
    await row(page, "Title").click();
    await page.click("#faults button");
    assert.equal(await selected(page), "FactNum");
    await audit(page, kind);
    await page.fill("#pattern", "[a-z]+");
    await page.locator("#verdict", { hasText: "bad.xml meets" }).waitFor();

    const file = await downloaded(page, "#export");
    assert.equal(file.name, kind === "unit" ? "INVOICES.json" : "INVOICES.rng");
    if (kind === "unit") {
      const invoice = JSON.parse(JSON.parse(file.text)[0].ControlSchema).properties.Invoice;
      assert.deepEqual([invoice.maxItems, invoice.items.properties.FactNum.items.pattern], [1, "[a-z]+"]);
    } else assert.match(file.text, /name="FactNum">\s*<rng:data type="string"><rng:param name="pattern">\[a-z\]\+</);
    assert.deepEqual(readdirSync(folder), ["external-schema-definition.json"]);
  });
}

scenario("the tree offers only what SEDA allows, in its order", async (page) => {
  await create(page, "archive", "P");
  const offered = (name) => page.locator(`[data-add="${name}"]`).count();
  assert.deepEqual([await offered("Date"), await offered("Title"), await offered("Signature")], [0, 0, 1]);
  await row(page, "Date").click();
  assert.deepEqual(await page.locator("#cardinality option").allTextContents(), ["1 — required"]);
  for (const command of ["remove", "duplicate", "up"])
    assert.equal(await page.getAttribute(`#${command}`, "aria-disabled"), "true");
  await add(page, "ArchiveUnit", "Management");
  assert.deepEqual([await offered("ArchiveUnitRefId"), await offered("DataObjectReference")], [0, 1]);
  assert.match((await names(page)).join(" "), /ArchiveUnit @id Management Content/);
  await add(page, "ArchiveUnit", "ArchiveUnit");
  await unfold(page, "ArchiveUnit");
  await row(page, "Content").click();
  assert.equal(await offered("DateLitteral"), 1);
  await row(page, "ArchiveTransfer").click();
  await page.selectOption("#version", "2.1");
  await row(page, "Content").click();
  await page.locator('[data-add="DateLitteral"]').waitFor({ state: "detached" });
});

scenario("the keyboard moves, removes and undoes, and a reload loses nothing", async (page) => {
  await create(page, "archive", "P");
  await row(page, "Comment").click();
  await page.click("#duplicate");
  await page.selectOption("#value-mode", "fixed");
  await page.locator("#fixed-value").pressSequentially("<b>Second</b>");
  await row(page, "Comment").focus();
  await page.keyboard.press("Alt+ArrowUp");
  assert.equal(await page.textContent("#node-0 .value"), "<b>Second</b>");
  await page.keyboard.press("Delete");
  assert.equal(await page.locator("#tree .value").count(), 0);
  await page.keyboard.press("Control+z");
  for (const key of ["End", "ArrowLeft", "ArrowUp"]) await page.keyboard.press(key);
  assert.equal(await selected(page), "Identifier");
  await page.reload();
  assert.equal(await page.textContent("#node-0 .value"), "<b>Second</b>");
  await page.click("#home");
  await page.click("#new-unit");
  await page.click("#dialog-dismiss");
  await page.click("#resume");
  assert.equal(await selected(page), "Identifier");
});

scenario(
  "a unit profile takes lists, date formats, bounds and rules, and gives a sample that meets it",
  async (page) => {
    await buildInvoiceProfile(page, "unit", "U");
    await row(page, "FactDate").click();
    await page.selectOption("#date-form", { label: "Year (2024)" });
    await row(page, "ItemQty").click();
    await page.fill("#minimum", "5");
    await add(page, "ArchiveUnit", "Tag");
    await page.uncheck("#open");
    await row(page, "Tag").click();
    await page.selectOption("#value-mode", "listed");
    await page.fill("#listed-values", "paid\nunpaid");
    await add(page, "ArchiveUnit", "#management");
    await add(page, "#management", "AppraisalRule");
    await row(page, "FinalAction").click();
    await page.getByLabel("Keep").uncheck();
    assert.equal(await row(page, "ItemQty").locator(".value").textContent(), "≥ 5");
    await audit(page, "rules");
    await page.click("#sample");
    const sample = await page.textContent("#listing");
    for (const part of ["<FactDate>2024<", "<ItemQty>5<", "<Tag>paid<", "<FinalAction>Destroy<"])
      assert.ok(sample.includes(part), sample);
    assert.equal(await page.locator("dialog .findings").count(), 0);
    await audit(page, "sample");
    assert.equal((await downloaded(page, "#dialog-accept")).text, sample);
    await drop(page, "other.xml", sample.replace("</Title>", "</Title><Status>New</Status>"));
    await page.locator("#faults", { hasText: "does not allow the field Status" }).waitFor();
  },
);

scenario("a fault of the draft is shown on its node", async (page) => {
  await buildInvoiceProfile(page, "archive", "P");
  await page.fill("#pattern", "[a-");
  await page.locator("#verdict", { hasText: "cannot be saved" }).waitFor();
  assert.deepEqual(await page.locator("#tree .faulty .name").allTextContents(), ["FactNum"]);
  await page.click("#undo");
  assert.equal(await page.inputValue("#pattern"), "");
});

scenario(
  "in French, a file opens with its notes, a wrong one says why not, and a SIP gives a draft",
  async (page) => {
    await page.locator("h1", { hasText: "Éditeur de profils" }).waitFor();
    await audit(page, "welcome");
    await choose(page, "#open-file", "table.rng", "a;b");
    await page.locator("#alert", { hasText: "ni un profil RELAX NG" }).waitFor();
    await choose(page, "#open-file", "register.rng", REGISTER);
    await page.locator("#report", { hasText: "ne servaient qu'une fois" }).waitFor();
    await audit(page, "opened");
    await page.click("#home");
    await choose(page, "#infer-unit", "sip.xml", invoiceManifest({ number: "F-1" }));
    await page.locator("#verdict", { hasText: "sip.xml respecte" }).waitFor();
    assert.ok((await names(page)).includes("ItemQty"));
    await page.click("#language");
    assert.equal(await page.textContent("#verdict"), "sip.xml meets this profile.");
  },
  "fr-FR",
);

scenario("with a host, a profile is saved with its notice and opened again", async (page) => {
  const stored = new Map([["unit/TAKEN", { notice: { identifier: "TAKEN", name: "Taken" }, content: "{}" }]]);
  await page.route("**/api/host", (route) => route.fulfill({ json: { home: "/", profiles: "/stored" } }));
  await page.route("**/stored", (route) =>
    route.fulfill({ json: [...stored.values()].map(({ notice }) => ({ kind: "unit", notice })) }),
  );
  await page.route("**/stored/*/*", (route) => {
    const [request, key] = [route.request(), decodeURIComponent(route.request().url().split("/stored/")[1])];
    if (request.method() === "PUT" && request.headers()["x-requested-with"] === "chartrier")
      stored.set(key, request.postDataJSON());
    return route.fulfill({ json: stored.get(key) });
  });
  await page.reload();
  await buildInvoiceProfile(page, "unit", "");
  await page.click("#save");
  await page.locator("#alert", { hasText: "an identifier and a name" }).waitFor();
  await page.keyboard.type("TAKEN");
  await page.click("#save");
  await page.click("#dialog-dismiss");
  assert.equal(stored.get("unit/TAKEN").content, "{}");
  await page.fill("#notice-identifier", "A/B");
  await page.click("#save");
  await page.locator("#status", { hasText: "Saved" }).waitFor();
  await page.goto(`${server.url}/?open=unit/TAKEN`);
  await page.locator("#toolbar", { hasText: "Taken" }).waitFor();
  await page.click("#home");
  await page.click('[data-stored="unit/A/B"]');
  await row(page, "FactNum").click();
  assert.equal(await page.inputValue("#pattern"), "^F-[0-9]+$");
});

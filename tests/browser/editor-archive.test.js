// The profile editor inside the web application: what it saves is what ingests are checked against.

import assert from "node:assert/strict";
import { test } from "node:test";

import { buildInvoiceProfile, INVOICE_FIELDS, invoiceManifest, row } from "./editor-steps.js";
import { zip } from "./sip.js";
import { assertAccessible, content, file, follow, outcome, sendPackage, stage } from "./support.js";

const ADMIN = "/admin-external/v1";
const BUILT_IN = { agency: "DEFAULT_AGENCY", agreement: "DEFAULT_INGEST_CONTRACT" };

const scene = stage((archive) => archive.call("POST", `${ADMIN}/schema/unit`, JSON.parse(INVOICE_FIELDS)));

/** The editor would otherwise come back to the last draft. */
async function openWelcome(page) {
  await page.evaluate(() => globalThis.localStorage.clear());
  await page.open("/editor/");
}

async function save(page) {
  await page.click("#save");
  await page.locator("#status", { hasText: "Saved" }).waitFor();
}

async function send(page, terms) {
  await sendPackage(page, zip({ "manifest.xml": invoiceManifest({ ...BUILT_IN, ...terms }) }));
  return outcome(page);
}

/** A package with no object ends in a warning at best. */
async function assertEnforced(page, terms, place) {
  assert.match(await send(page, { ...terms, number: "F-12" }), /warning/i, await content(page));
  assert.match(await send(page, { ...terms, number: "twelve" }), /fail|refus/i);
  assert.match(await content(page), place);
}

test("an archive profile built from the archive's fields is saved and enforced", async () => {
  const { page, archive } = scene;
  await openWelcome(page);
  await buildInvoiceProfile(page, "archive", "INVOICES");
  await save(page);
  const contract = { Identifier: "BILLING", Name: "Billing", Status: "ACTIVE", ArchiveProfiles: ["INVOICES"] };
  await archive.call("POST", `${ADMIN}/ingestcontracts`, [contract]);
  await assertEnforced(page, { agreement: "BILLING", archiveProfile: "INVOICES" }, /line 8.*Invoice\/FactNum/);
});

test("a unit profile is saved with its scheme, enforced, and changed", async () => {
  const { page, archive } = scene;
  await openWelcome(page);
  await buildInvoiceProfile(page, "unit", "INVOICE");
  await row(page, "ArchiveUnit").click();
  await page.selectOption("#notice-scheme", { label: "SEDA 2" });
  await save(page);
  await assertAccessible(page);
  const notice = async () => (await archive.call("GET", `${ADMIN}/archiveunitprofiles/INVOICE`)).$results[0];
  assert.equal((await notice()).DescriptionScheme, "seda2");
  await assertEnforced(page, { unitProfile: "INVOICE" }, /Invoice\.0\.FactNum/);

  await page.open("/editor/?open=unit/INVOICE");
  await page.locator("#notice-scheme").waitFor();
  assert.equal(await page.inputValue("#notice-scheme"), "seda2");
  await page.selectOption("#notice-scheme", "");
  await row(page, "FactNum").click();
  await page.fill("#pattern", "^[a-z]+$");
  await save(page);
  assert.ok(!(await notice()).DescriptionScheme);
  await follow(page, page.locator("#host-home"));
  assert.match(await send(page, { unitProfile: "INVOICE", number: "twelve" }), /warning/i);
});

test("a field that the archive does not know is refused by name, and the draft is kept", async () => {
  const { page } = scene;
  await openWelcome(page);
  await buildInvoiceProfile(page, "unit", "ODD");
  await row(page, "ArchiveUnit").click();
  await page.getByLabel("Other field, by name").fill("Colour");
  await page.keyboard.press("Enter");
  await page.click("#save");
  await page.locator("#alert", { hasText: "Colour" }).waitFor();
  await page.reload();
  await row(page, "Colour").waitFor();
  assert.ok(await page.isVisible("#unsaved"));
});

test("a profile that takes any content by a recursive definition can be added to", async () => {
  const { page } = scene;
  const anything = `<element><anyName/><zeroOrMore><choice><attribute><anyName/></attribute><text/><ref name="free"/></choice></zeroOrMore></element>`;
  const grammar = `<grammar xmlns="http://relaxng.org/ns/structure/1.0" ns="fr:gouv:culture:archivesdefrance:seda:v2.2">
    <start><element name="ArchiveTransfer"><zeroOrMore><ref name="free"/></zeroOrMore></element></start>
    <define name="free"><zeroOrMore>${anything}</zeroOrMore></define></grammar>`;
  await openWelcome(page);
  const [chooser] = await Promise.all([page.waitForEvent("filechooser"), page.getByRole("button", { name: "Choose a file" }).click()]);
  await chooser.setFiles(file("open.rng", grammar));
  await page.click('[data-add="MessageIdentifier"]');
  assert.match(await page.locator("#tree").innerText(), /MessageIdentifier[^]*Any other element/);
});

test("a unit profile is offered the fields of SEDA 1 only under their scheme", async () => {
  const offered = async (scheme) => (await scene.page.request.get(`${scene.archive.url}/editor/api/model/unit/2.2?scheme=${scheme}`)).json();
  const [plain, former] = [(await offered("")).offers, (await offered("seda1")).offers];
  assert.ok(former.length > plain.length);
  assert.deepEqual(plain.filter((offer) => offer.custom && !/^(Invoice|Fact|Item)/.test(offer.node.name)), []);
});

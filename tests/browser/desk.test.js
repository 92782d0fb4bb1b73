// The archivist's daily jobs, in the pages alone.

import assert from "node:assert/strict";
import { test } from "node:test";
import { eliminateWithThreePeople } from "./elimination.js";
import { sip } from "./sip.js";
import { assertAccessible, content, download, fact, file, follow, outcome, press, stage, texts, visit } from "./support.js";
import { fill } from "./town.js";

const scene = stage(fill);
const found = async (query) => (await scene.page.open(`/search?${query}`), texts(scene.page.locator("#results .row-link")));

async function apply(units) {
  const { page } = scene;
  await press(page, "See what will change");
  await assertAccessible(page);
  const preview = await content(page);
  await press(page, `Apply to ${units}`);
  assert.equal(await outcome(page), "Success");
  return preview;
}

test("three people take an elimination from the due list to its certificate", () =>
  eliminateWithThreePeople(scene.browser, scene.archive, "APP-10"));

test("an agreement that came on paper is recorded with its scan", async () => {
  const { page } = scene;
  await page.open("/eliminations");
  assert.match(await page.getByRole("row", { name: "Finance department" }).innerText(), /3\s+1 is held/);
  await follow(page, page.getByRole("row", { name: "Finance department" }).getByRole("button"));
  await outcome(page);
  assert.match(await page.getByRole("row", { name: "Invoices of 2003" }).innerText(), /Must be kept\s+Under a hold/);
  for (const label of ["Archive", "Controlling authority"]) await page.getByLabel(label, { exact: true }).fill("Archives");
  await press(page, "Ask for the agreement");
  await page.getByLabel("Signed by").fill("The mayor");
  await page.getByLabel("Signed on").fill("05/01/2026");
  await page.getByLabel("Scan of the signed paper").setInputFiles(file("accord signé.pdf", [37, 80, 0, 255]));
  await press(page, "Agree");
  const { name, bytes } = await download(page, page.getByRole("link", { name: "The signed paper" }));
  assert.deepEqual([await outcome(page), name, [...bytes]], ["Awaits the visa", "accord signé.pdf", [37, 80, 0, 255]]);
});

test("a field is changed in all of a search, after a preview, and the change is undone", async () => {
  const { page } = scene;
  await page.open("/search?title=minutes");
  await press(page, "Change a field…");
  await page.getByLabel("Field", { exact: true }).selectOption("Title");
  await page.getByLabel("Change", { exact: true }).selectOption("replace");
  await page.getByLabel("Text to replace").fill("council, ");
  await page.getByLabel("Value", { exact: true }).fill("assembly ($1) ");
  assert.match(await apply("25 units"), /Minutes of the council, 1995\s+Minutes of the assembly \(\$1\) 1995/);
  const operation = page.url();
  assert.equal((await found("title=assembly")).length, 25);
  await page.goto(operation);
  await press(page, "Undo");
  assert.deepEqual([await outcome(page), await found("title=assembly")], ["Success", []]);
});

test("a hold is placed on what is ticked, shows as a badge on what inherits it, and is lifted", async () => {
  const { page } = scene;
  const hold = async (verb, fields = {}) => {
    await page.open("/search?agency=HARBOUR");
    await page.getByRole("checkbox", { name: "Rebuilding of the north quay" }).check();
    await press(page, "Place or lift a hold…");
    await page.getByLabel("Change", { exact: true }).selectOption(verb);
    for (const [name, value] of Object.entries(fields)) await page.locator(`[name=${name}]`).fill(value);
    await apply("1 unit");
    await page.open("/search?agency=HARBOUR");
    return page.locator("#results .badge").count();
  };
  assert.equal(await hold("add", { HoldReason: "Claim of the builder", HoldOwner: "Legal office", HoldEndDate: "1 Jan 2999" }), 4);
  await page.open(`/units/${(await scene.archive.unit("Call for tenders"))["#id"]}`);
  assert.match(await content(page), /Claim of the builder/);
  assert.equal(await hold("delete"), 0);
});

test("a rule is created in a form, then added to units", async () => {
  const { page } = scene;
  await page.open("/forms/rules");
  for (const [name, value] of Object.entries({ RuleId: "REU-5", RuleValue: "Reuse", RuleDuration: "five" })) await page.locator(`[name=${name}]`).fill(value);
  await page.locator("[name=RuleType]").selectOption("ReuseRule");
  await press(page, "Save");
  assert.match(await page.locator("[data-field=RuleDuration]").innerText(), /five/);
  await page.locator("[name=RuleDuration]").fill("5");
  await press(page, "Save");
  await page.open("/changes/rules?title=tenders");
  await page.getByLabel("Rule", { exact: true }).selectOption("REU-5");
  await page.getByLabel("Start date").fill("03/02/2020");
  await apply("1 unit");
  assert.equal((await scene.archive.unit("Call for tenders"))["#management"].ReuseRule.Rules[0].EndDate, "2025-02-03");
});

test("a contract's agencies and branches are chosen, and shown, by their names", async () => {
  const { page, archive } = scene;
  await page.open("/forms/accesscontracts");
  for (const label of ["Identifier", "Name"]) await page.getByLabel(label, { exact: true }).fill("QUAYS");
  await page.getByLabel("Harbour office").check();
  const roots = page.getByRole("group", { name: "Only under the units" });
  await roots.getByRole("searchbox").fill("plan quay");
  await Promise.all([page.waitForEvent("load"), page.keyboard.press("Enter")]);
  await roots.getByLabel("3 O 112").check();
  await Promise.all([page.waitForEvent("load"), page.getByLabel("Name", { exact: true }).press("Enter")]);
  assert.deepEqual(await texts(page.locator("dd a")), ["Harbour office", "Plan of the north quay"]);
  const [contract] = (await archive.call("GET", "/admin-external/v1/accesscontracts", { $query: { $eq: { Identifier: "QUAYS" } } })).$results;
  assert.deepEqual([contract.OriginatingAgencies, contract.RootUnits], [["HARBOUR"], [(await archive.unit("Plan of the north quay"))["#id"]]]);
});

test("a day that does not exist is refused, and going back keeps what was typed", async () => {
  const { page } = scene;
  await page.open("/changes/holds?title=tenders");
  await page.getByLabel("End of the hold").fill("31/02/2030");
  await press(page, "See what will change");
  assert.match(await page.getByRole("alert").innerText(), /“31\/02\/2030” is not a day/);
  await page.getByRole("button", { name: "Go back" }).click();
  // The browser fills a form again a moment after it has loaded.
  await page.waitForFunction(() => document.querySelector("[name=HoldEndDate]")?.value === "31/02/2030");
  assert.equal(await page.locator("h1").innerText(), "Place or lift a hold");
});

test("a change that every unit refuses says why in the form's words, and cannot be applied", async () => {
  const { page, archive } = scene;
  const rule = { RuleId: "HOLD-YEAR", RuleType: "HoldRule", RuleValue: "One year", RuleDuration: "1", RuleMeasurement: "YEAR" };
  await archive.call("POST", "/chartrier/v1/referentials/rules/records", rule);
  await page.open("/changes/holds?title=tenders");
  await page.getByLabel("Rule", { exact: true }).selectOption("HOLD-YEAR");
  await page.getByLabel("End of the hold").fill("13/03/2040");
  await press(page, "See what will change");
  assert.match(await content(page), /^Nothing would change[^]*Hold › End of the hold[^]*Remove “End of the hold”/);
  assert.equal(await page.locator("main button").count(), 0);
});

test("a date is typed as the language writes it", async () => {
  assert.deepEqual(await found("level=Item&from=12/06/2017&to=13+juin+2017"), ["Call for tenders"]);
});

test("a trial is told from an ingest, and a warning is given once", async () => {
  const { page, archive } = scene;
  const id = await archive.ingest(sip([{ Title: "No file" }], { name: "Tried out" }), { headers: { "X-Context-Id": "BLANK_TEST" } });
  for (const path of ["/", "/ingests"]) {
    await page.open(path);
    assert.match(await page.getByRole("row", { name: "Tried out" }).innerText(), /A trial: nothing was kept/);
  }
  await page.open(`/operations/${id}`);
  assert.match(await content(page), /A trial: nothing was kept/);
  await page.open(`/operations/${await archive.ingest(sip([{ Title: "No file" }]))}`);
  assert.deepEqual(await texts(page.locator(".findings")), ["The package brings no object"]);
  assert.doesNotMatch(await content(page), /not scanned for viruses/);
});

test("a finding aid and an attestation are made to print", async () => {
  const { page, archive } = scene;
  await page.open(`/units/${(await archive.unit("Harbour office"))["#id"]}`);
  await visit(page, "Finding aid…");
  assert.ok((await download(page, page.getByRole("button", { name: "Download as EAD" }))).bytes.includes("<unitid>3 O 112</unitid>"));
  await press(page, "See it, to print");
  assert.match(await page.getByRole("row", { name: "3 O 112" }).innerText(), /Plan of the north quay[^]*Closed until/);
  await assertAccessible(page);
  await page.open("/proof");
  await press(page, "Seal now");
  await outcome(page);
  await page.open(`/units/${(await archive.unit("Call for tenders"))["#id"]}/objects`);
  await follow(page, page.getByRole("link", { name: "Attestation" }));
  assert.equal(await fact(page, "Read again today").innerText(), "1 intact copy");
  await assertAccessible(page);
  assert.equal(String(await page.pdf({ format: "A4" })).match(/\/Type \/Page\b/g).length, 1);
});

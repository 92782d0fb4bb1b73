import assert from "node:assert/strict";
import { test } from "node:test";

import { sip } from "./sip.js";
import { assertAccessible, content, download, fact, file, follow, press, stage, texts, visit } from "./support.js";
import { PRONOM, RULES } from "./town.js";

const scene = stage();

async function answerTo(button) {
  const { page } = scene;
  await page.getByRole("button", { name: button }).click();
  return page.locator("form[aria-busy=false] .answer:not(:empty)").innerText();
}

async function check(referential, name, text) {
  await scene.page.open(`/imports/${referential}`);
  await scene.page.locator("[type=file]").setInputFiles(file(name, text));
  return answerTo("Check the file");
}

const stored = async (name, query = {}) => (await scene.archive.call("GET", `/admin-external/v1/${name}`, { $query: query })).$results;
const column = (number) => texts(scene.page.locator(`tbody td:nth-child(${number})`));

/** The page of the latest operation on the referentials. */
async function logged() {
  await scene.page.open("/operations?process=MASTERDATA");
  await follow(scene.page, scene.page.locator("tbody a").first());
  return content(scene.page);
}

test("story 490, 1, 2 and 4: a valid file is checked and logged, and cancelling leaves all as it was", async () => {
  const { page } = scene;
  assert.match(await check("rules", "règles.csv", RULES), /The file is valid[^]*Added\s+3[^]*ACC-25, APP-10, HOLD-1/);
  await assertAccessible(page);
  await page.getByRole("button", { name: "Cancel" }).click();
  assert.deepEqual([await page.locator(".answer").innerText(), await page.locator("[type=file]").inputValue(), await stored("rules")], ["", "", []]);
  assert.match(await logged(), /règles\.csv/);
});

test("story 490, 5 to 7: each fault of a file is told with its line, and logged", async () => {
  assert.match(await check("rules", "short.csv", "ACC-1;AccessRule\n"), /RuleId/);
  const faulty = `${RULES}ACC-25,AccessRule,Again,,1,YEAR\nACC-2,AccessRule,Long,,many,YEAR\nACC-3,Secret,Odd,,1,YEAR\n`;
  assert.match(await check("rules", "faulty.csv", faulty), /line 5[^]*ACC-25[^]*line 6[^]*many[^]*line 7[^]*Secret/);
  assert.equal(await scene.page.getByRole("button", { name: "Confirm the import" }).count(), 0);
  assert.match(await logged(), /Failure[^]*faulty\.csv/);
});

test("story 490, 8: a technical fault is told with its code", async () => {
  await check("rules", "rules.csv", RULES);
  await scene.page.route("**/imports/rules?*", (route) => route.fulfill({ status: 503 }), { times: 1 });
  assert.match(await answerTo("Confirm the import"), /code 503/);
});

test("story 490, 3: confirming imports the file", async () => {
  await check("rules", "rules.csv", RULES);
  assert.match(await answerTo("Confirm the import"), /The import succeeded/);
  await visit(scene.page, "See the referential");
  assert.deepEqual(await column(1), ["ACC-25", "APP-10", "HOLD-1"]);
  assert.match(await logged(), /Success[^]*rules\.csv/);
});

test("story 492: a rule shows all that is known of it", async () => {
  const { page } = scene;
  await page.open("/referentials/rules");
  await page.getByLabel("Identifier").fill("app-");
  await press(page, "Search");
  await visit(page, "APP-10");
  const shown = await Promise.all(["Identifier", "Category", "Title", "Description", "Duration", "Unit of time"].map((name) => fact(page, name).innerText()));
  assert.deepEqual(shown, ["APP-10", "Appraisal", "Accounting records", "Kept ten years after the year's end", "10", "Years"]);
  for (const name of ["Created", "Last changed"]) assert.match(await fact(page, name).innerText(), /^\d+\s[A-Z][a-z]{2}\s\d{4} /);
});

test("story 490, 9: a second import shows the difference, and replaces only when told to", async () => {
  const changed = RULES.replace(",25,YEAR", ",30,YEAR").replace(/HOLD-1.*\n/, "");
  assert.match(await check("rules", "second.csv", changed), /ACC-25[^]*Duration\s+25\s+30\s+Removed\s+HOLD-1/);
  assert.equal((await stored("rules")).length, 3);
  await answerTo("Replace the existing referential");
  await visit(scene.page, "See the referential");
  assert.doesNotMatch(String((await download(scene.page, scene.page.getByRole("link", { name: "Export", exact: true }))).bytes), /HOLD-1/);
});

test("story 490, 9: an import is refused if somebody else has filled the referential since the check", async () => {
  const agencies = (id) => `Identifier,Name,Description\n${id},An agency,\n`;
  await check("agencies", "mine.csv", agencies("MINE"));
  await scene.archive.call("POST", "/admin-external/v1/agencies", agencies("THEIRS"), { "X-Filename": "theirs.csv" });
  assert.doesNotMatch(await answerTo("Confirm the import"), /succeeded/);
  assert.deepEqual((await stored("agencies", { $in: { Identifier: ["MINE", "THEIRS"] } })).map((agency) => agency.Identifier), ["THEIRS"]);
});

test("stories 491 and 83: formats are imported, listed by name, and found whatever the case", async () => {
  const { page } = scene;
  assert.doesNotMatch(await check("formats", "broken.xml", "<FFSignatureFile"), /is valid/);
  await check("formats", "pronom.xml", PRONOM);
  await answerTo("Confirm the import");
  await visit(page, "See the referential");
  assert.deepEqual(await texts(page.locator("thead th")), ["PUID", "Format name", "Version", "MIME", "Extensions"]);
  assert.deepEqual(await column(2), ["another Word list", "MS Word", "Plain Text File", "Rich Text Format"]);
  assert.deepEqual([await page.locator(".count").innerText(), await page.getByRole("search").getByRole("textbox").count()], ["4 results", 2]);
  for (const [name, puid, found] of [["WORD", "", ["fmt/9", "fmt/40"]], ["", "FMT/45", ["fmt/45"]], ["rich format", "", []]]) {
    await page.getByLabel("Format name").fill(name);
    await page.getByLabel("PUID").fill(puid);
    await press(page, "Search");
    assert.deepEqual(await column(1), found);
  }
  assert.match(await content(page), /There is no result for your search/);
});

test("story 491: a format links to PRONOM, and is deleted only if nothing uses it", async () => {
  const { page, archive } = scene;
  const remove = async () => (await page.getByText("Delete this format").click(), follow(page, page.locator("button.danger")));
  await archive.call("POST", "/admin-external/v1/ingestcontracts", [{ Identifier: "RTF", Name: "RTF", EveryFormatType: false, FormatType: ["fmt/45"] }]);
  await page.open("/referentials/formats");
  await follow(page, page.getByRole("cell", { name: "MS Word" }));
  assert.equal(await page.getByRole("link", { name: "See it in PRONOM" }).getAttribute("href"), "https://www.nationalarchives.gov.uk/PRONOM/fmt/40");
  await remove();
  await visit(page, "fmt/45");
  await remove();
  assert.match(await page.getByRole("alert").innerText(), /fmt\/45/);
  assert.deepEqual((await stored("formats")).map((format) => format.PUID).sort(), ["fmt/45", "fmt/9", "x-fmt/111"]);
});

test("a contract is created and changed by a form, with faults beside their field", async () => {
  const { page } = scene;
  const contract = async () => (await stored("accesscontracts", { $eq: { Identifier: "READERS" } }))[0];
  await page.open("/referentials/accesscontracts");
  await visit(page, "Create");
  await page.getByLabel("Identifier").fill("READERS");
  await page.getByLabel("Name", { exact: true }).fill("Reading room");
  await page.locator("[name=OriginatingAgencies][value=THEIRS]").evaluate((box) => (box.value = "NOBODY"));
  await page.locator("[value=NOBODY]").check();
  await page.getByLabel("Thumbnail").check();
  await press(page, "Save");
  assert.match(await page.locator("[data-field=OriginatingAgencies] [role=alert]").innerText(), /NOBODY/);
  await assertAccessible(page);
  await page.getByLabel("NOBODY").uncheck();
  await page.locator("[value=THEIRS]").check();
  await press(page, "Save");
  const { Status, OriginatingAgencies, DataObjectVersion } = await contract();
  assert.deepEqual([Status, OriginatingAgencies, DataObjectVersion], ["ACTIVE", ["THEIRS"], ["Thumbnail"]]);
  await visit(page, "Edit");
  await page.getByLabel("May change units").check();
  await page.getByLabel("Thumbnail").uncheck();
  await press(page, "Save");
  const changed = await contract();
  assert.deepEqual([changed.WritingPermission, changed.DataObjectVersion ?? [], changed.OriginatingAgencies], [true, [], ["THEIRS"]]);
});

test("each form creates a record, and saving it unchanged writes nothing", async () => {
  const { page } = scene;
  const typed = { securityprofiles: { Permissions: "units:read" }, contexts: { Permissions: '[{"tenant": 0}]' } };
  for (const name of ["ingestcontracts", "managementcontracts", "profiles", "archiveunitprofiles", "securityprofiles", "contexts"]) {
    await page.open(`/forms/${name}`);
    for (const [field, text] of Object.entries({ Identifier: "NEW", Name: "New", ...typed[name] })) await page.locator(`[name=${field}]`).fill(text);
    if (name === "contexts") await page.getByLabel("Security profile").selectOption("NEW");
    await press(page, "Save");
    assert.deepEqual(await texts(page.getByRole("alert")), [], name);
    await visit(page, "Edit");
    await press(page, "Save");
    assert.equal((await stored(name, { $eq: { Identifier: "NEW" } }))[0]["#version"], 0, name);
  }
});

test("an external schema is imported, and its fields are listed with the dictionary", async () => {
  const paths = [{ Path: "Berth", Cardinality: "ONE", IsObject: true }, { Path: "Berth.Draught", Cardinality: "MANY", Type: "DOUBLE", ShortName: "Draught" }];
  assert.match(await check("schema", "external-schema-definition.json", JSON.stringify(paths)), /Berth, Berth.Draught/);
  await answerTo("Confirm the import");
  await visit(scene.page, "See the referential");
  assert.match(await content(scene.page), /Berth.Draught\s+Draught\s+Decimal number\s+Optional, repeatable/);
});

test("a grammar attached to a profile is given back, and checks packages", async () => {
  const { page, archive } = scene;
  const grammar = '<element name="Nothing" xmlns="http://relaxng.org/ns/structure/1.0"><empty/></element>';
  await page.open("/referentials/profiles/NEW");
  await page.locator("[type=file]").setInputFiles(file("new.rng", grammar));
  assert.match(await answerTo("Attach this file"), /is attached/);
  await page.reload();
  assert.equal(String((await download(page, page.getByRole("link", { name: "Download" }))).bytes), grammar);
  const id = await archive.ingest(sip([{ Title: "Any" }], { profile: "NEW", agency: "THEIRS" }), { outcomes: ["KO"] });
  await page.open(`/operations/${id}`);
  assert.equal(await page.locator(".step.ko[data-code$=CHECK_ARCHIVEPROFILE]").count(), 1);
});

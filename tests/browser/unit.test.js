import assert from "node:assert/strict";
import { test } from "node:test";

import { sip } from "./sip.js";
import { assertAccessible, content, download, fact, follow, press, stage, texts, visit } from "./support.js";
import { fill } from "./town.js";

const SCRIPT = "<script>document.title = 'ran'</script>";
const scene = stage(async (archive) => {
  await fill(archive);
  const drawing = `<?xml version="1.0"?><svg version="1.1" xmlns="http://www.w3.org/2000/svg" width="9" height="9">${SCRIPT}</svg>`;
  const files = [
    ["page.html", `<!DOCTYPE html><html><body>${SCRIPT}</body></html>`],
    ["drawing.svg", drawing],
    ["old.txt", Buffer.from("Été à Brest\n", "latin1")],
    ["stray.txt", Buffer.concat([Buffer.from("Été à Brest"), Buffer.from([0xe9])])],
  ];
  await archive.ingest(sip(files.map((file) => ({ Title: file[0], file }))));
});
const PLAN = "Plan of the north quay";

const open = async (title, view = "") => scene.page.open(`/units/${(await scene.archive.unit(title))["#id"]}${view}`);
const field = (name) => scene.page.locator(`[data-field="${name}"]`);
const edit = (name) => field(name).locator("[data-edit]").click();

test("a unit shows its place, and the rules that it inherits with their end dates", async () => {
  const { page } = scene;
  await open(PLAN);
  assert.deepEqual(await texts(page.locator(".trail a")), ["Holdings", "Harbour office", "Rebuilding of the north quay"]);
  await visit(page, "Rules");
  assert.match(await page.locator("tbody").innerText(), /ACC-25\s+Closed for 25 years\s+31\sDec\s2020\s+31\sDec\s2045\s+Inherited from Harbour office/);
  await open("Invoices of 2001", "/rules");
  assert.match(await content(page), /31\sDec\s2011\s+Ended\s+This unit[^]*Final action\s+Destroy/);
});

test("a rule is added to a unit and taken away, and an unknown one is refused", async () => {
  const { page, archive } = scene;
  const add = async (rule, action = "") => {
    await page.getByLabel("Rule", { exact: true }).fill(rule);
    await page.getByLabel("Start date").fill("29/02/2020");
    await page.getByLabel("Final action").selectOption(action);
    await press(page, "Add");
  };
  await open("Town council", "/rules");
  await add("NOTHING");
  assert.match(await page.getByRole("alert").innerText(), /no rule NOTHING/);
  await add("APP-10", "Keep");
  await add("HOLD-1");
  assert.match(await content(page), /APP-10[^]*28\sFeb\s2030[^]*HOLD-1/);
  await press(page, "Remove HOLD-1");
  const { AppraisalRule, HoldRule } = (await archive.unit("Town council"))["#management"];
  assert.deepEqual([AppraisalRule.Rules.length, AppraisalRule.FinalAction, HoldRule?.Rules ?? []], [1, "Keep", []]);
});

test("images, PDF and text have a preview, and files download whole", async () => {
  const { page } = scene;
  await open(PLAN, "/objects");
  assert.ok(await page.locator("img.preview").evaluate((image) => image.decode().then(() => image.naturalWidth > 0)));
  await open("Call for tenders", "/objects");
  const pdf = await page.request.get(await page.locator("iframe").evaluate((frame) => frame.src));
  assert.deepEqual([pdf.headers()["content-type"], (await pdf.text()).slice(0, 5)], ["application/pdf", "%PDF-"]);
  await open("stray.txt", "/objects");
  assert.equal(await page.locator("pre").innerText(), "Été à Brest\ufffd");
  await open("old.txt", "/objects");
  assert.match(await content(page), /shown as Windows-1252/);
  assert.equal(await page.locator("pre").innerText(), "Été à Brest\n");
  assert.deepEqual(await download(page, page.getByRole("link", { name: "Download" })), { name: "old.txt", bytes: Buffer.from("Été à Brest\n", "latin1") });
});

test("an archived page or drawing never runs", async () => {
  const { page } = scene;
  await open("page.html", "/objects");
  assert.ok((await page.locator("pre").innerText()).includes(SCRIPT));
  const saved = await page.request.get(`${page.url()}/BinaryMaster_1`);
  assert.match(saved.headers()["content-disposition"], /^attachment/);
  assert.equal((await page.request.get(`${page.url()}/BinaryMaster_1/preview`)).status(), 404);
  const drawn = await open("drawing.svg", "/objects/BinaryMaster_1/preview");
  assert.deepEqual([drawn.status(), await page.title()], [200, ""]);
  page.errors.length = 0;
});

test("story 80: fields are edited in place, saved, and traced in the life cycle", async () => {
  const { page, archive } = scene;
  await open("Call for tenders");
  assert.equal(await fact(page, "Identifier in the archive").getByRole("button").count(), 0);
  await edit("Title");
  await page.keyboard.press("Control+A");
  await page.keyboard.type("Notice of tender");
  await edit("TransactedDate");
  await field("TransactedDate").getByRole("textbox").fill("13 June 2017");
  await press(page, "Save");
  assert.equal(await page.locator("h1").innerText(), "Notice of tender");
  assert.match((await archive.unit("Notice of tender")).TransactedDate, /^2017-06-13/);
  await visit(page, "Life cycle");
  assert.match(await page.locator(".timeline").first().innerText(), /Title\s+Call for tenders\s+Notice of tender/);
  await visit(page, "Update");
  assert.equal((await page.locator("#state").innerText()).trim(), "Success");
});

test("values are added to and removed from repeatable fields, nested ones included", async () => {
  const { page, archive } = scene;
  await open(PLAN);
  await edit("Tag");
  await field("Tag").locator("[data-remove]").first().click();
  await field("Tag").locator("[data-add]").click();
  await page.keyboard.type("soundings");
  await edit("Writer");
  await field("Writer").locator("[data-add]").last().click();
  await field("Writer").locator("input[value='Harbour engineering office']").last().fill("Survey department");
  await edit("Description");
  await field("Description").getByRole("textbox").fill("");
  await page.getByLabel("Field to add").selectOption("Source");
  await page.getByRole("button", { name: "Add the field" }).click();
  await field("Source").getByRole("textbox").fill("Tracing paper");
  await assertAccessible(page);
  await press(page, "Save");
  const { Tag, Writer, Description, Source, Title } = await archive.unit(PLAN);
  assert.deepEqual({ Tag, Writer, Description, Source, Title }, {
    Tag: ["public works", "soundings"],
    Writer: [{ Corpname: "Harbour engineering office" }, { Corpname: "Survey department" }],
    Description: undefined,
    Source: "Tracing paper",
    Title: PLAN,
  });
});

test("opening every field and saving changes nothing", async () => {
  const { page, archive } = scene;
  const odd = { Tag: ["one"], Title_: { fr: "Longueurs" }, Survey: [{ Depth: [4.5], Dredged: [true], Note: ["\nTwo\nlines "] }] };
  const { "#id": id } = await archive.unit("Lengths of the quays");
  await archive.call("PUT", `/access-external/v1/units/${id}`, { $action: [{ $set: odd }] });
  const before = await archive.unit("Lengths of the quays");
  await open("Lengths of the quays");
  await page.locator("[data-field]:not([hidden]) [data-edit]").evaluateAll((pencils) => pencils.forEach((pencil) => pencil.click()));
  await press(page, "Save");
  assert.deepEqual([await archive.unit("Lengths of the quays"), await page.getByRole("alert").count()], [before, 0]);
});

test("a fault is shown beside its field, and what was typed is kept", async () => {
  const { page, archive } = scene;
  await open("Minutes of the council, 2001");
  await edit("Title");
  await field("Title").getByRole("textbox").fill("Minutes");
  await edit("TransactedDate");
  await field("TransactedDate").getByRole("textbox").fill("last winter");
  await press(page, "Save");
  assert.match(await field("TransactedDate").getByRole("alert").innerText(), /last winter/);
  assert.equal(await field("Title").getByRole("textbox").inputValue(), "Minutes");
  assert.equal(await archive.unit("Minutes"), undefined);
  await assertAccessible(page);
});

test("an edit does not overwrite a colleague's without a warning", async () => {
  const { page, archive } = scene;
  const { "#id": id } = await archive.unit("Deliberations");
  await open("Deliberations");
  await archive.call("PUT", `/access-external/v1/units/${id}`, { $action: [{ $set: { Title: "Debates" } }] });
  await edit("Title");
  await page.keyboard.type("All ");
  await press(page, "Save");
  assert.deepEqual([await page.locator("h1").innerText(), await page.getByRole("alert").count()], ["Debates", 1]);
  assert.match(await field("Title").innerText(), /Debates/);
});

test("a field of the dictionary draws its control, is checked, and can be searched", async () => {
  const { page, archive } = scene;
  await page.open("/dictionary");
  await page.getByLabel("Name, as in a manifest").fill("Condition");
  await page.getByLabel("Label").fill("State of repair");
  await page.getByLabel("Type").selectOption("ENUM");
  await page.getByLabel("Allowed values").fill("good | In good repair\ntorn | Torn");
  await press(page, "Save");
  assert.match(await page.locator("tbody").innerText(), /Condition\s+State of repair\s+List of values/);
  const profile = { Identifier: "MAPS", Name: "Maps", Status: "ACTIVE", ControlSchema: "{}", DescriptionScheme: "dictionary" };
  await archive.call("POST", "/admin-external/v1/archiveunitprofiles", [profile]);
  await archive.ingest(sip([{ Title: "Map of the bay", profile: "MAPS", Condition: "good" }]));
  await open("Map of the bay");
  assert.equal((await fact(page, "State of repair").innerText()).trim(), "In good repair");
  await edit("Condition");
  await page.getByRole("combobox", { name: "State of repair" }).selectOption({ label: "Torn" });
  await press(page, "Save");
  await page.open("/search?field=Condition&value=torn");
  assert.deepEqual(await texts(page.locator("#results .row-link")), ["Map of the bay"]);
});

test("a field of the dictionary is changed, never overwritten by a new one, and deleted", async () => {
  const { page, archive } = scene;
  const stored = async () => (await archive.call("GET", "/chartrier/v1/dictionary")).fields.find(({ name }) => name === "Sheets");
  await archive.call("PUT", "/chartrier/v1/dictionary/Sheets", { name: "Sheets", type: "LONG", default: 1, facets: { minimum: 1 } });
  await page.open("/dictionary");
  await page.getByLabel("Name, as in a manifest").fill("Sheets");
  await press(page, "Save");
  assert.match(await page.getByRole("alert").innerText(), /already has a field Sheets/);
  const before = await stored();
  await visit(page, "Sheets");
  await page.getByLabel("Label").fill("Number of sheets");
  await press(page, "Save");
  assert.deepEqual(await stored(), { ...before, label: "Number of sheets" });
  await follow(page, page.getByRole("cell", { name: "Number of sheets" }));
  await press(page, "Delete");
  assert.equal(await stored(), undefined);
});

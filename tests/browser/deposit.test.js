// A folder goes from a desk to the archive without a SIP. DEPOSIT_FILES sets the number of its files.

import assert from "node:assert/strict";
import { mkdir, mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { after, test } from "node:test";

import { sip, zip } from "./sip.js";
import { assertAccessible, content, fact, file, follow, outcome, press, sendPackage, signIn, stage, texts, visit } from "./support.js";

const COUNT = Number(process.env.DEPOSIT_FILES ?? 260);
const RULES = "RuleId,RuleType,RuleValue,RuleDescription,RuleDuration,RuleMeasurement\nAR-25,AccessRule,Deliberations,,25,YEAR\nDUA-10,AppraisalRule,Ten years,,10,YEAR\n";
const scene = stage();
const scratch = await mkdtemp(join(tmpdir(), "chartrier-deposit-"));
after(() => rm(scratch, { recursive: true }));

async function folder(name, files) {
  for (const [path, bytes] of Object.entries(files)) {
    await mkdir(dirname(join(scratch, name, path)), { recursive: true });
    await writeFile(join(scratch, name, path), bytes);
  }
  return join(scratch, name);
}

const choose = (page, input, files) => Promise.all([page.waitForEvent("load", { timeout: 300_000 }), page.locator(`input[name=${input}]`).setInputFiles(files)]);
const tick = (page, name) => page.locator(".tree").getByLabel(name, { exact: true }).check();
const total = async (page, name) => Number((await fact(page, name).innerText()).replace(/\D/g, ""));

test("a new archive takes a folder with accents, whose upload is cut and resumed, and finds it", async () => {
  const { page, archive } = scene;
  // Every other name has its accents decomposed, as a Mac writes them.
  const name = (number) => `Année ${1990 + (number % 4)}/Délibération n°${number} à côté.txt`.normalize(number % 2 ? "NFD" : "NFC").replace("Anne\u0301e", "Année");
  const path = await folder("Conseil d'été", Object.fromEntries(Array.from({ length: COUNT }, (_, number) => [name(number), `Séance ${number}.\n`])));
  await page.open("/");
  await visit(page, "Deposit a folder");
  let uploads = 0;
  await page.route("**/upload?*", (route) => (++uploads === 1 ? route.continue() : route.abort("connectionreset")));
  await page.locator("input[name=folder]").setInputFiles(path);
  await page.getByText("The connection was cut").waitFor();
  await page.goto("about:blank");

  const later = (scene.page = await signIn(scene.browser, archive));
  await later.open("/deposits");
  await visit(later, "Conseil d'été");
  const arrived = await total(later, "Files");
  assert.ok(0 < arrived && arrived < COUNT, `${arrived} files arrived before the cut`);
  let resent = 0;
  later.on("request", (request) => (resent += Number(request.url().includes("/upload?"))));
  await choose(later, "folder", path);
  assert.equal(resent, Math.ceil(COUNT / arrived) - 1);
  assert.deepEqual([await total(later, "Files"), await total(later, "Units")], [COUNT, COUNT + 5]);
  await assertAccessible(later);
  await press(later, "Send to the archive");
  assert.equal(await outcome(later), "Archived");
  await visit(later, "See its units");
  assert.equal(Number((await later.locator(".count").first().innerText()).replace(/\D/g, "")), COUNT + 5);
  await later.open(`/search?q=${encodeURIComponent(`délibération ${COUNT - 1}`)}`);
  assert.ok((await content(later)).includes(`Délibération n°${COUNT - 1} à côté.txt`));
});

test("a deposit is described, arranged, checked, registered and sent, and has its slip", async () => {
  const { page, archive } = scene;
  await archive.call("POST", "/admin-external/v1/rules", RULES);
  await archive.ingest(sip([{ Title: "Harbour fonds" }]));
  const path = await folder("Port", {
    "metadata.csv": Buffer.from("File;Content.Title;Content.CreatedDate\r\nQuais/plan.txt;Plan révisé;31/12/1998\r\n", "latin1"),
    "Quais/plan.txt": "A plan.\n",
    "Quais/plan (2).txt": "A plan.\n",
    "vide.txt": "",
    "<b>sonde.bin": Buffer.from([0, 1, 2, 255, 0, 7]),
  });
  await page.open("/deposits");
  await choose(page, "folder", path);
  assert.deepEqual(await texts(page.locator("#contents summary")), ["Duplicates (1)", "Empty files (1)", "Unknown formats (1)"]);
  await tick(page, "vide.txt");
  await press(page, "Remove from the deposit");
  await tick(page, "<b>sonde.bin");
  await page.locator("[name=title]").fill("Relevé <i>");
  await press(page, "Retitle");
  await tick(page, "Relevé <i>");
  await page.locator("select[name=folder]").selectOption({ index: 2 });
  await press(page, "Move");
  await page.getByRole("button", { name: "Contents of Quais" }).click();
  await page.locator(".tree ul ul .tick").first().waitFor();
  assert.deepEqual(await texts(page.locator(".tree .tick")), ["Port", "Quais", "plan (2).txt", "Plan révisé", "Relevé <i>"]);

  await page.getByLabel("Producer").fill("HARBOUR");
  await page.getByLabel("Ingest contract").fill("HARBOUR-1");
  await page.getByLabel("Responsible officer").fill("The harbour master");
  await page.getByLabel("Retention rule").selectOption("DUA-10");
  await page.locator("[name=AppraisalRuleStart]").fill("1 January 1999");
  await page.getByLabel("Find a parent").fill("harbour");
  await press(page, "Search");
  await page.getByLabel("Harbour fonds").check();
  await press(page, "Check");
  assert.equal(await outcome(page), "Draft");
  assert.deepEqual(await texts(page.locator("#registration strong")), ["HARBOUR", "HARBOUR-1"]);
  await assertAccessible(page);
  await press(page, "Register and retry");
  await outcome(page);
  assert.match(await content(page), /The check found nothing that stops the transfer/);
  assert.equal(await archive.unit("Port"), undefined);
  await press(page, "Send to the archive");
  assert.equal(await outcome(page), "Archived, with warnings");
  const top = await archive.unit("Port");
  assert.deepEqual(top["#unitups"], [(await archive.unit("Harbour fonds"))["#id"]]);
  assert.equal(top["#management"].AppraisalRule.Rules[0].EndDate, "2009-01-01");

  await visit(page, "Transfer slip");
  const shown = await Promise.all(["Producer", "Responsible officer", "Covering dates", "Final disposition"].map((name) => fact(page, name).innerText()));
  assert.deepEqual(shown, ["HARBOUR", "The harbour master", "31\xa0Dec\xa01998", "Keep"]);
  assert.match(await page.locator("#slip tbody").innerText(), /1\s+Quais\s+31\sDec\s1998\s+3 files/);
  await assertAccessible(page);
});

test("a zipped folder that is sent as a SIP is led to the deposit page, where a large one goes in parts", async () => {
  const { page } = scene;
  await sendPackage(page, zip({ "Lettres/une.txt": "Madame,\n" }));
  assert.equal(await outcome(page), "Failure");
  await visit(page, "Deposit it as a folder");
  const [parts, noise] = [[], Buffer.concat(Array.from({ length: 272 }, () => crypto.getRandomValues(Buffer.alloc(65_536))))];
  await page.route("**/parts/*/*", (route) => (parts.push(new URL(route.request().url()).pathname.split("/").pop()) === 2 ? route.abort() : route.continue()));
  await choose(page, "files", file("Lettres.zip", zip({ "Lettres/une.txt": "Madame,\n", "Lettres/scan.raw": noise })));
  assert.deepEqual(parts, ["0", "1", "1", "2"]);
  assert.deepEqual(await texts(page.locator(".tree .tick")), ["Lettres", "scan.raw", "une.txt"]);
  await page.getByText("Delete this draft").click();
  await follow(page, page.getByRole("button", { name: "Delete for good" }));
  assert.doesNotMatch(await content(page), /Lettres/);
});

test("a SIP of an unknown agency offers to register it", async () => {
  const { page } = scene;
  const bytes = sip([{ Title: "Lighthouse" }], { agency: "LIGHTS" });
  await sendPackage(page, bytes);
  await outcome(page);
  await press(page, "Register and retry");
  assert.match(await content(page), /Send the package again/);
  await sendPackage(page, bytes);
  assert.match(await outcome(page), /Success|Warning/);
});

// Upload, search, edit and invite on a deployed archive: CHARTRIER_URL, with the token in CHARTRIER_TOKEN.

import assert from "node:assert/strict";
import { randomBytes } from "node:crypto";
import { after, before, test } from "node:test";

import { inviteThenDisable } from "./colleague.js";
import { eliminateWithThreePeople } from "./elimination.js";
import { sip } from "./sip.js";
import { connect, content, download, fact, follow, launch, outcome, press, sendPackage, signIn, visit } from "./support.js";

const mark = randomBytes(6).toString("hex");
const title = `Ledger ${mark}`;
// More than a function takes in a request or gives in an answer.
const ledger = Buffer.from(`${randomBytes(32).toString("hex")}\n`.repeat(110_000));
const archive = connect(process.env.CHARTRIER_URL.replace(/\/$/, ""), process.env.CHARTRIER_TOKEN);
let browser, page;

before(async () => {
  browser = await launch();
  page = await signIn(browser, archive);
});
after(() => browser?.close());

test("the token leads to the set-up", async () => {
  assert.equal(await page.locator("h1").innerText(), "Set the archive up");
});

test("a package is uploaded, and its steps turn green", async () => {
  await sendPackage(page, sip([{ Title: title, file: ["ledger.txt", ledger] }], { name: `transfer-${mark}` }));
  assert.match(await outcome(page), /Success|Warning/);
  assert.equal(await page.locator("h1").innerText(), `transfer-${mark}`);
  assert.equal(await page.locator(".step.ok[data-code=CHECK_DIGEST]").count(), 1);
  assert.match(String((await download(page, page.getByRole("link", { name: "Reply (ATR)" }))).bytes), /<ReplyCode>(OK|WARNING)</);
});

test("its unit is found, and gives back its file", async () => {
  await page.open("/search");
  await page.getByRole("searchbox").fill(title);
  await press(page, "Search");
  assert.equal(await page.locator(".count").innerText(), "1 result");
  await page.goto(await page.getByRole("link", { name: title }).evaluate((link) => link.href));
  await visit(page, "Objects");
  assert.ok(ledger.equals((await download(page, page.getByRole("link", { name: "Download" }))).bytes));
});

test("its title is edited, and the life cycle shows the change", async () => {
  await visit(page, "Description");
  await page.getByRole("button", { name: "Edit Title" }).click();
  await page.getByRole("textbox", { name: "Title" }).fill(`Cash book ${mark}`);
  await follow(page, page.locator(".save-bar .primary"));
  assert.equal((await fact(page, "Title").innerText()).trim(), `Cash book ${mark}`);
  await visit(page, "Life cycle");
  assert.match(await content(page), new RegExp(`${title}\\s+Cash book ${mark}`));
  assert.deepEqual(page.errors, []);
});

test("a colleague is invited, sees only their agency, and is out once disabled", () => inviteThenDisable(browser, archive, page));

test("three people take an elimination to its certificate", async () => {
  const rule = { RuleId: `APP-${mark}`, RuleType: "AppraisalRule", RuleValue: "Bills", RuleDuration: "10", RuleMeasurement: "YEAR" };
  await archive.call("POST", "/chartrier/v1/referentials/rules/records", rule);
  await eliminateWithThreePeople(browser, archive, rule.RuleId);
});

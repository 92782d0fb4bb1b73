import assert from "node:assert/strict";
import { test } from "node:test";

import { sip } from "./sip.js";
import { assertAccessible, content, download, fact, follow, press, stage, texts, toggleIds, visit } from "./support.js";
import { fill } from "./town.js";

const letters = Array.from({ length: 160 }, (_, number) => ({ Title: `Letter ${String(number + 1).padStart(3, "0")}` }));
const scene = stage(async (archive) => {
  await fill(archive);
  await archive.ingest(sip([...letters, { Title: "quay" }, { Title: '=SUM(1;2),"a"' }]));
});

const titles = () => texts(scene.page.locator("#results .row-link"));
const column = (number) => scene.page.locator(`#results td:nth-child(${number + 1})`).allTextContents();

async function advanced(fields) {
  const { page } = scene;
  await page.open("/search");
  await page.getByText("Advanced search").click();
  for (const [label, value] of Object.entries(fields)) {
    const control = page.getByLabel(label, { exact: true });
    await (label === "Originating agency" ? control.selectOption({ label: value }) : control.fill(value));
  }
  await press(page, "Apply");
}

test("stories 76 and 91: a title gives the units that hold it, counted, under ID, title and dates", async () => {
  const { page } = scene;
  await advanced({ "Title contains": "north quay" });
  assert.deepEqual(await titles(), ["Plan of the north quay", "Rebuilding of the north quay"]);
  assert.ok(!(await content(page)).includes((await scene.archive.unit("Plan of the north quay"))["#id"]));
  await toggleIds(page);
  assert.deepEqual(await texts(page.locator("#results th:not(.pick)")), ["ID", "Title", "Dates", "Object(s) available"]);
  assert.equal(await page.locator(".count").innerText(), "2 results");
  assert.equal(new URL(page.url()).search, "?title=north+quay");
  await assertAccessible(page);
});

test("story 87: the last column has a tick for a unit with objects, and a grey cross otherwise", async () => {
  const marks = scene.page.locator("#results td:last-child svg");
  assert.deepEqual(await marks.evaluateAll((all) => all.map((mark) => [mark.classList[1], getComputedStyle(mark).color])), [
    ["icon-check", "rgb(29, 99, 57)"],
    ["icon-cross", "rgb(153, 153, 153)"],
  ]);
});

test("stories 78 and 91: a row opens its unit in a new tab, and the results stay", async () => {
  const { page } = scene;
  const [[id], [date], address] = [await column(1), await column(3), page.url()];
  const [tab] = await Promise.all([page.context().waitForEvent("page"), page.locator("#results td.date").first().click()]);
  await tab.waitForLoadState();
  assert.equal(await tab.locator("h1").innerText(), "Plan of the north quay");
  assert.equal(await fact(tab, "Identifier in the archive").innerText(), id);
  for (const value of [date, "Item", "3 O 112", "depths at low water", "public works", "Harbour engineering office"]) {
    assert.ok((await tab.locator("#description").innerText()).includes(value), value);
  }
  assert.deepEqual([page.url(), (await titles()).length], [address, 2]);
  await tab.close();
});

test("stories 76 and 91: an unknown title gives a message and no row", async () => {
  await advanced({ "Title contains": "quay north" });
  assert.match(await content(scene.page), /There is no result/);
  assert.deepEqual(await titles(), []);
});

test("an exact title is the whole title", async () => {
  await advanced({ "Exact title": "quay" });
  assert.deepEqual(await titles(), ["quay"]);
});

test("story 76: each column sorts both ways", async () => {
  const { page } = scene;
  await page.open("/search?agency=HARBOUR&level=Item");
  for (const [number, name] of ["ID", "Title", "Dates"].entries()) {
    const sort = async () => (await follow(page, page.locator("th .sort", { hasText: name })), column(number + 1));
    const [up, down] = [await sort(), await sort()];
    const byDate = (one, other) => Date.parse(one.replace(/\s/g, " ")) - Date.parse(other.replace(/\s/g, " "));
    assert.deepEqual([up.length, up, down], [3, up.toSorted(name === "Dates" ? byDate : undefined), up.toReversed()], name);
  }
});

test("the box looks in every field, and facets narrow what it found", async () => {
  const { page } = scene;
  await page.open("/");
  await page.getByRole("searchbox").fill("engineering");
  await press(page, "Search");
  assert.deepEqual(await titles(), ["Plan of the north quay"]);
  await page.open("/search?q=minutes");
  await visit(page, "Without objects 9");
  assert.equal(await page.locator(".count").innerText(), "9 results");
  await visit(page, "Remove the criterion Objects");
  assert.equal(await page.locator(".count").innerText(), "25 results");
});

test("a period finds the units dated in it, and those that span it", async () => {
  await advanced({ "Dated from": "2017-04-01", "Dated until": "2017-04-03", "Originating agency": "Harbour office" });
  assert.deepEqual(await titles(), ["Harbour office", "Plan of the north quay", "Rebuilding of the north quay"]);
  assert.equal((await scene.page.open("/search?from=soon")).status(), 400);
  assert.match(await scene.page.getByRole("alert").innerText(), /soon/);
});

/** Each of the two paginations, with the current page in brackets and inactive arrows as a dot. */
const paginations = () =>
  scene.page.locator(".pages").evaluateAll((all) => {
    const sign = (item) => (item.ariaCurrent ? `[${item.textContent}]` : item.textContent || (item.href ? "arrow" : "."));
    return all.map((pages) => [...pages.children].map(sign).join(" "));
  });

test("story 488: pages of 25, with two arrows and five numbers above and below", async () => {
  const { page } = scene;
  const expect = async (pages, first, count) => {
    const found = await titles();
    assert.deepEqual([await paginations(), found[0], found.length], [[pages, pages], first, count]);
  };
  await page.open("/search?title=letter");
  await expect(". [1] 2 3 4 5 arrow", "Letter 001", 25);
  await visit(page, "Next page");
  await expect("arrow 1 [2] 3 4 5 arrow", "Letter 026", 25);
  await visit(page, "5");
  await expect("arrow 3 4 [5] 6 7 arrow", "Letter 101", 25);
  await visit(page, "7");
  await expect("arrow 3 4 5 6 [7] .", "Letter 151", 10);
  await visit(page, "Previous page");
  await expect("arrow 3 4 5 [6] 7 arrow", "Letter 126", 25);
});

test("story 488: with one page the pagination is inactive and grey", async () => {
  await scene.page.open("/search?title=invoices");
  assert.deepEqual(await paginations(), [". [1] .", ". [1] ."]);
  assert.equal(await scene.page.locator(".pages a").first().evaluate((arrow) => getComputedStyle(arrow).color), "rgb(169, 173, 179)");
});

test("the CSV has every result in order, and a formula stays text", async () => {
  const { page } = scene;
  await page.open("/search?agency=DEFAULT_AGENCY&sort=-title&page=2");
  const lines = String((await download(page, page.getByRole("link", { name: "Download as CSV" }))).bytes).trimEnd().split("\n");
  assert.equal(lines.length, 163);
  assert.match(lines[0], /^\ufeff"Title","Reference code",/);
  assert.ok(lines.findIndex((line) => line.includes("Letter 160")) < lines.findIndex((line) => line.includes("Letter 001")));
  assert.equal(lines.filter((line) => line.startsWith(`"'=SUM(1;2),""a""",`)).length, 1);
});

test("the home page shows the holdings, their formats and the rules that have ended", async () => {
  const { page } = scene;
  await page.open("/");
  assert.deepEqual([await fact(page, "Units").innerText(), await fact(page, "Objects").innerText()], ["198", "22"]);
  assert.deepEqual((await texts(page.locator(".columns .total"))).slice(-1), ["198"]);
  assert.match(await page.locator(".bars").innerText(), /Portable Network Graphics.*\s+1/);
  await follow(page, page.getByRole("row", { name: "Appraisal" }).getByRole("link"));
  assert.deepEqual(await titles(), ["Invoices of 2001", "Invoices of 2002", "Invoices of 2003"]);
});

test("the tree opens branch by branch, by keyboard, and loads long lists in parts", async () => {
  const { page } = scene;
  await page.open("/tree");
  for (const name of ["Harbour office", "Rebuilding of the north quay"]) {
    await page.getByRole("button", { name: `Contents of ${name}` }).press("Enter");
  }
  await page.getByRole("link", { name: "Call for tenders" }).waitFor();
  await page.getByRole("button", { name: "Show more (115)" }).click();
  await page.getByRole("button", { name: "Show more (65)" }).waitFor();
  assert.equal(await page.locator(".tree > li a").count(), 104);
});

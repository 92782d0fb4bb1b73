import assert from "node:assert/strict";
import { test } from "node:test";

import { sip, sipEntries, zip } from "./sip.js";
import { assertAccessible, content, download, fact, file, follow, outcome, press, sendPackage, stage, texts, toggleIds } from "./support.js";

const scene = stage();
const GREEN = "rgb(63, 148, 98)";
const RED = "rgb(163, 42, 34)";
const units = [{ Title: "Budget", TransactedDate: "2020-01-31", file: ["budget.txt", "The budget is voted.\n"] }];

/** The status of a step in words, and the colour of its row. */
async function step(code) {
  for (const folded of await scene.page.locator("#steps:not([open]) > summary").all()) await folded.click();
  const row = scene.page.locator(`.step[data-code$="${code}"]`).first();
  const colour = await row.locator("th").evaluate((cell) => getComputedStyle(cell).borderLeftColor);
  return [(await row.locator(".badge").innerText()).trim(), colour];
}

test("stories 84 and 90: a good package turns each step green, under the manifest's name", async () => {
  const { page } = scene;
  const before = Date.now();
  await sendPackage(page, sip(units, { name: "Budget of 2020" }), { fileName: "première.zip" });
  assert.match(await outcome(page), /Success|Warning/);
  for (const code of ["STP_UPLOAD_SIP", "CHECK_SEDA", "CHECK_MANIFEST_OBJECTNUMBER", "CHECK_DIGEST", "UNIT_METADATA_INDEXATION", "ACCESSION_REGISTRATION"]) {
    assert.deepEqual(await step(code), ["Success", GREEN], code);
  }
  assert.equal(await page.locator("h1").innerText(), "Budget of 2020");
  assert.match(await content(page), /première\.zip/);
  const [start, end] = await Promise.all(["Start", "End"].map((name) => fact(page, name).locator("time").getAttribute("datetime")));
  assert.ok(before <= Date.parse(start) && start <= end && Date.parse(end) <= Date.now(), `${start} ${end}`);
  assert.match(String((await download(page, page.getByRole("link", { name: "Reply (ATR)" }))).bytes), /<ArchiveTransferReply/);
  const manifest = await download(page, page.getByRole("link", { name: "Manifest" }));
  assert.equal(String(manifest.bytes), sipEntries(units, { name: "Budget of 2020" })["manifest.xml"]);
  await assertAccessible(page);
});

const entries = sipEntries(units, { name: "Refused" });
for (const [fault, code, bytes] of [
  ["a file that is no package", "CHECK_CONTAINER", "Plain text, not a zip."],
  ["a package with no manifest", "MANIFEST_FILE_NAME_CHECK", zip({ "Content/g0.txt": "Alone." })],
  ["an entry outside the package", "STP_UPLOAD_SIP", zip({ ...sipEntries(units, { name: "Outside" }), "../outside.txt": "Out." })],
  ["a file too many", "CHECK_MANIFEST_OBJECTNUMBER", zip({ ...entries, "Content/extra.txt": "Extra." })],
  ["an altered file", "CHECK_DIGEST", zip({ ...entries, "Content/g0.txt": "The budget is vetoed\n" })],
]) {
  test(`stories 84 and 90: ${fault} turns its step red`, async () => {
    await sendPackage(scene.page, bytes);
    assert.equal(await outcome(scene.page), "Failure");
    assert.deepEqual(await step(code), ["Failure", RED]);
  });
}

test("a refusal gives the manifest's line and how to mend it", async () => {
  const { page } = scene;
  const faulty = sipEntries([{ Title: "Fine" }, { Title: "Undated", TransactedDate: "yesterday" }], { name: "Faulty" });
  const line = faulty["manifest.xml"].split("\n").findIndex((text) => text.includes("yesterday")) + 1;
  await sendPackage(page, zip(faulty), { name: "Spring delivery" });
  assert.equal(await outcome(page), "Failure");
  const [place, cause, remedy] = await texts(page.locator(".findings li").first().locator("p"));
  assert.match(place, new RegExp(`manifest.xml.*line ${line}`));
  assert.match(cause, /yesterday/);
  assert.notEqual(remedy, "");
  await assertAccessible(page);
});

test("story 90: a running ingest shows an hourglass, and its page follows it to the end", async () => {
  const { page, archive } = scene;
  const stepByStep = { "X-Context-Id": "DEFAULT_WORKFLOW", "X-Action": "NEXT" };
  const id = (await archive.send("POST", "/ingest-external/v1/ingests", sip(units, { name: "Slow one" }), stepByStep)).headers.get("X-Request-Id");
  await page.open(`/operations/${id}`);
  assert.equal((await page.locator("#state:has(.icon-hourglass)").innerText()).trim(), "In progress");
  while ((await archive.send("HEAD", `/admin-external/v1/operations/${id}`)).headers.get("X-Global-Execution-State") !== "PAUSE");
  await archive.call("PUT", `/admin-external/v1/operations/${id}`, undefined, { "X-Action": "RESUME" });
  assert.match(await outcome(page), /Success|Warning/);
  assert.deepEqual(await step("ACCESSION_REGISTRATION"), ["Success", GREEN]);
});

test("story 33: ingests are listed newest first, found by name, and each row opens its detail", async () => {
  const { page } = scene;
  const names = async () => (await texts(page.locator("tbody td:nth-child(2)"))).map((name) => name.split("\n")[0]);
  await page.open("/ingests");
  await toggleIds(page);
  assert.deepEqual(await texts(page.locator("thead th")), ["Operation", "Name of the ingest", "Date", "Status"]);
  const all = await names();
  assert.deepEqual([all.length, all[0], all.at(-1)], [8, "Slow one", "Budget of 2020"]);
  for (const [typed, count] of [["refused", 2], ["spring deliv", 1], ["nowhere", 0], ["budget", 1]]) {
    await page.getByRole("searchbox").fill(typed);
    await press(page, "Search");
    const dates = await texts(page.locator("tbody time"));
    assert.deepEqual([dates.length, dates], [count, dates.toSorted().reverse()], typed);
  }
  await follow(page, page.locator("tbody td:nth-child(3)"));
  assert.equal(await page.locator("h1").innerText(), "Budget of 2020");
});

test("the accession register lists what was accepted", async () => {
  const { page } = scene;
  await page.open("/register");
  assert.deepEqual((await texts(page.locator("tbody td"))).slice(-4), ["2", "2", "2", "42\u00a0B"]);
  await follow(page, page.locator("tbody a").first());
  assert.deepEqual(await texts(page.locator("tbody a")), ["Slow one", "Budget of 2020"]);
});

test("a SEDA 0.2 message is sent beside a zip of its files", async () => {
  const { page } = scene;
  const message = `<ArchiveTransfer xmlns="fr:gouv:ae:archive:draft:standard_echange_v0.2">
    <Date>2020-03-04T10:00:00</Date><TransferIdentifier>Deed of 2020</TransferIdentifier>
    <Contains><Name>Deed</Name><Document><Attachment filename="deed.txt"/></Document></Contains></ArchiveTransfer>`;
  await page.open("/ingests");
  await page.locator("[name=package]").setInputFiles(file(`${"é".repeat(60)}.xml`, message));
  await page.getByLabel("Attachments").setInputFiles(file("pièces.zip", zip({ "deed.txt": "The quay is sold.\n" })));
  await follow(page, page.locator("#upload button"));
  assert.match(await outcome(page), /Warning/);
  assert.match(String((await download(page, page.getByRole("link", { name: "Reply (ATR)" }))).bytes), /<ArchiveTransferAcceptance/);
  assert.equal(String((await download(page, page.getByRole("link", { name: "Manifest" }))).bytes), message);
});

test("a dropped file goes to a store in parts, with a progress bar, and a failed part is sent again", async () => {
  const { page } = scene;
  const direct = { ticket: "t", partSize: 4, urls: [0, 1, 2].map((number) => `/store/${number}`) };
  const parts = [];
  let hasFailed = false;
  await page.open("/ingests");
  await page.route("**/ingests/offer*", (route) => route.fulfill({ json: { upload: "u", direct } }));
  await page.route("**/store/*", (route) => {
    if (!hasFailed) return (hasFailed = true), route.fulfill({ status: 503 });
    parts.push(route.request().url().at(-1));
    return route.fulfill();
  });
  const ended = new Promise((resolve) => page.route(/ingests\?/, resolve));
  const dataTransfer = await page.evaluateHandle(() => {
    const dragged = new DataTransfer();
    dragged.items.add(new File(["0123456789"], "dropped.zip"));
    return dragged;
  });
  await page.locator(".drop").dispatchEvent("drop", { dataTransfer });
  await page.locator("#upload button").click();
  const last = await ended;
  assert.deepEqual([parts.sort(), last.request().postDataJSON()], [["0", "1", "2"], { upload: "u", ticket: "t" }]);
  assert.ok(await page.getByRole("progressbar").isVisible());
  await last.abort();
  assert.match(await page.getByRole("alert").innerText(), /cannot be reached/);
  await page.unrouteAll();
});

test("an upload after the session has ended says so", async () => {
  const { page } = scene;
  await page.open("/ingests");
  await page.context().clearCookies();
  await page.locator("[name=package]").setInputFiles(file("late.zip", sip(units)));
  await page.locator("#upload button").click();
  assert.match(await page.getByRole("alert").innerText(), /not signed in/);
});

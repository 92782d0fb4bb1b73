import assert from "node:assert/strict";
import { test } from "node:test";

import { sip, zip } from "./sip.js";
import { assertAccessible, content, download, press, stage, texts, visit } from "./support.js";
import { fill } from "./town.js";

const cells = (...words) => `<w:tr>${words.map((word) => `<w:tc><w:p><w:t>${word}</w:t></w:p></w:tc>`).join("")}</w:tr>`;
const report = zip({
  "[Content_Types].xml": "<Types/>",
  "word/document.xml": `<w:document xmlns:w="w"><w:p><w:t>Le conseil vote le dragage du chenal.</w:t></w:p>
    <w:tbl>${cells("Poste", "Coût")}${cells("Dragage", "12 000")}</w:tbl></w:document>`,
});
const mail = `From: mayor@town.example\nTo: port@town.example\nDate: Mon, 12 Mar 2012 10:30:00 +0100
Subject: =?utf-8?q?D=C3=A9cision?=\nContent-Type: multipart/mixed; boundary=b\n
--b\nContent-Type: text/html\n\n<img src="/tracked"><script>document.title = "ran"</script><p>Le dragage commence lundi.</p>
--b\nContent-Type: text/plain\nContent-Disposition: attachment; filename=note.txt\n\nA note
--b--\n`;

const scene = stage(async (archive) => {
  await fill(archive);
  const children = [{ Title: "A report", file: ["report.docx", report] }, { Title: "B mail", file: ["mail.eml", mail] }];
  await archive.ingest(sip([{ Title: "Channel", children }]));
});

/** Opens a page again until it has what the extraction brings. */
async function once(path, selector) {
  const { page } = scene;
  for (let tries = 0; tries < 100 && (await page.locator(selector).count()) === 0; tries++) await page.open(path);
}

test("the ticked box finds words inside documents, and shows them highlighted", async () => {
  const { page } = scene;
  await once("/search?q=dragage+lundi&contents=yes", "mark");
  await page.open("/search?q=dragage");
  assert.match(await content(page), /There is no result/);
  await page.getByLabel("Search inside the documents too").check();
  await press(page, "Search");
  assert.deepEqual(await texts(page.locator("#results .row-link")), ["A report", "B mail"]);
  assert.deepEqual(await texts(page.locator("mark")), ["dragage", "Dragage", "dragage"]);
  await assertAccessible(page);
});

test("a reader steps from an office file to a mail, which runs and fetches nothing", async () => {
  const { page } = scene;
  const address = new URL(await page.locator("#results .row-link").first().evaluate((link) => link.href));
  await page.open(`${address.pathname}/objects${address.search}`);
  assert.deepEqual(await texts(page.locator(".reading td")), ["Poste", "Coût", "Dragage", "12 000"]);
  await assertAccessible(page);
  await visit(page, "Next");
  assert.match(await page.locator(".reading").innerText(), /Décision\s+Le dragage commence lundi/);
  assert.equal(await page.locator(".reading :is(img, script)").count(), 0);
  assert.deepEqual(await download(page, page.getByRole("link", { name: "note.txt" })), { name: "note.txt", bytes: Buffer.from("A note") });
  await assertAccessible(page);
});

test("a misspelt word is corrected, and an image has a thumbnail", async () => {
  const { page } = scene;
  await once("/search?q=nortth+quay", ".thumbnail");
  assert.match(await content(page), /These are the results for north quay/);
  assert.ok(await page.locator(".thumbnail").first().evaluate((image) => image.decode().then(() => image.naturalWidth > 0)));
  await assertAccessible(page);
});

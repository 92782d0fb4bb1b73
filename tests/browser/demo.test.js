// The routes of Vitam's demonstration interface. They need no browser.

import assert from "node:assert/strict";
import { after, before, test } from "node:test";

import { sip } from "./sip.js";
import { connect, startArchive } from "./support.js";
import { PRONOM, fill } from "./town.js";

const API = "/ihm-demo/v1/api";
let archive;
const call = (method, path, body) => archive.call(method, API + path, body);
const status = async (method, path, body) => (await archive.send(method, API + path, body)).status;

before(async () => fill((archive = await startArchive())));
after(() => archive?.stop());

test("units are found by their exact title, with the columns and the order asked for", async () => {
  const columns = { projection_transactdate: "TransactedDate", projection_id: "#id", projection_title: "Title", orderby: "TransactedDate" };
  const { "#id": id, TransactedDate } = await archive.unit("Call for tenders");
  assert.deepEqual(await call("POST", "/archivesearch/units", { Title: "Call for tenders", ...columns }), {
    $hint: { total: 1 },
    $context: {},
    $result: [{ "#id": id, Title: "Call for tenders", TransactedDate }],
  });
  assert.equal((await call("POST", "/archivesearch/units", { Title: "tenders", ...columns })).$hint.total, 0);
  const dates = (await call("POST", "/archivesearch/units", { DescriptionLevel: "Item", ...columns })).$result.map((unit) => unit.TransactedDate);
  assert.deepEqual([dates.length, dates], [28, dates.toSorted()]);
});

test("a unit is read whole, and its descriptive fields alone can be changed", async () => {
  const { "#id": id } = await archive.unit("Call for tenders");
  const edits = [{ fieldId: "Title", newFieldValue: "Tender" }, { fieldId: "Tag", newFieldValue: ["a", "b"] }];
  assert.deepEqual(await call("PUT", `/archiveupdate/units/${id}`, edits), { $hint: { total: 1 }, $context: {}, $result: [] });
  const [{ Title, Tag, "#originating_agency": agency }] = (await call("GET", `/archivesearch/unit/${id}`)).$result;
  assert.deepEqual([Title, Tag, agency], ["Tender", ["a", "b"], "HARBOUR"]);
  for (const body of [[{ fieldId: "#management", newFieldValue: {} }], [{ fieldId: "Title" }], "not JSON"]) {
    assert.equal(await status("PUT", `/archiveupdate/units/${id}`, body), 400);
  }
  assert.equal(await status("GET", "/archivesearch/unit/nothing"), 404);
});

test("a package is uploaded, and operations are searched and read", async () => {
  const uploaded = await archive.send("POST", `${API}/ingest/upload`, sip([{ Title: "Sent" }], { agency: "COUNCIL" }));
  const id = uploaded.headers.get("X-Request-Id");
  assert.equal(uploaded.status, 202);
  assert.equal((await call("GET", `/logbook/operations/${id}`)).$result[0].evType, "PROCESS_SIP_UNITARY");
  const found = await call("POST", "/logbook/operations", { obIdIn: "North quay works", projection_name: "obIdIn" });
  assert.deepEqual(found.$result.map((operation) => operation.obIdIn), ["North quay works"]);
});

test("formats are checked, imported, searched, read and deleted", async () => {
  const file = PRONOM.replace("</FileFormatCollection>", '<FileFormat ID="99999" PUID="x-fmt/9999" Name="Ledger of tides"/>$&');
  assert.equal(await status("POST", "/format/check", "<nothing"), 400);
  assert.ok((await call("POST", "/format/check", file)).added.includes("x-fmt/9999"));
  assert.equal(await status("POST", "/format/upload", file), 201);
  assert.deepEqual((await call("POST", "/admin/formats", { FormatName: "tides" })).$result.map((format) => format.PUID), ["x-fmt/9999"]);
  assert.equal((await call("GET", "/admin/formats/x-fmt/9999")).$result[0].Name, "Ledger of tides");
  await call("DELETE", "/admin/formats/x-fmt/9999");
  assert.equal(await status("GET", "/admin/formats/x-fmt/9999"), 404);
});

test("the routes need a token", async () => {
  const response = await connect(archive.url, "unknown").send("POST", `${API}/archivesearch/units`, {});
  assert.deepEqual([response.status, (await response.json()).httpCode], [401, 401]);
});

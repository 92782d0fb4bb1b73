// Preservation, with the real ImageMagick.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { test } from "node:test";

import { sip } from "./sip.js";
import { assertAccessible, content, fact, follow, outcome, press, stage, visit } from "./support.js";

const tiff = execFileSync("convert", ["-size", "300x200", "gradient:navy-gold", "tif:-"]);
const scene = stage((archive) => archive.ingest(sip([{ Title: "Map", file: ["map.tif", tiff] }, { Title: "Blob", file: ["blob.bin", Buffer.from([1, 0, 2])] }])));

test("an archivist finds what has no access copy, makes one, and sees it as the preview", async () => {
  const { page } = scene;
  await visit(page, "Preservation");
  await assertAccessible(page);
  await follow(page, fact(page, "Unidentified").getByRole("link"));
  assert.match(await content(page), /Blob\s+blob\.bin/);
  await page.goBack();
  await follow(page, fact(page, "Without an access copy").getByRole("link"));
  assert.match(await content(page), /1 result[^]*map\.tif/);
  await page.goBack();

  await visit(page, "Access copies of images");
  await assertAccessible(page);
  await press(page, "Run the scenario");
  assert.equal(await outcome(page), "Success");
  assert.equal(await fact(page, "Files added").innerText(), "1");
  await page.open("/preservation");
  assert.equal(await fact(page, "Without an access copy").innerText(), "0");

  await page.open(`/units/${(await scene.archive.unit("Map"))["#id"]}/objects`);
  const preview = page.locator("#BinaryMaster_1 img.preview");
  assert.match(await preview.getAttribute("src"), /Dissemination_1\/preview$/);
  assert.equal(await preview.evaluate((image) => image.decode().then(() => image.naturalWidth)), 300);
  assert.equal(await fact(page, "Made from").innerText(), "Digital master, version 1");
});

test("a version that a later one supersedes can be deleted", async () => {
  const { page, archive } = scene;
  const griffin = { Identifier: "G", Name: "G", ExecutableName: "imagemagick-griffin", ExecutableVersion: "1" };
  const choice = { GriffinIdentifier: "G", Timeout: 60, MaxSize: 1, Debug: false, ActionDetail: [{ Type: "GENERATE", Values: { Extension: "png" } }] };
  await archive.call("POST", "/admin-external/v1/griffin", [griffin]);
  await archive.call("POST", "/admin-external/v1/preservationScenario", [{ Identifier: "S", Name: "To PNG", ActionList: ["GENERATE"], DefaultGriffin: choice }]);
  const map = `/units/${(await archive.unit("Map"))["#id"]}`;
  await page.open(map);
  await visit(page, "Preserve…");
  await page.getByLabel("To PNG").check();
  await press(page, "Run the scenario");
  assert.equal(await outcome(page), "Success");

  await page.open(`${map}/objects`);
  await page.getByText("Delete this version…").click();
  await press(page, "Delete it for good");
  assert.equal(await outcome(page), "Success");
  await page.open(`${map}/objects`);
  assert.deepEqual(await page.locator("section.object").evaluateAll((all) => all.map(({ id }) => id)), ["BinaryMaster_1", "Dissemination_2"]);
});

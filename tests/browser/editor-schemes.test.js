// A scheme in Maarch's dialect, from the configuration to a unit's page, its form and a search.

import assert from "node:assert/strict";
import { test } from "node:test";

import { sip } from "./sip.js";
import { assertAccessible, content, press, stage, texts } from "./support.js";

const SCHEME = {
  requiredProperties: ["number"],
  properties: {
    number: { title: "Permit number", type: "name", readonly: true },
    plots: {
      title: "Plots",
      type: "array",
      items: {
        properties: {
          use: { title: "Use", enum: ["H", "F"], enumNames: ["Housing", "Farming"] },
          area: { title: "Area", type: "number", facets: { maximum: 5000 } },
        },
      },
    },
  },
};

const scene = stage(
  async (archive) => {
    const profile = { Identifier: "PERMIT", Name: "Permit", Status: "ACTIVE", DescriptionScheme: "permits" };
    await archive.call("POST", "/admin-external/v1/archiveunitprofiles", [profile]);
    const plots = [
      { use: "F", area: 900 },
      { use: "F", area: 40 },
    ];
    await archive.ingest(sip([{ Title: "Barn", profile: "PERMIT", number: "PC-1", plots }]));
  },
  {
    config: '[schemes.permits]\nlabel = "Building permits"\ntype = "json"\nuri = "permits.json"',
    files: { "permits.json": JSON.stringify(SCHEME) },
  },
);

test("a nested scheme draws the page and the form, and checks what is saved", async () => {
  const { page, archive } = scene;
  await page.open(`/units/${(await archive.unit("Barn"))["#id"]}`);
  assert.match(await content(page), /Permit number \*\s+PC-1[^]*Use\s+Farming\s+Area\s+900/);
  assert.equal(await page.locator('[data-field="number"] [data-edit]').count(), 0);
  await page.locator('[data-field="plots"] [data-edit]').first().click();
  await page.getByRole("combobox", { name: "Use" }).nth(1).selectOption({ label: "Housing" });
  await page.getByLabel("Area", { exact: true }).nth(1).fill("1200.5");
  if (process.env.CHARTRIER_SCREENSHOTS)
    await page.screenshot({ path: `${process.env.CHARTRIER_SCREENSHOTS}/editor-scheme.png`, fullPage: true });
  await assertAccessible(page);
  await press(page, "Save");
  assert.deepEqual((await archive.unit("Barn")).plots, [
    { use: ["F"], area: [900] },
    { use: ["H"], area: [1200.5] },
  ]);
  await page.open("/search?field=plots.use&value=H");
  assert.deepEqual(await texts(page.locator("#results .row-link")), ["Barn"]);
});

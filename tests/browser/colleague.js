// The life of a colleague's account, on one machine or on a deployed archive.

import assert from "node:assert/strict";
import { randomBytes } from "node:crypto";

import { sip } from "./sip.js";
import { assertAccessible, newPage, press, texts, visit } from "./support.js";

export const PASSWORD = "a long enough phrase";

export async function choosePassword(page, password = PASSWORD) {
  await page.locator("[name=password]").fill(password);
  await page.locator("[name=again]").fill(password);
}

export async function signInWithPassword(page, url, login, password = PASSWORD, code = "") {
  await page.goto(`${url}/sign-in`);
  for (const [name, value] of Object.entries({ login, password, code })) await page.locator(`[name=${name}]`).fill(value);
  await press(page, "Sign in");
}

/** A page of a person whom the API has invited, and who has accepted. */
export async function signInAs(browser, archive, form, options) {
  const { key } = await archive.call("POST", "/chartrier/v1/people", form);
  const page = await newPage(browser, options);
  await page.goto(`${archive.url}/invitation?${new URLSearchParams({ key })}`);
  await choosePassword(page);
  await Promise.all([page.waitForEvent("load"), page.locator("main button").click()]);
  return Object.assign(page, { open: (path) => page.goto(archive.url + path) });
}

/** `admin` is a signed-in page. */
export async function inviteThenDisable(browser, archive, admin) {
  const mark = `m${randomBytes(4).toString("hex")}`;
  const agencies = [`PARKS_${mark}`, `ROADS_${mark}`];
  await archive.call("POST", "/chartrier/v1/adoptions", { agencies });
  for (const agency of agencies) await archive.ingest(sip([{ Title: `${agency.slice(0, 5)} ${mark}` }], { agency }));

  await admin.open("/people");
  await visit(admin, "Invite a person");
  await admin.getByLabel("Name", { exact: true }).fill(`Parks reader ${mark}`);
  await admin.getByLabel(agencies[0]).check();
  await assertAccessible(admin);
  await press(admin, "Make the invitation");
  const link = await admin.locator("#link").inputValue();

  const page = await newPage(browser);
  await page.goto(link);
  await assertAccessible(page);
  await choosePassword(page);
  await press(page, "Create my account");
  await press(page, "Sign out");
  assert.equal((await page.goto(link)).status(), 404);
  await signInWithPassword(page, archive.url, `parks.reader.${mark}`);
  assert.deepEqual(await texts(page.locator("#menu nav a")), ["Home", "Search", "Holdings", "Referentials"]);
  await page.goto(`${archive.url}/search?q=${mark}`);
  assert.deepEqual(await texts(page.locator("#results .row-link")), [`PARKS ${mark}`]);

  await visit(admin, "Back to the people");
  await visit(admin, `Parks reader ${mark}`);
  await admin.getByLabel("Disabled").check();
  await press(admin, "Save");
  await page.reload();
  assert.equal(await page.locator("h1").innerText(), "Sign in");
  await assertAccessible(page);
}

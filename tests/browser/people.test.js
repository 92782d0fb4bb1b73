import assert from "node:assert/strict";
import { createHmac } from "node:crypto";
import { test } from "node:test";

import { PASSWORD, choosePassword, inviteThenDisable, signInAs, signInWithPassword } from "./colleague.js";
import { assertAccessible, content, newPage, press, stage, startArchive, texts } from "./support.js";
import { fill } from "./town.js";

const scene = stage(fill);

function code(secret, stepsAhead = 0) {
  const bits = [...secret].map((letter) => "ABCDEFGHIJKLMNOPQRSTUVWXYZ234567".indexOf(letter).toString(2).padStart(5, "0")).join("");
  const step = Buffer.alloc(8);
  step.writeUInt32BE(Math.floor(Date.now() / 30_000) + stepsAhead, 4);
  const tag = createHmac("sha1", Buffer.from(bits.match(/.{8}/g).map((byte) => parseInt(byte, 2)))).update(step).digest();
  return String((tag.readUInt32BE(tag[19] & 15) & 0x7fffffff) % 1e6).padStart(6, "0");
}

test("the link of a new archive leads through the set-up, once", async (context) => {
  const archive = await startArchive({ variables: { CHARTRIER_ADMIN_TOKEN: "" } });
  context.after(archive.stop);
  const page = await newPage(scene.browser);
  const link = archive.lines.join("\n").match(/http\S+\/setup\S+/)[0];
  await page.goto(link);
  assert.equal(page.url(), `${archive.url}/setup`);
  await page.getByLabel("Name of the archive").fill("Archives du port");
  await page.getByLabel("Language").selectOption("fr");
  await page.getByLabel("Time zone").selectOption("Pacific/Noumea");
  await page.getByLabel("Your name").fill("First Keeper");
  await choosePassword(page);
  await assertAccessible(page);
  await press(page, "Save and go on");
  assert.equal(await page.title(), "Avant de vrais fonds · Archives du port");
  assert.deepEqual(await texts(page.locator("main .badge")), Array(4).fill("À faire"));
  assert.match(await page.locator(".account").innerText(), /First Keeper\s+Administrateur/);
  await assertAccessible(page);
  const other = await newPage(scene.browser);
  await other.goto(link);
  assert.equal(await other.locator("h1").innerText(), "Connexion");
});

test("a colleague is invited, sees only their agency, and is out once disabled", () => inviteThenDisable(scene.browser, scene.archive, scene.page));

test("a branch is found by its title, and what was typed stays", async () => {
  const { page } = scene;
  await page.open("/people/form");
  await page.getByLabel("Name", { exact: true }).fill("Quay reader");
  await page.getByLabel("Find a branch").fill("rebuilding");
  await press(page, "Search");
  await page.getByLabel("Rebuilding of the north quay").check();
  await press(page, "Make the invitation");
  await page.open("/people?name=quay");
  assert.match(await content(page), /Quay reader[^]*Reader\s+Rebuilding of the north quay\s+Invited/);
});

test("the cookie holds no token, and a copy of it ends at sign-out", async () => {
  const { page, archive } = scene;
  assert.ok((await page.context().cookies()).every(({ value }) => !value.includes(archive.token)));
  const person = await signInAs(scene.browser, archive, { name: "Copied", role: "reader" });
  const copy = await newPage(scene.browser);
  await copy.context().addCookies(await person.context().cookies());
  await copy.goto(`${archive.url}/tree`);
  assert.equal(await copy.locator("h1").innerText(), "Holdings");
  await press(person, "Sign out");
  await copy.reload();
  assert.equal(await copy.locator("h1").innerText(), "Sign in");
});

test("once codes are asked for, the password alone or a used code opens nothing", async () => {
  const { browser, archive } = scene;
  const page = await signInAs(browser, archive, { name: "Careful", role: "reader" });
  await page.open("/account");
  await assertAccessible(page);
  const secret = await page.locator("#secret").innerText();
  await page.locator("#codes [name=code]").fill(code(secret));
  await page.locator("#codes [name=current]").fill(PASSWORD);
  await press(page, "Ask for codes");
  assert.match(await content(page), /This is saved/);
  const next = code(secret, 1);
  for (const [typed, isIn] of [["", false], [code(secret, 5), false], [next, true], [next, false]]) {
    const other = await newPage(browser);
    await signInWithPassword(other, archive.url, "careful", PASSWORD, typed);
    assert.equal(await other.locator("#menu").count(), Number(isIn), typed);
  }
});

// An elimination from the due list to its certificate, on one machine or on a deployed archive.

import assert from "node:assert/strict";
import { randomBytes } from "node:crypto";
import { signInAs } from "./colleague.js";
import { sip } from "./sip.js";
import { assertAccessible, content, download, follow, outcome, press, texts, visit } from "./support.js";

/** `rule` is an appraisal rule of the archive that ends within 20 years. `look` is given each page on the way. */
export async function eliminateWithThreePeople(browser, archive, rule, look = assertAccessible) {
  const agency = `Accounts-${randomBytes(3).toString("hex")}`;
  await archive.call("POST", "/chartrier/v1/adoptions", { agencies: [agency] });
  const file = (year) => ({
    DescriptionLevel: "File",
    Title: `Bills of ${year}`,
    StartDate: `${year}-01-01`,
    EndDate: `${year}-12-31`,
    management: { AppraisalRule: { Rule: rule, StartDate: `${year}-12-31`, FinalAction: "Destroy" } },
    children: Array.from({ length: 9 }, (_, number) => ({ Title: `Bill ${year}-${number}`, file: ["bill.txt", `Paid, ${year}.\n`] })),
  });
  await archive.ingest(sip([{ Title: agency, children: [1990, 1991, 1992, 1993].map(file) }], { agency }));
  const person = (role, limits) => signInAs(browser, archive, { name: `The ${role} ${agency.slice(-6)}`, role, ...limits });
  const [archivist, officer, controller] = [await person("archivist"), await person("officer", { agencies: [agency] }), await person("controller")];
  const waiting = (page) => page.locator("#waiting a", { hasText: agency });
  const takeUp = async (page) => {
    await page.open("/");
    await look(page);
    await follow(page, waiting(page));
  };

  const form = { year: new Date().getUTCFullYear(), service: "A", archive: "A", kind: "Producteur privé", activity: "Justice" };
  const register = await archivist.request.get(`${archive.url}/register/entries.csv`, { params: form });
  assert.match(await register.text(), new RegExp(`,${agency},.*,1990,1993,`));

  await archivist.open("/");
  await visit(archivist, "See what is due for destruction");
  const due = archivist.locator("#due").getByRole("row", { name: agency });
  assert.equal(await due.locator(".figure").innerText(), "40");
  await look(archivist);
  await follow(archivist, due.getByRole("button"));
  assert.equal(await outcome(archivist), "Draft");
  await visit(archivist, "Next page");
  await archivist.getByRole("checkbox", { name: "Bills of 1993" }).check();
  await press(archivist, "Take out, or put back, what is ticked");
  assert.match(await archivist.locator(".heading .count").innerText(), /^30 units, 27 objects/);
  await look(archivist);
  await archivist.getByLabel("Archive", { exact: true }).fill("Town archives");
  await archivist.getByLabel("Controlling authority").fill("County archives");
  await press(archivist, "Ask for the agreement");

  await controller.open("/");
  assert.equal(await waiting(controller).count(), 0);
  await takeUp(officer);
  await officer.getByLabel("Words").fill("1992");
  await press(officer, "Filter");
  await officer.getByRole("checkbox", { name: "Bills of 1992" }).check();
  await officer.getByLabel("Remarks").fill("A claim about 1992 is still open.");
  await look(officer);
  await press(officer, "Agree");

  await takeUp(controller);
  await visit(controller, "Elimination slip");
  assert.match(await controller.getByRole("row", { name: "Bills of 1992" }).innerText(), /Refused/);
  await look(controller);
  await controller.goBack();
  await press(controller, "Give the visa");

  await takeUp(archivist);
  await archivist.getByLabel("To confirm").fill("20");
  await look(archivist);
  await press(archivist, "Destroy 20 units");
  assert.equal(await outcome(archivist), "Carried out");
  await look(archivist);
  assert.ok((await download(archivist, archivist.getByRole("link", { name: "SEDA notification" }))).bytes.includes("ArchiveDestructionNotification"));
  await visit(archivist, "Certificate");
  assert.match(await content(archivist), /Bills of 1990[^]*Bills of 1991[^]*The archivist \w+,[^]*The officer \w+,[^]*The controller \w+,/);
  await look(archivist);
  await archivist.open(`/search?agency=${agency}&level=File`);
  assert.deepEqual(await texts(archivist.locator("#results .row-link")), ["Bills of 1992", "Bills of 1993"]);
}

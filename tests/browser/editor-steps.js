// What a user does in the profile editor, alone or inside the web application.

import { readFileSync } from "node:fs";

/** An external-schema-definition.json. */
export const INVOICE_FIELDS = JSON.stringify(
  [
    ["Invoice", "OBJECT", "Invoice"],
    ["Invoice.FactDate", "DATE", "Day of issue"],
    ["Invoice.FactNum", "TEXT", "Number"],
    ["Invoice.FactDetail", "OBJECT", "Line"],
    ["Invoice.FactDetail.ItemName", "TEXT", "Article"],
    ["Invoice.FactDetail.ItemQty", "LONG", "Quantity"],
    ["Invoice.FactDetail.ItemUnitPrice", "DOUBLE", "Price of one"],
  ].map(([Path, Type, ShortName]) => ({
    FieldName: Path.split(".").at(-1),
    Path,
    Type,
    ShortName,
    Cardinality: Path === "Invoice" ? "MANY" : "ONE_REQUIRED",
  })),
);

export const row = (page, name) => page.locator(`#tree [data-name="${name}"]`).last();

export async function create(page, kind, identifier) {
  await page.click(`#new-${kind}`);
  await page.fill("#notice-identifier", identifier);
  if (await page.isVisible("#notice-name")) await page.fill("#notice-name", `Invoices ${identifier}`);
}

export async function add(page, parent, name) {
  await row(page, parent).click();
  await page.click(`[data-add="${name}"]`);
}

export async function unfold(page, ...names) {
  for (const name of names) {
    if ((await row(page, name).getAttribute("aria-expanded")) === "false")
      await row(page, name).locator(".twist").click();
  }
}

/** A profile of either kind that requires an invoice numbered like F-12. */
export async function buildInvoiceProfile(page, kind, identifier) {
  await create(page, kind, identifier);
  await add(page, kind === "unit" ? "ArchiveUnit" : "Content", "Invoice");
  await row(page, "Invoice").click();
  await page.selectOption("#cardinality", "ONE_REQUIRED");
  await unfold(page, "Invoice");
  await row(page, "FactNum").click();
  await page.fill("#pattern", kind === "unit" ? "^F-[0-9]+$" : "F-[0-9]+");
}

/** A manifest with one invoice, which names the profiles that are given. */
export function invoiceManifest({ number, archiveProfile, unitProfile, agreement = "AGREEMENT", agency = "ACCOUNTS" }) {
  const tag = (name, value) => (value ? `<${name}>${value}</${name}>` : "");
  return `<ArchiveTransfer xmlns="fr:gouv:culture:archivesdefrance:seda:v2.2">
  <Date>2024-05-06T07:08:09</Date><MessageIdentifier>INVOICES</MessageIdentifier>
  ${tag("ArchivalAgreement", agreement)}<CodeListVersions/>
  <DataObjectPackage>
    <DescriptiveMetadata><ArchiveUnit id="invoice">${tag("ArchiveUnitProfile", unitProfile)}<Content>
      <DescriptionLevel>Item</DescriptionLevel><Title>Paper and ink</Title>
      <Invoice><FactDate>2024-02-29</FactDate>
        <FactNum>${number}</FactNum>
        <FactDetail><ItemName>Ink</ItemName><ItemQty>3</ItemQty><ItemUnitPrice>4.50</ItemUnitPrice></FactDetail></Invoice>
    </Content></ArchiveUnit></DescriptiveMetadata>
    <ManagementMetadata>${tag("ArchivalProfile", archiveProfile)}${tag("OriginatingAgencyIdentifier", agency)}</ManagementMetadata>
  </DataObjectPackage>
  <ArchivalAgency><Identifier>${agency}</Identifier></ArchivalAgency>
  <TransferringAgency><Identifier>${agency}</Identifier></TransferringAgency>
</ArchiveTransfer>`;
}

export async function choose(page, button, name, content) {
  const [chooser] = await Promise.all([page.waitForEvent("filechooser"), page.click(button)]);
  await chooser.setFiles({ name, mimeType: "application/octet-stream", buffer: Buffer.from(content) });
}

export function drop(page, name, content) {
  return page.evaluate(
    ([name, content]) => {
      const dataTransfer = new globalThis.DataTransfer();
      dataTransfer.items.add(new File([content], name));
      globalThis.document.body.dispatchEvent(
        new globalThis.DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }),
      );
    },
    [name, content],
  );
}

export async function downloaded(page, button) {
  const [download] = await Promise.all([page.waitForEvent("download"), page.click(button)]);
  return { name: download.suggestedFilename(), text: readFileSync(await download.path(), "utf8") };
}

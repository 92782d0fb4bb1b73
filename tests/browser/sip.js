// Writes SEDA packages for the tests, with nothing of the product's own.

import { createHash } from "node:crypto";
import { crc32 } from "node:zlib";

const escape = (text) => String(text).replace(/[<>&]/g, (sign) => `&#${sign.charCodeAt(0)};`);

/** Elements from an object: a list repeats its element, and an object nests. */
const elements = (fields) =>
  Object.entries(fields)
    .flatMap(([name, value]) => [value ?? []].flat().map((item) => [name, item]))
    .map(([name, item]) => `<${name}>${typeof item === "object" ? elements(item) : escape(item)}</${name.split(" ")[0]}>`)
    .join("");

/**
 * A manifest and its files. A unit is the fields of its `Content`, and may have `management`,
 * `profile`, `children` and a `file`, which is a name and bytes.
 */
export function sipEntries(units, { name = "transfer", agency = "DEFAULT_AGENCY", contract = "DEFAULT_INGEST_CONTRACT", profile } = {}) {
  const [files, groups] = [{}, []];
  let count = 0;
  const group = ([fileName, bytes]) => {
    const id = `g${groups.length}`;
    const path = `Content/${id}.${fileName.split(".").pop()}`;
    files[path] = Buffer.from(bytes);
    const object = elements({
      DataObjectVersion: "BinaryMaster_1",
      Uri: path,
      'MessageDigest algorithm="SHA-512"': createHash("sha512").update(bytes).digest("hex"),
      Size: files[path].length,
      FileInfo: { Filename: fileName },
    });
    groups.push(`<DataObjectGroup id="${id}"><BinaryDataObject id="${id}o">${object}</BinaryDataObject></DataObjectGroup>\n`);
    return elements({ DataObjectReference: { DataObjectGroupReferenceId: id } });
  };
  const unit = ({ management, profile, children = [], file, ...content }) => {
    const own = elements({ ArchiveUnitProfile: profile, Management: management, Content: { DescriptionLevel: "Item", ...content } });
    return `<ArchiveUnit id="u${count++}">${own}\n${children.map(unit).join("")}${file ? group(file) : ""}</ArchiveUnit>\n`;
  };
  const described = units.map(unit).join("");
  const manifest = `<?xml version="1.0" encoding="UTF-8"?>
<ArchiveTransfer xmlns="fr:gouv:culture:archivesdefrance:seda:v2.2">
${elements({ Date: "2026-03-04T10:00:00", MessageIdentifier: name, ArchivalAgreement: contract, CodeListVersions: {} })}
<DataObjectPackage>
${groups.join("")}<DescriptiveMetadata>
${described}</DescriptiveMetadata>
${elements({ ManagementMetadata: { ArchivalProfile: profile, OriginatingAgencyIdentifier: agency } })}
</DataObjectPackage>
${elements({ ArchivalAgency: { Identifier: "archives" }, TransferringAgency: { Identifier: "town-hall" } })}
</ArchiveTransfer>
`;
  return { "manifest.xml": manifest, ...files };
}

export const sip = (units, header) => zip(sipEntries(units, header));

/** Little-endian numbers, each a width in bytes and a value. */
const numbers = (...fields) =>
  Buffer.concat(fields.map(([width, value]) => Buffer.from(new Uint32Array([value]).buffer, 0, width)));

/** A zip without compression, from paths and their contents. */
export function zip(entries) {
  const [bodies, directory] = [[], []];
  let offset = 0;
  for (const [path, content] of Object.entries(entries)) {
    const [name, bytes] = [Buffer.from(path), Buffer.from(content)];
    const sizes = numbers([4, crc32(bytes)], [4, bytes.length], [4, bytes.length], [2, name.length], [2, 0]);
    const header = Buffer.concat([numbers([2, 20], [2, 0x800], [2, 0], [2, 0], [2, 0x21]), sizes]);
    bodies.push(numbers([4, 0x04034b50]), header, name, bytes);
    directory.push(numbers([4, 0x02014b50], [2, 20]), header, Buffer.alloc(10), numbers([4, offset]), name);
    offset += 4 + header.length + name.length + bytes.length;
  }
  const [listing, count] = [Buffer.concat(directory), Object.keys(entries).length];
  const end = numbers([4, 0x06054b50], [4, 0], [2, count], [2, count], [4, listing.length], [4, offset], [2, 0]);
  return Buffer.concat([...bodies, listing, end]);
}

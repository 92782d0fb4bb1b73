// The holdings of an imaginary town, for the tests that need a filled archive.

import { readFileSync } from "node:fs";

import { sip } from "./sip.js";

const sample = (path) => readFileSync(new URL(`../samples/town-council/${path}`, import.meta.url));

export const AGENCIES = `Identifier,Name,Description
COUNCIL,Town council,Deliberations and orders
HARBOUR,Harbour office,Works and traffic of the port
FINANCE,Finance department,Budgets and accounts
`;

export const RULES = `RuleId,RuleType,RuleValue,RuleDescription,RuleDuration,RuleMeasurement
ACC-25,AccessRule,Closed for 25 years,Counted from the date of the document,25,YEAR
APP-10,AppraisalRule,Accounting records,Kept ten years after the year's end,10,YEAR
HOLD-1,HoldRule,Litigation,Until the case is closed,,
`;

const format = ([puid, name, version, extension], id) =>
  `<FileFormat ID="${id + 1}" PUID="${puid}" Name="${name}" Version="${version}" MIMEType="application/x-${extension}"><Extension>${extension}</Extension></FileFormat>`;
const FORMATS = [["fmt/45", "Rich Text Format", "1.0", "rtf"], ["fmt/40", "MS Word", "97", "doc"], ["x-fmt/111", "Plain Text File", "", "txt"], ["fmt/9", "another Word list", "2", "lst"]];
export const PRONOM = `<FFSignatureFile xmlns="http://www.nationalarchives.gov.uk/pronom/SignatureFile" Version="900" DateCreated="2026-01-01T00:00:00">
<InternalSignatureCollection/><FileFormatCollection>${FORMATS.map(format).join("")}</FileFormatCollection></FFSignatureFile>`;

const years = (first, count) => Array.from({ length: count }, (_, step) => first + step);
const period = (first, last) => ({ StartDate: `${first}-01-01`, EndDate: `${last}-12-31` });

const minutes = (year) => ({
  Title: `Minutes of the council, ${year}`,
  TransactedDate: `${year}-12-15`,
  management: { AccessRule: { Rule: "ACC-25", StartDate: `${year}-12-15` } },
  file: year % 3 ? [`minutes-${year}.txt`, `The council met in ${year}, and voted the budget of the harbour.\n`] : undefined,
});

const council = {
  DescriptionLevel: "Fonds",
  Title: "Town council",
  ...period(1995, 2019),
  children: [{ DescriptionLevel: "Series", Title: "Deliberations", ...period(1995, 2019), children: years(1995, 25).map(minutes) }],
};

const harbour = {
  DescriptionLevel: "Fonds",
  Title: "Harbour office",
  ...period(2016, 2020),
  management: { AccessRule: { Rule: "ACC-25", StartDate: "2020-12-31" } },
  children: [
    {
      DescriptionLevel: "File",
      Title: "Rebuilding of the north quay",
      Description: "Studies, tender and plans for the quay that the storm of 2016 carried away.",
      ...period(2016, 2020),
      children: [
        {
          Title: "Plan of the north quay",
          ArchivalAgencyArchiveUnitIdentifier: "3 O 112",
          Description: "Drawn for the tender, with the depths at low water.",
          Tag: ["harbour", "public works"],
          Writer: { Corpname: "Harbour engineering office" },
          TransactedDate: "2017-04-03",
          file: ["plan.png", sample("harbour/plan.png")],
        },
        { Title: "Call for tenders", TransactedDate: "2017-06-12", file: ["tender.pdf", sample("harbour/tender.pdf")] },
        { Title: "Lengths of the quays", TransactedDate: "2018-02-20", file: ["quays.csv", sample("harbour/quays.csv")] },
      ],
    },
  ],
};

const invoices = (year) => ({
  DescriptionLevel: "File",
  Title: `Invoices of ${year}`,
  ...period(year, year),
  management: {
    AppraisalRule: { Rule: "APP-10", StartDate: `${year}-12-31`, FinalAction: "Destroy" },
    HoldRule: year === 2003 ? { Rule: "HOLD-1", StartDate: "2010-01-01" } : undefined,
  },
  file: [`invoices-${year}.txt`, `Invoices paid in ${year}.\n`],
});

const finance = { DescriptionLevel: "Fonds", Title: "Finance department", children: years(2001, 3).map(invoices) };

/** Imports the referentials, ingests three packages, and gives the ids of the ingests. */
export async function fill(archive) {
  await archive.call("POST", "/admin-external/v1/agencies", AGENCIES, { "X-Filename": "agencies.csv" });
  await archive.call("POST", "/admin-external/v1/rules", RULES, { "X-Filename": "rules.csv" });
  return [
    await archive.ingest(sip([council], { name: "Council minutes 1995-2019", agency: "COUNCIL" })),
    await archive.ingest(sip([finance], { name: "Invoices 2001-2003", agency: "FINANCE" })),
    await archive.ingest(sip([harbour], { name: "North quay works", agency: "HARBOUR" })),
  ];
}

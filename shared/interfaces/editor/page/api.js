import { text } from "./texts.js";

/** @typedef {"archive" | "unit"} Kind */
/** @typedef {"ONE" | "ONE_REQUIRED" | "MANY" | "MANY_REQUIRED"} Cardinality */
/** @typedef {{ en: string, fr: string }} Bilingual */
/** @typedef {{ code: string, place: { line?: number, field?: string }, cause: Bilingual, remedy: Bilingual }} Finding */
/** @typedef {{ node?: number[], finding: Finding }} Placed */
/** @typedef {"minLength" | "maxLength" | "minimum" | "maximum" | "minItems" | "maxItems"} Bound */
/**
 * @typedef {object} DraftNode
 * @property {"element" | "attribute" | "group" | "choice" | "any" | "kept"} role
 * @property {string} name
 * @property {string | null} [namespace]
 * @property {Cardinality} cardinality
 * @property {string} comment
 * @property {string[]} types
 * @property {unknown[]} values
 * @property {Partial<Record<Bound, number | null>> & { pattern?: string | null }} bounds
 * @property {DraftNode[]} children
 * @property {"single" | "list" | "loose" | "inert"} shape
 * @property {boolean} [closed]
 * @property {string} [xml]
 * @property {Record<string, unknown>} [keywords]
 * @property {Record<string, unknown>} [listKeywords]
 * @property {boolean} [expanded] Only the page knows this one and the next.
 * @property {string} [valueMode]
 */
/** @typedef {{ identifier: string, name: string, description: string, status: string, other?: { SedaVersion?: string, DescriptionScheme?: string } }} Notice */
/** @typedef {{ kind: Kind, version: string, notice: Notice, root: DraftNode }} Draft */
/**
 * @typedef {object} Offer
 * @property {DraftNode} node
 * @property {string} label
 * @property {Bilingual} explanation
 * @property {[number, number] | null} choice
 * @property {boolean} usual
 * @property {boolean} extensible
 * @property {boolean} recursive
 * @property {boolean} custom
 * @property {boolean} date
 * @property {number[]} children
 */
/** @typedef {{ offers: Offer[], root: number }} Model */
/** @typedef {{ home: string, profiles: string }} Host */
/** @typedef {{ kind: Kind, notice: Notice }} Listed */
/** @typedef {{ notice: Notice, content: string }} Stored */

/** The server's refusal of a file or a draft. */
export class Refusal extends Error {
  /** @param {(Placed | Finding)[]} faults */
  constructor(faults) {
    super();
    this.faults = faults.map((fault) => ("finding" in fault ? fault : { finding: fault }));
  }
}

/**
 * @template Answer
 * @param {string} method
 * @param {string} url
 * @param {Blob | string | object} [content]
 * @returns {Promise<Answer>}
 */
async function call(method, url, content) {
  const raw = content === undefined || content instanceof Blob || typeof content === "string";
  const headers = {
    "X-Requested-With": "chartrier",
    "Content-Type": raw ? "application/octet-stream" : "application/json",
  };
  const body = raw ? content : JSON.stringify(content);
  // A host redirects to its sign-in page once the session has ended.
  const response = await fetch(url, { method, headers, body, redirect: "manual" }).catch(() => {
    throw new Error(text("unreachable"));
  });
  if (response.type === "opaqueredirect" || response.status === 401) throw new Error(text("signedOut"));
  const answer = await response.json().catch(() => null);
  if (response.ok) return answer;
  throw Array.isArray(answer) && answer.length > 0 ? new Refusal(answer) : new Error(text("failed", response.status));
}

/** @type {(host: Host, kind: Kind, identifier: string) => string} */
const storedUrl = (host, kind, identifier) => `${host.profiles}/${kind}/${encodeURIComponent(identifier)}`;

export const api = {
  /** @type {() => Promise<Host | null>} */
  host: () => call("GET", "api/host"),
  /** @type {() => Promise<[string, Bilingual][]>} */
  schemes: () => call("GET", "api/schemes"),
  /** @type {(kind: Kind, version: string, scheme: string) => Promise<Model>} */
  model: (kind, version, scheme) => call("GET", `api/model/${kind}/${version}?scheme=${encodeURIComponent(scheme)}`),
  /** @type {(file: Blob | string) => Promise<{ draft: Draft, notes: Finding[] }>} */
  open: (file) => call("POST", "api/open", file),
  /** @type {(draft: Draft) => Promise<{ content: string, file: string }>} */
  write: (draft) => call("POST", "api/write", draft),
  /** @type {(draft: Draft) => Promise<{ manifest: string, faults: Placed[] }>} */
  sample: (draft) => call("POST", "api/sample", draft),
  /** @type {(sip: Blob) => Promise<string>} */
  manifest: (sip) => call("POST", "api/manifest", sip),
  /** @type {(kind: Kind, manifest: string) => Promise<Draft>} */
  infer: (kind, manifest) => call("POST", `api/infer/${kind}`, manifest),
  /** @type {(draft: Draft, manifest: string) => Promise<Placed[]>} */
  check: (draft, manifest) => call("POST", "api/check", { draft, manifest }),
  /** @type {(host: Host) => Promise<Listed[]>} */
  list: (host) => call("GET", host.profiles),
  /** @type {(host: Host, kind: Kind, identifier: string) => Promise<Stored>} */
  load: (host, kind, identifier) => call("GET", storedUrl(host, kind, identifier)),
  /** @type {(host: Host, kind: Kind, stored: Stored) => Promise<unknown>} */
  save: (host, kind, stored) => call("PUT", storedUrl(host, kind, stored.notice.identifier), stored),
};

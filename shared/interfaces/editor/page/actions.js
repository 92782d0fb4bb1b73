// What the toolbar and the welcome page do with a whole profile.

/** @import { Draft, Finding, Kind, Notice } from "./api.js" */
/** @import { Work } from "./store.js" */
import { api } from "./api.js";
import { byId, dialog, download, element } from "./dom.js";
import { instantiate } from "./offers.js";
import { announce, clearError, findingList, showError } from "./report.js";
import { notify, select, state } from "./store.js";
import { text } from "./texts.js";
import { focusTree } from "./tree.js";

export const PROFILE_FILES = ".rng,.json,.xml";
export const SIP_FILES = ".zip,.tar,.gz,.tgz,.bz2,.xml";

/** The kind, version and scheme that `state.model` is for. */
let modelKey = "";

/**
 * Runs an action, and shows what goes wrong.
 * @param {() => Promise<unknown>} action
 */
export async function attempt(action) {
  clearError();
  document.body.classList.add("busy");
  await action().catch(showError);
  document.body.classList.remove("busy");
}

/**
 * Loads the model of a kind and version, and tells whether it had to.
 * @param {{ kind: Kind, version: string, notice?: Notice }} draft
 */
export async function loadModel({ kind, version, notice }) {
  const scheme = notice?.other?.DescriptionScheme ?? "";
  if (modelKey === `${kind} ${version} ${scheme}`) return false;
  state.model = await api.model(kind, version, scheme);
  modelKey = `${kind} ${version} ${scheme}`;
  return true;
}

/** @param {Work} work */
export async function resume(work) {
  await loadModel(work.draft);
  Object.assign(state, { work, atHome: false, sip: null, undo: [], redo: [] });
  notify("draft");
}

async function mayDiscard() {
  return (
    !state.work?.unsaved ||
    dialog(text("discardTitle"), element("p", {}, text("discardBody")), text("cancel"), text("discard"))
  );
}

/** @type {(draft: Draft, details: { notes?: Finding[], unsaved?: boolean, storedAs?: string }) => Promise<void>} */
async function begin(draft, details) {
  await resume({ draft, selection: [], notes: [], unsaved: false, storedAs: null, ...details });
  announce("");
  focusTree();
}

/** @type {(kind: Kind, version: string) => Promise<Draft>} */
async function starter(kind, version) {
  await loadModel({ kind, version });
  const notice = { identifier: "", name: "", description: "", status: "ACTIVE" };
  return { kind, version, notice, root: instantiate(state.model.offers[state.model.root]) };
}

/** @type {(kind: Kind, version: string) => Promise<void>} */
export async function create(kind, version) {
  if (await mayDiscard()) await begin(await starter(kind, version), {});
}

/** @param {File} file */
export async function openFile(file) {
  const { draft, notes } = await api.open(file);
  if (draft.kind === "archive") draft.notice.identifier = file.name.replace(/\.\w+$/, "");
  if (await mayDiscard()) await begin(draft, { notes });
}

/** @type {(kind: Kind, identifier: string) => Promise<void>} */
export async function openStored(kind, identifier) {
  if (!state.host) return;
  const { notice, content } = await api.load(state.host, kind, identifier);
  const opened = content.trim() ? await api.open(content) : undefined;
  if (!(await mayDiscard())) return;
  const draft = opened?.draft ?? (await starter(kind, "2.2"));
  // A schema does not say which version it is for; its notice may.
  if (kind === "unit") draft.version = notice.other?.SedaVersion ?? draft.version;
  await begin({ ...draft, notice }, { notes: opened?.notes ?? [], storedAs: identifier });
}

/** @type {(kind: Kind, file: File) => Promise<void>} */
export async function infer(kind, file) {
  const manifest = await api.manifest(file);
  const draft = await api.infer(kind, manifest);
  if (!(await mayDiscard())) return;
  await begin(draft, { unsaved: true });
  state.sip = { name: file.name, manifest };
  notify("draft");
}

/** @param {File} file */
export async function checkSip(file) {
  state.sip = { name: file.name, manifest: await api.manifest(file) };
  notify("draft");
}

/**
 * A profile is opened; a SIP is checked against the draft or, on the welcome page, drafted from.
 * @param {File} file
 */
export function takeDropped(file) {
  if (/\.(rng|json|xsd)$/i.test(file.name)) return openFile(file);
  return state.atHome ? infer("archive", file) : checkSip(file);
}

function fileName() {
  const { notice, kind } = state.work.draft;
  return `${notice.identifier || "profile"}.${kind === "unit" ? "json" : "rng"}`;
}

/** @type {(sent: string, message: string) => void} */
function markSaved(sent, message) {
  state.work.unsaved = JSON.stringify(state.work.draft) !== sent;
  notify("view");
  announce(message);
}

export async function exportFile() {
  const sent = JSON.stringify(state.work.draft);
  download(fileName(), (await api.write(state.work.draft)).file);
  markSaved(sent, text("exported", fileName()));
}

/** @param {string} source */
const listing = (source) =>
  element("pre", { id: "listing", tabindex: 0, role: "group", "aria-labelledby": "dialog-title" }, source);

export async function showSource() {
  const { content } = await api.write(state.work.draft);
  const source = state.work.draft.kind === "unit" ? JSON.stringify(JSON.parse(content), null, 2) : content;
  await dialog(text("source"), listing(source), text("close"));
}

export async function showSample() {
  const { manifest, faults } = await api.sample(state.work.draft);
  const unmet =
    faults.length > 0 &&
    element(
      "div",
      { class: "callout" },
      element("p", {}, text("sampleUnmet")),
      findingList(faults.map((fault) => fault.finding)),
    );
  if (await dialog(text("sample"), element("div", {}, listing(manifest), unmet), text("close"), text("download")))
    download("manifest.xml", manifest);
}

export async function save() {
  const { host, work } = state;
  const { kind, notice, version } = work.draft;
  const missing = /** @type {const} */ (["identifier", "name"]).find((member) => !notice[member].trim());
  if (missing) {
    select([]);
    byId(`notice-${missing}`).focus();
    throw new Error(text("noticeIncomplete"));
  }
  if (!host) return;
  const sent = JSON.stringify(work.draft);
  const { content } = await api.write(work.draft);
  const others = work.storedAs === notice.identifier ? [] : await api.list(host);
  const taken = others.some((other) => other.kind === kind && other.notice.identifier === notice.identifier);
  const question = element("p", {}, text("replaceBody", notice.identifier));
  if (taken && !(await dialog(text("replaceTitle"), question, text("cancel"), text("replace")))) return;
  const other = kind === "unit" ? { ...notice.other, SedaVersion: version } : notice.other;
  await api.save(host, kind, { notice: { ...notice, other }, content });
  work.storedAs = notice.identifier;
  markSaved(sent, text("saved", notice.identifier));
}

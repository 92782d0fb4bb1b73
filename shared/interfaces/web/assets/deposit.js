// Uploads what is dropped on a deposit, a few megabytes at a time, without what the deposit already has.

import { ask, onClick, one, say, whileBusy } from "./common.js";
import { Transfer } from "./deposit-transfer.js";
import { tar } from "./tar.js";
import { warnBeforeLeaving } from "./upload.js";

/** @typedef {import("./tar.js").Item} Item */

const FILES_AT_ONCE = 250;
/** About what a tar adds to each file. */
const HEADERS_BYTES = 2560;
const SHEET = /^([^/]+\/)?metadata\.(csv|xlsx|ods|jsonl)$/i;

/** @type {(entry: FileSystemEntry) => Promise<Item[]>} */
async function walk(entry) {
  const path = entry.fullPath.slice(1);
  if (entry.isFile) {
    const file = await new Promise((resolve, reject) => /** @type {FileSystemFileEntry} */ (entry).file(resolve, reject));
    return [{ path, file }];
  }
  const reader = /** @type {FileSystemDirectoryEntry} */ (entry).createReader();
  /** @type {Item[][]} */
  const inside = [];
  // A reader gives a hundred entries at a time, then none.
  for (let some; (some = await new Promise((resolve, reject) => reader.readEntries(resolve, reject))).length; ) {
    for (const child of some) inside.push(await walk(child));
  }
  return inside.length ? inside.flat() : [{ path, file: null }];
}

/** @type {(items: Item[]) => number} */
const weight = (items) => items.reduce((sum, { file }) => sum + (file?.size ?? 0) + HEADERS_BYTES, 0);

/** @type {(items: Item[], largest: number) => Item[][]} */
function batches(items, largest) {
  /** @type {Item[][]} */
  const all = [];
  let room = 0;
  for (const item of items) {
    if (weight([item]) > room || all[all.length - 1].length === FILES_AT_ONCE) {
      all.push([]);
      room = largest;
    }
    all[all.length - 1].push(item);
    room -= weight([item]);
  }
  return all;
}

/** @type {(form: HTMLFormElement, name: string) => Promise<void>} */
async function create(form, name) {
  const headers = { "Content-Type": "application/x-www-form-urlencoded" };
  const id = await ask(form.action, { method: "POST", headers, body: String(new URLSearchParams({ name })) });
  form.dataset.deposit = `${new URL(form.action).pathname}/${id}`;
  // If the upload is cut, reloading leads to the draft.
  history.pushState(null, "", form.dataset.deposit);
}

/** @type {(form: HTMLFormElement, dropped: Item[], sheets: File[]) => Promise<void>} */
async function upload(form, dropped, sheets) {
  const [bar, status] = [one(form, "progress", HTMLProgressElement), one(form, ".progress", HTMLElement)];
  const transfer = new Transfer(form, () => (status.textContent = say("The connection was cut. Trying again…", "La connexion a été coupée. Nouvel essai…")));
  const zip = dropped.length === 1 && /^[^/]+\.zip$/i.test(dropped[0].path) ? dropped[0].file : null;
  if (!form.dataset.deposit) await create(form, dropped[0].path.split("/")[0].replace(/\.zip$/i, "").normalize());
  const held = await transfer.held();
  sheets.push(...dropped.flatMap(({ path, file }) => (file && SHEET.test(path) ? [file] : [])));
  const items = dropped.filter(({ path, file }) => !file || !SHEET.test(path));
  const missing = items.filter(({ path, file }) => !file || held.get(path.normalize()) !== file.size);
  let [count, bytes] = [items.length - missing.length, weight(items) - weight(missing)];
  Object.assign(bar, { hidden: false, max: weight(items) || 1, value: bytes });
  status.hidden = false;
  for (const batch of batches(missing, transfer.largest - 1024)) {
    const [done, total] = [count, items.length].map((number) => number.toLocaleString(document.documentElement.lang));
    status.textContent = say(`Files sent: ${done} of ${total}`, `Fichiers envoyés : ${done} sur ${total}`);
    const identity = batch.map(({ path, file }) => `${path} ${file?.lastModified}`).join();
    await transfer.add(zip ?? tar(batch), identity, (sent) => (bar.value = bytes + sent));
    [count, bytes] = [count + batch.length, bytes + weight(batch)];
  }
  for (const sheet of sheets) await transfer.describe(sheet);
}

/** @type {(form: HTMLFormElement, gather: () => Promise<Item[]>, sheets?: File[]) => Promise<void>} */
const start = (form, gather, sheets = []) =>
  whileBusy(form, async () => {
    const dropped = (await gather()).sort((a, b) => (a.path < b.path ? -1 : 1));
    if (!dropped.length && !sheets.length) throw new Error(say("The folder is empty.", "Le dossier est vide."));
    addEventListener("beforeunload", warnBeforeLeaving);
    try {
      await upload(form, dropped, sheets);
    } catch (failure) {
      if (!form.dataset.deposit) throw failure;
      const link = Object.assign(document.createElement("a"), { href: form.dataset.deposit });
      link.textContent = say("What has arrived is kept in the draft.", "Ce qui est arrivé est conservé dans le brouillon.");
      one(form, ".progress", HTMLElement).replaceChildren(link);
      throw failure;
    } finally {
      removeEventListener("beforeunload", warnBeforeLeaving);
      one(form, "progress", HTMLProgressElement).hidden = true;
      form.reset();
    }
    // A change of the fragment alone would not load the page again.
    history.replaceState(null, "", form.dataset.deposit);
    location.reload();
  });

/**
 * The form comes and goes as the deposit is checked, so its events are taken on the document.
 * @type {(type: string, handle: (form: HTMLFormElement, event: Event) => void) => void}
 */
function onForm(type, handle) {
  document.addEventListener(type, (event) => {
    const form = event.target instanceof Element && event.target.closest("#deposit-upload");
    if (form instanceof HTMLFormElement) handle(form, event);
  });
}

onForm("change", (form, { target }) => {
  if (!(target instanceof HTMLInputElement)) return;
  const files = [...(target.files ?? [])];
  if (target.name === "sheet") start(form, async () => [], files);
  else start(form, async () => files.map((file) => ({ path: file.webkitRelativePath || file.name, file })));
});

onForm("dragover", (form, event) => {
  event.preventDefault();
  one(form, ".drop", HTMLElement).classList.add("over");
});

onForm("dragleave", (form) => one(form, ".drop", HTMLElement).classList.remove("over"));

onForm("drop", (form, event) => {
  event.preventDefault();
  one(form, ".drop", HTMLElement).classList.remove("over");
  if (!(event instanceof DragEvent)) return;
  // The entries must be taken before this handler returns.
  const entries = [...(event.dataTransfer?.items ?? [])].flatMap((item) => item.webkitGetAsEntry() ?? []);
  start(form, async () => (await Promise.all(entries.map(walk))).flat());
});

onClick("[data-print]", () => print());

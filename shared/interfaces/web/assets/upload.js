// Sends a package: in one request, or in parts straight to the store when it has its own address.

import { FROM_SCRIPT, ask, chosenFile, failureOf, one, unreachable, whileBusy } from "./common.js";
import { tar } from "./tar.js";

/** @typedef {{ ticket: string, partSize: number, urls: string[] }} Direct */
/** @typedef {(bytes: number) => void} Progress */

const PARTS_AT_ONCE = 4;
const TRIES_PER_PART = 3;

/**
 * Unlike fetch, this tells how much has been sent.
 * @param {string} method
 * @param {string} url
 * @param {Record<string, string>} headers
 * @param {Blob | string} body
 * @param {Progress} [progress]
 * @returns {Promise<XMLHttpRequest>}
 */
export function send(method, url, headers, body, progress) {
  return new Promise((resolve, reject) => {
    const request = new XMLHttpRequest();
    request.open(method, url);
    for (const [name, value] of Object.entries(headers)) request.setRequestHeader(name, value);
    request.upload.onprogress = (event) => progress?.(event.loaded);
    request.onerror = () => reject(unreachable());
    request.onload = () => {
      if (request.status < 300) resolve(request);
      else reject(failureOf(request.status, request.getResponseHeader("Content-Type"), request.responseText));
    };
    request.send(body);
  });
}

/**
 * `done` has the parts that have arrived, which another call does not send again.
 * @type {(file: Blob, direct: Direct, renew: () => Promise<Direct>, progress: Progress, done?: Set<number>) => Promise<void>}
 */
export async function sendParts(file, { urls, partSize }, renew, progress, done = new Set()) {
  const sent = urls.map((_, number) => (done.has(number) ? partSize : 0));
  const waiting = [...urls.keys()].filter((number) => !done.has(number));
  /** @type {(number: number, triesLeft: number) => Promise<unknown>} */
  const sendPart = (number, triesLeft) =>
    send("PUT", urls[number], {}, file.slice(number * partSize, (number + 1) * partSize), (bytes) => {
      sent[number] = bytes;
      progress(sent.reduce((sum, part) => sum + part));
    }).catch(async (failure) => {
      if (triesLeft > 1) {
        // The URLs of a long upload expire.
        urls = (await renew().catch(() => ({ urls }))).urls;
        return sendPart(number, triesLeft - 1);
      }
      waiting.length = 0;
      // The store's answer is untrusted, so it is not put in the page.
      throw failure.constructor === Error ? failure : unreachable();
    });
  const work = async () => {
    for (let number; (number = waiting.shift()) !== undefined; ) {
      await sendPart(number, TRIES_PER_PART);
      done.add(number);
    }
  };
  await Promise.all(Array.from({ length: PARTS_AT_ONCE }, work));
}

/** @type {(form: HTMLFormElement, file: File, progress: Progress) => Promise<string | null>} */
async function ingest(form, file, progress) {
  const json = { "Content-Type": "application/json" };
  const headers = {
    ...FROM_SCRIPT,
    "X-Context-Id": one(form, "[name=workflow]", HTMLSelectElement).value,
    "X-Action": "RESUME",
    "X-Filename": encodeURIComponent(one(form, "[name=title]", HTMLInputElement).value.trim() || file.name),
  };
  /** @type {(renew?: { upload: string, ticket: string }) => Promise<{ upload: string, direct: Direct | null }>} */
  const offer = async (renew) => {
    const request = { method: "POST", headers: json, body: JSON.stringify({ size: file.size, renew }) };
    return JSON.parse(await ask(String(form.dataset.offer), request));
  };
  const { upload, direct } = await offer();
  if (direct) {
    const renew = async () => (await offer({ upload, ticket: direct.ticket })).direct ?? direct;
    await sendParts(file, direct, renew, progress);
  }
  const answer = await (direct
    ? send("POST", form.action, { ...headers, ...json }, JSON.stringify({ upload, ticket: direct.ticket }))
    : send("POST", form.action, { ...headers, "Content-Type": "application/octet-stream" }, file, progress));
  return answer.getResponseHeader("X-Request-Id");
}

/** @type {(event: Event) => void} */
export const warnBeforeLeaving = (event) => event.preventDefault();

const form = document.querySelector("#upload");
if (form instanceof HTMLFormElement) {
  const bar = one(form, "progress", HTMLProgressElement);
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    const chosen = chosenFile(form);
    if (!chosen) return;
    const attachments = [...(one(form, "[name=attachments]", HTMLInputElement).files ?? [])];
    const isMessage = attachments.length > 0 || /\.xml$/i.test(chosen.name);
    const items = [chosen, ...attachments].map((file) => ({ path: file.name, file }));
    const file = isMessage ? new File([tar(items)], chosen.name) : chosen;
    whileBusy(form, async () => {
      Object.assign(bar, { hidden: false, max: file.size || 1, value: 0 });
      addEventListener("beforeunload", warnBeforeLeaving);
      const operation = await ingest(form, file, (bytes) => (bar.value = bytes)).finally(() => {
        removeEventListener("beforeunload", warnBeforeLeaving);
        bar.hidden = true;
      });
      location.assign(`${form.dataset.operations}${operation}`);
    });
  });
}

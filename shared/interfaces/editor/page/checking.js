// Checks the draft, and the SIP if there is one, shortly after each change.

import { api, Refusal } from "./api.js";
import { showError } from "./report.js";
import { notify, reveal, state } from "./store.js";

const PAUSE_MS = 250;

let timer = 0;
/** Counts the changes, so that an answer about an older draft is dropped. */
let revision = 0;
/** @type {typeof state.sip} */
let lastChecked = null;

/** @returns {Promise<NonNullable<typeof state.verdict>>} */
async function checkDraft() {
  const { sip, work } = state;
  try {
    if (sip) return { of: "sip", faults: await api.check(work.draft, sip.manifest) };
    await api.write(work.draft);
    return { of: "draft", faults: [] };
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;

    return { of: "draft", faults: error.faults };
  }
}

async function check() {
  const asked = revision;
  const verdict = await checkDraft();
  if (asked !== revision) return;
  // A result that is still valid is not redrawn, so the page does not move under the pointer.
  if (!state.sip && verdict.faults.length === 0 && !state.verdict?.faults.length) return;
  state.verdict = verdict;
  if (state.sip !== lastChecked) for (const fault of verdict.faults) reveal(fault.node ?? []);
  lastChecked = state.sip;
  notify("verdict");
}

export function checkSoon() {
  revision += 1;
  window.clearTimeout(timer);
  timer = window.setTimeout(() => check().catch(showError), PAUSE_MS);
}

/** @import { Bilingual, Draft, DraftNode, Finding, Host, Model, Placed } from "./api.js" */

const UNDO_STEPS = 100;
const STORAGE_KEY = `chartrier-editor:${location.pathname}`;

/**
 * What survives a reload.
 * @typedef {object} Work
 * @property {Draft} draft
 * @property {number[]} selection The rank of each child on the way down to the selected node.
 * @property {Finding[]} notes What was said when the file was opened.
 * @property {boolean} unsaved
 * @property {string | null} storedAs The identifier under which the host's referential holds this profile.
 */

export const state = {
  /** Set before anything that shows a draft is drawn. */
  work: /** @type {Work} */ (/** @type {unknown} */ (undefined)),
  /** @type {Model} */
  model: { offers: [], root: 0 },
  /** @type {Host | null} */
  host: null,
  /** @type {[string, Bilingual][]} The id and the label of each description scheme. */
  schemes: [],
  atHome: true,
  /** @type {{ name: string, manifest: string } | null} */
  sip: null,
  /** @type {{ of: "draft" | "sip", faults: Placed[] } | null} */
  verdict: null,
  /** @type {string[]} */
  undo: [],
  /** @type {string[]} */
  redo: [],
  storageFailed: false,
};

/** `typing` leaves the inspector alone; `view` means that the draft is unchanged. */
/** @typedef {"draft" | "typing" | "view" | "verdict"} Change */

/** @type {((change: Change) => void)[]} */
const listeners = [];
/** The control being typed in, whose keystrokes make one step of undo. */
let typingIn = "";

/** @param {(change: Change) => void} listener */
export function subscribe(listener) {
  listeners.push(listener);
}

/** @param {Change} change */
export function notify(change) {
  if (change === "draft" || change === "view") typingIn = "";
  if (change === "draft") state.verdict = null;
  if (change !== "verdict" && state.work) remember();
  for (const listener of listeners) listener(change);
}

function remember() {
  try {
    localStorage.setItem(STORAGE_KEY, JSON.stringify(state.work));
    state.storageFailed = false;
  } catch {
    state.storageFailed = true;
  }
}

/** @returns {Work | null} */
export function remembered() {
  try {
    const work = JSON.parse(localStorage.getItem(STORAGE_KEY) ?? "null");
    return work?.draft?.root && work.selection && work.notes ? work : null;
  } catch {
    return null;
  }
}

/**
 * The nodes from the root down to the one at `path`.
 * @param {number[]} path
 */
export function lineage(path) {
  const nodes = [state.work.draft.root];
  for (const rank of path) nodes.push(nodes[nodes.length - 1].children[rank]);
  return nodes;
}

/** @param {number[]} path */
export function nodeAt(path) {
  return lineage(path)[path.length];
}

/** @param {number[]} path */
export function reveal(path) {
  for (const ancestor of lineage(path).slice(0, -1)) ancestor.expanded = true;
}

/** @param {number[]} path */
export function select(path) {
  state.work.selection = path;
  reveal(path);
  notify("view");
}

function snapshot() {
  return JSON.stringify({ draft: state.work.draft, selection: state.work.selection });
}

/**
 * Changes the draft as one step of undo.
 * @param {(selected: DraftNode) => unknown} change
 * @param {string} [control] The text control that the change comes from.
 */
export function edit(change, control = "") {
  if (!control || control !== typingIn) state.undo = [...state.undo.slice(1 - UNDO_STEPS), snapshot()];
  state.redo = [];
  change(nodeAt(state.work.selection));
  state.work.unsaved = true;
  typingIn = control;
  notify(control ? "typing" : "draft");
}

/** @param {"undo" | "redo"} direction */
export function travel(direction) {
  const step = state[direction].pop();
  if (!step) return;
  state[direction === "undo" ? "redo" : "undo"].push(snapshot());
  Object.assign(state.work, JSON.parse(step), { unsaved: true });
  notify("draft");
}

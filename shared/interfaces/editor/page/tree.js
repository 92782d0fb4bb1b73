/** @import { DraftNode, Offer } from "./api.js" */
import { byId, element, fill } from "./dom.js";
import { isOutsideModel, offersAt } from "./offers.js";
import { nodeAt, select, state } from "./store.js";
import { commands } from "./structure.js";
import { nodeName, plain, text } from "./texts.js";

const SHORT = { ONE_REQUIRED: "1", ONE: "0–1", MANY_REQUIRED: "1–n", MANY: "0–n" };
/** The levels that are open until the user says otherwise. */
const OPEN_LEVELS = 5;

/** @param {number[]} path */
const rowId = (path) => ["node", ...path].join("-");

/** @type {(node: DraftNode, path: number[]) => boolean} */
const isOpen = (node, path) =>
  node.children.length > 0 &&
  (node.expanded ?? (path.length < OPEN_LEVELS && node.children.some((child) => child.role === "element")));

/**
 * The paths of the rows that show.
 * @param {DraftNode} node
 * @param {number[]} path
 * @returns {number[][]}
 */
function visible(node = state.work.draft.root, path = []) {
  const inner = isOpen(node, path) ? node.children.flatMap((child, rank) => visible(child, [...path, rank])) : [];
  return [path, ...inner];
}

/** @type {(path: number[], expanded: boolean) => void} */
function toggle(path, expanded) {
  nodeAt(path).expanded = expanded;
  select(path);
}

/** @param {number[]} path */
function faultCount(path) {
  const own = rowId(path);
  const folded = !isOpen(nodeAt(path), path);
  const places = (state.verdict?.faults ?? []).map((fault) => rowId(fault.node ?? []));
  return places.filter((place) => place === own || (folded && place.startsWith(`${own}-`))).length;
}

/**
 * What the profile asks of a node's values beyond what SEDA does, in a few signs.
 * @type {(node: DraftNode, offer?: Offer) => string}
 */
function demands({ values, bounds }, offer) {
  if (values.length > 0) return values.length === offer?.node.values.length ? "" : values.map(plain).join(" | ");
  const { pattern, minimum, maximum } = bounds;
  const signs = [pattern, typeof minimum === "number" && `≥ ${minimum}`, typeof maximum === "number" && `≤ ${maximum}`];
  return signs.filter(Boolean).join(", ");
}

/** @param {number[]} path */
function row(path) {
  const node = nodeAt(path);
  const [selected, open, faults] = [rowId(path) === rowId(state.work.selection), isOpen(node, path), faultCount(path)];
  const { own } = offersAt(path);
  const asked = demands(node, own);
  const fold = (/** @type {MouseEvent} */ event) => {
    event.stopPropagation();
    toggle(path, !open);
  };
  const made = element(
    "div",
    {
      id: rowId(path),
      role: "treeitem",
      class: `${node.role}${faults ? " faulty" : ""}`,
      tabindex: selected ? 0 : -1,
      "data-name": node.name,
      "aria-level": path.length + 1,
      "aria-posinset": (path.at(-1) ?? 0) + 1,
      "aria-setsize": path.length > 0 ? nodeAt(path.slice(0, -1)).children.length : 1,
      "aria-selected": String(selected),
      "aria-expanded": node.children.length > 0 && String(open),
      click: () => select(path),
    },
    element("span", { class: "twist", "aria-hidden": "true", click: fold }),
    element("span", { class: "name" }, nodeName(node)),
    asked && element("span", { class: "value" }, asked),
    element("span", { class: "aside" }, path.length > 0 && (node.comment || own?.label)),
    isOutsideModel(path) && element("span", { class: "badge warning" }, text("outsideModel", state.work.draft.version)),
    faults > 0 && element("span", { class: "badge fault" }, text(faults > 1 ? "faults" : "fault", faults)),
    path.length > 0 && element("span", { class: "cardinality" }, SHORT[node.cardinality]),
  );
  made.style.setProperty("--level", String(path.length));
  return made;
}

/** @param {KeyboardEvent} event */
function onKey(event) {
  const path = state.work.selection;
  const [node, rows] = [nodeAt(path), visible()];
  const index = rows.findIndex((other) => rowId(other) === rowId(path));
  /** @type {Record<string, () => unknown>} */
  const keys = {
    ArrowDown: () => (event.altKey ? commands().down.run() : select(rows[index + 1] ?? path)),
    ArrowUp: () => (event.altKey ? commands().up.run() : select(rows[index - 1] ?? path)),
    ArrowRight: () => (isOpen(node, path) ? select([...path, 0]) : toggle(path, true)),
    ArrowLeft: () => (isOpen(node, path) ? toggle(path, false) : select(path.slice(0, -1))),
    Home: () => select([]),
    End: () => select(rows[rows.length - 1]),
    Delete: () => commands().remove.run(),
    Enter: () => byId("inspector-title").focus(),
  };
  if (!Object.hasOwn(keys, event.key)) return;
  event.preventDefault();
  keys[event.key]();
}

export function focusTree() {
  document.getElementById(rowId(state.work.selection))?.focus();
}

export function drawTree() {
  const before = document.getElementById("tree");
  const [focused, scrolled] = [before?.contains(document.activeElement), before?.scrollTop ?? 0];
  const attributes = {
    id: "tree",
    role: "tree",
    "aria-labelledby": "structure-title",
    "aria-describedby": "tree-keys",
  };
  const tree = element("div", { ...attributes, keydown: onKey }, ...visible().map(row));
  fill(
    "structure",
    element("h2", { id: "structure-title" }, text("structure")),
    tree,
    element("p", { id: "tree-keys", class: "hint" }, text("treeKeys")),
  );
  tree.scrollTop = scrolled;
  if (focused) focusTree();
}

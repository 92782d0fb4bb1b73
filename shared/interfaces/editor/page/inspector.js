/** @import { Cardinality, DraftNode, Offer } from "./api.js" */
import { adder } from "./adder.js";
import { checkBox, labelled, menu, textBox } from "./controls.js";
import { button, element, fill } from "./dom.js";
import { noticeControls } from "./notice.js";
import { cardinalities, isUnitProfile, offersAt, setCardinality } from "./offers.js";
import { edit, lineage, state } from "./store.js";
import { commands } from "./structure.js";
import { inLanguage, nodeName, text } from "./texts.js";
import { countControls, valueControls } from "./values.js";

/** @type {(node: DraftNode, offer?: Offer) => string} */
function explanation(node, offer) {
  if (node.role !== "element" && node.role !== "attribute") return text(`${node.role}Hint`);
  if (!offer) return text("unknownHint");
  const parts = [offer.label, inLanguage(offer.explanation)];
  return parts.filter(Boolean).join(" — ") || text(node.role === "attribute" ? "attributeHint" : "customHint");
}

function commandButtons() {
  const all = commands();
  /** @type {(keyof typeof all)[]} */
  const names = isUnitProfile() ? ["up", "down", "remove"] : ["up", "down", "duplicate", "group", "choice", "remove"];
  const buttons = names.map((name) =>
    button(name, text(`${name}Command`), all[name].run, { enabled: all[name].possible }),
  );
  return element("div", { class: "buttons small" }, ...buttons);
}

/** @type {(node: DraftNode, path: number[]) => HTMLElement} */
function cardinalityMenu(node, path) {
  const options = cardinalities(path).map((each) => [each, text(each)]);
  const set = (/** @type {string} */ value) => setCardinality(node, /** @type {Cardinality} */ (value));
  return labelled(text("cardinality"), menu("cardinality", node.cardinality, options, set));
}

/** @param {DraftNode} node */
function inertNote(node) {
  const apply = button("apply-rules", text("applyRules"), () => edit(() => (node.shape = "list")));
  return node.shape === "inert" && element("div", { class: "callout" }, element("p", {}, text("inertHint")), apply);
}

/** @param {DraftNode} node */
function keptText(node) {
  const keywords = { ...node.listKeywords, ...node.keywords };
  const kept = node.xml || (Object.keys(keywords).length > 0 && JSON.stringify(keywords, null, 2));
  return kept && element("div", {}, element("h3", {}, text("keptTitle")), element("pre", { id: "kept" }, kept));
}

/** @type {(node: DraftNode, offer?: Offer) => HTMLElement | false} */
function opennessBox(node, offer) {
  const isObject =
    node.children.length > 0 || node.closed || [...node.types, ...(offer?.node.types ?? [])].includes("object");
  return (
    isUnitProfile() &&
    isObject &&
    checkBox("open", text("allowUndeclared"), !node.closed, (open) => (node.closed = !open))
  );
}

export function drawInspector() {
  const path = state.work.selection;
  const nodes = lineage(path);
  const node = nodes[path.length];
  const { own, content } = offersAt(path);
  const [isRoot, named] = [path.length === 0, node.role === "element" || node.role === "attribute"];
  const comment = textBox("comment", node.comment, (value) => (node.comment = value), { lines: 2 });
  fill(
    "inspector",
    element("p", { class: "trail" }, nodes.slice(0, -1).map(nodeName).join(" › ") || text(state.work.draft.kind)),
    element("h2", { id: "inspector-title", tabindex: -1 }, nodeName(node)),
    element("p", { class: "explanation" }, explanation(node, own)),
    isRoot ? noticeControls() : commandButtons(),
    inertNote(node),
    !isRoot && cardinalityMenu(node, path),
    countControls(node),
    ...(named && !isRoot ? valueControls(node, own) : []),
    opennessBox(node, own),
    node.role !== "kept" && node.role !== "any" && labelled(text("comment"), comment),
    keptText(node),
    adder(node, content),
  );
}

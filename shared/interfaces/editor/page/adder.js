// The part of the inspector that offers what may be added to the selected node.

/** @import { DraftNode, Offer } from "./api.js" */
import { labelled } from "./controls.js";
import { button, byId, element } from "./dom.js";
import { addable, blank, instantiate, isGrouping, isUnitProfile } from "./offers.js";
import { showError } from "./report.js";
import { add } from "./structure.js";
import { inLanguage, nodeName, text } from "./texts.js";

/** Above this many offers, a box filters them. */
const FEW = 8;
const FIELD_NAME = /^\p{L}[\p{L}\p{N}_-]*$/u;

/** @param {string} words */
const folded = (words) => words.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

/** @type {(name: string, explanation: string, make: () => DraftNode) => HTMLElement} */
function item(name, explanation, make) {
  const click = () => {
    add(make());
    (document.getElementById("filter") ?? byId("inspector-title")).focus({ preventScroll: true });
  };
  const parts = [element("span", { class: "name" }, name), element("span", { class: "aside" }, explanation)];
  return element("li", {}, element("button", { type: "button", "data-add": name, click }, ...parts));
}

/** @param {HTMLElement[]} items */
function filterBox(items) {
  const box = element("input", { id: "filter", type: "search", autocomplete: "off" });
  box.addEventListener("input", () => {
    for (const each of items) each.hidden = !folded(each.textContent ?? "").includes(folded(box.value.trim()));
  });
  return labelled(text("filter"), box);
}

/** @param {DraftNode} parent */
function otherField(parent) {
  const box = element("input", { id: "other-name", type: "text", autocomplete: "off" });
  const submit = (/** @type {Event | undefined} */ event = undefined) => {
    event?.preventDefault();
    const name = box.value.trim();
    if (!FIELD_NAME.test(name)) return showError(new Error(text("badName", name)));
    if (isUnitProfile() && parent.children.some((child) => child.name === name))
      return showError(new Error(text("nameTaken", name)));
    // A unit's JSON holds every field that SEDA lacks in a list, but a translation alone.
    const shape = isUnitProfile() && !parent.name.endsWith("_") ? "list" : "single";
    return add({ ...blank("element", name, "ONE"), types: ["string"], shape });
  };
  return element(
    "form",
    { class: "inline", submit },
    labelled(text("otherField"), box),
    button("add-other", text("add"), submit),
  );
}

/** @type {(node: DraftNode, content?: Offer) => HTMLElement | false} */
export function adder(node, content) {
  if (node.role !== "element" && !isGrouping(node)) return false;
  /** @param {Offer} offer */
  const priority = (offer) => (offer.custom ? 0 : offer.node.role === "element" ? 1 : 2);
  const offers = addable(node, content).sort((one, other) => priority(one) - priority(other));
  const items = offers.map((offer) => {
    const explanation = [offer.label, inLanguage(offer.explanation)].filter(Boolean).join(" — ");
    return item(nodeName(offer.node), explanation, () => instantiate(offer, content));
  });
  if (!isUnitProfile() && !content?.node.types.length && !node.children.some((child) => child.role === "any")) {
    items.push(item(text("any"), text("anyHint"), () => blank("any", "", "MANY")));
  }
  const extensible = !content || content.extensible;
  return (
    (items.length > 0 || extensible) &&
    element(
      "div",
      { class: "adder" },
      element("h3", {}, text("addTo", nodeName(node))),
      items.length > FEW && filterBox(items),
      items.length > 0 && element("ul", { class: "offers" }, ...items),
      extensible && otherField(node),
    )
  );
}

/** @import { Cardinality, DraftNode, Offer } from "./api.js" */
import { lineage, state } from "./store.js";

/** @type {Cardinality[]} */
const CARDINALITIES = ["ONE_REQUIRED", "ONE", "MANY_REQUIRED", "MANY"];

/** @param {DraftNode} node */
export const isRequired = (node) => node.cardinality.endsWith("REQUIRED");
/** @param {DraftNode} node */
export const isRepeated = (node) => node.cardinality.startsWith("MANY");
/** @param {DraftNode} node */
export const isGrouping = (node) => node.role === "group" || node.role === "choice";
export const isUnitProfile = () => state.work.draft.kind === "unit";
/** @type {(one: DraftNode, other: DraftNode) => boolean} */
export const areNamesakes = (one, other) => one.role === other.role && one.name === other.name;

/** @param {Offer | undefined} offer */
export function childOffers(offer) {
  return offer?.children.map((place) => state.model.offers[place]) ?? [];
}

/**
 * What the model says of the node at `path`: its own offer, and the one that lists its children.
 * @param {number[]} path
 * @returns {{ own?: Offer, content?: Offer }}
 */
export function offersAt(path) {
  /** @type {Offer | undefined} */
  let own = state.model.offers[state.model.root];
  /** @type {Offer | undefined} */
  let content = own;
  for (const node of lineage(path).slice(1)) {
    own = childOffers(content).find((offer) => areNamesakes(offer.node, node) && !node.namespace);
    if (!isGrouping(node) && !own?.recursive) content = own;
  }
  return { own, content };
}

/**
 * Whether the node is an element that the model does not allow at its place.
 * @param {number[]} path
 */
export function isOutsideModel(path) {
  const parent = path.length > 0 ? offersAt(path.slice(0, -1)).content : undefined;
  return Boolean(parent && !parent.extensible && lineage(path)[path.length].role === "element" && !offersAt(path).own);
}

/**
 * What may still be added to a node.
 * @param {DraftNode} node
 * @param {Offer | undefined} content
 */
export function addable(node, content) {
  const offers = childOffers(content);
  const settled = offers.filter((offer) =>
    node.children.some((child) => areNamesakes(child, offer.node) && isRequired(child)),
  );
  /** @type {(one: Offer, other: Offer) => boolean} */
  const exclude = ({ choice: one }, { choice: other }) =>
    Boolean(one && other && one[0] === other[0] && one[1] !== other[1]);
  return offers.filter((offer) => {
    if (node.role === "choice") return offer.node.role === "element";
    const present = node.children.some((child) => areNamesakes(child, offer.node));
    if (present && (isUnitProfile() || !isRepeated(offer.node))) return false;
    return !(isGrouping(node) && offer.node.role === "attribute") && !settled.some((other) => exclude(offer, other));
  });
}

/**
 * The cardinalities that the model allows for the node at `path`, and the one that it has.
 * @param {number[]} path
 */
export function cardinalities(path) {
  const [node, parent] = lineage(path).reverse();
  const widest = offersAt(path).own?.node;
  const single = node.role === "attribute" || (isUnitProfile() && node.shape === "single");
  const repeatable = !single && (!widest || isRepeated(widest));
  const shared = isGrouping(parent) || parent.children.some((other) => other !== node && areNamesakes(other, node));
  const optional = !widest || !isRequired(widest) || shared;
  return CARDINALITIES.filter(
    (each) =>
      each === node.cardinality || ((repeatable || each.startsWith("ONE")) && (optional || each.endsWith("REQUIRED"))),
  );
}

/**
 * Sets a cardinality. In JSON, a required list must also be said not to be empty.
 * @param {DraftNode} node
 * @param {Cardinality} cardinality
 */
export function setCardinality(node, cardinality) {
  node.cardinality = cardinality;
  if (node.shape !== "single" && !(isRepeated(node) && Number(node.bounds.minItems) > 1)) {
    node.bounds.minItems = isRequired(node) ? 1 : null;
  }
}

/**
 * A new node, with the children that usually come with it.
 * @param {Offer} offer
 * @param {Offer} [parent] Lists the children of a recursive offer.
 * @returns {DraftNode}
 */
export function instantiate(offer, parent) {
  const node = structuredClone(offer.node);
  const usual = childOffers(offer.recursive ? parent : offer).filter((child) => child.usual);
  node.children = usual.map((child) => instantiate(child));
  setCardinality(
    node,
    offer.usual && offer.choice && !isRepeated(node) && usual.length > 0 ? "ONE_REQUIRED" : node.cardinality,
  );
  // These say nothing of the archives, and every producer fills them in their own way.
  if (["CodeListVersions", "FormatIdentification", "FileInfo"].includes(node.name))
    node.children = [blank("any", "", "MANY")];
  return node;
}

/**
 * @param {DraftNode["role"]} role
 * @param {string} name
 * @param {Cardinality} cardinality
 * @returns {DraftNode}
 */
export function blank(role, name, cardinality) {
  return { role, name, cardinality, comment: "", types: [], values: [], bounds: {}, children: [], shape: "single" };
}

/**
 * Where a node stands in the order of a manifest; what the model does not name comes last.
 * @param {DraftNode} node
 * @param {Offer | undefined} content
 * @returns {number}
 */
export function rankIn(node, content) {
  if (isGrouping(node) && node.children.length > 0) return rankIn(node.children[0], content);
  const offers = childOffers(content);
  const rank = offers.findIndex((offer) => areNamesakes(offer.node, node));
  return rank < 0 || offers[rank].custom ? offers.length : rank;
}

// The commands that change the shape of the tree. Each says whether it is possible for the selected node.

/** @import { DraftNode } from "./api.js" */
import { announce } from "./report.js";
import { areNamesakes, blank, isGrouping, isRepeated, isRequired, isUnitProfile, offersAt, rankIn } from "./offers.js";
import { edit, lineage, state } from "./store.js";
import { nodeName, text } from "./texts.js";

/** @typedef {{ possible: boolean, run: () => void }} Command */

/**
 * Adds a child to the selected node, at its place in the order of a manifest.
 * @param {DraftNode} child
 */
export function add(child) {
  const { content } = offersAt(state.work.selection);
  edit((node) => {
    const rank = rankIn(child, content);
    const later = node.children.findIndex(
      (other) => ["element", "group", "choice", "any"].includes(other.role) && rankIn(other, content) > rank,
    );
    node.children.splice(later < 0 ? node.children.length : later, 0, child);
    node.expanded = true;
    if (child.role === "attribute") return;
    if (!isUnitProfile()) Object.assign(node, { types: [], values: [], bounds: {} });
    else if (!content && node.shape !== "inert") Object.assign(node, { types: ["object"], values: [] });
  });
  announce(text("added", nodeName(child)));
}

/** @returns {Record<"up" | "down" | "duplicate" | "group" | "choice" | "remove", Command>} */
export function commands() {
  const path = state.work.selection;
  const [node, parent] = lineage(path).reverse();
  const [above, rank] = [path.slice(0, -1), path[path.length - 1]];
  const siblings = parent?.children ?? [];
  const { own } = offersAt(path);
  const { content } = offersAt(above);

  /** @type {(possible: boolean, change: () => number[]) => Command} */
  const command = (possible, change) => ({
    possible: Boolean(parent) && possible,
    run: () => parent && possible && edit(() => (state.work.selection = change())),
  });
  /** @param {number} target */
  const move = (target) => {
    const other = siblings[target];
    const free =
      isUnitProfile() || parent?.role === "choice" || !own || Boolean(content?.extensible && parent.name === "Content");
    const inOrder = other && (rankIn(node, content) - rankIn(other, content)) * (target - rank) >= 0;
    return command(Boolean(other) && (free || inOrder), () => {
      [siblings[rank], siblings[target]] = [other, node];
      return [...above, target];
    });
  };
  /** @param {"group" | "choice"} role */
  const wrap = (role) =>
    command(!isUnitProfile() && node.role === "element", () => {
      siblings[rank] = { ...blank(role, "", node.cardinality), children: [node], expanded: true };
      node.cardinality = "ONE_REQUIRED";
      return path;
    });
  const repeatable = !own || isRepeated(own.node) || parent?.role === "choice";
  const alone = siblings.filter((other) => areNamesakes(other, node)).length === 1;
  const needed = !isUnitProfile() && own && isRequired(own.node) && alone && !(parent && isGrouping(parent));
  return {
    up: move(rank - 1),
    down: move(rank + 1),
    duplicate: command(!isUnitProfile() && node.role !== "attribute" && repeatable, () => {
      siblings.splice(rank + 1, 0, structuredClone(node));
      return [...above, rank + 1];
    }),
    group: wrap("group"),
    choice: wrap("choice"),
    remove: command(!needed, () => {
      siblings.splice(rank, 1);
      announce(text("removed", nodeName(node)));
      return siblings.length > 0 ? [...above, Math.min(rank, siblings.length - 1)] : above;
    }),
  };
}

// Labelled form controls. Each change is an edit of the draft.

/** @import { DraftNode } from "./api.js" */
import { element } from "./dom.js";
import { edit } from "./store.js";

/**
 * @template Value
 * @typedef {(value: Value, selected: DraftNode) => unknown} Setter
 */

/**
 * @param {string} label
 * @param {HTMLElement} control
 * @param {string} [hint]
 */
export function labelled(label, control, hint) {
  if (hint) control.setAttribute("aria-describedby", `${control.id}-hint`);
  const help = hint && element("p", { id: `${control.id}-hint`, class: "hint" }, hint);
  return element("div", { class: "field" }, element("label", { for: control.id }, label), control, help);
}

/**
 * @param {string} id
 * @param {string} value
 * @param {Setter<string>} set
 * @param {{ lines?: number, type?: string }} options
 */
export function textBox(id, value, set, { lines, type = "text" } = {}) {
  const box = lines
    ? element("textarea", { id, rows: lines })
    : element("input", { id, type, autocomplete: "off", step: type === "number" && "any" });
  box.value = value;
  box.addEventListener("input", () => edit((node) => set(box.value, node), id));
  return box;
}

/**
 * @param {string} id
 * @param {string} value
 * @param {string[][]} options Each value and its label.
 * @param {Setter<string>} [set]
 */
export function menu(id, value, options, set) {
  const box = element("select", { id }, ...options.map(([each, label]) => element("option", { value: each }, label)));
  box.value = value;
  if (set) box.addEventListener("change", () => edit((node) => set(box.value, node)));
  return box;
}

/**
 * @param {string} id
 * @param {string} label
 * @param {boolean} checked
 * @param {Setter<boolean>} set
 */
export function checkBox(id, label, checked, set) {
  const box = element("input", { id, type: "checkbox", checked });
  box.addEventListener("change", () => edit((node) => set(box.checked, node)));
  return element("label", { class: "check" }, box, label);
}

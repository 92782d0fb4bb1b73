// Edits a description in place. Only the fields that were opened are enabled, and so sent.

import { ask, onClick, one, whileBusy } from "./common.js";

const CONTROLS = "input:not([type=hidden]), textarea, select";

/** @type {(parent: Element) => void} */
const focusIn = (parent) => /** @type {HTMLElement | null} */ (parent.querySelector(CONTROLS))?.focus();

/** @type {(row: Element | null | undefined) => void} */
function open(row) {
  if (!(row instanceof HTMLElement)) return;
  
  one(row, ".shown", HTMLElement).hidden = true;
  Object.assign(one(row, "fieldset", HTMLFieldSetElement), { hidden: false, disabled: false });
  focusIn(row);
}

/** @type {(occurrence: Element) => void} */
function blank(occurrence) {
  for (const extra of occurrence.querySelectorAll(".occurrence ~ .occurrence")) extra.remove();
  for (const kept of occurrence.querySelectorAll("[data-kept] + span, [data-kept]")) kept.remove();
  for (const control of occurrence.querySelectorAll(CONTROLS)) Object.assign(control, { value: "" });
}

onClick("[data-edit]", (pencil) => open(pencil.closest("[data-field]")));

onClick("#add-field", (button) => {
  const [option] = one(document, "#new-field", HTMLSelectElement).selectedOptions;
  if (!option) return;
  whileBusy(one(document, "#description", HTMLFormElement), async () => {
    const rows = one(document, ".editable", HTMLElement);
    rows.insertAdjacentHTML("beforeend", await ask(button.dataset.row + encodeURIComponent(option.value)));
    open(rows.lastElementChild);
    option.remove();
  });
});

onClick("[data-add]", (button) => {
  const copy = button.previousElementSibling?.cloneNode(true);
  if (!(copy instanceof Element)) return;
  blank(copy);
  button.before(copy);
  focusIn(copy);
});

onClick("[data-remove]", (button) => {
  const occurrence = button.closest(".occurrence");
  const list = occurrence?.parentElement;
  if (!occurrence || !list) return;
  if (list.querySelectorAll(":scope > .occurrence").length > 1) occurrence.remove();
  else blank(occurrence);
  focusIn(list);
});

const form = document.querySelector("#description");
if (form) {
  let isUnsaved = false;
  form.addEventListener("input", (event) => {
    isUnsaved ||= event.target instanceof Element && event.target.closest("fieldset") !== null;
  });
  form.addEventListener("submit", () => (isUnsaved = false));
  onClick("[data-cancel]", () => (isUnsaved = false));
  addEventListener("beforeunload", (event) => isUnsaved && event.preventDefault());
  const faulty = form.querySelector("[data-field]:has(.findings)");
  if (faulty) focusIn(faulty);
}

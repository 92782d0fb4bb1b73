import { onClick, one, say } from "./common.js";
import "./deposit.js";
import "./edit.js";
import "./import.js";
import "./live.js";
import "./tables.js";
import "./tree.js";
import "./upload.js";

onClick(".menu-toggle", (toggle) => {
  toggle.ariaExpanded = String(toggle.ariaExpanded !== "true");
});

// A whole row leads where its link does, unless the click was to select its text.
onClick("tr:has(.row-link)", (row, event) => {
  const onControl = event.target instanceof Element && event.target.closest("a, button, .pick");
  if (!onControl && getSelection()?.isCollapsed) one(row, ".row-link", HTMLAnchorElement).click();
});

for (const zone of document.querySelectorAll("label.drop")) {
  const input = one(zone, "input", HTMLInputElement);
  zone.addEventListener("dragover", (event) => {
    event.preventDefault();
    zone.classList.add("over");
  });
  zone.addEventListener("dragleave", () => zone.classList.remove("over"));
  zone.addEventListener("drop", (event) => {
    event.preventDefault();
    zone.classList.remove("over");
    if (!(event instanceof DragEvent) || !event.dataTransfer?.files.length) return;
    input.files = event.dataTransfer.files;
    input.dispatchEvent(new Event("change", { bubbles: true }));
  });
}

// Keeps the address of a search short enough to read and to share.
for (const form of document.querySelectorAll("form[role=search]")) {
  form.addEventListener("formdata", (event) => {
    const { formData } = /** @type {FormDataEvent} */ (event);
    for (const [name, value] of [...formData]) if (value === "") formData.delete(name);
  });
}

onClick("[data-copy]", async (button) => {
  const input = one(document, button.dataset.copy ?? "", HTMLInputElement);
  input.select();
  // Outside HTTPS there is no clipboard, and the selected text can still be copied by hand.
  if (!navigator.clipboard) return;
  await navigator.clipboard.writeText(input.value);
  button.textContent = say("Copied", "Copié");
});

onClick("[data-back]", () => history.back());

onClick("[data-all]", (all) => {
  for (const box of document.querySelectorAll(`input[name=${all.dataset.all}]`)) {
    if (box instanceof HTMLInputElement && all instanceof HTMLInputElement) box.checked = all.checked;
  }
});

// In a form that saves, Enter in a box that finds units searches instead.
document.addEventListener("keydown", (event) => {
  const { key, target } = event;
  if (key !== "Enter" || !(target instanceof HTMLElement) || !target.matches("[data-finds]")) return;
  event.preventDefault();
  target.parentElement?.querySelector("button")?.click();
});

// A small file travels in two fields of its form.
document.addEventListener("change", ({ target }) => {
  if (!(target instanceof HTMLInputElement) || !target.form || !target.matches("[data-encode]")) return;
  const [form, file, reader] = [target.form, target.files?.[0], new FileReader()];
  const [name, content] = ["name", "content"].map((part) => one(form, `[name=file-${part}]`, HTMLInputElement));
  [name.value, content.value] = [file?.name ?? "", ""];
  if (!file) return;
  target.setCustomValidity(say("The file is still being read.", "Le fichier est en cours de lecture."));
  reader.addEventListener("loadend", () => {
    content.value = String(reader.result).split(",").at(-1) ?? "";
    target.setCustomValidity("");
  });
  reader.readAsDataURL(file);
});

// A link may hold a token after a #, which a browser never sends.
const signIn = document.querySelector("#sign-in");
const token = new URLSearchParams(location.hash.slice(1)).get("token");
if (signIn && token) {
  one(signIn, "[name=token]", HTMLInputElement).value = token;
  history.replaceState(null, "", location.pathname + location.search);
}

// Posts a form's file as it is, and shows the server's answer. The answer may hold a button that
// posts the same file elsewhere: that is how an import is confirmed.

import { ask, chosenFile, one, whileBusy } from "./common.js";

const form = document.querySelector("form.file");
if (form instanceof HTMLFormElement) {
  const forget = () => one(form, ".answer", HTMLElement).replaceChildren();
  form.addEventListener("change", forget);
  form.addEventListener("reset", () => {
    forget();
    one(form, "input", HTMLInputElement).focus();
  });
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    const file = chosenFile(form);
    if (!file) return;
    const url = event.submitter?.getAttribute("formaction") ?? form.action;
    const headers = { "Content-Type": "application/octet-stream", "X-Filename": encodeURIComponent(file.name) };
    whileBusy(form, async (answer) => {
      answer.innerHTML = await ask(url, { method: "POST", headers, body: file });
      answer.focus();
    });
  });
}

// Opens the branches of the tree of units.

import { ask, onClick, showFailure } from "./common.js";

onClick("[data-branch]", async (toggle) => {
  const item = toggle.closest("li");
  const isOpening = toggle.ariaExpanded !== "true";
  toggle.ariaExpanded = String(isOpening);
  item?.querySelector(":scope > ul")?.remove();
  if (!item || !isOpening) return;
  const branch = item.appendChild(document.createElement("ul"));
  branch.ariaBusy = "true";
  try {
    branch.innerHTML = await ask(String(toggle.dataset.branch));
  } catch (failure) {
    showFailure(branch.appendChild(document.createElement("li")), failure);
  }
  branch.ariaBusy = "false";
});

onClick("[data-more]", async (button) => {
  const item = button.closest("li");
  if (!item || item.ariaBusy === "true") return;
  item.ariaBusy = "true";
  try {
    item.insertAdjacentHTML("afterend", await ask(String(button.dataset.more)));
    item.nextElementSibling?.querySelector("a")?.focus();
    item.remove();
  } catch (failure) {
    item.ariaBusy = "false";
    showFailure(item, failure);
  }
});

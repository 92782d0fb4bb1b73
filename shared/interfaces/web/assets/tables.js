// A table that is too wide for its place becomes a list, in which each cell carries its heading.

/** @type {(cell: HTMLTableCellElement) => boolean} */
const needsHeading = ({ firstChild }) => !(firstChild instanceof Element && firstChild.matches(".row-link, .badge, form"));

/** @param {HTMLElement} frame */
function fit(frame) {
  const table = frame.querySelector("table");
  // The headings of results hold controls, so they stay.
  if (!table || table.tHead?.querySelector("a, input")) return;
  table.classList.remove("stacked");
  if (frame.scrollWidth <= frame.clientWidth) return;
  const headings = [...(table.tHead?.rows[0].cells ?? [])].map((cell) => cell.textContent ?? "");
  for (const row of table.tBodies[0].rows) {
    for (const cell of [...row.cells].slice(1).filter(needsHeading)) cell.dataset.heading = headings[cell.cellIndex];
  }
  table.classList.add("stacked");
}

function fitAll() {
  for (const frame of document.querySelectorAll(".scroll")) if (frame instanceof HTMLElement) fit(frame);
}

fitAll();
addEventListener("resize", fitAll);
// The event of a folded part does not bubble.
document.addEventListener("toggle", fitAll, true);
new MutationObserver(fitAll).observe(document.body, { childList: true, subtree: true });

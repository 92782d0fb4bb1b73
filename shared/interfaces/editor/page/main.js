/** @import { Change } from "./store.js" */
import {
  attempt,
  checkSip,
  exportFile,
  loadModel,
  openStored,
  resume,
  save,
  showSample,
  showSource,
  SIP_FILES,
  takeDropped,
} from "./actions.js";
import { api } from "./api.js";
import { checkSoon } from "./checking.js";
import { button, byId, element, fill, pickFile } from "./dom.js";
import { drawInspector } from "./inspector.js";
import { clearError, drawReport, showError } from "./report.js";
import { notify, remembered, state, subscribe, travel } from "./store.js";
import { language, switchLanguage, text } from "./texts.js";
import { drawTree } from "./tree.js";
import { drawWelcome } from "./welcome.js";

function drawMasthead() {
  document.documentElement.lang = language();
  document.title = `${text("title")} · Chartrier`;
  const other = button("language", language() === "fr" ? "English" : "Français", () => {
    switchLanguage();
    notify("view");
  });
  other.lang = language() === "fr" ? "en" : "fr";
  fill(
    "masthead",
    element("img", { src: "icon.svg", alt: "", width: 28, height: 28 }),
    element("h1", {}, element("span", { class: "brand" }, "Chartrier"), ` ${text("title")}`),
    state.host && element("a", { id: "host-home", href: state.host.home }, text("backToArchive")),
    other,
  );
}

/** @param {boolean} atHome */
function go(atHome) {
  state.atHome = atHome;
  clearError();
  notify("view");
  byId(atHome ? "resume" : "home").focus();
}

function drawToolbar() {
  if (!state.work) return fill("toolbar");
  const { draft, unsaved } = state.work;
  const title = element(
    "p",
    { class: "document" },
    element("strong", {}, draft.notice.name || draft.notice.identifier || text("untitled")),
    element("span", { class: "aside" }, `${text(draft.kind)} · SEDA ${draft.version}`),
    unsaved && element("span", { id: "unsaved", class: "badge warning" }, text("unsaved")),
  );
  if (state.atHome)
    return fill(
      "toolbar",
      title,
      button("resume", text("resume"), () => go(false)),
    );
  const history = [
    button("undo", text("undo"), () => travel("undo"), { enabled: state.undo.length > 0 }),
    button("redo", text("redo"), () => travel("redo"), { enabled: state.redo.length > 0 }),
  ];
  const tools = [
    button("check-sip", text("checkSip"), () => pickFile(SIP_FILES, (file) => attempt(() => checkSip(file)))),
    button("sample", text("sample"), () => attempt(showSample)),
    button("source", text("source"), () => attempt(showSource)),
    button("export", text("export"), () => attempt(exportFile), { primary: !state.host }),
    state.host && button("save", text("save"), () => attempt(save), { primary: true }),
  ];
  const groups = [history, tools].map((group) => element("div", { class: "buttons" }, ...group));
  return fill(
    "toolbar",
    button("home", text("home"), () => go(true)),
    title,
    ...groups,
  );
}

/** @param {Change} change */
function draw(change) {
  const whole = change === "draft" || change === "view";
  byId("welcome").hidden = !state.atHome;
  byId("workspace").hidden = state.atHome;
  if (whole) drawMasthead();
  if (change !== "verdict") drawToolbar();
  if (state.atHome) {
    if (whole) drawWelcome(state.host);
    return;
  }
  drawTree();
  drawReport();
  if (whole) drawInspector();
  if (change === "draft" || change === "typing") checkSoon();
  if (whole) loadModel(state.work.draft).then((loaded) => loaded && notify("view"), showError);
}

/** @param {KeyboardEvent} event */
function onShortcut(event) {
  if (!(event.ctrlKey || event.metaKey) || state.atHome || document.querySelector("dialog")) return;
  /** @type {Record<string, () => unknown>} */
  const shortcuts = {
    z: () => travel(event.shiftKey ? "redo" : "undo"),
    y: () => travel("redo"),
    s: () => attempt(state.host ? save : exportFile),
  };
  const shortcut = shortcuts[event.key.toLowerCase()];
  if (!shortcut) return;
  event.preventDefault();
  shortcut();
}

/** @param {DragEvent} event */
function onDrag(event) {
  if (!event.dataTransfer?.types.includes("Files")) return;
  event.preventDefault();
  document.body.classList.toggle("dropping", event.type === "dragover");
  const file = event.type === "drop" && event.dataTransfer.files[0];
  if (file) attempt(() => takeDropped(file));
}

async function start() {
  subscribe(draw);
  document.addEventListener("keydown", onShortcut);
  for (const type of /** @type {const} */ (["dragover", "dragleave", "drop"])) document.addEventListener(type, onDrag);
  [state.host, state.schemes] = await Promise.all([api.host(), api.schemes()]);
  const work = remembered();
  if (work) await resume(work).catch(showError);
  if (state.atHome) notify("view");
  const asked = new URLSearchParams(location.search).get("open")?.match(/^(archive|unit)\/(.+)$/);
  // A reload must bring back the work in progress, not what the address first asked for.
  window.history.replaceState(null, "", location.pathname);
  if (asked) await openStored(asked[1] === "unit" ? "unit" : "archive", asked[2]);
}

attempt(start);

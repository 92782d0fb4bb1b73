import { labelled, menu, textBox } from "./controls.js";
import { element } from "./dom.js";
import { state } from "./store.js";
import { inLanguage, text } from "./texts.js";

const VERSIONS = ["2.1", "2.2", "2.3"];

/** @param {string} current */
export function versionOptions(current) {
  return [...new Set([...VERSIONS, current])].map((version) => [version, `SEDA ${version}`]);
}

/** @param {import("./api.js").Notice} notice */
function schemeMenu(notice) {
  const current = notice.other?.DescriptionScheme ?? "";
  const known = state.schemes.map(([id, label]) => [id, inLanguage(label)]);
  // A file may name a scheme of another archive.
  const foreign = current && known.every(([id]) => id !== current) ? [[current, current]] : [];
  const choice = menu("notice-scheme", current, [["", text("noScheme")], ...known, ...foreign], (value) => {
    notice.other = { ...notice.other, DescriptionScheme: value || undefined };
  });
  return labelled(text("scheme"), choice, text("schemeHint"));
}

/** The controls for the profile as a whole. */
export function noticeControls() {
  const { draft } = state.work;
  const { notice } = draft;
  const version = labelled(
    text("version"),
    menu("version", draft.version, versionOptions(draft.version), (value) => (draft.version = value)),
  );
  const statuses = /** @type {const} */ (["ACTIVE", "INACTIVE"]).map((status) => [status, text(status)]);
  const status = labelled(
    text("status"),
    menu("notice-status", notice.status, statuses, (value) => (notice.status = value)),
  );
  const identifier = textBox("notice-identifier", notice.identifier, (value) => (notice.identifier = value.trim()));
  // An RNG file has no place for a notice: only a referential keeps one.
  const kept = draft.kind === "unit" || state.host !== null;
  return element(
    "fieldset",
    { class: "notice" },
    element("legend", {}, text("notice")),
    element(
      "div",
      { class: "pair" },
      labelled(text(kept ? "identifier" : "fileName"), identifier),
      kept
        ? labelled(
            text("name"),
            textBox("notice-name", notice.name, (value) => (notice.name = value)),
          )
        : version,
    ),
    kept &&
      labelled(
        text("description"),
        textBox("notice-description", notice.description, (value) => (notice.description = value), { lines: 2 }),
      ),
    kept && element("div", { class: "pair" }, status, version),
    draft.kind === "unit" && schemeMenu(notice),
  );
}

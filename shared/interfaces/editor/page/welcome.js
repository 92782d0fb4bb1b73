/** @import { Host, Kind, Listed } from "./api.js" */
import { attempt, create, infer, openFile, openStored, PROFILE_FILES, SIP_FILES } from "./actions.js";
import { api } from "./api.js";
import { labelled, menu } from "./controls.js";
import { button, element, fill, pickFile } from "./dom.js";
import { versionOptions } from "./notice.js";
import { showError } from "./report.js";
import { text } from "./texts.js";

/** @param {Kind} kind */
function kindCard(kind) {
  const version = menu(`${kind}-version`, "2.2", versionOptions("2.2"));
  return element(
    "section",
    { class: "card", "aria-labelledby": `${kind}-title` },
    element("h2", { id: `${kind}-title` }, text(kind)),
    element("p", {}, text(`${kind}Intro`)),
    labelled(text("version"), version),
    element(
      "div",
      { class: "buttons" },
      button(`new-${kind}`, text("create"), () => attempt(() => create(kind, version.value)), { primary: true }),
      button(`infer-${kind}`, text("infer"), () => pickFile(SIP_FILES, (file) => attempt(() => infer(kind, file)))),
    ),
  );
}

/** @param {Listed} profile */
function storedItem({ kind, notice }) {
  const click = () => attempt(() => openStored(kind, notice.identifier));
  const about = [notice.name, text(kind), notice.status === "INACTIVE" && text("INACTIVE")].filter(Boolean).join(" · ");
  const parts = [element("span", { class: "name" }, notice.identifier), element("span", { class: "aside" }, about)];
  return element(
    "li",
    {},
    element("button", { type: "button", "data-stored": `${kind}/${notice.identifier}`, click }, ...parts),
  );
}

/** @param {Host} host */
function storedList(host) {
  const holder = element("div", {}, element("h3", {}, text("storedTitle")));
  /** @param {Listed[]} profiles */
  const show = (profiles) =>
    holder.append(
      profiles.length > 0
        ? element("ul", { class: "offers" }, ...profiles.map(storedItem))
        : element("p", {}, text("storedNone")),
    );
  api.list(host).then(show, showError);
  return holder;
}

/** @param {Host | null} host */
export function drawWelcome(host) {
  fill(
    "welcome",
    element("p", { class: "lead" }, text("lead")),
    kindCard("archive"),
    kindCard("unit"),
    element(
      "section",
      { class: "card wide", "aria-labelledby": "open-title" },
      element("h2", { id: "open-title" }, text("openTitle")),
      element("p", {}, text("openIntro")),
      element(
        "div",
        { class: "buttons" },
        button("open-file", text("openFile"), () => pickFile(PROFILE_FILES, (file) => attempt(() => openFile(file)))),
      ),
      host && storedList(host),
    ),
  );
}

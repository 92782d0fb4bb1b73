// What the page tells the user: refusals, the verdict on the draft or the SIP, and the notes on an opened file.

/** @import { Finding, Placed } from "./api.js" */
import { Refusal } from "./api.js";
import { button, byId, element, fill } from "./dom.js";
import { notify, select, state } from "./store.js";
import { inLanguage, text } from "./texts.js";

/** @param {string} message */
export function announce(message) {
  byId("status").textContent = message;
}

/** @param {Finding} finding */
function describe({ place, cause, remedy }) {
  const where = [place.line && text("line", place.line), place.field].filter(Boolean).join(" · ");
  return [
    where && element("span", { class: "place" }, where),
    element("span", {}, `${inLanguage(cause)} `, element("span", { class: "aside" }, inLanguage(remedy))),
  ];
}

/** @param {Finding[]} findings */
export function findingList(findings) {
  return element("ul", { class: "findings" }, ...findings.map((finding) => element("li", {}, ...describe(finding))));
}

export function clearError() {
  fill("alert");
}

/** @param {unknown} error */
export function showError(error) {
  const message = error instanceof Error ? error.message : String(error);
  const body =
    error instanceof Refusal ? findingList(error.faults.map((fault) => fault.finding)) : element("p", {}, message);
  fill("alert", element("div", { class: "refusal" }, body, button("dismiss", text("close"), clearError)));
}

/** @type {(fault: Placed, rank: number) => HTMLElement} */
function faultItem({ node = [], finding }, rank) {
  const click = () => {
    select(node);
    document.querySelector("#tree [aria-selected=true]")?.scrollIntoView({ block: "nearest" });
  };
  return element("li", {}, element("button", { id: `fault-${rank}`, type: "button", click }, ...describe(finding)));
}

function summary() {
  const { verdict, sip } = state;
  const count = verdict?.faults.length ?? 0;
  if (verdict?.of === "draft" && count > 0) return { tone: "fault", words: text("draftFaulty") };
  if (!sip) return { tone: "", words: text("dropHint") };
  if (!verdict) return { tone: "", words: text("checking", sip.name) };
  if (count === 0) return { tone: "good", words: text("sipMeets", sip.name) };
  return { tone: "fault", words: text("sipFails", sip.name, text(count > 1 ? "faults" : "fault", count)) };
}

function forgetSip() {
  state.sip = null;
  notify("draft");
}

function dismissNotes() {
  state.work.notes = [];
  notify("view");
}

export function drawReport() {
  const { tone, words } = summary();
  const [faults, notes] = [state.verdict?.faults ?? [], state.work.notes];
  if (tone && state.verdict && document.getElementById("verdict")?.textContent !== words) announce(words);
  fill(
    "report",
    element(
      "div",
      { class: "heading" },
      element("h2", { id: "report-title" }, text("report")),
      state.sip && button("forget-sip", text("forgetSip"), forgetSip),
    ),
    state.storageFailed && element("p", { class: "fault" }, text("storageFailed")),
    element("p", { id: "verdict", class: tone }, words),
    faults.length > 0 && element("ul", { id: "faults", class: "findings" }, ...faults.map(faultItem)),
    notes.length > 0 &&
      element(
        "div",
        { class: "heading" },
        element("h3", {}, text("notes")),
        button("dismiss-notes", text("close"), dismissNotes),
      ),
    notes.length > 0 && findingList(notes),
  );
}

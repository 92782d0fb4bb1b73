// The inspector's controls for what a node's text may be.

/** @import { Bound, DraftNode, Offer } from "./api.js" */
import { checkBox, labelled, menu, textBox } from "./controls.js";
import { element } from "./dom.js";
import { isRepeated, isUnitProfile } from "./offers.js";
import { plain, text } from "./texts.js";

const XSD_TYPES = /** @type {const} */ ([
  "string",
  "token",
  "date",
  "dateTime",
  "integer",
  "decimal",
  "boolean",
  "anyURI",
  "language",
]);
const JSON_TYPES = /** @type {const} */ (["string", "integer", "number", "boolean", "object"]);
const NUMERIC = /^(number|decimal|double|float|long|int|\w*[iI]nteger)$/;
const DAY = "[0-9]{4}-(0[1-9]|1[0-2])-(0[1-9]|[12][0-9]|3[01])";
const TIME = "T[0-9]{2}:[0-9]{2}:[0-9]{2}(\\.[0-9]+)?(Z|[+-][0-9]{2}:[0-9]{2})?";

/** Each form of date as XSD types, for an archive profile, and as a pattern, for a unit profile. */
const DATE_FORMS = /** @type {const} */ ([
  { label: "dateAny", types: "date dateTime gYearMonth gYear", pattern: "" },
  { label: "dateDay", types: "date", pattern: `^${DAY}$` },
  { label: "dateTime", types: "dateTime", pattern: `^${DAY}${TIME}$` },
  { label: "dateEither", types: "date dateTime", pattern: `^${DAY}(${TIME})?$` },
  { label: "dateYear", types: "gYear", pattern: "^[0-9]{4}$" },
]);

/** @type {(options: string[][], current: string) => string[][]} */
const including = (options, current) =>
  options.some(([value]) => value === current) ? options : [...options, [current, current || text("unspecified")]];

/** @param {DraftNode} node */
function typeMenu(node) {
  const current = node.types.join(" ");
  const options = (isUnitProfile() ? JSON_TYPES : XSD_TYPES).map((name) => [name, text(`${name}Type`)]);
  return labelled(
    text("type"),
    menu("type", current, including(options, current), (types) =>
      Object.assign(node, {
        types: types.split(" "),
        values: [],
        bounds: { minItems: node.bounds.minItems, maxItems: node.bounds.maxItems },
      }),
    ),
  );
}

/** @type {(node: DraftNode, offer?: Offer) => HTMLElement} */
function dateMenu(node, offer) {
  const unit = isUnitProfile();
  const current = unit ? (node.bounds.pattern ?? "") : node.types.join(" ");
  const forms = DATE_FORMS.filter(
    (form) => unit || form.types.split(" ").every((type) => offer?.node.types.includes(type)),
  );
  const options = forms.map((form) => [unit ? form.pattern : form.types, text(form.label)]);
  const set = (/** @type {string} */ form) =>
    unit ? (node.bounds.pattern = form || null) : (node.types = form.split(" "));
  return labelled(text("dateForm"), menu("date-form", current, including(options, current), set));
}

/**
 * A JSON Schema lists numbers and booleans as such.
 * @type {(node: DraftNode, written: string) => unknown}
 */
function typed(node, written) {
  if (!isUnitProfile() || node.types.includes("string")) return written;
  if (node.types.includes("boolean") && /^(true|false)$/.test(written)) return written === "true";
  const number = Number(written.replace(",", "."));
  return node.types.some((type) => NUMERIC.test(type)) && Number.isFinite(number) ? number : written;
}

/** @type {(node: DraftNode, known: unknown[]) => HTMLElement} */
function valueChecks(node, known) {
  const all = [...new Set([...known, ...node.values])];
  const allowed = node.values.length > 0 ? node.values : all;
  const boxes = all.map((value, rank) =>
    checkBox(`allowed-${rank}`, plain(value), allowed.includes(value), (checked) => {
      node.values = all.filter((other) => (other === value ? checked : allowed.includes(other)));
    }),
  );
  return element("fieldset", { class: "checks" }, element("legend", {}, text("allowedValues")), ...boxes);
}

/** @param {DraftNode} node */
function valueBoxes(node) {
  const mode = node.valueMode ?? ["free", "fixed", "listed"][Math.min(node.values.length, 2)];
  const modes = /** @type {const} */ (["free", "fixed", "listed"]).map((each) => [each, text(each)]);
  const setMode = (/** @type {string} */ valueMode) => {
    Object.assign(node, { valueMode, values: node.values.slice(0, { free: 0, fixed: 1 }[valueMode]) });
  };
  const set = (/** @type {string} */ lines) => {
    node.valueMode = mode;
    node.values = lines
      .split("\n")
      .map((line) => line.trim())
      .filter(Boolean)
      .map((line) => typed(node, line));
  };
  const written = node.values.map(plain).join("\n");
  return [
    labelled(text("value"), menu("value-mode", mode, modes, setMode)),
    mode === "fixed" && labelled(text("fixedValue"), textBox("fixed-value", written, set)),
    mode === "listed" &&
      labelled(text("allowedValues"), textBox("listed-values", written, set, { lines: 4 }), text("onePerLine")),
  ];
}

/** @type {(node: DraftNode, bounds: Bound[]) => HTMLElement} */
function boundBoxes(node, bounds) {
  const boxes = bounds.map((bound) => {
    const set = (/** @type {string} */ number) => (node.bounds[bound] = number === "" ? null : Number(number));
    return labelled(text(bound), textBox(bound, String(node.bounds[bound] ?? ""), set, { type: "number" }));
  });
  return element("div", { class: "pair" }, ...boxes);
}

/** @param {DraftNode} node */
export function countControls(node) {
  return isUnitProfile() && node.shape !== "single" && isRepeated(node) && boundBoxes(node, ["minItems", "maxItems"]);
}

/** @type {(node: DraftNode, offer?: Offer) => (HTMLElement | false)[]} */
export function valueControls(node, offer) {
  const types = node.types.length > 0 ? node.types : (offer?.node.types ?? ["string"]);
  const holdsElements = node.children.some((child) => child.role !== "attribute");
  if (holdsElements || types.length === 0 || types.includes("object"))
    return [!offer && !holdsElements && typeMenu(node)];
  // A value or a bound needs a type to be written in RELAX NG.
  if (!isUnitProfile() && node.types.length === 0) return [typeMenu(node)];
  const known = offer?.node.values ?? [];
  const applies = isUnitProfile() || node.values.length === 0;
  const textual =
    applies && known.length === 0 && !offer?.date && types.some((type) => /^(string|token|NCName|anyURI)$/.test(type));
  const setPattern = (/** @type {string} */ pattern) => (node.bounds.pattern = pattern || null);
  const patternHint = text(isUnitProfile() ? "patternAnywhere" : "patternWhole");
  return [
    !offer?.date && (!offer || !isUnitProfile()) && known.length === 0 && typeMenu(node),
    (offer ? offer.date : isUnitProfile() && textual) && dateMenu(node, offer),
    ...(known.length > 0 ? [valueChecks(node, known)] : valueBoxes(node)),
    (textual || Boolean(node.bounds.pattern && !offer?.date)) &&
      labelled(text("pattern"), textBox("pattern", node.bounds.pattern ?? "", setPattern), patternHint),
    textual && boundBoxes(node, ["minLength", "maxLength"]),
    applies && types.some((type) => NUMERIC.test(type)) && boundBoxes(node, ["minimum", "maximum"]),
  ];
}

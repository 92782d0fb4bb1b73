/** @typedef {Node | string | false | null | undefined} Content */
/** @typedef {Record<string, string | number | boolean | null | undefined | ((event: never) => unknown)>} Attributes */

/**
 * Builds an element. Text is only ever added as text; a function is a listener for the event that its key names.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes} attributes
 * @param {...Content} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function element(tag, attributes = {}, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") made.addEventListener(name, /** @type {EventListener} */ (value));
    else if (value === true) made.setAttribute(name, "");
    else if (value !== false && value !== null && value !== undefined) made.setAttribute(name, String(value));
  }
  made.append(...present(children));
  return made;
}

/** @param {Content[]} children */
function present(children) {
  return /** @type {(Node | string)[]} */ (children.filter(Boolean));
}

/** @param {string} id */
export function byId(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/**
 * Replaces the content of a region, and gives the focus back to the control that had it.
 * @param {string} id
 * @param {...Content} children
 */
export function fill(id, ...children) {
  const region = byId(id);
  const focused = region.contains(document.activeElement) ? document.activeElement?.id : undefined;
  region.replaceChildren(...present(children));
  if (focused) document.getElementById(focused)?.focus({ preventScroll: true });
}

/**
 * A button that stays focusable while it is unavailable, so that the keyboard never loses its place.
 * @param {string} id
 * @param {string} label
 * @param {() => unknown} action
 * @param {{ enabled?: boolean, primary?: boolean }} options
 */
export function button(id, label, action, { enabled = true, primary = false } = {}) {
  const attributes = { id, type: "button", class: primary && "primary", "aria-disabled": !enabled && "true" };
  return element("button", { ...attributes, click: () => enabled && action() }, label);
}

/**
 * Shows a modal dialog.
 * @param {string} title
 * @param {Content} body
 * @param {string} dismiss The label of the button that does nothing.
 * @param {string} [accept] The label of the button that makes the promise true.
 * @returns {Promise<boolean>}
 */
export function dialog(title, body, dismiss, accept) {
  const shown = element(
    "dialog",
    { "aria-labelledby": "dialog-title" },
    element("h2", { id: "dialog-title" }, title),
    body,
  );
  const choices = [
    button("dialog-dismiss", dismiss, () => shown.close()),
    accept && button("dialog-accept", accept, () => shown.close("accept"), { primary: true }),
  ];
  shown.append(element("div", { class: "buttons" }, ...choices));
  document.body.append(shown);
  shown.showModal();
  return new Promise((resolve) => {
    shown.addEventListener("close", () => {
      shown.remove();
      resolve(shown.returnValue === "accept");
    });
  });
}

/**
 * @param {string} accept
 * @param {(file: File) => unknown} use
 */
export function pickFile(accept, use) {
  const input = element("input", { type: "file", accept });
  input.addEventListener("change", () => input.files?.[0] && use(input.files[0]));
  input.click();
}

/**
 * @param {string} name
 * @param {string} text
 */
export function download(name, text) {
  const href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

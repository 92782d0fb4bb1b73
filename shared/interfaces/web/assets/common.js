/** @type {(english: string, french: string) => string} */
export const say = (english, french) => (document.documentElement.lang === "fr" ? french : english);

/** Asks the server for a part of a page, where a browser would get a whole one. */
export const FROM_SCRIPT = { "X-Requested-With": "chartrier" };

/** A failure that the server has already drawn. */
export class Refusal extends Error {}

/**
 * The element that the page is known to have.
 * @template {Element} Kind
 * @param {ParentNode} parent
 * @param {string} selector
 * @param {new () => Kind} kind
 * @returns {Kind}
 */
export function one(parent, selector, kind) {
  const element = parent.querySelector(selector);
  if (element instanceof kind) return element;
  throw new Error(`The page has no ${selector}`);
}

/**
 * Handles clicks on the elements that match, present and future.
 * @param {string} selector
 * @param {(element: HTMLElement, event: MouseEvent) => unknown} handle
 */
export function onClick(selector, handle) {
  document.addEventListener("click", (event) => {
    const element = event.target instanceof Element && event.target.closest(selector);
    if (element instanceof HTMLElement) handle(element, event);
  });
}

/** @type {(status: number, type: string | null, body: string) => Error} */
export function failureOf(status, type, body) {
  if (type?.startsWith("text/html")) return new Refusal(body);
  if (status === 413) return new Error(say("The file is too large for this server.", "Le fichier est trop lourd pour ce serveur."));
  return new Error(say(`The server answered with the code ${status}.`, `Le serveur a répondu par le code ${status}.`));
}

export const unreachable = () =>
  new Error(say("The server cannot be reached. Check your connection and try again.", "Le serveur est injoignable. Vérifiez votre connexion et réessayez."));

/**
 * @param {string} url
 * @param {{ method?: string, headers?: Record<string, string>, body?: Blob | string }} [options]
 * @returns {Promise<string>}
 */
export async function ask(url, options = {}) {
  const response = await fetch(url, { ...options, headers: { ...FROM_SCRIPT, ...options.headers } }).catch(() => {
    throw unreachable();
  });
  const body = await response.text();
  if (!response.ok) throw failureOf(response.status, response.headers.get("Content-Type"), body);
  return body;
}

/** @type {(place: Element, failure: unknown) => void} */
export function showFailure(place, failure) {
  if (failure instanceof Refusal) {
    place.innerHTML = failure.message;
    return;
  }
  const message = Object.assign(document.createElement("p"), { className: "findings", role: "alert" });
  message.textContent = failure instanceof Error ? failure.message : String(failure);
  place.replaceChildren(message);
}

/**
 * Runs `work` with the form marked busy, and shows in it why the work failed.
 * @param {HTMLFormElement} form
 * @param {(answer: HTMLElement) => Promise<void>} work
 */
export async function whileBusy(form, work) {
  if (form.ariaBusy === "true") return;
  const answer = one(form, ".answer", HTMLElement);
  form.ariaBusy = "true";
  answer.replaceChildren();
  await work(answer).catch((failure) => showFailure(answer, failure));
  form.ariaBusy = "false";
}

/** @type {(form: HTMLFormElement) => File | undefined} */
export const chosenFile = (form) => one(form, "input[type=file]", HTMLInputElement).files?.[0];

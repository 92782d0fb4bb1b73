// Follows a running operation by asking for its page again, less and less often.

import { ask, one, showFailure } from "./common.js";

const FIRST_PAUSE_MS = 250;
const LONGEST_PAUSE_MS = 4000;

async function refresh() {
  const page = new DOMParser().parseFromString(await ask(location.href), "text/html");
  document.title = page.title;
  for (const selector of ["h1", "#state", "#live"]) {
    const [shown, fresh] = [document, page].map((parent) => one(parent, selector, HTMLElement));
    shown.toggleAttribute("data-running", fresh.hasAttribute("data-running"));
    // Leaving alone what has not changed keeps the focus, and a screen reader quiet.
    if (shown.innerHTML !== fresh.innerHTML) shown.replaceChildren(...fresh.childNodes);
  }
}

async function follow() {
  for (let pause = FIRST_PAUSE_MS; document.querySelector("#live[data-running]"); pause *= 1.25) {
    await new Promise((resolve) => setTimeout(resolve, Math.min(pause, LONGEST_PAUSE_MS)));
    await refresh().catch((failure) => showFailure(one(document, "#state", HTMLElement), failure));
  }
}

follow();

// Carries one container to a deposit, and tries again for a while when the connection is cut.

import { FROM_SCRIPT, Refusal, ask } from "./common.js";
import { send, sendParts } from "./upload.js";

/** @typedef {(bytes: number) => void} Progress */

const PART_BYTES = 8 << 20;
const PAUSES_MS = [500, 2000, 5000, 10_000, 20_000];
const POLL_MS = 500;
const JSON_BODY = { ...FROM_SCRIPT, "Content-Type": "application/json" };
const OCTETS = { ...FROM_SCRIPT, "Content-Type": "application/octet-stream" };

/** @type {(milliseconds: number) => Promise<void>} */
const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

/** @type {(text: string) => string} */
const shortHash = (text) => [...text].reduce((sum, letter) => (Math.imul(sum, 31) + (letter.codePointAt(0) ?? 0)) >>> 0, 7).toString(16);

export class Transfer {
  /**
   * @param {HTMLFormElement} form
   * @param {() => void} onCut
   */
  constructor(form, onCut) {
    this.form = form;
    this.onCut = onCut;
    /** What one request may carry: little where it goes through a cloud's gateway. */
    this.largest = "store" in form.dataset ? 3 << 20 : 16 << 20;
  }

  /** @param {string} rest */
  url(rest) {
    return `${this.form.dataset.deposit}/${rest}${new URL(this.form.action).search}`;
  }

  /**
   * Every call of an upload can be made twice, as the server adds nothing that it already has.
   * @template T
   * @param {() => Promise<T>} attempt
   * @returns {Promise<T>}
   */
  async persist(attempt) {
    for (const wait of PAUSES_MS) {
      try {
        return await attempt();
      } catch (failure) {
        if (failure instanceof Refusal) throw failure;
        this.onCut();
        await pause(wait);
      }
    }
    return attempt();
  }

  /** The size of each file that the deposit has, by its path. */
  async held() {
    return new Map(JSON.parse(await this.persist(() => ask(this.url("files"), { method: "POST" }))));
  }

  /** @param {File} sheet */
  describe(sheet) {
    const headers = { ...OCTETS, "X-Filename": encodeURIComponent(sheet.name) };
    return this.persist(() => send("POST", this.url("sheet"), headers, sheet));
  }

  /**
   * @param {Blob} container
   * @param {string} identity The same when the same container is sent again.
   * @param {Progress} progress
   */
  async add(container, identity, progress) {
    if (container.size <= this.largest) {
      await this.persist(() => send("POST", this.url("upload"), OCTETS, container, progress));
      return;
    }
    const name = `${container.size}-${shortHash(identity)}`;
    const sent = await ("store" in this.form.dataset ? this.toStore(container, progress) : this.inParts(container, name, progress));
    const started = await this.persist(() => send("POST", this.url("upload"), JSON_BODY, JSON.stringify(sent)));
    const job = this.url(`uploads/${started.getResponseHeader("X-Request-Id")}`);
    while ((await this.persist(() => send("GET", job, FROM_SCRIPT, ""))).status === 202) await pause(POLL_MS);
  }

  /**
   * @param {Blob} container
   * @param {Progress} progress
   */
  async toStore(container, progress) {
    /** @param {object} [renew] */
    const offer = async (renew) => {
      const request = { method: "POST", headers: JSON_BODY, body: JSON.stringify({ size: container.size, renew }) };
      return JSON.parse(await ask(String(this.form.dataset.offer), request));
    };
    const { upload, direct } = await this.persist(offer);
    const renew = async () => (await offer({ upload, ticket: direct.ticket })).direct;
    const done = new Set();
    await this.persist(() => sendParts(container, direct, renew, progress, done));
    return { upload, ticket: direct.ticket };
  }

  /**
   * @param {Blob} container
   * @param {string} name
   * @param {Progress} progress
   */
  async inParts(container, name, progress) {
    let { count } = JSON.parse(await this.persist(() => ask(this.url(`parts/${name}`))));
    for (; count * PART_BYTES < container.size; count++) {
      const start = count * PART_BYTES;
      const [url, part] = [this.url(`parts/${name}/${count}`), container.slice(start, start + PART_BYTES)];
      await this.persist(() => send("PUT", url, OCTETS, part, (bytes) => progress(start + bytes)));
    }
    return { parts: name, count };
  }
}

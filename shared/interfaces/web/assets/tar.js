// Puts files end to end in a tar, without reading them: the browser does so as it sends.

/** @typedef {{ path: string, file: File | null }} Item A folder has no file. */

const BLOCK = 512;
const LARGEST_PLAIN_SIZE = 8 ** 11 - 1;
const encoder = new TextEncoder();

/** @type {(size: number) => Uint8Array<ArrayBuffer>} */
const padding = (size) => new Uint8Array((BLOCK - (size % BLOCK)) % BLOCK);

/** @type {(type: string, size: number) => Uint8Array<ArrayBuffer>} */
function header(type, size) {
  const block = new Uint8Array(BLOCK);
  /** @type {(offset: number, text: string) => void} */
  const write = (offset, text) => block.set(encoder.encode(text), offset);
  write(0, "entry");
  write(124, (size > LARGEST_PLAIN_SIZE ? 0 : size).toString(8).padStart(11, "0"));
  write(148, " ".repeat(8));
  write(156, type);
  write(257, "ustar\x0000");
  write(148, `${block.reduce((sum, byte) => sum + byte, 0).toString(8).padStart(6, "0")}\0`);
  return block;
}

/**
 * A record of an extended header, which starts with its own length.
 * @type {(key: string, value: string | number) => string}
 */
function record(key, value) {
  const rest = ` ${key}=${value}\n`;
  const length = encoder.encode(rest).length;
  return `${length + String(length + String(length).length).length}${rest}`;
}

/** @type {(items: Item[]) => Blob} */
export function tar(items) {
  const parts = items.flatMap(({ path, file }) => {
    const size = file?.size ?? 0;
    const extended = encoder.encode(record("path", path) + record("size", size));
    return [header("x", extended.length), extended, padding(extended.length), header(file ? "0" : "5", size), file ?? "", padding(size)];
  });
  return new Blob([...parts, new Uint8Array(2 * BLOCK)]);
}

// Puts files in one tar without reading them, so that they are sent as one package.

const BLOCK = 512;
const LONGEST_NAME = 100;

/** @type {(name: string, size: number) => Uint8Array<ArrayBuffer>} */
function header(name, size) {
  const block = new Uint8Array(BLOCK);
  /** @type {(offset: number, text: string) => void} */
  const put = (offset, text) => block.set(new TextEncoder().encode(text), offset);
  put(0, name);
  put(100, "0000644");
  // The size is in GNU's binary form, since the octal one stops at 8 GiB.
  block[124] = 0x80;
  new DataView(block.buffer).setBigUint64(128, BigInt(size));
  put(148, "        0");
  put(257, "ustar  ");
  const checksum = block.reduce((sum, byte) => sum + byte, 0);
  put(148, `${checksum.toString(8).padStart(6, "0")}\0`);
  return block;
}

/** A name that is too long keeps its end, which has its extension. @type {(name: string) => string} */
function shortened(name) {
  const characters = [...name];
  while (new Blob(characters).size > LONGEST_NAME) characters.shift();
  return characters.join("");
}

/** @type {(files: File[], name: string) => File} */
export function tar(files, name) {
  const parts = files.flatMap((file) => [
    header(shortened(file.name), file.size),
    file,
    new Uint8Array((BLOCK - (file.size % BLOCK)) % BLOCK),
  ]);
  return new File([...parts, new Uint8Array(2 * BLOCK)], name);
}

// Runs xz, Zstandard and bzip2 in a helper. wasm/decoders is its other half, and comes only when a file needs it.
/* global kedgeDecoders */
import { pieceSize, syncReaderOf } from "./blobs.js";

/** @type {(wasm: WebAssembly.Module | null) => void} */
let onDecoders = () => {};
let isRunning = false;

/** @param {WebAssembly.Module | null} wasm */
export const receiveDecoders = (wasm) => onDecoders(wasm);

/** After a failure, the next call tries again. */
export async function loadDecoders() {
  if (isRunning) return;
  /** @type {WebAssembly.Module | null} */
  const wasm = await new Promise((resolve) => {
    onDecoders = resolve;
    postMessage({ type: "decoders" });
  });
  if (!wasm) throw new Error("the decoders could not be fetched");
  const go = new Go();
  const instance = await WebAssembly.instantiate(wasm, go.importObject);
  const stopped = () => (isRunning = false);
  isRunning = true;
  go.run(instance).then(stopped, stopped);
}

/**
 * Returns a function that gives the file piece by piece, and then nothing. A string is an error.
 * @param {Blob} file
 */
async function piecesOf(file) {
  const read = await syncReaderOf(file);
  let offset = 0;
  return () => {
    const start = offset;
    offset += pieceSize;
    try {
      return read(start, offset);
    } catch {
      return "the file has changed since it was chosen";
    }
  };
}

/**
 * @param {string} format
 * @param {Blob} file
 */
export async function openDecoder(format, file) {
  const decoder = kedgeDecoders.open(format, await piecesOf(file));
  return {
    /** @param {Uint8Array} into */
    async fill(into) {
      const result = decoder.read(into);
      if (typeof result === "number") return result;
      throw new Error(result ?? "its decoder ran out of memory");
    },
    close: async () => decoder.close(),
  };
}

// Reads Blobs in a worker. WebKit lets no worker of a page opened from disk read one, so there the page does the reading.
/* global FileReaderSync */
import { askPage } from "./asking.js";

export const pieceSize = 1 << 20;

const canReadBlobs = new Blob(["."]).arrayBuffer().then(() => true, () => false);

/** @type {(blob: Blob) => Promise<ArrayBuffer>} */
const readInPage = (blob) => askPage({ type: "read", blob });

/** @param {Blob} blob */
export async function readBlob(blob) {
  return new Uint8Array((await canReadBlobs) ? await blob.arrayBuffer() : await readInPage(blob));
}

/**
 * @param {Blob} blob
 * @returns {Promise<ReadableStream<Uint8Array<ArrayBuffer>>>}
 */
export async function streamOf(blob) {
  if (await canReadBlobs) return blob.stream();
  let offset = 0;
  return new ReadableStream({
    async pull(controller) {
      if (offset >= blob.size) return controller.close();
      controller.enqueue(await readBlob(blob.slice(offset, offset + pieceSize)));
      offset += pieceSize;
    },
  });
}

/**
 * For a caller that cannot wait for each part. Where the page must read, the whole Blob is therefore held in memory.
 * @param {Blob} blob
 * @returns {Promise<(start: number, end: number) => Uint8Array>}
 */
export async function syncReaderOf(blob) {
  if (await canReadBlobs) return (start, end) => new Uint8Array(new FileReaderSync().readAsArrayBuffer(blob.slice(start, end)));
  const whole = await readBlob(blob);
  return (start, end) => whole.subarray(start, end);
}

// Reading files and answers, for the engine.

/** @typedef {ReadableStreamDefaultReader<Uint8Array<ArrayBuffer>>} ByteReader */

/**
 * @param {Blob} file
 * @param {number} start
 * @param {number} end
 */
export const slice = async (file, start, end) => new Uint8Array(await file.slice(start, end).arrayBuffer());

/** @param {Blob} file */
export const gunzip = (file) => file.stream().pipeThrough(new DecompressionStream("gzip")).getReader();

/**
 * Gathers small chunks, since each crossing into Go has a cost. It is empty at the end.
 * @param {ByteReader} reader
 * @param {number} enough
 */
export async function readChunk(reader, enough = 512 << 10) {
  const chunks = [];
  let size = 0;
  while (size < enough) {
    const { value } = await reader.read();
    if (!value) break;
    chunks.push(value);
    size += value.length;
  }
  const joined = new Uint8Array(size);
  chunks.reduce((offset, chunk) => (joined.set(chunk, offset), offset + chunk.length), 0);
  return joined;
}

/** @param {ByteReader} reader */
export const closeStream = (reader) => reader.cancel().catch(() => {});

/**
 * @param {string} uri
 * @param {number} longest
 * @param {number} milliseconds
 */
export async function retrieve(uri, longest, milliseconds) {
  const signal = AbortSignal.timeout(milliseconds);
  try {
    const response = await fetch(uri, { credentials: "omit", referrerPolicy: "no-referrer", cache: "no-store", signal });
    if (!response.ok || !response.body) throw new Error(`the server answered with status ${response.status}`);
    const reader = response.body.getReader();
    const body = await readChunk(reader, longest + 1);
    await closeStream(reader);
    return body;
  } catch (cause) {
    if (signal.aborted) throw new Error(`no whole answer within ${milliseconds / 1000} seconds`, { cause });
    // The browser does not let a page tell these two apart.
    if (cause instanceof TypeError) throw new Error("the browser blocked it, as the server does not let other sites read it (CORS), or the server cannot be reached", { cause });
    throw cause;
  }
}

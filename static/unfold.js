// Restores a WebAssembly module that internal/site/fold rearranged for gzip. That package explains the format.
import { Arriving, failAsDamaged } from "./arriving.js";

/**
 * @typedef {{kind: number, stream: number, byte: number}} Part
 * @typedef {{bytes: Uint8Array, at: number}} Cursor
 * @typedef {{size: number, blockSize: number, rowSizes: number[]}} RowLayout
 * @typedef {object} Header
 * @property {{parts: Part[], opens: number}[]} idioms
 * @property {number} firstFunction
 * @property {number} codeSize
 * @property {number[]} streamSizes
 * @property {RowLayout} beforeCode
 * @property {RowLayout} afterCode
 * @property {{index: number, count: number}} records
 */

const partKinds = { literal: 0, anyByte: 1, number: 2, function: 3, label: 4, resumeTable: 5, jumpTarget: 6, returnAddress: 7 };

/**
 * Reads what Go's binary.AppendVarint wrote.
 * @param {Cursor} from
 */
function readVarint(from) {
  let value = 0;
  for (let shift = 0, byte = 0x80; byte >= 0x80; shift += 7) {
    byte = from.bytes[from.at++];
    value |= (byte & 0x7f) << shift;
  }
  return (value >>> 1) ^ -(value & 1);
}

/**
 * @param {Cursor} to
 * @param {number} value
 * @param {boolean} signed
 */
function writeLEB128(to, value, signed) {
  let rest = value;
  for (; rest >= (signed ? 0x40 : 0x80); rest >>= 7) to.bytes[to.at++] = rest | 0x80;
  to.bytes[to.at++] = rest;
}

/**
 * @param {Cursor} to
 * @param {Cursor} from
 */
function copyLEB128(to, from) {
  for (let byte = 0x80; byte >= 0x80; ) {
    byte = from.bytes[from.at++];
    to.bytes[to.at++] = byte;
  }
}

/**
 * Returns the first index in the table of each block.
 * @param {Cursor} to
 * @param {Cursor} from
 */
function unfoldTable(to, from) {
  const last = readVarint(from);
  writeLEB128(to, last, false);
  const starts = [];
  for (let index = 0; index <= last; ) {
    starts.push(index);
    const end = index + readVarint(from);
    if (end <= index || end > to.bytes.length) failAsDamaged();
    for (; index < end; index++) writeLEB128(to, starts.length - 1, false);
  }
  return starts;
}

/**
 * @param {Cursor} to
 * @param {Cursor[]} streams
 * @param {Header} header
 */
function unfoldCode(to, streams, { idioms, firstFunction }) {
  const codes = streams[0];
  let functionNumber = firstFunction - 1;
  let depth = 0;
  let tableDepth = 0;
  /** @type {number[]} */
  let starts = [];
  while (codes.at < codes.bytes.length) {
    const { parts, opens } = idioms[codes.bytes[codes.at++]] ?? failAsDamaged();
    for (let i = 0; i < parts.length; i++) {
      const { kind, stream, byte } = parts[i];
      const from = streams[stream];
      if (kind === partKinds.literal) {
        to.bytes[to.at++] = byte;
      } else if (kind === partKinds.number) {
        copyLEB128(to, from);
      } else if (kind === partKinds.anyByte) {
        to.bytes[to.at++] = from.bytes[from.at++];
      } else if (kind === partKinds.label) {
        writeLEB128(to, depth - readVarint(from), false);
      } else if (kind === partKinds.jumpTarget) {
        writeLEB128(to, starts[tableDepth - depth + readVarint(from)], true);
      } else if (kind === partKinds.returnAddress) {
        writeLEB128(to, (functionNumber << 16) + (starts[tableDepth - depth] ?? 0) + readVarint(from), true);
      } else if (kind === partKinds.resumeTable) {
        starts = unfoldTable(to, from);
        tableDepth = depth;
      } else {
        copyLEB128(to, from);
        functionNumber++;
        [depth, tableDepth, starts] = [0, 0, []];
      }
    }
    depth += opens;
  }
}

/**
 * Undoes subtractRows of internal/site/fold/tables.go, block by block as they arrive.
 * @param {Arriving} arriving
 * @param {RowLayout} layout
 */
async function addRows(arriving, { size, blockSize, rowSizes }) {
  const data = new Uint8Array(size);
  for (const [i, row] of rowSizes.entries()) {
    const start = i * blockSize;
    const end = Math.min(start + blockSize, size);
    await arriving.fill(data.subarray(start, end));
    for (let at = Math.max(start, row); row > 0 && at < end; at++) data[at] += data[at - row];
  }
  return data;
}

/**
 * Undoes inColumns of internal/site/fold/records.go.
 * @param {Uint8Array} rest
 * @param {Header} header
 */
function restoreRecords(rest, { records: { index, count } }) {
  const words = new DataView(rest.buffer, rest.byteOffset);
  const starts = Int32Array.from({ length: count }, (_, record) => index + words.getUint32(index + 8 * record + 4, true));
  const columns = new DataView(rest.slice(starts[0], starts[count - 1] ?? 0).buffer);
  for (let column = 0, at = 0; at < columns.byteLength; column++) {
    for (let record = 0; record < count - 1; record++) {
      const place = starts[record] + 4 * column;
      if (place >= starts[record + 1]) continue;
      words.setInt32(place, columns.getInt32(at, true), true);
      at += 4;
    }
  }
}

/** @param {Arriving} arriving */
async function readHeader(arriving) {
  const signature = "fold";
  const text = async (/** @type {number} */ size) => new TextDecoder().decode(await arriving.take(size));
  if ((await text(signature.length)) !== signature) throw new Error("the download is not a part of Kedge");
  const size = new DataView((await arriving.take(4)).buffer).getUint32(0, true);
  return /** @type {Header} */ (JSON.parse(await text(size)));
}

/**
 * Gives the module in three parts, each as soon as it can. Only the last waits for the checksum, so the others may be damaged.
 * @param {ReadableStream<Uint8Array>} folded
 * @param {(part: Uint8Array) => void} onPart
 */
export async function unfold(folded, onPart) {
  const arriving = new Arriving(folded);
  const header = await readHeader(arriving);
  onPart(await addRows(arriving, header.beforeCode));

  const streams = [];
  for (const size of header.streamSizes) streams.push({ bytes: await arriving.take(size), at: 0 });
  const code = new Uint8Array(header.codeSize);
  unfoldCode({ bytes: code, at: 0 }, streams, header);
  onPart(code);

  const rest = await addRows(arriving, header.afterCode);
  await arriving.end();
  restoreRecords(rest, header);
  onPart(rest);
}

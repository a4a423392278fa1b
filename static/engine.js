// Fetches the engine and starts it in its workers.
import { canGunzip, embedded, fetched, fetchPacked, gunzipped } from "./packed.js";
import { textsOf } from "./texts.js";
import { unfold } from "./unfold.js";

/**
 * @typedef {import("./messages").Build} Build
 * @typedef {import("./messages").FromEngine} FromEngine
 */

// A worker made from a blob inherits the page's Content-Security-Policy, and can start from a file on disk.
const workerOf = (/** @type {string} */ source) => new Worker(URL.createObjectURL(new Blob([source], { type: "text/javascript" })));

/**
 * @param {Build} build
 * @param {(fraction: number) => void} onProgress
 */
async function download(build, onProgress) {
  const response = (await self.kedgeEngine) ?? (await fetchPacked(build.wasm));
  if (!response.ok || !response.body) throw new Error(`the server answered with status ${response.status} for ${build.wasm}`);
  const size = canGunzip && !response.headers.has("Content-Encoding") ? build.packedSize : build.size;
  return gunzipped(response.body, (received) => onProgress(received / size));
}

/**
 * Compiles a module as it arrives. Its code comes first, so that is ready when the download ends.
 * @param {ReadableStream<Uint8Array>} stream
 * @returns {Promise<WebAssembly.Module>}
 */
async function compile(stream) {
  const headers = { "Content-Type": "application/wasm" };
  if (!canGunzip) return WebAssembly.compileStreaming(new Response(stream, { headers }));
  const { readable, writable } = new TransformStream();
  const compiling = WebAssembly.compileStreaming(new Response(readable, { headers }));
  const writer = writable.getWriter();
  // If the download is damaged, the compiler may give up first. But unfold knows the cause.
  const ignore = () => {};
  compiling.catch(ignore);
  await unfold(stream, (part) => void writer.write(part).catch(ignore));
  writer.close().catch(ignore);
  return compiling;
}

/** @param {Build} build */
const decodersOf = async (build) => compile(await (build.decoders ? fetched(build.decoders) : embedded("decoders")));

/** @param {import("./messages").TextsRequest} request */
function sendTexts({ folder, port }) {
  textsOf(folder).then((files) => port.postMessage(files), (error) => port.postMessage(error.message));
}

/**
 * Reads a Blob for a worker that may not. blobs.js is its other half.
 * @param {import("./messages").ReadRequest} request
 */
function readForWorker({ blob, port }) {
  blob.arrayBuffer().then((buffer) => port.postMessage(buffer, [buffer]), (error) => port.postMessage(error.message || error.name));
}

/** @param {Build} build */
function startHelpers(build) {
  const mostVerifiers = 8;
  const verifiers = self.crypto?.subtle ? Math.min(Math.max(navigator.hardwareConcurrency - 1 || 1, 1), mostVerifiers) : 0;
  return Array.from({ length: 1 + verifiers }, () => {
    const { port1, port2 } = new MessageChannel();
    const helper = workerOf(build.goSupport + build.helperWorker);
    helper.postMessage({ type: "start", port: port1 }, [port1]);
    helper.onmessage = async (/** @type {MessageEvent<import("./messages").FromHelper>} */ { data }) => {
      if (data.type === "read") readForWorker(data);
      else helper.postMessage({ type: "decoders", wasm: await decodersOf(build).catch(() => null) });
    };
    return port2;
  });
}

/**
 * @param {Build} build
 * @param {(fraction: number) => void} onProgress
 * @param {(message: FromEngine) => void} onMessage
 * @returns {Promise<Worker>}
 */
export async function startEngine(build, onProgress, onMessage) {
  if (!("WebAssembly" in self)) throw new Error("this browser has no WebAssembly, or has it turned off");
  const arriving = build.wasm ? download(build, onProgress) : embedded("engine");
  // The workers start meanwhile.
  const worker = workerOf(build.goSupport + build.engineWorker);
  worker.onmessage = ({ data }) => {
    if (data.type === "read") readForWorker(data);
    else if (data.type === "texts") sendTexts(data);
    else onMessage(data);
  };
  worker.onerror = (event) => onMessage({ type: "failure", message: event.message || "its worker did not start" });
  const helpers = startHelpers(build);
  const wasm = await compile(await arriving);
  worker.postMessage({ type: "start", wasm, address: location.href.split("#")[0], helpers }, helpers);
  return worker;
}

// Fetches the engine and starts it in its workers.

/**
 * @typedef {import("./messages").Build} Build
 * @typedef {import("./messages").FromEngine} FromEngine
 */

// A worker made from a blob inherits the page's Content-Security-Policy, and can start from a file on disk.
const workerOf = (/** @type {string} */ source) => new Worker(URL.createObjectURL(new Blob([source], { type: "text/javascript" })));

/**
 * @param {Build} build
 * @param {(fraction: number) => void} onProgress
 * @returns {Promise<Blob>}
 */
async function download(build, onProgress) {
  // The gzipped copy is for servers that do not compress, such as one on a teacher's laptop.
  const packed = "DecompressionStream" in self;
  const response = await fetch(packed ? `${build.wasm}.gz` : build.wasm);
  if (!response.ok || !response.body) throw new Error(`the server answered with status ${response.status} for ${build.wasm}`);
  const size = packed && !response.headers.has("Content-Encoding") ? build.packedSize : build.size;
  const chunks = [];
  let received = 0;
  for (const reader = response.body.getReader(); ; ) {
    const { value } = await reader.read();
    if (!value) return new Blob(chunks);
    chunks.push(value);
    onProgress((received += value.length) / size);
  }
}

/** @returns {Promise<Blob>} */
async function embedded() {
  if (document.readyState === "loading") await new Promise((resolve) => addEventListener("DOMContentLoaded", resolve));
  const binary = atob(document.getElementById("engine")?.textContent ?? "");
  const bytes = new Uint8Array(binary.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = binary.charCodeAt(i);
  return new Blob([bytes]);
}

/** @param {Blob} blob */
async function unpacked(blob) {
  const isGzip = new Uint8Array(await blob.slice(0, 1).arrayBuffer())[0] === 0x1f;
  return isGzip ? new Response(blob.stream().pipeThrough(new DecompressionStream("gzip"))).arrayBuffer() : blob.arrayBuffer();
}

/** @param {Build} build */
function startHelpers(build) {
  const mostVerifiers = 8;
  const verifiers = self.crypto?.subtle ? Math.min(Math.max(navigator.hardwareConcurrency - 1 || 1, 1), mostVerifiers) : 0;
  return Array.from({ length: 1 + verifiers }, () => {
    const { port1, port2 } = new MessageChannel();
    workerOf(build.helperWorker).postMessage(null, [port1]);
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
  const wasm = await unpacked(await (build.wasm ? download(build, onProgress) : embedded()));
  const worker = workerOf(build.engineWorker);
  worker.onmessage = (event) => onMessage(event.data);
  worker.onerror = (event) => onMessage({ type: "failure", message: event.message || "its worker did not start" });
  const helpers = startHelpers(build);
  worker.postMessage({ type: "start", wasm, address: location.href.split("#")[0], helpers }, [wasm, ...helpers]);
  return worker;
}

// Runs the Go program, and lends it what it needs of the browser. wasm/ is its other half.
import { askPage } from "./asking.js";
import { readBlob } from "./blobs.js";
import { borrow, connectHelpers, giveBack, loadDecoders, unpack, verify } from "./helpers.js";
import { readRecords, writeRecords } from "./records.js";
import { retrieve, retrieveBlob } from "./retrieval.js";

/** @typedef {import("./messages").Action} Action */

/** @param {import("./messages").FromEngine} message */
const tell = (message) => postMessage(message);

/** @type {Action[]} */
const actions = [];
let onAction = () => {};

/** @type {string[]} */
const primes = [];

/** @type {Record<string, (...args: any[]) => Promise<unknown>>} */
const services = {
  readRecords, writeRecords, retrieve, retrieveBlob, verify, loadDecoders,
  readChunk: (stream) => stream.read(),
  closeStream: (stream) => stream.close(),

  /**
   * @param {Blob} file
   * @param {number} start
   * @param {number} end
   */
  slice: (file, start, end) => readBlob(end - start === file.size ? file : file.slice(start, end)),

  async nextEvent() {
    if (actions.length === 0) await new Promise((resolve) => (onAction = () => resolve(null)));
    const { files = [], ...rest } = /** @type {Action} */ (actions.shift());
    return { json: JSON.stringify(rest), files };
  },

  /** @param {string} message */
  progress(message) {
    tell({ type: "progress", message });
    // A round trip through the event loop, without a timer's delay.
    const { port1, port2 } = new MessageChannel();
    port2.postMessage(null);
    return new Promise((resolve) => (port1.onmessage = () => resolve(port1.close())));
  },

  /**
   * @param {string} name
   * @param {BlobPart[]} parts
   */
  async download(name, parts) {
    tell({ type: "download", name, content: new Blob(parts, { type: "application/octet-stream" }) });
  },

  /** @param {string} folder */
  texts: async (folder) => Object.entries(await askPage({ type: "texts", folder })),

  async prime() {
    if (primes.length === 0) {
      const algorithm = { name: "RSASSA-PKCS1-v1_5", hash: "SHA-256", modulusLength: 2048, publicExponent: Uint8Array.of(1, 0, 1) };
      const { privateKey } = await crypto.subtle.generateKey(algorithm, true, ["sign"]);
      const { p = "", q = "" } = await crypto.subtle.exportKey("jwk", privateKey);
      primes.push(p, q);
    }
    return Uint8Array.from(atob(String(primes.pop()).replaceAll("-", "+").replaceAll("_", "/")), (c) => c.charCodeAt(0));
  },
};

const bridge = {
  address: "",
  canVerify: false,
  canGunzip: "DecompressionStream" in self,
  unpack, borrow, giveBack,
  cancel() {},

  /** @param {import("./messages").Frame} frame */
  show: (frame) => tell({ type: "frame", frame }),

  /**
   * @param {string} service
   * @param {unknown[]} args
   * @param {(value: unknown, failure: string | null) => void} done
   */
  settle(service, args, done) {
    Promise.resolve()
      .then(() => services[service](...args))
      .then((value) => done(value, null), (error) => done(null, String(error?.message || error?.name || error)));
  },
};

/** @param {Extract<import("./messages").ToEngine, {type: "start"}>} message */
async function run(message) {
  connectHelpers(message.helpers);
  Object.assign(self, { kedgeBridge: Object.assign(bridge, { address: message.address, canVerify: message.helpers.length > 1 }) });
  // Go's last words, such as a panic's, go to the console.
  let lastWords = "";
  const log = console.log;
  console.log = (line) => {
    lastWords ||= String(line);
    log(line);
  };
  const go = new Go();
  await go.run(await WebAssembly.instantiate(message.wasm, go.importObject));
  throw new Error(lastWords || "it exited");
}

/** @param {{message?: string}} error */
const fail = (error) => tell({ type: "failure", message: error?.message ?? String(error) });

addEventListener("unhandledrejection", (event) => fail(event.reason));
addEventListener("message", (/** @type {MessageEvent<import("./messages").ToEngine>} */ { data }) => {
  if (data.type === "start") {
    run(data).catch(fail);
  } else if (data.type === "cancel") {
    bridge.cancel();
  } else {
    actions.push(data.action);
    onAction();
  }
});

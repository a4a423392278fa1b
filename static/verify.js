// Verifies batches of signatures with WebCrypto. wasm/webcrypto.go gives the format.

const rsa = { name: "RSASSA-PKCS1-v1_5", hash: "SHA-256" };
const keySize = 256;
const undecided = 0;
const fails = 1;
const holds = 2;

// A SubjectPublicKeyInfo for a 2048-bit key with the exponent 65537, around its modulus.
const bytesOf = (/** @type {string} */ hex) => (hex.match(/../g) ?? []).map((pair) => parseInt(pair, 16));
const before = bytesOf("30820122300d06092a864886f70d01010105000382010f003082010a0282010100");
const keyInfo = Uint8Array.from([...before, ...new Uint8Array(keySize), ...bytesOf("0203010001")]);

/** @param {Uint8Array<ArrayBuffer>} packet */
export async function verifyAll(packet) {
  const view = new DataView(packet.buffer, packet.byteOffset);
  let offset = 0;
  const take = (/** @type {number} */ size) => packet.subarray(offset, (offset += size));
  /** @type {Promise<CryptoKey> | undefined} */
  let key;
  const answers = [];
  while (offset < packet.length) {
    const length = view.getUint32(offset);
    if (take(5)[4] === 1 || !key) {
      keyInfo.set(take(keySize), before.length);
      key = crypto.subtle.importKey("spki", keyInfo, rsa, false, ["verify"]); // it copies the bytes at once
    }
    const signature = take(keySize);
    const message = take(length);
    answers.push(key.then((k) => crypto.subtle.verify(rsa, k, signature, message)).then((ok) => (ok ? holds : fails), () => undecided));
  }
  return Uint8Array.from(await Promise.all(answers));
}

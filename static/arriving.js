// Reads a download in parts of the sizes that its reader wants, each as soon as it is there.

/** @returns {never} */
export function failAsDamaged() {
  throw new Error("the download is damaged or not complete");
}

export class Arriving {
  #reader;
  /** @type {Uint8Array} What has arrived, and has not been taken. */
  #waiting = new Uint8Array(0);

  /** @param {ReadableStream<Uint8Array>} stream */
  constructor(stream) {
    this.#reader = stream.getReader();
  }

  /** Browsers say little of use when gzip or the connection fails. */
  #read() {
    return this.#reader.read().catch(failAsDamaged);
  }

  /**
   * Takes at most this many bytes.
   * @param {number} most
   */
  async #takeSome(most) {
    if (this.#waiting.length === 0) {
      const { value } = await this.#read();
      if (!value) failAsDamaged();
      this.#waiting = value;
    }
    const taken = this.#waiting.subarray(0, most);
    this.#waiting = this.#waiting.subarray(most);
    return taken;
  }

  /** @param {Uint8Array} bytes */
  async fill(bytes) {
    for (let at = 0; at < bytes.length; ) {
      const taken = await this.#takeSome(bytes.length - at);
      bytes.set(taken, at);
      at += taken.length;
    }
  }

  /** @param {number} size */
  async take(size) {
    const bytes = new Uint8Array(size);
    await this.fill(bytes);
    return bytes;
  }

  /** Waits for the end, where gzip has its checksum. */
  async end() {
    if (this.#waiting.length > 0 || !(await this.#read()).done) failAsDamaged();
  }
}

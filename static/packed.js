// Reads what the site's builder has gzipped: a file of the site, or an element of kedge.html.

export const canGunzip = "DecompressionStream" in self;
const gzipMark = 0x1f;

// The gzipped copy is for servers that do not compress, such as one on a teacher's laptop.
export const fetchPacked = (/** @type {string} */ name) => fetch(canGunzip ? `${name}.gz` : name);

/**
 * Gunzips a file as it arrives, while the processor has nothing else to do.
 * @param {ReadableStream<Uint8Array>} stream
 * @param {(received: number) => void} [onProgress]
 */
export async function gunzipped(stream, onProgress) {
  const reader = stream.getReader();
  let { value } = await reader.read();
  const isGzip = value?.[0] === gzipMark;
  let received = 0;
  const arriving = new ReadableStream({
    async pull(controller) {
      if (!value) return controller.close();
      onProgress?.((received += value.length));
      controller.enqueue(value);
      ({ value } = await reader.read());
    },
  });
  return isGzip ? arriving.pipeThrough(new DecompressionStream("gzip")) : arriving;
}

/** @param {string} name */
export async function fetched(name) {
  const response = await fetchPacked(name).catch(() => undefined);
  if (!response) throw new Error("the server cannot be reached");
  if (!response.ok || !response.body) throw new Error(`the server answered with status ${response.status}`);
  return gunzipped(response.body);
}

/** @param {string} id */
export async function embedded(id) {
  if (document.readyState === "loading") await new Promise((resolve) => addEventListener("DOMContentLoaded", resolve));
  const binary = atob(document.getElementById(id)?.textContent ?? "");
  const bytes = new Uint8Array(binary.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = binary.charCodeAt(i);
  return gunzipped(new Blob([bytes]).stream());
}

// Lets a worker ask the page for what only the page can get. engine.js answers.

/**
 * @param {{type: "read", blob: Blob} | {type: "texts", folder: string}} request
 * @returns {Promise<any>}
 */
export async function askPage(request) {
  const { port1, port2 } = new MessageChannel();
  postMessage({ ...request, port: port2 }, { transfer: [port2] });
  const reply = await new Promise((resolve) => (port1.onmessage = (event) => resolve(event.data)));
  port1.close();
  if (typeof reply === "string") throw new Error(reply);
  return reply;
}

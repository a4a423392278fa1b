// Keeps one whole release for offline use, and swaps it for the next only once that is whole too.

const worker = /** @type {ServiceWorkerGlobalScope} */ (/** @type {unknown} */ (self));

// Other sites on the same origin have caches of their own.
const prefix = `kedge ${worker.registration.scope} `;
const cacheName = prefix + kedgeRelease.version;

async function install() {
  // Every name but the page's own has its content's hash in it.
  const requests = kedgeRelease.files.map((file) => new Request(file, { cache: file === "./" ? "reload" : "default" }));
  const cache = await caches.open(cacheName);
  await cache.addAll(requests);
  const page = await (await cache.match("./"))?.text();
  if (!page?.includes(kedgeRelease.version)) throw new Error("the server still has another release's page");
  await worker.skipWaiting();
}

async function activate() {
  const old = (await caches.keys()).filter((name) => name.startsWith(prefix) && name !== cacheName);
  await Promise.all(old.map((name) => caches.delete(name)));
  await worker.clients.claim();
}

/** @param {Request} request */
async function answer(request) {
  const url = request.url.replace(/[?#].*/, "").replace(/\/index\.html$/, "/");
  return (await caches.match(url, { cacheName, ignoreVary: true })) ?? fetch(request);
}

worker.addEventListener("install", (event) => event.waitUntil(install()));
worker.addEventListener("activate", (event) => event.waitUntil(activate()));
worker.addEventListener("fetch", (event) => {
  if (event.request.method === "GET" && event.request.url.startsWith(worker.registration.scope)) event.respondWith(answer(event.request));
});

export {};

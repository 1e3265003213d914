// The service worker, which keeps one whole export. The export puts its list of files above this.
const keeper = /** @type {any} */ (self);
const [VERSION, FILES] = /** @type {[string, Record<string, string>]} */ (keeper.site);
const ROOT = keeper.registration.scope;
const FAMILY = `rid-lab ${ROOT} `;
const PATIENCE_MS = 3000; // for a page, on a network that is there but carries nothing

keeper.addEventListener("install", (/** @type {any} */ event) => event.waitUntil(storeAll().then(() => keeper.skipWaiting())));
keeper.addEventListener("activate", (/** @type {any} */ event) => event.waitUntil(dropOthers().then(() => keeper.clients.claim())));
keeper.addEventListener("fetch", (/** @type {any} */ event) => {
  const { url, mode, method } = event.request;
  const path = url.startsWith(ROOT) && method === "GET" && url.slice(ROOT.length).replace(/[?#].*/, "");
  if (path === false) return;
  const page = path.replace(/\/?(index\.html)?$/, "/index.html").replace(/^\//, "");
  if (mode === "navigate" && page in FILES) event.respondWith(freshPage(event.request, path, page));
  else if (path in FILES) event.respondWith(stored(path).then((found) => found ?? fetch(event.request)));
});

/** @type {(path: string) => Promise<Response | undefined>} */
const stored = (path) => caches.match(ROOT + path, { cacheName: FAMILY + VERSION });

/** If any file fails, the export before this one stays in use. */
async function storeAll() {
  const cache = await caches.open(FAMILY + VERSION);
  const paths = Object.keys(FILES);
  await Promise.all([1, 2, 3].map(async () => {
    for (let path; (path = paths.pop());) {
      // Only pages keep their names from one export to the next. Some hosts add to them.
      const isPage = path.endsWith(".html");
      const earlier = isPage ? undefined : await caches.match(ROOT + path);
      const found = earlier ?? await fetch(ROOT + path.replace(/index\.html$/, ""), isPage ? { cache: "no-cache" } : { integrity: FILES[path] });
      if (!found.ok) throw new Error(`${path}: ${found.status}`);
      await cache.put(ROOT + path, found);
    }
  }));
}

async function dropOthers() {
  for (const name of await caches.keys()) if (name.startsWith(FAMILY) && name !== FAMILY + VERSION) await caches.delete(name);
}

/**
 * From the network if that answers, so that a new export shows at once.
 * @param {Request} request
 * @param {string} path
 * @param {string} page
 */
async function freshPage(request, path, page) {
  if (path && !/\/$|\.html$/.test(path)) return Response.redirect(`${ROOT}${path}/${new URL(request.url).search}`);
  const fresh = fetch(request.url, { cache: "no-cache", redirect: "manual" });
  const late = new Promise((done) => setTimeout(done, PATIENCE_MS));
  const found = /** @type {Response | undefined} */ (await Promise.race([fresh, late]).catch(() => undefined));
  return found && found.status < 500 ? found : await stored(page) ?? fresh;
}

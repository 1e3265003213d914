// The server or the export puts this in the page itself, so it runs even when no other script arrives.
{
  const settings = /** @type {HTMLElement} */ (document.currentScript).dataset;
  const root = new URL(settings.root ?? ".", location.href).href;
  const site = settings.site && JSON.parse(settings.site);
  const files = root + (site?.files ?? "rid/");
  const PAUSES_MS = [500, 2000];

  /** @type {Start["retried"]} */
  const retried = async (load) => {
    for (const [attempt, pause] of PAUSES_MS.entries()) {
      try {
        return await load(attempt);
      } catch {
        await new Promise((done) => setTimeout(done, pause));
      }
    }
    return load(PAUSES_MS.length);
  };

  /** @type {Start["fetched"]} */
  const fetched = (tag, properties) => new Promise((onload, fail) => {
    const node = Object.assign(document.createElement(tag), properties, {
      onload,
      onerror: () => (node.remove(), fail(new Error("A file did not load"))),
    });
    document.head.append(node);
  });

  const giveUp = () => {
    if (document.querySelector(".rid-unloaded")) return;
    const notice = document.createElement("p");
    const again = document.createElement("button");
    Object.assign(again, { textContent: "Try again", onclick: () => location.reload() });
    Object.assign(notice, { className: "rid-unloaded", role: "alert" });
    notice.style.cssText = "position:fixed;inset:30% 1em auto;z-index:9999999;max-width:30em;margin:auto;padding:1em;" +
      "border:2px solid #b3261e;border-radius:8px;background:#fff;color:#1e2230;font:1rem system-ui";
    notice.append("A part of the course did not load. Check your connection. ", again);
    document.documentElement.append(notice);
  };

  // Streamlit's own scripts can be asked for again only by a reload, which costs nothing this early.
  const reloadOnce = () => {
    const [visit] = /** @type {PerformanceNavigationTiming[]} */ (performance.getEntriesByType("navigation"));
    if (document.querySelector(".page")) return;
    if (visit?.type === "reload") giveUp();
    else location.reload();
  };
  addEventListener("vite:preloadError", reloadOnce);
  addEventListener("error", ({ target }) => {
    const address = target instanceof HTMLScriptElement ? target.src : "";
    if (address.startsWith(`${root}static/`)) reloadOnce();
  }, true);

  // Told where its server is, Streamlit does not first probe this page's path for it.
  window.__streamlit = { BACKEND_BASE_URL: root, HOST_CONFIG: { allowedOrigins: [location.origin], useExternalAuthToken: false } };

  /**
   * What an exported page waits for is compressed, since a plain file server would not do that.
   * @type {(name: string, type: string) => Promise<string>}
   */
  const inflated = async (name, type) => {
    const stream = (await fetch(`${files}${name}.bin`)).body?.pipeThrough(new DecompressionStream("gzip"));
    return URL.createObjectURL(new Blob([await new Response(stream).arrayBuffer()], { type }));
  };
  const script = async (/** @type {string} */ name) => import(await inflated(name, "text/javascript"));

  const styled = retried(async () => fetched("link", { rel: "stylesheet", href: site ? await inflated("styles", "text/css") : `${files}styles.css` }));
  const app = retried((attempt) => (site ? script("app") : import(`${files}${attempt ? `again-${attempt}/` : ""}shell/app.js`)));
  window.rid = {
    root, files, site, retried, fetched,
    katex: (attempt) => (site ? script("typesetter") : import(`${root}${settings.katex}${attempt ? `?again=${attempt}` : ""}`)),
    hasFigures: "figures" in settings,
    app: Promise.all([app, styled]).then(([module]) => module, () => new Promise(giveUp)),
  };
  if (site) addEventListener("DOMContentLoaded", () => window.rid.app.then(({ begin }) => begin()));
}

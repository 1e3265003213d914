// Python, off the page's thread. Each lane's newest request waits its turn. local.js is the other end.
import { loadPyodide } from "pyodide";
import createPyodideModule from "pyodide-module";
import { inflating, opened } from "./bundles.js";

/** @typedef {{lane: number, id: number, request?: Question}} Message */

const FIRST = ["interpreter", "library", "numpy", "course"];
const UNFETCHED = "A part of the course did not load. Check your connection, or reload the page. What you entered is kept.";
const page = /** @type {any} */ (self);
/** @type {Map<number, Message>} */
const waiting = new Map();
/** @type {Map<number, Message>} */
const newest = new Map();
/** @type {Map<string, Promise<void>>} */
const arriving = new Map();
/** @type {Record<string, string>} */
let addresses;
/** @type {any} */
let python;
/** @type {any} */
let ask;
/** @type {VisitorsFile | undefined} */
let file;
let due = false;

page.onmessage = (/** @type {MessageEvent} */ { data }) => {
  if (data.addresses) return start(data.addresses, data.sizes).catch(giveUp);
  file = data.file ?? file;
  for (const lanes of [waiting, newest]) data.request ? lanes.set(data.lane, data) : lanes.delete(data.lane);
  workSoon();
};

/** @param {unknown} error */
const giveUp = (error) => page.postMessage({ failed: String(error) });

/**
 * @param {Record<string, string>} given where each bundle is
 * @param {Record<string, number>} sizes
 */
async function start(given, sizes) {
  addresses = given;
  const total = FIRST.reduce((sum, name) => sum + sizes[`${name}.bin`], 0);
  let [done, told] = [0, 0];
  const [interpreter, library, ...bundles] = FIRST.map((name) => inflating(addresses[name], (bytes) => {
    const percent = Math.floor((100 * (done += bytes)) / total);
    if (percent > told) page.postMessage({ percent: (told = percent) });
  }));
  // Pyodide fetches its two files itself, and knows nothing of their compression.
  const plainFetch = fetch;
  page.fetch = async (/** @type {string | URL} */ address) => {
    const own = /\.wasm$/.test(String(address)) ? interpreter : /python_stdlib\.zip$/.test(String(address)) && library;
    return own ? new Response(await own, { headers: { "Content-Type": "application/wasm" } }) : plainFetch(address);
  };
  const lockFileContents = { info: { abi_version: "2026_0", python: "3.14" }, packages: {} };
  const loading = loadPyodide({ indexURL: new URL(".", location.href).href, createPyodideModule, lockFileContents, stderr: console.warn });
  [python] = await Promise.all([loading, interpreter, library, ...bundles]);
  page.python = python; // for a maintainer's console, and the tests
  for (const bundle of bundles) store(await bundle);
  const entry = python.runPython("import sys; sys.path.insert(0, '/course'); from pages.wasm import entry; entry");
  entry.start((/** @type {string} */ source) => new Function("memory", source)(python._module));
  ask = entry.ask;
  const rehearsal = waiting.get(0);
  if (rehearsal) work(rehearsal);
  page.postMessage({ ready: true });
  workSoon();
}

/** @param {Uint8Array} bundle */
function store(bundle) {
  for (const [path, content] of opened(bundle)) {
    python.FS.mkdirTree(path.slice(0, path.lastIndexOf("/")));
    python.FS.writeFile(path, content, { canOwn: true });
  }
}

// By a timer, so that the moves made meanwhile have replaced each other first.
function workSoon() {
  if (due || !ask || !waiting.size) return;
  due = true;
  setTimeout(() => {
    const [message] = waiting.values();
    due = false;
    try {
      if (message) work(message);
    } catch (error) {
      return giveUp(error);
    }
    workSoon();
  });
}

/** @param {Message} message */
function work(message) {
  const { lane, id, request } = message;
  waiting.delete(lane);
  page.postMessage({ lane, id, started: true });
  const progress = (/** @type {number} */ fraction) => page.postMessage({ lane, fraction });
  const found = ask(JSON.stringify(request), request?.file ? file : undefined, progress);
  if (typeof found === "string") return fetchFor(message, found);
  const bundle = found.toJs();
  found.destroy();
  page.postMessage({ lane, id, bundle }, [bundle.buffer]);
}

/**
 * Other lanes go on meanwhile.
 * @param {Message} message
 * @param {string} name
 */
function fetchFor(message, name) {
  const { lane, id } = message;
  page.postMessage({ fetching: name });
  if (!arriving.has(name)) arriving.set(name, inflating(addresses[name]).then(store).finally(() => arriving.delete(name)));
  arriving.get(name)?.then(() => {
    if (newest.get(lane) === message) waiting.set(lane, message);
    workSoon();
  }, () => page.postMessage({ lane, id, problem: UNFETCHED })).finally(() => page.postMessage({ fetched: name }));
}

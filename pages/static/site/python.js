// Starts Python: from the export's bundles, or in a third of the time from the shelf.
import { loadPyodide } from "pyodide";
import createModule from "pyodide-module";
import { inflating, opened } from "./bundles.js";

const FIRST = ["interpreter", "library", "numpy", "course"];
const SHELVED = [...FIRST, "memory"];

/**
 * @param {Record<string, string>} addresses where each bundle is
 * @param {Record<string, number>} sizes
 * @param {import("./shelf.js").Shelf} shelf
 * @param {(percent: number) => void} tell
 * @returns {Promise<{python: any, shelve: () => void}>}
 */
export async function startPython(addresses, sizes, shelf, tell) {
  const shelved = await shelf.take(SHELVED);
  if (shelved) return { python: await boot(shelved, addresses.interpreter), shelve: () => {} };
  const total = FIRST.reduce((sum, name) => sum + sizes[`${name}.bin`], 0);
  let [done, told] = [0, 0];
  const parts = FIRST.map((name) => inflating(addresses[name], (bytes) => {
    const percent = Math.floor((100 * (done += bytes)) / total);
    if (percent > told) tell((told = percent));
  }));
  const python = await boot(parts, addresses.interpreter);
  python.runPython("import sys; sys.path.insert(0, '/course'); from pages.wasm import entry; entry.prepare()");
  const contents = [...await Promise.all(parts), python.makeMemorySnapshot()];
  return { python, shelve: () => shelf.fill(SHELVED, contents.splice(0).map((each) => new Blob([each]))) };
}

/**
 * @param {any} files Python's file system
 * @param {Uint8Array} bundle
 */
export function store(files, bundle) {
  for (const [path, content] of opened(bundle)) {
    files.mkdirTree(path.slice(0, path.lastIndexOf("/")));
    files.writeFile(path, content, { canOwn: true });
  }
}

/**
 * @param {Promise<Uint8Array>[]} parts in the order of SHELVED
 * @param {string} home the interpreter's address, since a worker that was started from a copy has none of its own
 */
async function boot(parts, home) {
  const [interpreter, library, numpy, course, memory] = parts;
  // Pyodide fetches its two files itself, and knows nothing of their compression.
  const plainFetch = fetch;
  /** @type {any} */ (self).fetch = async (/** @type {string | URL} */ address) => {
    const own = /\.wasm$/.test(String(address)) ? interpreter : /python_stdlib\.zip$/.test(String(address)) && library;
    return own ? new Response(/** @type {BodyInit} */ (await own), { headers: { "Content-Type": "application/wasm" } }) : plainFetch(address);
  };
  /** @type {any} */
  let module;
  /** @type {(error: unknown) => void} */
  let fail;
  const failure = new Promise((_, reject) => (fail = reject)); // Pyodide itself would carry on, or wait for ever
  Promise.all(parts).catch((error) => fail(error));
  // A snapshot holds the addresses of NumPy's modules. Linked before Python starts, they get the same ones each time.
  const link = async (/** @type {any} */ files) => {
    store(files, await numpy);
    for (const [path, content] of opened(await numpy)) {
      if (path.endsWith(".so")) module.newDSO(path, undefined, await module.loadWebAssemblyModule(content, { loadAsync: true }, path, {}));
    }
    store(files, await course);
  };
  return Promise.race([failure, loadPyodide({
    indexURL: new URL(".", home).href,
    lockFileContents: { info: { abi_version: "2026_0", python: "3.14" }, packages: {} },
    createPyodideModule: async (/** @type {any} */ settings) => {
      await createModule((module = settings));
      if (settings.INITIAL_MEMORY > module.HEAP8.length) module.growMemory(settings.INITIAL_MEMORY);
      return module;
    },
    fsInit: (/** @type {any} */ files) => link(files).catch(fail),
    stderr: console.warn,
    _makeSnapshot: !memory,
    _loadSnapshot: memory,
  })]);
}

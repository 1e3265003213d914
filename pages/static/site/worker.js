// Python, off the page's thread. Each lane's newest request waits its turn. local.js is the other end.
import { stayingAwake } from "./awake.js";
import { inflating } from "./bundles.js";
import { startPython, store } from "./python.js";
import { Shelf } from "./shelf.js";

/** @typedef {{lane: number, id: number, request?: Question}} Message */

const SHELVE_AFTER_MS = 500;
const REHEARSE_FOR_MS = 1500;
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
/** @type {Shelf} */
let shelf;
/** @type {any} */
let python;
/** @type {any} */
let ask;
/** @type {VisitorsFile | undefined} */
let file;
/** @type {Question[]} what is run when nothing waits */
let rehearsals = [];
let rehearsed = 0;
let due = false;

page.onmessage = (/** @type {MessageEvent} */ { data }) => {
  if (data.addresses) return stayingAwake(start(data)).catch(giveUp);
  if (data.rehearsals) return ([rehearsals, rehearsed] = [data.rehearsals, 0]), workSoon();
  if (data.request?.ask === rehearsals[0]?.ask) rehearsals = [];
  file = data.file ?? file;
  for (const lanes of [waiting, newest]) data.request ? lanes.set(data.lane, data) : lanes.delete(data.lane);
  workSoon();
};

/** @param {unknown} error */
async function giveUp(error) {
  await shelf.clear();
  page.postMessage({ failed: String(error) });
}

/** @param {{root: string, addresses: Record<string, string>, sizes: Record<string, number>}} site */
async function start(site) {
  addresses = site.addresses;
  shelf = new Shelf(site.root, [addresses.interpreter, addresses.course, navigator.userAgent].join());
  const started = await startPython(addresses, site.sizes, shelf, (percent) => page.postMessage({ percent }));
  page.python = python = started.python; // for a maintainer's console, and the tests
  const entry = python.pyimport("pages.wasm.entry");
  entry.start((/** @type {string} */ source) => new Function("memory", source)(python._module));
  ask = entry.ask;
  if (waiting.size) rehearsals = [];
  rehearse();
  page.postMessage({ ready: true });
  workSoon();
  setTimeout(started.shelve, SHELVE_AFTER_MS);
}

// By a timer, so that the moves made meanwhile have replaced each other first.
function workSoon() {
  if (due || !ask || !(waiting.size + rehearsals.length)) return;
  due = true;
  setTimeout(() => {
    const [message] = waiting.values();
    due = false;
    try {
      if (message) work(message);
      else rehearse();
    } catch (error) {
      return giveUp(error);
    }
    workSoon();
  });
}

function rehearse() {
  const [request, start] = [rehearsals.shift(), performance.now()];
  if (request) work({ lane: 0, id: 0, request });
  if ((rehearsed += performance.now() - start) > REHEARSE_FOR_MS) rehearsals = [];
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
  if (!arriving.has(name)) arriving.set(name, inflating(addresses[name]).then((bundle) => store(python.FS, bundle)).finally(() => arriving.delete(name)));
  arriving.get(name)?.then(() => {
    if (newest.get(lane) === message) waiting.set(lane, message);
    workSoon();
  }, () => page.postMessage({ lane, id, problem: UNFETCHED })).finally(() => page.postMessage({ fetched: name }));
}

// WebKit can fail to wake a worker when WebAssembly has been compiled for it. The worker then
// sleeps until its next message or timer, which may never come.

const WAKE_EVERY_MS = 50;

/**
 * Runs a timer until the work has settled, so that a missed wake-up is only a short delay.
 * @template T
 * @param {Promise<T>} work
 * @returns {Promise<T>}
 */
export function stayingAwake(work) {
  const timer = setInterval(() => {}, WAKE_EVERY_MS);
  return work.finally(() => clearInterval(timer));
}

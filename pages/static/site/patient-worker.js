// A module worker that also starts where the host calls scripts plain text, as Python's file server may on Windows.

export class PatientWorker {
  /** @type {Worker | undefined} */
  #worker;
  /** @type {unknown[] | null} what was sent before the worker first answered, and must be sent again to a second one */
  #sent = [];
  #onmessage;

  /**
   * @param {string} address
   * @param {(data: any) => void} onmessage
   * @param {() => void} onerror
   */
  constructor(address, onmessage, onerror) {
    this.#onmessage = onmessage;
    this.#start(address, () => (this.#sent ? this.#startFromCopy(address, onerror).catch(onerror) : onerror()));
  }

  /** @param {unknown} message */
  postMessage(message) {
    this.#sent?.push(message);
    this.#worker?.postMessage(message);
  }

  terminate() {
    this.#sent = null;
    this.#worker?.terminate();
  }

  /** @type {(address: string, onerror: () => void) => void} */
  #start(address, onerror) {
    this.#worker = new Worker(address, { type: "module" });
    this.#worker.onerror = onerror;
    this.#worker.onmessage = ({ data }) => {
      this.#sent = null;
      this.#onmessage(data);
    };
  }

  /** @type {(address: string, onerror: () => void) => Promise<void>} */
  async #startFromCopy(address, onerror) {
    this.#worker?.terminate();
    const found = await fetch(address);
    if (!found.ok) return onerror();
    const copy = new Blob([await found.arrayBuffer()], { type: "text/javascript" });
    if (!this.#sent) return;
    this.#start(URL.createObjectURL(copy), onerror);
    for (const message of this.#sent) this.#worker?.postMessage(message);
  }
}

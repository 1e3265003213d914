// The channel over a websocket, which comes back by itself. pages/server/channel.py has the format.
import { unpack } from "./packing.js";

const PIECE_BYTES = 256 * 1024;
const LONGEST_PAUSE_MS = 3000;
const SILENCE_MS = 12_000; // the server gives a sign of life every few seconds

/** @param {number} ms */
const pause = (ms) => new Promise((done) => setTimeout(done, ms));

/**
 * Reads the stream itself, since a Response would send the bytes through another process.
 * @param {ArrayBuffer} compressed
 */
async function inflate(compressed) {
  const { writable, readable } = new DecompressionStream("deflate");
  const [writer, reader] = [writable.getWriter(), readable.getReader()];
  // If the bytes are damaged, the reader reports it.
  Promise.all([writer.write(new Uint8Array(compressed)), writer.close()]).catch(() => {});
  const chunks = [];
  for (let next = await reader.read(); !next.done; next = await reader.read()) chunks.push(next.value);
  const whole = new Uint8Array(chunks.reduce((sum, chunk) => sum + chunk.length, 0));
  chunks.reduce((end, chunk) => (whole.set(chunk, end), end + chunk.length), 0);
  return whole.buffer;
}

/** @implements {Transport} */
export class Socket {
  #address;
  #listener;
  /** @type {WebSocket | null} */
  #socket = null;
  /** @type {Map<number, Map<string, Uint8Array>>} the pieces of each lane's last answer */
  #pieces = new Map();
  /** @type {VisitorsFile | undefined} */
  #file;
  /** @type {Promise<unknown>} */
  #uploading = Promise.resolve();
  #heard = 0;
  #patience = SILENCE_MS;
  #failures = 0;

  /**
   * @param {string} address
   * @param {Listener} listener
   */
  constructor(address, listener) {
    this.#address = address;
    this.#listener = listener;
    this.#open();
    setInterval(() => this.#watch(), 1000);
  }

  /** @type {Transport["send"]} */
  send(message, file) {
    const socket = this.#socket;
    if (!message.request) this.#pieces.delete(message.lane);
    if (socket?.readyState !== WebSocket.OPEN) return;
    if (!file) return socket.send(JSON.stringify(message));
    if (file !== this.#file) {
      this.#file = file;
      this.#uploading = this.#uploading.then(() => this.#upload(socket, file, message.lane));
    }
    this.#uploading = this.#uploading.then(() => this.#isCurrent(socket, file) && socket.send(JSON.stringify(message)));
  }

  /**
   * @param {WebSocket} socket
   * @param {VisitorsFile} file
   */
  #isCurrent(socket, file) {
    return socket.readyState === WebSocket.OPEN && file === this.#file;
  }

  /**
   * @param {WebSocket} socket
   * @param {VisitorsFile} file
   * @param {number} lane hears of the progress
   */
  async #upload(socket, file, lane) {
    if (this.#isCurrent(socket, file)) socket.send(JSON.stringify({ file: file.key }));
    for (let sent = 0; sent < file.size && this.#isCurrent(socket, file); sent += PIECE_BYTES) {
      socket.send(file.content.subarray(sent, sent + PIECE_BYTES));
      while (socket.bufferedAmount > 4 * PIECE_BYTES && this.#isCurrent(socket, file)) await pause(10);
      this.#heard = performance.now();
      this.#listener.progress(lane, Math.min(1, (sent + PIECE_BYTES) / file.size), true);
    }
  }

  #open() {
    const socket = (this.#socket = new WebSocket(this.#address));
    let reading = Promise.resolve();
    this.#heard = performance.now();
    socket.binaryType = "arraybuffer";
    socket.onopen = () => {
      [this.#failures, this.#file, this.#pieces] = [0, undefined, new Map()];
      this.#listener.connected();
    };
    socket.onmessage = ({ data }) => {
      this.#heard = performance.now();
      const inflated = inflate(data);
      reading = reading.then(async () => this.#read(socket, await inflated)).catch(reportError);
    };
    socket.onclose = () => this.#reopen(socket);
  }

  /** @param {WebSocket} old */
  async #reopen(old) {
    if (old !== this.#socket) return;
    this.#socket = null;
    old.close();
    if (this.#failures) this.#listener.lost();
    // At random within the pause, or a whole class would come back in the same instant.
    await pause(Math.min(LONGEST_PAUSE_MS, 300 * 2 ** this.#failures++) * (0.5 + Math.random() / 2));
    this.#open();
  }

  // A phone that changes networks leaves a socket that looks open and carries nothing.
  #watch() {
    if (!this.#listener.waiting()) this.#heard = performance.now();
    if (!this.#socket || performance.now() - this.#heard < this.#patience) return;
    this.#patience *= 2; // the link may only be slow
    this.#listener.lost();
    this.#reopen(this.#socket);
  }

  /**
   * @param {WebSocket} socket
   * @param {ArrayBuffer} frame
   */
  #read(socket, frame) {
    if (socket !== this.#socket) return;
    let end = 4 + new DataView(frame).getUint32(0, true);
    const { lane, id, progress, pieces, answer } = JSON.parse(new TextDecoder().decode(new Uint8Array(frame, 4, end - 4)));
    if (!this.#listener.has(lane)) return;
    if (id === undefined) return this.#listener.progress(lane, progress, false);
    const [known, used] = [this.#pieces.get(lane) ?? new Map(), new Map()];
    for (const [name, size] of pieces) known.set(name, new Uint8Array(frame.slice(end, (end += size))));
    this.#pieces.set(lane, used);
    this.#listener.answer(lane, id, unpack(answer, (name) => used.set(name, known.get(name)).get(name)));
  }
}

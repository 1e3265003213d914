// Several files in one, as pages/wasm/bundles.py makes them.

/**
 * @param {Uint8Array} bytes
 * @returns {Map<string, Uint8Array>}
 */
export function opened(bytes) {
  let end = 4 + new DataView(bytes.buffer, bytes.byteOffset).getUint32(0, true);
  const index = JSON.parse(new TextDecoder().decode(bytes.subarray(4, end)));
  return new Map(index.map((/** @type {[string, number]} */ [name, size]) => [name, bytes.subarray(end, (end += size))]));
}

/**
 * A .bin file is compressed, since a plain file server would not do that.
 * @param {string} address
 * @param {(bytes: number) => void} arrived
 */
export async function inflating(address, arrived = () => {}) {
  const response = await fetch(address);
  if (!response.ok || !response.body) throw new Error(`${address}: ${response.status}`);
  const counter = new TransformStream({ transform: (piece, onward) => (arrived(piece.length), onward.enqueue(piece)) });
  const inflated = response.body.pipeThrough(counter).pipeThrough(new DecompressionStream("gzip"));
  return new Uint8Array(await new Response(inflated).arrayBuffer());
}

// Puts back the arrays and files that pages/answers/packing.py set apart.

/**
 * @param {any} value
 * @param {(name: string) => Uint8Array} pieceOf
 * @returns {any} a copy with typed arrays, each of which knows its shape
 */
export function unpack(value, pieceOf) {
  if (Array.isArray(value)) return value.map((item) => unpack(item, pieceOf));
  if (!value || typeof value !== "object") return value;
  if (typeof value.$piece !== "string") {
    const copy = { ...value };
    for (const key in copy) if (typeof copy[key] === "object") copy[key] = unpack(copy[key], pieceOf);
    return copy;
  }
  const [planes, width] = [pieceOf(value.$piece), value.bytes];
  if (!width) return planes;
  const [bytes, rows] = [new Uint8Array(planes.length), value.shape[0] ?? 1];
  const bytesInRow = planes.length / rows;
  for (let plane = 0, next = 0; plane < width; plane++) {
    for (let start = plane; start < bytesInRow; start += width) {
      for (let row = 0; row < rows; row++) bytes[row * bytesInRow + start] = planes[next++];
    }
  }
  return Object.assign(new (width === 8 ? Float64Array : Float32Array)(bytes.buffer), { shape: value.shape });
}

/**
 * For JSON.stringify and JSON.parse, when an answer is saved in a file. JSON turns NaN into null.
 * @type {(key: string, value: any) => any}
 */
export const saving = (_, value) =>
  (value?.shape && ArrayBuffer.isView(value) ? { $numbers: Array.from(/** @type {any} */ (value)), shape: /** @type {any} */ (value).shape } : value);

/** @type {(key: string, value: any) => any} */
export const restoring = (_, value) =>
  (value?.$numbers ? Object.assign(Float64Array.from(value.$numbers, (x) => x ?? NaN), { shape: value.shape }) : value);

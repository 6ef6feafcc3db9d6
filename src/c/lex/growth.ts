/** Helpers for the typed arrays that hold tokens. */

/** A copy of the array with room for at least `length` elements. */
export function grown<T extends Int32Array | Uint8Array>(array: T, length: number): T {
  // Pages that are never touched cost nothing, so small arrays grow in long strides.
  const stride = array.length < 1 << 21 ? 4 : 2;
  const larger = new (array.constructor as new (length: number) => T)(Math.max(length, array.length * stride));
  larger.set(array);
  return larger;
}

/** How many of `count` ascending keys are at most `value`. */
export function countUpTo(count: number, keyAt: (index: number) => number, value: number): number {
  let low = 0;
  let high = count;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (keyAt(middle) <= value) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** A small seeded generator of numbers in (−1, 1). */
export function seeded(seed) {
  let state = seed;
  return () => {
    state = (state * 48271) % 2147483647;
    return (2 * state) / 2147483647 - 1;
  };
}

export const unitBox = (dim) => Array(dim).fill([0, 1]);

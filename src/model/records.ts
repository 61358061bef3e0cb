export const mapValues = <From, To>(
  record: Readonly<Record<string, From>>,
  change: (value: From, name: string) => To,
): Record<string, To> =>
  Object.fromEntries(Object.entries(record).map(([name, value]) => [name, change(value, name)]));

/** The items that share a key, in the order in which the keys first come. */
export function groupBy<Item, Key>(
  items: Iterable<Item>,
  keyOf: (item: Item) => Key,
): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return groups;
}

/** The axes of a space, by name. */
export const axesOf = (dim: number): string[] => ["x", "y", "z"].slice(0, dim);

/** The name of one region's copy of something: `uSteel`, `uInside`. */
export const nameIn = (region: string, name: string): string =>
  name + region[0].toUpperCase() + region.slice(1);

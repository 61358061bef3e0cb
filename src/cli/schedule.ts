export interface Demand {
  /** In any unit that is the same for all. */
  readonly cost: number;
  readonly bytes: number;
}

export interface Capacity {
  readonly threads: number;
  readonly bytes: number;
}

/**
 * Works through items, the costliest first, so that no long one is left to run alone at the end.
 * Those running at once fit into the memory, but an item too large for it still runs, by itself.
 */
export async function schedule<Item extends Demand>(
  items: readonly Item[],
  capacity: Capacity,
  work: (item: Item) => Promise<void>,
): Promise<void> {
  const waiting = items.toSorted((a, b) => b.cost - a.cost);
  const running = new Map<Item, Promise<unknown>>();
  while (waiting.length > 0 || running.size > 0) {
    const free = [...running.keys()].reduce((left, { bytes }) => left - bytes, capacity.bytes);
    const next = waiting.findIndex(({ bytes }) => running.size === 0 || bytes <= free);
    if (next < 0 || running.size >= capacity.threads) {
      await Promise.race(running.values());
      continue;
    }
    const [item] = waiting.splice(next, 1);
    running.set(
      item,
      work(item).then(() => running.delete(item)),
    );
  }
}

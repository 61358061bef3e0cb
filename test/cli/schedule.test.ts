import fc from "fast-check";
import { expect, test } from "vitest";
import { schedule } from "../../src/cli/schedule.js";

/** The items in the order of their starts, and those that were running at each start. */
async function observe(items, capacity) {
  const [started, together, running] = [[], [], new Set()];
  await schedule(items, capacity, async (item) => {
    started.push(item);
    together.push([...running.add(item)]);
    for (let tick = 0; tick < item.cost; tick++) await null;
    running.delete(item);
  });
  return { started, together };
}

test("starts the costliest first, and fills the threads", async () => {
  const items = [1, 30, 20].map((cost) => ({ cost, bytes: 1 }));
  const { started, together } = await observe(items, { threads: 2, bytes: 10 });
  expect(started.map(({ cost }) => cost)).toEqual([30, 20, 1]);
  expect(together[1]).toHaveLength(2);
});

test("runs every item once, within threads and memory unless it runs alone", async () => {
  const item = fc.record({ cost: fc.nat(20), bytes: fc.nat(15) });
  const property = fc.asyncProperty(
    fc.array(item),
    fc.integer({ min: 1, max: 4 }),
    async (items, threads) => {
      const { started, together } = await observe(items, { threads, bytes: 10 });
      expect([started.length, new Set(started).size]).toEqual([items.length, items.length]);
      for (const group of together.filter(({ length }) => length > 1)) {
        expect(group.length).toBeLessThanOrEqual(threads);
        expect(group.reduce((sum, { bytes }) => sum + bytes, 0)).toBeLessThanOrEqual(10);
      }
    },
  );
  await fc.assert(property, { seed: 1 });
});

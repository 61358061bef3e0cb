import { expect, test } from "vitest";
import { bdfSchedule, derivativeWeights } from "../../src/methods/schedule.js";

test.each([
  [1, [1, -1]],
  [2, [3 / 2, -2, 1 / 2]],
  [3, [11 / 6, -3, 3 / 2, -1 / 3]],
])("BDF%d has its textbook weights", (order, expected) => {
  const schedule = bdfSchedule(order, 0.1, 10);
  const weights = derivativeWeights(schedule, schedule.lastLevel);
  expect(weights).toEqual(expected.map((weight) => expect.closeTo(10 * weight, 12)));
});

test("the first step of BDF2 is ⌈Δt^(−1/3)⌉ steps of BDF1", () => {
  const schedule = bdfSchedule(2, 0.014, 3);
  const levels = Array.from({ length: schedule.lastLevel + 1 }, (_, level) => level);
  expect(levels.map(schedule.timeOf)).toEqual([
    0, 0.0028, 0.0056, 0.0084, 0.0112, 0.014, 0.028, 0.042,
  ]);
  expect(levels.slice(1).map(schedule.historyOf)).toEqual([
    [0],
    [1],
    [2],
    [3],
    [4],
    [5, 0],
    [6, 5],
  ]);
  expect(levels.map(schedule.readersOf)).toEqual([[1, 6], [2], [3], [4], [5], [6, 7], [7], []]);
});

test.each([1, 2, 3])("BDF%d keeps its order on y' = −y, start-up included", (order) => {
  const error = (steps) => {
    const schedule = bdfSchedule(order, 1 / steps, steps);
    const y = [1];
    for (let level = 1; level <= schedule.lastLevel; level++) {
      const [own, ...weights] = derivativeWeights(schedule, level);
      y[level] =
        -schedule.historyOf(level).reduce((sum, earlier, i) => sum + weights[i] * y[earlier], 0) /
        (own + 1);
    }
    return Math.abs(y.at(-1) - Math.exp(-1));
  };
  expect(Math.log2(error(64) / error(256)) / 2).toBeCloseTo(order, 1);
});

import { expect, test } from "vitest";
import { backwardWeights, bdfSchedule } from "../../src/methods/schedule.js";

function derivativeWeights({ historyOf, timeOf }, level) {
  return backwardWeights(historyOf(level).map((earlier) => timeOf(level) - timeOf(earlier)));
}

test.each([
  [1, [1, -1]],
  [2, [3 / 2, -2, 1 / 2]],
  [3, [11 / 6, -3, 3 / 2, -1 / 3]],
])("BDF%d has its textbook weights", (order, expected) => {
  const schedule = bdfSchedule(order, 0.1, 10);
  const weights = derivativeWeights(schedule, schedule.lastLevel);
  expect(weights).toEqual(expected.map((weight) => expect.closeTo(10 * weight, 12)));
});

test("the first step of BDF2 is taken in ⌈Δt^(−1/3)⌉ sub-steps", () => {
  const { timeOf, historyOf, readersOf, lastLevel } = bdfSchedule(2, 0.0014, 3);
  expect([9, 10, lastLevel].map(timeOf)).toEqual([0.0014, 0.0028, 0.0042]);
  expect([1, 2, 9, 10, 11].map(historyOf)).toEqual([[0], [1, 0], [8, 7], [9, 0], [10, 9]]);
  expect([0, 8, 9, 11].map(readersOf)).toEqual([[1, 2, 10], [9], [10, 11], []]);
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
  expect(Math.abs(Math.log2(error(64) / error(256)) / 2 - order)).toBeLessThan(0.1);
});

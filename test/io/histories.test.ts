// Force histories as other codes write them. Each value is that of the same history written plainly.
import { join } from "node:path";
import { expect, test } from "vitest";
import { readSignal } from "../../src/io/data-files.js";
import { oscillationMetrics } from "../../src/study/oscillation.js";
import { scratchFolder } from "./scratch.js";

const stored = (name) => join("test/io/histories", name);
const saved = (content) => join(scratchFolder({ "data.csv": content }), "data.csv");
const early = { window: [0.1, 0.5] };
const late = { cutoff: 20, window: [100.1, 100.3] };

test.each([
  ["fluent.out", "cd", { cutoff: 0.4 }, [0.19633]],
  ["probes.dat", "2", {}, [0.19114], /the one headed "2" is 4/],
  ["half-first-step.dat", "horiz", early, [0.19389, 0.00825, 0.40039], /others are left out/],
  ["half-first-step-saw.dat", "horiz", early, [0.06776, 0.04974, 0.20049], /others are left out/],
  [
    "short-last.csv",
    "Cd",
    { window: [1.5, 1.9] },
    [0.18947, 0.0106, 0.3996],
    /others are left out/,
  ],
  ["rounded-time.dat", "Cd", late, [6.2e-6], /too few digits.*0.00125/],
  ["repeated-time.dat", "Cd", late, [6.24e-6], /too few digits.*0.0005/],
  ["of-org.dat", "2 + 5", {}, [0.19114]],
  ["of-org.dat", "forces.pressure.x+forces.viscous.x", {}, [0.19114]],
  ["of-restart.dat", "Cd", {}, [0.19114], /later rows win, and 10 earlier/],
  ["su2-inner.csv", "CD", {}, [0.19114], /last row of each time/],
  ["multiline.csv", "Drag", {}, [0.19114]],
  ["cp1252.csv", "Drag – total", {}, [0.19114]],
])("%s gives the noise of %s", (file, column, options, expected, warning) => {
  const { times, values, warnings } = readSignal(stored(file), column, undefined, options.window);
  const metrics = Object.values(oscillationMetrics(times, values, { cutoff: 2, ...options }));
  expected.forEach((value, i) => expect(metrics[i] / value).toBeCloseTo(1, 3));
  expect(warnings).toEqual(warning ? [expect.stringMatching(warning)] : []);
});

test("Fortran's fields are split where they run together", () => {
  const { values } = readSignal(stored("run-together.dat"), "moment");
  values.forEach((value, i) => expect(value).toBeCloseTo(10.01 + i / 100, 10));
});

test.each([
  ["cut-number.dat", "2", /dat:40: the last row is cut short within "3.475528e-0"/],
  ["blank-cell.dat", "drag", /dat:21: this row has 3 values/],
  ["of-org.dat", "2 + 14", /no column "14"/],
])("%s is refused for %s", (file, column, message) => {
  expect(() => readSignal(stored(file), column)).toThrow(message);
});

/** Forty rows under a heading. */
const table = (heading, row) =>
  `${heading}\n${Array.from({ length: 40 }, (_, i) => `${row(i)}\n`).join("")}`;
const plain = table("step,Time [s],Cd,Cl", (i) => [i, i / 10, i * i, i === 3 ? "nan" : 1]);

test("columns are found by loose name or by number, and only those matter", () => {
  const signal = readSignal(saved(plain), "cd", "time");
  expect([signal.name, signal.values[7], signal.times.at(-1)]).toEqual([
    "Cd",
    49,
    expect.closeTo(3.9, 14),
  ]);
  expect(readSignal(saved(plain), "3", "2")).toEqual(signal);
});

test.each([
  ["iter,T,f,flow-time", 4],
  ["Time_Iter,Time_Step,f,Cur_Time", 4],
  ["n,CPU time,f,Zeit (s)", 4],
])("the time under %s is column %d", (heading, time) => {
  const file = saved(table(heading, (i) => [i, 2 * i, Math.sin(i), i / 10]));
  expect(readSignal(file, "f").columns).toEqual({ time, measured: [3] });
});

test("a step number is not taken for the time in silence", () => {
  const unnamed = saved(table("", (i) => [i, i / 10, Math.sin(i)]));
  expect(() => readSignal(unnamed, "3")).toThrow(
    /may be column 1 or column 2: name it with --time/,
  );
  const alone = saved(table("n,f", (i) => [i, Math.sin(i)]));
  expect(readSignal(alone, "f").warnings).toEqual([expect.stringMatching(/cycles per step/)]);
});

test.each([
  [plain.replace("8,0.8,64,1\n", ""), "Cd", /csv:10: .*gap/],
  [plain, "Cl", /csv:5: .*"nan"/],
  [plain, "stpe", /did you mean "step"/],
  [plain.replace("Cl", "Cd"), "Cd", /columns 3 and 4/],
  [table("t,f", (i) => [4 - i / 10, 1]), "f", /csv:3: .*goes back.*sort the rows/],
  [table("t,f", (i) => [(i >> 1) / 10, Math.sin(i)]), "f", /more digits, or if these are inner/],
])("a fault is named with its row (%#)", (content, column, message) => {
  expect(() => readSignal(saved(content), column)).toThrow(message);
});

test("a restart replaces the rows in which the first run blew up", () => {
  const file = saved(`${plain}40,4,nan,1\n39,3.9,7,1\n40,4,8,1\n`);
  expect([...readSignal(file, "Cd").values.slice(-3)]).toEqual([38 * 38, 7, 8]);
});

test("a last number that may be cut short is a warning", () => {
  const file = saved(`${table("t,f", (i) => [i / 10, Math.sin(i + 1)])}4,-0.1`);
  expect(readSignal(file, "f").warnings).toEqual([expect.stringMatching(/ends in "-0.1"/)]);
});

test("where the step changes, the samples in the window stay as they are", () => {
  const sawtooth = table("t,f", (i) => [i < 25 ? i / 10 : 2.5 + (i - 25) * 0.07, i % 2]);
  for (const window of [
    [0.5, 2],
    [2.7, 3.3],
  ]) {
    const { times, values } = readSignal(saved(sawtooth), "f", "t", window);
    const metrics = oscillationMetrics(times, values, { cutoff: 2, window });
    expect(metrics["oscillation.secondDifference"]).toBe(2);
  }
});

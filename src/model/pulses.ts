// Warns of data that come and go too quickly for the time steps, which read them only at their ends.
import { substitute } from "../formula/algebra.js";
import { compileScalar } from "../formula/compile.js";
import {
  constant,
  coordinates,
  dependsOn,
  type Expr,
  subexpressions,
  time,
  zero,
} from "../formula/expression.js";
import { IntervalFunction } from "../formula/interval.js";
import { entries } from "../formula/tensor.js";
import { variesInSpace } from "../geometry/level-sets/formula-rewrites.js";
import { switchOf } from "../geometry/level-sets/formula-switches.js";
import { cellCentroid } from "../mesh/cell-map.js";
import type { Given } from "./errors.js";
import type { Setup } from "./setup.js";

/** The share of a pulse that the steps may miss: where there are many of them, and where there are few. */
const tolerated = { many: 0.04, few: 0.5 };
const fewSteps = 8;
/** Of the search between the steps' ends. */
const mostBounds = 20_000;

/** Functions of time alone that some data are made of, or amount to at one point. */
function signalsOf(data: readonly Expr[], point: ArrayLike<number>): Expr[] {
  const timed = data.filter((datum) => dependsOn([datum], time));
  const pieces = [
    ...timed,
    ...subexpressions(timed).flatMap((node) => (variesInSpace(node) ? node.args : [])),
  ];
  // A crease that moves passes each point in an instant, though the datum as a whole changes slowly.
  const travels = (datum: Expr): boolean =>
    subexpressions([datum]).some(
      (node) => switchOf(node) && dependsOn([switchOf(node)?.test ?? zero], time),
    );
  const atPoint = substitute(
    timed.filter((datum) => !travels(datum)),
    (leaf) => (coordinates.includes(leaf) ? constant(point[coordinates.indexOf(leaf)] ?? 0) : leaf),
  );
  return [...new Set([...pieces, ...atPoint])].filter(
    (signal) =>
      dependsOn([signal], time) &&
      subexpressions([signal]).every(
        (node) => node.args.length > 0 || node.op === "constant" || node === time,
      ),
  );
}

/** The time of a pulse whose integral the steps miss, if there is one. */
function missedPulse(signal: Expr, step: number, steps: number): number | undefined {
  const [f, bounds] = [compileScalar(signal, [time]), new IntervalFunction([signal], [time])];
  const samples = Float64Array.from({ length: steps + 1 }, (_, i) => f(i * step));
  const median = samples.toSorted()[steps >> 1];
  const spreadOn = (from: number, to: number): number => {
    bounds.setVariable(0, from, to);
    bounds.run();
    return bounds.high(0) - bounds.low(0);
  };
  const range = spreadOn(0, steps * step);
  let [left, gross, rises, falls, last] = [mostBounds, 0, 0, 0, samples[0]];
  function integral(from: number, to: number): number {
    const middle = (from + to) / 2;
    if (to - from > 1e-9 * step && left-- > 0 && spreadOn(from, to) > range / 20)
      return integral(from, middle) + integral(middle, to);
    const value = f(middle);
    [rises, falls, last] = [
      rises + Math.max(0, value - last),
      falls + Math.max(0, last - value),
      value,
    ];
    gross += Math.abs(value - median) * (to - from);
    const offset = (to - from) / Math.sqrt(12);
    return ((f(middle - offset) + f(middle + offset)) / 2) * (to - from);
  }
  // A jump at a step's end belongs to either side, so the steps may be read by either end or by both.
  const rules = [0, 0.5, 1].map((late) => ({ late, missed: 0, most: 0, t: 0 }));
  for (let i = 0; i < steps && Number.isFinite(range); i++) {
    const exact = integral(i * step, (i + 1) * step);
    for (const rule of rules) {
      rule.missed += exact - step * (samples[i] + rule.late * (samples[i + 1] - samples[i]));
      if (Math.abs(rule.missed) > 1.5 * rule.most) rule.t = (i + 0.5) * step;
      rule.most = Math.max(rule.most, Math.abs(rule.missed));
    }
  }
  const best = rules.reduce((a, b) => (b.most < a.most ? b : a));
  const comesAndGoes = Math.min(rises, falls) > 0.5 * Math.max(rises, falls);
  return comesAndGoes && best.most > tolerated[steps < fewSteps ? "few" : "many"] * gross
    ? best.t
    : undefined;
}

export function warnOfPulses({ schedule, start, mesh, warn }: Setup, data: readonly Given[]): void {
  if (!schedule) return;
  const { indices } = start.whole.cut.activeCells;
  const point = cellCentroid(mesh, indices[Math.floor(0.43 * indices.length)]);
  for (const { value, path } of data) {
    for (const signal of signalsOf(entries(value), point)) {
      const t = missedPulse(signal, schedule.step, schedule.steps);
      if (t === undefined) continue;
      const effect = schedule.choice
        ? "so the run may step over it. Lower time.maxStep"
        : "so they get its total wrong. Shorten time.step, or let it switch at the ends of steps";
      warn(
        `${path.join(".")}: this comes and goes near t = ${Number(t.toPrecision(3))} too quickly for steps of ${schedule.step}, which read it only at their ends, ${effect}.`,
        "pulse",
      );
      return;
    }
  }
}

// Sequential quadratic programming in a trust region, with the Hessian of L-BFGS, of Gauss–Newton or of the metric alone.
import type { Carrier } from "../../toolkit.js";
import { gaussNewtonPairs, pairOf } from "./curvature.js";
import { type Ending, explained } from "./endings.js";
import { gradientMetrics, type Iterate, type Method } from "./problem.js";
import type { Pair } from "./quadratic-model.js";
import {
  type Criteria,
  endingAt,
  hasGained,
  isWorse,
  headingOf,
  recorded,
  stationarityOf,
  sumOf,
  surveyOf,
  type Track,
} from "./survey.js";
import { proposer, stepFrom } from "./trust-region.js";

export interface DescentOptions extends Criteria {
  /** How many steps L-BFGS remembers. With 0 it is the steepest descent. */
  readonly remembered?: number;
  /** In place of those steps, each iteration probes the curvature of a misfit. */
  readonly isGaussNewton?: boolean;
  readonly iterations?: number;
  /** Whether it may go uphill to pass a jump of the cost, as by default. A mesh that adapts removes such jumps. */
  readonly leaps?: boolean;
}

interface Memory {
  readonly pairs: readonly Pair[];
  /** The trust radius. */
  readonly reach: number;
  readonly track: Track;
  /** Since the last gain to speak of. */
  readonly leaps: number;
  /** Of the stand-in for a maximum over space, and the iteration since which that holds. */
  readonly sharpness: number;
  readonly since: number;
  readonly ending?: Ending;
}

/** A sharp stand-in allows only short steps, so it begins blunt. It is sharpened when that has done its work. */
const sharpening = { first: 2, factor: 4, last: 32, stationarity: 0.05, iterations: 30 };

/** A descent that is held up with so large a gradient leaps, but only so often in vain. */
const leaping = { stationarity: 0.05, tries: 4 };

const fresh: Memory = {
  pairs: [],
  reach: 1 / 8,
  track: { slope: 0, rate: 0, recent: [] },
  sharpness: sharpening.first,
  since: 0,
  leaps: 0,
};

/** The costs of another mesh do not compare with those so far, but the curvature holds. */
const carried = ({ pairs, track, ...memory }: Memory, { design, gradient }: Carrier): Memory => ({
  ...memory,
  pairs: pairs.map((pair) => ({
    step: design(pair.step),
    image: design(pair.image),
    change: gradient(pair.change),
  })),
  track: { ...track, recent: [], best: undefined },
  ending: undefined,
});

export const descent = (options: DescentOptions): Method =>
  function* (search, first, resumed) {
    const { designs, analyst } = search;
    const { remembered = 12, iterations: cap = 200 } = options;
    let memory = (resumed?.memory as Memory | undefined) ?? fresh;
    if (resumed && memory.ending && (memory.ending !== "iterations" || cap <= resumed.step)) return;
    // An interrupted run has yet to report its end, even if the cap has since come down.
    const steps = Math.max(cap, resumed ? resumed.step + Number(!resumed.isRepeated) : 0);
    const solvedAgain = ({ design }: Pick<Iterate, "design">, nearby?: Iterate): Iterate => {
      analyst.sharpness = memory.sharpness;
      return {
        design,
        analysis: analyst.analyse(designs.place(design), nearby?.analysis.solution),
      };
    };
    let now = analyst.hasMaximum ? solvedAgain(first, first) : first;
    let [survey, isStuck] = [surveyOf(search, now), false];

    for (let step = resumed?.step ?? 0; ; step++) {
      if (step !== resumed?.step || resumed.isRepeated) {
        const track = recorded(memory.track, now, survey);
        const leaps = hasGained(memory.track, track) ? 0 : memory.leaps;
        memory = { ...memory, track, leaps };
        const next = (): number =>
          remembered > 0 ? proposer(search, now, survey, memory.pairs)(1).length : 0;
        let ending = designs.outlineOf?.(now.design).isVanishing
          ? "vanished"
          : endingAt(now, survey, memory.track, options, { isStuck, next });
        const isBlunt = analyst.hasMaximum && memory.sharpness < sharpening.last;
        const isDone =
          ending !== undefined ||
          stationarityOf(survey, memory.track) < sharpening.stationarity ||
          step - memory.since >= sharpening.iterations;
        if (isBlunt && isDone && ending !== "target" && ending !== "vanished") {
          const [sharpness, track] = [sharpening.factor * memory.sharpness, memory.track];
          memory = { ...fresh, sharpness, since: step, track: { ...track, recent: [] } };
          survey = surveyOf(search, (now = solvedAgain(now, now)));
          ending = undefined;
        }
        const { best } = memory.track;
        if (ending && ending !== "target" && best && isWorse(now, survey, best))
          survey = surveyOf(search, (now = solvedAgain(best)));
        ending ??= step >= steps ? "iterations" : undefined;

        const { rows, multipliers } = survey;
        const costs = multipliers.map((share, i) => (rows[i].kind === "cost" ? share : 0));
        const stationarity = stationarityOf(survey, memory.track);
        yield {
          ...{ ...now, step, steps: ending ? step : steps },
          clock: { name: "iteration", value: step },
          metrics: {
            iterations: step,
            stationarity,
            ...gradientMetrics(designs, sumOf(rows, "gradient", costs)),
          },
          stopped: ending && explained(search, now, ending, step, stationarity, options.target),
          memory: { ...memory, ending },
          carried: (carry) => carried(memory, carry),
          heading: () =>
            headingOf(
              search,
              now,
              survey,
              proposer(search, now, survey, memory.pairs)(memory.reach).step,
            ),
        };
        if (ending) return;
      }

      if (options.isGaussNewton)
        memory = { ...memory, pairs: gaussNewtonPairs(search, now, survey, memory.reach) };
      const mayLeap =
        options.leaps !== false &&
        memory.leaps < leaping.tries &&
        !analyst.hasMaximum &&
        stationarityOf(survey, memory.track) > leaping.stationarity;
      // A cost that has come to rest must not make the constraints count for nothing.
      survey = { ...survey, rate: Math.max(survey.rate, memory.track.rate / 10) };
      let next = stepFrom(search, now, survey, memory.pairs, memory.reach, mayLeap);
      if (!next && memory.pairs.length > 0) {
        memory = { ...memory, pairs: [] };
        next = stepFrom(search, now, survey, [], memory.reach);
      }
      // A step that finds no better design repeats the last, whose factors the trials have replaced.
      isStuck = !next;
      now = next?.trial ?? solvedAgain(now, now);
      if (!next) continue;
      const before = survey.rows;
      survey = surveyOf(search, now);
      if (next.hasLeapt) memory = { ...memory, leaps: memory.leaps + 1 };
      const pair = remembered > 0 && !next.hasLeapt && pairOf(next.trial.step, before, survey);
      const pairs = pair ? [...memory.pairs, pair].slice(-remembered) : [];
      memory = { ...memory, reach: next.reach, pairs };
    }
  };

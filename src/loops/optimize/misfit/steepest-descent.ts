// Algorithm 5.1 of Burman, He and Larson, "Comparison of shape derivatives using CutFEM for ill-posed
// Bernoulli free boundary problem". It has no line search, so the cost may rise.
import {
  combineFields,
  DescentField,
  largestCell,
  LevelSetTransport,
  maxNorm,
} from "../../../toolkit.js";
import type { Evaluation, Optimizer } from "./cost.js";
import { type Designs, isVanishing } from "./designs.js";

export interface DescentOptions {
  /** The share of the cost that a step would remove if the cost were linear. */
  readonly rate: number;
  /** The part of the cost that no shape removes, such as that of noise. */
  readonly floor: number;
}

/** The paper's N. */
const transportSteps = 10;
/** As a share of the mesh's size. Where the derivative nearly vanishes, the paper's step has no bound. */
const longestStep = 0.1;
const mostHalvings = 20;

/**
 * The paper's γ₂ = 1, a speed beside a field of unit norm, at its 100 cells across and beyond. On a
 * coarser mesh γ₂h² keeps that value: any more would smooth a hole away faster than the field moves it.
 */
const transportPenalty = ({ space, size }: Designs): number =>
  Math.min(1, (size / 100 / largestCell(space.mesh)) ** 2);

export function steepestDescent<Evaluated extends Evaluation>(
  designs: Designs,
  { rate, floor }: DescentOptions,
): Optimizer<Evaluated> {
  const { space, size, timer } = designs;
  const descent = new DescentField(designs);
  const transport = new LevelSetTransport(space, { penalty: transportPenalty(designs), timer });
  return {
    memory: new Float64Array(0),
    step(current, evaluate) {
      const { field, decrease } = timer("assembly", () => descent.at(current));
      if (!(decrease > 0)) return "stalled";
      const norm = Math.sqrt(decrease / size ** (space.mesh.dim - 2));
      const velocity = combineFields([field], [1 / norm]);
      let duration = Math.min(
        (rate * (current.cost - floor) * norm) / decrease,
        (longestStep * size) / maxNorm(velocity.values),
      );
      for (let halvings = 0; halvings < mostHalvings; halvings++, duration /= 2) {
        const design = designs.from(
          timer("assembly", () =>
            transport.advance(current.levelSet, velocity, duration, transportSteps),
          ),
        );
        if (design) return evaluate(design);
        if (isVanishing(current)) break;
      }
      return "vanished";
    },
    dispose() {
      descent.dispose();
      transport.dispose();
    },
  };
}

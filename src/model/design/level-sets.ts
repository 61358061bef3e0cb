// Designs that are the nodal values of a level set, which takes the place of one part of a model's shapes.
import { loadVector } from "../../fem/assembler.js";
import { cellsOf } from "../../fem/coverage.js";
import type { Field } from "../../fem/field.js";
import { weakForm } from "../../fem/form.js";
import { readTerm, type Term } from "../../fem/integrand.js";
import { forEachNode, nodePoints, type Space } from "../../fem/space.js";
import { Cache, lazy } from "../../formula/cache.js";
import type { Cut } from "../../geometry/cut.js";
import { GeometryError } from "../../geometry/errors.js";
import { isEmptyMeasure } from "../../geometry/measure.js";
import { addScaled } from "../../linalg/vector.js";
import { meanSize } from "../../methods/boundary-cells.js";
import { cutByField } from "../../methods/level-set/discrete-level-set.js";
import { redistance } from "../../methods/level-set/redistance.js";
import { isVanishing, withoutSpecks } from "../../methods/shape/holes.js";
import { ShapeMetric } from "../../methods/shape/shape-metric.js";
import { CaseError, type Input } from "../errors.js";
import type { ShapeTree } from "../geometry/shapes.js";
import { startLevel } from "../history.js";

import { lagrangianOf } from "../sensitivity/adjoint.js";
import { ShapeDensities, underivedIn } from "../sensitivity/shape-density.js";
import { System } from "../system.js";
import { radiusOf } from "./boundary-cloud.js";
import type { Analysis, DesignSpace, FreeKinematics, Outline, Placed } from "./designs.js";
import { heldNodes, looseParts } from "./held.js";
import type { DesignOptions } from "./remeshing.js";

export interface ShapeOptions {
  /** The boundary stays where this is negative. By default it stays on loaded sides of the mesh. */
  readonly hold?: Input<ShapeTree>;
  /** The length over which the metric smooths a gradient. By default the shape's radius. */
  readonly length?: number;
}

export interface LevelSetDesigns extends DesignSpace {
  readonly space: Space;
  readonly radius: number;
  readonly held: readonly number[];
  /** The terms of each branch's Lagrangian. */
  lagrangians(analysis: Analysis): Term[][];
  /** The indicator of the level set's contour among the cut's surfaces, in `levelSet_`. */
  readonly isOnContour: string;
  outlineOf(design: Float64Array): Outline;
}

/** In cell sizes. Redistancing moves the contour a little, which would drown a shorter step. */
const shortStep = 0.25;
/** The share of a diffusion over one cell that comes with a step of one cell. */
const smoothing = 0.2;

export function levelSetDesigns(
  first: System,
  options: ShapeOptions,
  { goals, remodel }: DesignOptions,
): LevelSetDesigns {
  const model = remodel?.(first.model) ?? first.model;
  const reported = lazy(() => (remodel ? new System(model, first.surroundings) : first));
  const quiet = new System(model, { ...first.surroundings, warn() {} });
  const { timer, method } = quiet.setup;
  const { space, start } = quiet.kinematics as FreeKinematics;
  const fieldOf = (values: Float64Array): Field => ({ space, values });
  const cuts = new Cache<Float64Array, Cut>(4);
  const cutOf = (design: Float64Array): Cut =>
    cuts.get(design, () => timer("geometry", () => cutByField(fieldOf(design), { order: 4 })));
  // On any other mesh, steps keep their unit.
  const own = first.kinematics as FreeKinematics;
  const origin = cutByField({ space: own.space, values: own.start.levelSet }, { order: 4 });
  const [radius, size] = [radiusOf(origin), meanSize(origin.cutCells)];
  const { held, fence } = timer("geometry", () => heldNodes(quiet, options.hold));
  const metric = new ShapeMetric(space, options.length ?? radius, held, timer);
  const fronts = new WeakMap<Placed["domain"], number[]>();
  const near = method.geometry.method === "linear" ? 0.25 : 1e-3;
  const isOnContour = `if(abs(levelSet_) < ${near}*h*abs(dn(levelSet_)), if(abs(dn(levelSet_)) > 0.8*norm(grad(levelSet_)), 1, 0), 0)`;

  const withoutLoose = timer("geometry", () => looseParts(quiet, isOnContour));
  const domains = new Cache<Float64Array, Placed["domain"]>(2);
  const domainOf = (levelSet: Float64Array): Placed["domain"] =>
    domains.get(levelSet, () =>
      timer("geometry", () => quiet.kinematics.domain({ levelSet }, startLevel)),
    );

  function place(design: Float64Array, isReported = false): Placed {
    const system = isReported ? reported() : quiet;
    const domain = isReported ? system.domain({ levelSet: design }) : domainOf(design);
    const nodes: number[] = [];
    for (const { boundary } of domain.cuts)
      forEachNode(
        space,
        (node) => Math.abs(design[node]) < size && nodes.push(node),
        cellsOf(boundary),
      );
    if (nodes.length === 0) throw new GeometryError("The free shape has vanished.");
    fronts.set(domain, nodes);
    return { system, domain };
  }

  const lagrangians = (analysis: Analysis): Term[][] =>
    analysis.branches.map(({ terms, goal }) => {
      const refuse = (name: string): never => {
        const reason = `${name} has no derivative by a free shape: optimise "parameters" of the shape instead`;
        throw new CaseError(goals[goal].path, reason);
      };
      const all =
        typeof terms === "string" ? refuse(terms) : lagrangianOf(analysis.system, analysis, terms);
      const underived = all.map(underivedIn).find(Boolean);
      return underived ? refuse(underived) : all;
    });

  function gradients(design: Float64Array, analysis: Analysis): Float64Array[] {
    const densities = new ShapeDensities(analysis.solution.instant, timer);
    // The contour recedes by w/|∇φ|. The slope is bounded where two parts of it just touch.
    const text = `-density_*${isOnContour}*w_*dn(levelSet_)/max(dn(levelSet_)^2, 1/64)`;
    const loadOf = (term: Term): Term => ({
      measure: term.measure,
      text,
      bindings: {
        ...term.bindings,
        density_: readTerm(term).integrand,
        levelSet_: fieldOf(design),
      },
    });
    const form = weakForm({ growth_: space }, { w_: space });
    try {
      return lagrangians(analysis).map((terms) =>
        timer("assembly", () => loadVector(form.addAll(densities.of(terms).map(loadOf)))),
      );
    } finally {
      densities.dispose();
    }
  }

  function redistanced(design: Float64Array): Float64Array {
    const { values } = timer("geometry", () => redistance(fieldOf(design), cutOf(design)));
    // Held nodes on the contour keep it exactly.
    for (const node of held)
      if (Math.abs(values[node] - design[node]) < 0.05 * size) values[node] = design[node];
    return values;
  }

  function tidied(given: Float64Array, length: number): Float64Array {
    let design = given;
    const cells = (length * radius) / (remodel ? meanSize(cutOf(given).cutCells) : size);
    if (cells >= shortStep) {
      const smooth = given.slice();
      addScaled(smooth, smoothing * Math.min(1, cells), metric.diffusion(given));
      design = redistanced(withoutSpecks(fieldOf(smooth)).values);
    }
    for (let round = 0; round < 3; round++) {
      const rest = withoutLoose(design, domainOf(design));
      if (!rest) break;
      design = redistanced(rest);
    }
    return design;
  }

  function anyStep(): Float64Array {
    const [points, { dim }] = [nodePoints(space), space.mesh];
    const wave = start.levelSet.map((_, node) => {
      const [x, y, z = 0] = points.subarray(node * dim, (node + 1) * dim);
      return 1 + 0.5 * Math.sin((x + 0.6 * y + 0.3 * z) / radius + 1);
    });
    return metric.smoothed(wave);
  }

  function outlineOf(design: Float64Array): Outline {
    const [cut, { dim }] = [cutOf(design), space.mesh];
    const pressed = fence.find((node) => Math.abs(design[node]) < size / 2);
    return {
      cut,
      isVanishing: isEmptyMeasure(cut.boundary) || isVanishing(fieldOf(design)),
      contact:
        pressed === undefined
          ? undefined
          : nodePoints(space).subarray(pressed * dim, (pressed + 1) * dim),
    };
  }

  return {
    start: start.levelSet,
    longest: 0.5,
    shortest: (1e-3 * size) / radius,
    leap: (2 * shortStep * size) / radius,
    ...{ space, radius, held, isOnContour },
    ...{ place, lagrangians, gradients, tidied, anyStep, outlineOf },
    stepFor: (gradient) => metric.stepFor(gradient),
    lengthOf: (step, { domain }) =>
      (fronts.get(domain) as number[]).reduce((most, i) => Math.max(most, Math.abs(step[i])), 0) /
      radius,
    dispose() {
      metric.dispose();
      quiet.dispose();
    },
  };
}

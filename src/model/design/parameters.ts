// Designs that are some of a model's numbers.
import { residualOf } from "../../fem/assembler.js";
import { removeMean } from "../../fem/constraints.js";
import { readTerm, type Term } from "../../fem/integrand.js";
import { integrateEach } from "../../fem/integrate.js";
import { parameterSymbol } from "../../fem/symbols.js";

import { partials } from "../../formula/differentiate.js";
import { zero } from "../../formula/expression.js";
import { scalarOf } from "../../formula/tensor.js";
import { addScaled, dot, maxNorm, scatteredVector } from "../../linalg/vector.js";
import type { Model } from "../model.js";
import { adjointOf } from "../sensitivity/adjoint.js";
import { ShapeDensities, underivedIn } from "../sensitivity/shape-density.js";
import { liveName, System } from "../system.js";
import { Analyst } from "./analyst.js";
import { BoundaryCloud, shapeUnits } from "./boundary-cloud.js";
import { type Analysis, type DesignSpace, haveSameUnknowns, type Placed } from "./designs.js";
import type { DesignOptions } from "./remeshing.js";

export interface Parameter {
  /** A `let` name, and a live parameter, of the models. */
  readonly name: string;
  readonly metric: string;
  /** Where it is read beside the terms: in shapes, or in places that no derivative follows. */
  readonly reach: "terms" | "shapes" | "other";
}

export interface ParameterOptions {
  readonly parameters: readonly Parameter[];
  modelAt(values: Readonly<Record<string, number>>): Model;
}

/** Of difference quotients, in a parameter's unit: where nothing jumps, and where the cut makes the solution jump. */
const increments = { smooth: 1e-6, rough: 1e-3 };

/** The derivatives of some integrals by live parameters, in one pass. */
function byLive(terms: readonly Term[], names: readonly string[]): Float64Array {
  const total = new Float64Array(names.length);
  for (const term of terms) {
    const integrand = scalarOf(readTerm(term).integrand);
    const slopes_ = names.map((name) => partials([integrand], parameterSymbol(liveName(name)))[0]);
    if (slopes_.every((slope) => slope === zero)) continue;
    const slopes = integrateEach(term.measure, "slopes_", { ...term.bindings, slopes_ });
    addScaled(total, 1, Float64Array.from(slopes));
  }
  return total;
}

export function parameterDesigns(
  first: System,
  { parameters, modelAt }: ParameterOptions,
  { remodel = (model) => model, ...options }: DesignOptions,
): DesignSpace {
  const { timer } = first.setup;
  const names = parameters.map(({ name }) => name);
  const start = Float64Array.from(names, (name) => first.model.parameters?.[name] as number);
  const inShapes = parameters.flatMap(({ name, reach }) => (reach === "terms" ? [] : [name]));
  const ofShapes = timer("geometry", () => shapeUnits(first, inShapes));
  const units = start.map((value, i) => ofShapes.get(names[i]) ?? (Math.abs(value) || 1));
  const helper = new Analyst(options);

  function place(design: Float64Array, isReported = false): Placed {
    const values = Object.fromEntries(names.map((name, i) => [name, design[i]]));
    const surroundings = { ...first.surroundings, ...(!isReported && { warn() {} }) };
    const system = new System(
      timer("geometry", () => remodel(modelAt(values))),
      surroundings,
    );
    return { system, domain: isReported ? system.domain() : system.setup.start };
  }

  /** Each branch's Lagrangian at another design, with the same degrees of freedom. */
  function lagrangians(
    { system, domain }: Placed,
    analysis: Analysis,
    adjoints: readonly (Float64Array | undefined)[],
  ): number[] {
    const [form, vector] = [system.form(domain), analysis.solution.vector.slice()];
    const { constants, floating } = system.constraints(domain, form);
    for (const constant of [...constants, ...floating]) removeMean(constant, vector);
    const solution = system.solution(domain, vector);
    const residual = timer("assembly", () => residualOf(form, vector));
    return options.goals
      .flatMap((_, goal) => helper.branchesAt(system, solution, goal))
      .map(({ value }, i) => value + (adjoints[i] ? dot(adjoints[i], residual) : 0));
  }

  /**
   * By a difference quotient: of the Lagrangians if they are known, or else of solutions. Nothing if a
   * cell changes sides within it, unless it `isLast`: then it takes a step that is long beside such jumps.
   */
  function differenced(
    design: Float64Array,
    analysis: Analysis,
    adjoints: readonly (Float64Array | undefined)[],
    i: number,
    isLast: boolean,
  ): number[] | undefined {
    const endsAt = (share: number): Placed[] =>
      [share, -share].map((own) => place(design.with(i, design[i] + own * units[i])));
    let [share, ends] = [increments.smooth, endsAt(increments.smooth)];
    const isSmooth = ends.every((end) => haveSameUnknowns(end, analysis));
    if (!isSmooth && !isLast) return undefined;
    if (!isSmooth) ends = endsAt((share = increments.rough));
    const [ahead, behind] = ends.map((end) =>
      isSmooth && analysis.branches.every(({ needs }) => needs !== "modes")
        ? lagrangians(end, analysis, adjoints)
        : helper.analyse(end, analysis.solution).branches.map(({ value }) => value),
    );
    return ahead.map((value, row) => (value - behind[row]) / (2 * share * units[i]));
  }

  /** Round numbers put a shape where cells are about to change sides. The gradient is then taken just beside. */
  function gradientsBeside(
    design: Float64Array,
    { solution, sharpness }: Analysis,
  ): Float64Array[] {
    const shares = scatteredVector(design.length, undefined, 1);
    const beside = design.map((value, i) => value + increments.rough * shares[i] * units[i]);
    const own = new Analyst(options);
    own.sharpness = sharpness;
    try {
      return gradients(beside, own.analyse(place(beside), solution), true);
    } finally {
      own.dispose();
    }
  }

  function gradients(design: Float64Array, analysis: Analysis, isLast = false): Float64Array[] {
    helper.sharpness = analysis.sharpness;
    const { system, solution, branches } = analysis;
    const own = branches.map(({ terms }) => (typeof terms === "string" ? undefined : terms));
    const adjoints = own.map((terms) => terms && adjointOf(system, analysis, terms));
    const all = own.map((terms = [], row) => [...terms, ...(adjoints[row]?.terms ?? [])]);
    const { options: cutting, isFictitious } = system.setup.geometry;
    const derives = {
      terms: own.every(Boolean),
      shapes:
        own.every(Boolean) &&
        (cutting.method ?? "curved") === "curved" &&
        !isFictitious &&
        !solution.instant.unsplit &&
        !all.flat().some(underivedIn),
      other: false,
    };
    const rows = timer("assembly", () => all.map((terms) => byLive(terms, names)));
    const moving = [...parameters.keys()].filter((i) => parameters[i].reach === "shapes");
    if (moving.length > 0 && solution.instant.whole.cut.mesh.copies?.twins.size)
      first.setup.warn(
        "The solution changes by jumps as the free edge of a thin wall crosses cells, so the gradient misses what a motion of that edge does. Check the result by a study.",
        "free edge",
      );
    if (derives.shapes && moving.length > 0) {
      const densities = new ShapeDensities(solution.instant, timer);
      const cloud = timer("assembly", () => new BoundaryCloud(all.map((it) => densities.of(it))));
      densities.dispose();
      for (const i of moving) {
        const slopes = timer("geometry", () => cloud.derivatives(system, names[i], units[i]));
        slopes.forEach((slope, row) => (rows[row][i] += slope));
      }
    }
    const vectors = adjoints.map((adjoint) => adjoint?.vector);
    for (const [i, { reach }] of parameters.entries()) {
      if (derives[reach]) continue;
      const slopes = differenced(design, analysis, vectors, i, isLast);
      if (!slopes) return gradientsBeside(design, analysis);
      slopes.forEach((slope, row) => (rows[row][i] = slope));
    }
    return rows;
  }

  return {
    start,
    longest: ofShapes.size === names.length ? 1 : Infinity,
    shortest: 1e-7,
    names: parameters.map(({ metric }) => metric),
    place,
    gradients,
    stepFor: (gradient) => gradient.map((slope, i) => slope * units[i] ** 2),
    lengthOf: (step) => maxNorm(step.map((change, i) => change / units[i])),
    anyStep: () => scatteredVector(names.length).map((x, i) => (-1) ** i * (1 + x / 2) * units[i]),
    dispose: () => helper.dispose(),
  };
}

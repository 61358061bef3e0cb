// ∂u/∂t + div(velocity u) − div(diffusion ∇u) + reaction u = source
import type { Bindings, Term } from "../../fem/integrand.js";
import { integrate } from "../../fem/integrate.js";
import { lagrange } from "../../fem/space.js";
import { constant, type Expr, zero } from "../../formula/expression.js";
import { entries, type Tensor } from "../../formula/tensor.js";
import { cellMeasure, facetMeasure } from "../../geometry/measure.js";
import { facetsBetween } from "../../mesh/sets.js";
import { gradientJumps, unresolvedSpeed } from "../../methods/convection.js";
import { ghostPenalty } from "../../methods/ghost-penalty.js";
import { inflowPenalty, inflowRate } from "../../methods/nitsche.js";
import { explicitSchemes } from "../../methods/schedule.js";
import { checkDomainAnchored, supportOf } from "../anchoring.js";
import { boundaryData, type BoundaryPiece, readBoundary } from "../boundary.js";
import { layerCheck } from "../boundary-layer.js";
import { checkInitialHasTime, checkPositive } from "../checks.js";
import { derive } from "../derive.js";
import type { BoundaryFlux, Datum, Equation, Stage } from "../equation.js";
import { errorNorms } from "../error-norms.js";
import { CaseError } from "../errors.js";
import {
  boundaryVelocity,
  extrapolationGrowth,
  sampleTimes,
  startFrom,
  timeDerivative,
} from "../evolution.js";
import type { Setting } from "../setting.js";
import { wallsOf } from "../walls.js";
import { readGhostWeight, readNitschePenalty } from "../weights.js";
import { defaultWeights, type ScalarCase } from "./schema.js";

const dirichlet = {
  mismatch: "u - value",
  test: "v",
  flux: "diffusion*dn(u)",
  testFlux: "diffusion*dn(v)",
  penalty: "diffusion*nitschePenalty/h",
  stiffness: "diffusion",
};

function readPhysics({ spec, formulas, schedule }: Setting<ScalarCase>): {
  physics: Record<"diffusion" | "reaction" | "velocity" | "source", Tensor>;
  exact?: Tensor;
} {
  const { dim } = formulas;
  const given = spec.physics;
  const coefficients = {
    diffusion: formulas.scalar(given.diffusion, ["physics", "diffusion"]),
    reaction: formulas.scalar(given.reaction, ["physics", "reaction"]),
    velocity: formulas.withComponents(dim, given.velocity ?? 0, ["physics", "velocity"]),
  };
  const exact = spec.exact && formulas.scalar(spec.exact.u, ["exact", "u"]);
  const operator = `${schedule ? "diff(u, t) + " : ""}div(velocity*u - diffusion*grad(u)) + reaction*u`;
  const source =
    exact && given.source === undefined
      ? derive(dim, operator, { ...coefficients, u: exact })
      : formulas.scalar(given.source ?? 0, ["physics", "source"]);
  return { physics: { ...coefficients, source }, exact };
}

/** Whether convection outweighs diffusion on some cell, at one of many times of the run. */
function isConvective(
  setting: Setting,
  physics: Record<"diffusion" | "velocity", Tensor>,
): boolean {
  if (entries(physics.velocity).every((entry) => entry === zero)) return false;
  const cells = cellMeasure(setting.motion.cover.cells);
  const text = unresolvedSpeed("norm(velocity)", "diffusion");
  return sampleTimes(setting, 31, [
    ...entries(physics.velocity),
    ...entries(physics.diffusion),
  ]).some((t) => integrate(cells, text, { ...physics, t }) > 0);
}

export function scalarEquation(setting: Setting<ScalarCase>): Equation {
  const { spec, formulas, order, motion } = setting;
  const { physics, exact } = readPhysics(setting);
  const { ghost } = spec.stabilization;
  const nitschePenalty = readNitschePenalty(setting);
  const weight = readGhostWeight(setting, "weight", defaultWeights, {
    ...physics,
    boundarySpeed: constant(setting.boundarySpeed),
    extrapolation: extrapolationGrowth(setting, physics.diffusion),
  });
  const boundary = readBoundary(setting, {
    components: 1,
    keywords: spec.problem === "transport" ? ["outflow"] : [],
    exact: exact && {
      value: exact,
      flux: derive(formulas.dim, dirichlet.flux, { ...physics, u: exact }),
    },
  });
  checkInitialHasTime(spec);
  const initial = spec.initial
    ? { path: ["initial", "u"], value: formulas.scalar(spec.initial.u, ["initial", "u"]) }
    : { path: ["exact", "u"], value: exact ?? zero };
  const space = lagrange(motion.cover.cells, { order });
  const walls = wallsOf(setting, boundary, 1);
  const scheme = explicitSchemes.find((name) => name === spec.time?.scheme);
  if (scheme && Object.keys(walls.unknowns).length > 0) {
    throw new CaseError(
      ["time", "scheme"],
      `${scheme} has an explicit part, which the multiplier of ${spec.stabilization.impose} cannot take: use bdf1, bdf2 or bdf3, or impose by nitsche`,
    );
  }

  // The time derivative makes it well posed, and the inflow penalty imposes its values.
  const isPureAdvection =
    physics.diffusion === zero &&
    spec.time !== undefined &&
    entries(physics.velocity).some((entry) => entry !== zero) &&
    Object.keys(walls.unknowns).length === 0;

  const stabilizes = spec.stabilization.convection === "auto" && isConvective(setting, physics);

  const datum = (name: keyof typeof physics, { cut }: Stage): Datum => ({
    path:
      name === "source" && spec.physics.source === undefined ? ["exact", "u"] : ["physics", name],
    value: physics[name],
    measure: cut.inside,
  });

  function check(stage: Stage): void {
    if (!isPureAdvection) checkPositive(datum("diffusion", stage), stage.t);
    if (stage.rate) return;
    const sink = derive(formulas.dim, "reaction + div(velocity)", physics);
    checkDomainAnchored(setting, stage.cut, boundary, () =>
      sink === zero ? [] : [supportOf({ ...datum("reaction", stage), value: sink }, stage.t)],
    );
  }

  const driftPastCut = derive(formulas.dim, "velocity - wall", {
    ...physics,
    wall: boundaryVelocity(setting),
  });
  const bindingsOn = ({ condition, moves }: BoundaryPiece, t: number): Bindings => ({
    ...physics,
    nitschePenalty,
    value: "value" in condition ? condition.value : zero,
    // A boundary that advances takes in values just as one that the flow enters does.
    drift: moves ? driftPastCut : physics.velocity,
    t,
  });

  function boundaryTerms(piece: BoundaryPiece, { cut, t }: Stage): Term[] {
    const { condition, on } = piece;
    if (!("value" in condition)) return [];
    const bindings = bindingsOn(piece, t);
    if (condition.kind === "neumann") return [{ measure: on(cut), text: "-value*v", bindings }];
    const inflow = inflowPenalty(on(cut), dirichlet, "drift", bindings);
    return [...walls.of(piece).terms(cut, dirichlet, bindings), inflow];
  }

  function fluxThrough(piece: BoundaryPiece, { cut, t }: Stage): BoundaryFlux[] {
    const { condition, on, parts } = piece;
    const bindings = bindingsOn(piece, t);
    if (condition.kind !== "dirichlet")
      return [{ measure: on(cut), text: "value", bindings, parts }];
    // Where a layer is too thin to show, u leaves with its outer value rather than the wall's.
    const crossing = stabilizes ? "abs(dot(drift, n))" : inflowRate("drift");
    const inflow = ` - ${crossing}*(${dirichlet.mismatch})`;
    return walls
      .of(piece)
      .flux(cut, dirichlet, bindings)
      .map((term) => ({ ...term, text: term.text + inflow, parts, isImposed: true }));
  }

  function jumps({ lasting: { cells }, t }: Stage): Term[] {
    if (!stabilizes) return [];
    const text = gradientJumps("velocity", "diffusion", order);
    return [
      { measure: facetMeasure(facetsBetween(cells, cells)), text, bindings: { ...physics, t } },
    ];
  }

  function split(stage: Stage): { inertia: Term[]; operator: Term[] } {
    check(stage);
    const { cut, lasting, layers, t } = stage;
    const volume = {
      measure: cut.inside,
      text: "diffusion*dot(grad(u), grad(v)) + (div(velocity*u) + reaction*u - source)*v",
      bindings: { ...physics, t },
    };
    const extension = ghostPenalty(
      lasting.facets,
      { form: ghost.form, space, unknown: "u", test: "v", weight: "weight", norm: "H1" },
      { weight, layers, t },
    );
    return {
      inertia: [...timeDerivative(stage), extension, ...jumps(stage)],
      operator: [volume, ...boundary.flatMap((piece) => boundaryTerms(piece, stage))],
    };
  }

  return {
    unknowns: { u: space, ...walls.unknowns },
    tests: { v: space, ...walls.tests },
    activeCells: ({ cut, lasting }, unknown) => walls.activeCells(cut, unknown) ?? lasting.cells,
    terms: (stage) => Object.values(split(stage)).flat(),
    flux: {
      components: 1,
      at: (stage) => boundary.flatMap((piece) => fluxThrough(piece, stage)),
      check: layerCheck(setting, {
        diffusion: physics.diffusion as Expr,
        excess: `flux - ${dirichlet.flux}`,
        doubt: "the flux there may be far off",
      }),
    },
    data: (stage) => [
      ...(["diffusion", "reaction", "velocity", "source"] as const).map((name) =>
        datum(name, stage),
      ),
      ...boundaryData(boundary, stage.cut),
      ...(stage.t === 0 ? [{ ...initial, measure: stage.cut.inside }] : []),
    ],
    evolution: {
      unknowns: ["u"],
      start: (stage) => ({ u: startFrom(space, initial, stage) }),
      split,
    },
    metrics: ({ cut, t }, { u }) =>
      exact ? errorNorms("u", cut.inside, "u - exact", { u, exact, t }) : {},
    regions: ({ u }) => [{ name: "domain", side: "inside", fields: { u } }],
  };
}

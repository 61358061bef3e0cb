// ∂u/∂t − Δu = 0 for a vector u that takes a body's velocity on its boundary (von Wahl and Richter,
// "Error analysis for a parabolic PDE model problem on a coupled moving domain in a fully Eulerian
// framework").
import type { Bindings, Term } from "../../fem/integrand.js";
import { lagrange } from "../../fem/space.js";
import { parameterSymbol } from "../../fem/symbols.js";
import { ghostPenalty } from "../../methods/ghost-penalty.js";
import { boundaryData, type BoundaryPiece, cutParts, isOnCut, readBoundary } from "../boundary.js";
import type { BoundaryFlux, Equation, Stage } from "../equation.js";
import { CaseError } from "../errors.js";
import { startFrom, timeDerivative } from "../evolution.js";
import type { Setting } from "../setting.js";
import { wallsOf } from "../walls.js";
import { readGhostWeight, readNitschePenalty } from "../weights.js";
import { type CoupledHeatCase, defaultWeights } from "./schema.js";

const dirichlet = {
  mismatch: "u - value",
  test: "v",
  flux: "dn(u)",
  testFlux: "dn(v)",
  penalty: "nitschePenalty/h",
  stiffness: "1",
};

const velocityNames = ["bodyX", "bodyY", "bodyZ"];

function readBoundaryWithBody(setting: Setting): BoundaryPiece[] {
  const { dim } = setting.mesh;
  const taken = ["cut", ...cutParts(setting).keys()].find((part) =>
    Object.hasOwn(setting.spec.boundary, part),
  );
  if (taken)
    throw new CaseError(
      ["boundary", taken],
      "on the body u is the body's velocity: give no condition here",
    );
  const value = velocityNames.slice(0, dim).map(parameterSymbol);
  return readBoundary(setting, { components: dim, keywords: [] }).map((piece) =>
    isOnCut(piece) ? { ...piece, condition: { kind: "dirichlet", value } } : piece,
  );
}

export function coupledHeatEquation(setting: Setting<CoupledHeatCase>): Equation {
  const { spec, formulas, order, motion } = setting;
  const { dim } = formulas;
  const { ghost } = spec.stabilization;
  const nitschePenalty = readNitschePenalty(setting);
  const weight = readGhostWeight(setting, "weight", defaultWeights, {});
  const boundary = readBoundaryWithBody(setting);
  const path = ["initial", "u"];
  const initial = { path, value: formulas.withComponents(dim, spec.initial?.u ?? 0, path) };
  const space = lagrange(motion.cover.cells, { order, components: dim });
  const walls = wallsOf(setting, boundary, dim);

  const bindingsOn = ({ condition }: BoundaryPiece, { t, bodyVelocity = [] }: Stage): Bindings => ({
    ...Object.fromEntries(bodyVelocity.map((speed, axis) => [velocityNames[axis], speed])),
    value: "value" in condition ? condition.value : "0*u",
    nitschePenalty,
    t,
  });

  function boundaryTerms(piece: BoundaryPiece, stage: Stage): Term[] {
    const [{ kind }, bindings] = [piece.condition, bindingsOn(piece, stage)];
    if (kind === "dirichlet") return walls.of(piece).terms(stage.cut, dirichlet, bindings);
    return kind === "neumann"
      ? [{ measure: piece.on(stage.cut), text: "-dot(value, v)", bindings }]
      : [];
  }

  function fluxThrough(piece: BoundaryPiece, stage: Stage): BoundaryFlux[] {
    const [{ condition, parts, on }, bindings] = [piece, bindingsOn(piece, stage)];
    const terms =
      condition.kind === "dirichlet"
        ? walls.of(piece).flux(stage.cut, dirichlet, bindings)
        : [{ measure: on(stage.cut), text: "value", bindings }];
    return terms.map((term) => ({ ...term, parts }));
  }

  function terms(stage: Stage): Term[] {
    const { cut, lasting, layers, t } = stage;
    return [
      ...timeDerivative(stage),
      { measure: cut.inside, text: "inner(grad(u), grad(v))" },
      ...boundary.flatMap((piece) => boundaryTerms(piece, stage)),
      ghostPenalty(
        lasting.facets,
        { form: ghost.form, space, unknown: "u", test: "v", weight: "weight", norm: "H1" },
        { weight, layers, t },
      ),
    ];
  }

  return {
    unknowns: { u: space, ...walls.unknowns },
    tests: { v: space, ...walls.tests },
    activeCells: ({ cut, lasting }, unknown) => walls.activeCells(cut, unknown) ?? lasting.cells,
    terms,
    flux: {
      components: dim,
      at: (stage) => boundary.flatMap((piece) => fluxThrough(piece, stage)),
    },
    data: ({ cut, t }) => [
      ...boundaryData(
        boundary.filter((piece) => !isOnCut(piece)),
        cut,
      ),
      ...(t === 0 ? [{ ...initial, measure: cut.inside }] : []),
    ],
    evolution: { unknowns: ["u"], start: (stage) => ({ u: startFrom(space, initial, stage) }) },
    metrics: () => ({}),
    regions: ({ u }) => [{ name: "domain", side: "inside", fields: { u } }],
  };
}

// ∂u/∂t − Δu = source on the whole mesh, with a multiplier that gives u its value on the cut
// (Barrenechea, Chouly and Gonzalez, "A stabilised finite element method for a time-dependent
// problem solved using a fictitious domain method").
import { cellsOf } from "../../fem/coverage.js";
import { interpolate } from "../../fem/field.js";
import type { Bindings, Term } from "../../fem/integrand.js";
import { integrate } from "../../fem/integrate.js";
import { lagrange } from "../../fem/space.js";
import { cellSizeSymbol, normalSymbols } from "../../fem/symbols.js";
import { add, multiply, substitute, subtract } from "../../formula/algebra.js";
import { constant, coordinates, type Expr, zero } from "../../formula/expression.js";
import { scalarOf } from "../../formula/tensor.js";
import type { Cut } from "../../geometry/cut.js";
import { boundaryFacetMeasure } from "../../geometry/measure.js";
import { allCells, facetSetOf } from "../../mesh/sets.js";
import { nitsche, nitscheFlux } from "../../methods/nitsche.js";
import { checkMeshAnchored } from "../anchoring.js";
import { boundaryData, type BoundaryPiece, isOnCut, isWall, readBoundary } from "../boundary.js";
import { checkInitialHasTime } from "../checks.js";
import { derive } from "../derive.js";
import type { BoundaryFlux, Equation, Fields, Stage } from "../equation.js";
import { errorNorms } from "../error-norms.js";
import { CaseError } from "../errors.js";
import { sides } from "../phases.js";
import type { Metrics } from "../problem.js";
import type { Setting } from "../setting.js";
import { wallsOf } from "../walls.js";
import { readNitschePenalty } from "../weights.js";
import type { FictitiousHeatCase } from "./schema.js";

/** The conditions on `w`, which is u itself or its distance from the initial value. */
const onBox = {
  mismatch: "w - value",
  test: "v",
  flux: "dn(w)",
  testFlux: "dn(v)",
  penalty: "nitschePenalty/h",
};
// The cut lies within the equation's domain, so integration by parts leaves no flux on it.
const onCut = { ...onBox, flux: "0", testFlux: "0", stiffness: "1" };

/** ∂u/∂n just inside the cut less that just outside it: zero, unless the formula has a kink there. */
function kinkOf(u: Expr, dim: number): Expr {
  const slope = scalarOf(derive(dim, "dn(u)", { u }));
  const shifted = (distance: number): Expr =>
    substitute([slope], (leaf) => {
      const normal = normalSymbols[coordinates.indexOf(leaf)];
      return normal
        ? add(leaf, multiply(multiply(constant(distance), cellSizeSymbol), normal))
        : leaf;
    })[0];
  return subtract(shifted(-1e-9), shifted(1e-9));
}

function readConditions(setting: Setting, cut: Cut, exact?: Expr): BoundaryPiece[] {
  const boundary = readBoundary(setting, {
    components: 1,
    keywords: [],
    exact: exact && { value: exact, flux: derive(cut.mesh.dim, "dn(u)", { u: exact }) },
    onFacets: (_, facets) => boundaryFacetMeasure(facets),
  });
  const free = boundary.find(
    (piece) => isOnCut(piece) && !isWall(piece) && cellsOf(piece.on(cut)).indices.length > 0,
  );
  if (!free) return boundary;
  const listed = free.parts.find((part) => Object.hasOwn(setting.spec.boundary, part));
  throw new CaseError(
    listed === undefined ? ["boundary"] : ["boundary", listed],
    "the multiplier of fictitious-heat imposes a value, so all of the cut needs a dirichlet condition",
  );
}

export function fictitiousHeatEquation(setting: Setting<FictitiousHeatCase>): Equation {
  const { spec, formulas, order, motion } = setting;
  const { dim } = formulas;
  const { cut } = motion.at(0, 0);
  checkInitialHasTime(spec);
  const exact = spec.exact && formulas.scalar(spec.exact.u, ["exact", "u"]);
  const isDerived = spec.physics.source === undefined;
  const source =
    exact && isDerived
      ? derive(dim, `${spec.time ? "diff(u, t)" : ""} - div(grad(u))`, { u: exact })
      : formulas.scalar(spec.physics.source ?? 0, ["physics", "source"]);
  const initial =
    spec.initial?.u === undefined
      ? (exact ?? zero)
      : formulas.scalar(spec.initial.u, ["initial", "u"]);
  const nitschePenalty = readNitschePenalty(setting);
  const boundary = readConditions(setting, cut, exact);
  const walls = wallsOf(setting, boundary.filter(isOnCut), 1);
  const space = lagrange(allCells(cut.mesh), { order });
  // Integrating each side by itself keeps data that jump at the cut exact.
  const everywhere = [cut.inside, cut.outside];
  const onEach = (text: string, bindings: Bindings): Term[] =>
    everywhere.map((measure) => ({ measure, text, bindings }));

  const bindingsOn = ({ condition }: BoundaryPiece, t: number): Bindings => ({
    w: "u",
    value: "value" in condition ? condition.value : zero,
    nitschePenalty,
    t,
  });

  function boundaryTerms(piece: BoundaryPiece, bindings: Bindings): Term[] {
    if (!isWall(piece)) return [{ measure: piece.on(cut), text: "-value*v", bindings }];
    return isOnCut(piece)
      ? walls.of(piece).terms(cut, onCut, bindings)
      : [nitsche(piece.on(cut), onBox, bindings)];
  }

  function terms({ rate, t }: Stage): Term[] {
    const steady = "dot(grad(u), grad(v)) - source*v";
    return [
      ...onEach(rate ? `(rate*u + history)*v + ${steady}` : steady, {
        source,
        t,
        ...(rate && { rate: rate.weight, history: rate.history.u }),
      }),
      ...boundary.flatMap((piece) => boundaryTerms(piece, bindingsOn(piece, t))),
    ];
  }

  /** The paper's (3.1). It satisfies the discrete constraint, which an interpolant does not. */
  function ritzProjection(): Term[] {
    const change = { w: "u - initial", initial, value: zero, nitschePenalty, t: 0 };
    return [
      ...onEach("dot(grad(w), grad(v))", change),
      ...boundary.flatMap((piece) => boundaryTerms(piece, change)),
    ];
  }

  function fluxThrough(piece: BoundaryPiece, t: number): BoundaryFlux[] {
    const [bindings, { parts }] = [bindingsOn(piece, t), piece];
    if (isOnCut(piece))
      return isWall(piece)
        ? walls
            .of(piece)
            .flux(cut, onCut, bindings)
            .map((term) => ({ ...term, parts }))
        : [];
    const facets = facetSetOf(cut.mesh, piece.on(cut).whole);
    const text = isWall(piece) ? nitscheFlux(onBox) : "value";
    return sides.map((side) => ({
      measure: cut.onBoundaryFacets(facets, side),
      text,
      bindings,
      parts,
      side,
    }));
  }

  function errors(exact: Expr, t: number, fields: Fields): Metrics {
    const [inside, outside] = everywhere.map((measure) =>
      errorNorms("u", measure, "u - exact", { u: fields.u, exact, t }),
    );
    const kink = kinkOf(exact, dim);
    const squares = boundary
      .filter(isOnCut)
      .flatMap((piece) => fluxThrough(piece, t))
      .map(({ measure, text, bindings }) =>
        integrate(measure, `(${text} - kink)^2`, { ...bindings, ...fields, kink }),
      );
    return {
      ...Object.fromEntries(
        Object.keys(inside).map((name) => [name, Math.hypot(inside[name], outside[name])]),
      ),
      "error.multiplier.L2": Math.sqrt(squares.reduce((sum, square) => sum + square, 0)),
    };
  }

  checkMeshAnchored(setting, cut, boundary);
  return {
    unknowns: { u: space, ...walls.unknowns },
    tests: { v: space, ...walls.tests },
    fillsMesh: true,
    activeCells: (_, unknown) => walls.activeCells(cut, unknown) ?? space.cells,
    terms,
    evolution: {
      unknowns: ["u"],
      start: () =>
        spec.initial?.method === "interpolation"
          ? { u: interpolate(space, initial) }
          : ritzProjection(),
    },
    data: () => [
      ...everywhere.flatMap((measure) => [
        { path: isDerived ? ["exact", "u"] : ["physics", "source"], value: source, measure },
        {
          path: [spec.initial?.u === undefined ? "exact" : "initial", "u"],
          value: initial,
          measure,
        },
      ]),
      ...boundaryData(boundary, cut),
    ],
    flux: { components: 1, at: ({ t }) => boundary.flatMap((piece) => fluxThrough(piece, t)) },
    metrics: ({ t }, fields) => (exact ? errors(exact, t, fields) : {}),
    regions: ({ u }) => [{ name: "domain", side: "inside", fields: { u } }],
  };
}

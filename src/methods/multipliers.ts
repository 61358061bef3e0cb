// Lagrange multipliers on one face of a boundary. The equation numbers are those of Burman,
// "Projection stabilization of Lagrange multipliers for the imposition of constraints on interfaces
// and boundaries".
import { cellsOf } from "../fem/coverage.js";
import type { Spaces } from "../fem/form.js";
import type { Bindings, Term } from "../fem/integrand.js";
import { lagrange } from "../fem/space.js";
import { fieldSymbol } from "../fem/symbols.js";
import type { Tensor } from "../formula/tensor.js";
import type { Cut } from "../geometry/cut.js";
import { cellMeasure, type Measure } from "../geometry/measure.js";
import { type CellSet, cellSetOf, facetsBetween } from "../mesh/sets.js";
import { boundaryPatches, bridged } from "./boundary-cells.js";
import type { Face } from "./faces.js";
import { ghostPenalty } from "./ghost-penalty.js";
import type { ImposedValue } from "./nitsche.js";
import { traceFrames, tracePolynomial, traceSpace } from "./trace-polynomials.js";

export interface MultiplierSite {
  readonly face: Face;
  /** Tells this multiplier's fields from those of other faces. */
  readonly name: string;
  /** The order of the field whose value is imposed. */
  readonly order: number;
  readonly components: number;
  /** The first cut, and what the multiplier lives on then. */
  readonly cut: Cut;
  readonly boundary: Measure;
}

/** A multiplier at one time. Its texts have `gamma` and `width` in scope, and the symbols below. */
export interface PlacedMultiplier {
  readonly cells: CellSet;
  /** They bind `trialShape` and `testShape`, to which the multiplier is proportional. */
  readonly bindings: Bindings;
  stabilization(value: ImposedValue): Term[];
}

export interface Multiplier {
  readonly spaces: Spaces;
  /** The sign of the equation that imposes the value; a minus makes the form nonsymmetric. */
  readonly sign: "+" | "-";
  on(cut: Cut, boundary: Measure): PlacedMultiplier;
}

export const testNameOf = (field: string): string => `test of ${field}`;

/**
 * The multiplier that a shape stands for, which is minus the flux. With `width` the size of a cell,
 * all blocks of the matrix scale alike, so its condition number is independent of the units.
 */
export const multiplierOf = ({ coefficient }: ImposedValue, shape: string): string =>
  `((${coefficient})/width*(${shape}))`;

const stabilizationWeight = ({ coefficient }: ImposedValue): string =>
  `-gamma*abs(${coefficient})/width^2`;

/** A multiplier with the cells' own polynomials, which a normal derivative pins down off the face. */
function volumeMultiplier(site: MultiplierSite, degree: number, continuous: boolean): Multiplier {
  const { face, name, order, components } = site;
  const bandOf = (cut: Cut, boundary: Measure): { cells: CellSet; jumps: boolean } => {
    // Where a face ends, a cell may have too little of it to fix a slope along it.
    const jumps = !continuous || !face.isClosed(cut);
    return { cells: jumps ? bridged(cellsOf(boundary)) : cellsOf(boundary), jumps };
  };
  const space = lagrange(face.sweptCells ?? bandOf(site.cut, site.boundary).cells, {
    order: degree,
    components,
    continuous,
  });
  function on(cut: Cut, boundary: Measure): PlacedMultiplier {
    const { cells, jumps } = bandOf(cut, boundary);
    const carriers = cellsOf(boundary);
    const facets = facetsBetween(cells, jumps ? cells : cellSetOf(cut.mesh, []));
    // Curved cells have no higher derivatives.
    const form = cut.mesh.deformation && degree > 0 ? "direct" : "derivative-jump";
    const across = (value: ImposedValue): Term =>
      ghostPenalty(facets, {
        form,
        space,
        unknown: "trialShape",
        test: "testShape",
        weight: stabilizationWeight(value),
        norm: "L2",
      });
    const normal = (value: ImposedValue): Term => ({
      measure: cellMeasure(carriers),
      text: `${stabilizationWeight(value)}*h^2*dot(dot(grad(trialShape), normal), dot(grad(testShape), normal))`,
      bindings: { normal: face.normalOn(cut, carriers, order) },
    });
    return {
      cells,
      bindings: {
        trialShape: fieldSymbol(name, components),
        testShape: fieldSymbol(testNameOf(name), components),
      },
      stabilization: (value) => [across(value), ...(degree > 0 ? [normal(value)] : [])],
    };
  }
  return { spaces: { [name]: space }, sign: "+", on };
}

/** Discontinuous, with the jumps of all its derivatives penalized: (4.16) and Section III. */
export const jumpMultiplier = (site: MultiplierSite): Multiplier =>
  volumeMultiplier(site, site.order - 1, false);

/**
 * Continuous, with its normal derivative penalized (von Wahl and Richter, "Error analysis for a
 * parabolic PDE model problem on a coupled moving domain in a fully Eulerian framework").
 */
export const normalMultiplier = (site: MultiplierSite): Multiplier =>
  volumeMultiplier(site, Math.max(1, site.order - 1), true);

/** One polynomial along the face for each patch, or else for each cell. */
function traceMultiplier(site: MultiplierSite, patches?: number[][]): Multiplier {
  const { face, name, order, components } = site;
  const shape = { degree: order - 1, components };
  const frames = `frames of ${name}`;
  const polynomial = (field: string): Tensor =>
    tracePolynomial(site.cut.mesh.dim, shape, field, frames);
  function on(_: Cut, boundary: Measure): PlacedMultiplier {
    const cells = cellsOf(boundary);
    return {
      cells,
      bindings: {
        trialShape: polynomial(name),
        testShape: polynomial(testNameOf(name)),
        [frames]: traceFrames(boundary, patches ?? Array.from(cells.indices, (cell) => [cell])),
      },
      stabilization: () => [],
    };
  }
  const space = traceSpace(face.sweptCells ?? cellsOf(site.boundary), shape, patches);
  return { spaces: { [name]: space }, sign: "+", on };
}

/** On patches so large that it needs no stabilization. The face must stand still. */
export const coarseMultiplier = (site: MultiplierSite): Multiplier =>
  traceMultiplier(site, boundaryPatches(site.boundary));

/**
 * With its distance from the coarse multipliers penalized: (4.15). The nearest of those is a second
 * unknown, whose equation makes it the projection. The face must stand still.
 */
export function projectionMultiplier(site: MultiplierSite): Multiplier {
  const fine = traceMultiplier(site);
  const coarse = coarseMultiplier({ ...site, name: `projection of ${site.name}` });
  function on(cut: Cut, boundary: Measure): PlacedMultiplier {
    const { trialShape, testShape, ...frames } = coarse.on(cut, boundary).bindings;
    const stabilization = (value: ImposedValue): Term[] => [
      {
        measure: boundary,
        text: `${stabilizationWeight(value)}*h*dot(trialShape - coarseTrial, testShape - coarseTest)`,
        bindings: { ...frames, coarseTrial: trialShape, coarseTest: testShape },
      },
    ];
    return { ...fine.on(cut, boundary), stabilization };
  }
  return { spaces: { ...fine.spaces, ...coarse.spaces }, sign: "+", on };
}

/** With its distance from the flux penalized: the nonsymmetric method of Barbosa and Hughes, (4.17). */
export function residualMultiplier(site: MultiplierSite): Multiplier {
  const fine = traceMultiplier(site);
  function on(cut: Cut, boundary: Measure): PlacedMultiplier {
    const stabilization = (value: ImposedValue): Term[] => {
      const residual = `${multiplierOf(value, "trialShape")} + ${value.flux}`;
      const tested = `${multiplierOf(value, "testShape")} + ${value.testFlux}`;
      return [
        { measure: boundary, text: `gamma*h/(${value.coefficient})*dot(${residual}, ${tested})` },
      ];
    };
    return { ...fine.on(cut, boundary), stabilization };
  }
  return { spaces: fine.spaces, sign: "-", on };
}

// The public interface, which runs in a browser too. Whatever is listed here must keep working.
export { type BoxOptions, boxMesh } from "./mesh/box.js";
export { createMesh, type Mesh } from "./mesh/mesh.js";
export { refineUniformly as refineMesh } from "./mesh/refine.js";
export {
  allCells,
  type CellSet,
  difference,
  type FacetSet,
  facetsBetween,
  growCells,
  intersection,
  union,
} from "./mesh/sets.js";

export type { Cut, CutOptions } from "./geometry/cut.js";
export { cellMeasure, facetMeasure, type Measure, patchMeasure } from "./geometry/measure.js";
export {
  boundaryFacets,
  cut,
  gradeMesh,
  pointMeasure,
  redistance,
  type Region,
} from "./library/geometry.js";

export { type Field, interpolate } from "./fem/field.js";
export { type WeakForm, weakForm } from "./fem/form.js";
export type { Bindings, Term } from "./fem/integrand.js";
export { integrate } from "./fem/integrate.js";
export type { Snapshot } from "./fem/snapshot.js";
export { lagrange, nodePoints, type Space, type SpaceOptions } from "./fem/space.js";

export { type GhostPenalty, ghostPenalty } from "./methods/ghost-penalty.js";
export { type BoundaryValue, nitsche } from "./methods/nitsche.js";

export { assemble, type AssembledForm, solve, type SolveOptions } from "./library/solve.js";
export { type Moment, type TimeProblem, type TimeStep, timeSteps } from "./library/time-steps.js";
export { type CaseOptions, type CaseProgress, runCase } from "./library/run-case.js";
export type { Run as CaseResult } from "./study/run.js";

export { FormulaError } from "./formula/errors.js";
export { GeometryError } from "./geometry/errors.js";
export { SolveError } from "./linalg/errors.js";
export { MeshError } from "./mesh/errors.js";
export { CaseError } from "./problems/errors.js";

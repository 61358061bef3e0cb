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
export type { WeakForm } from "./fem/form.js";
export type { Bindings, Term } from "./fem/integrand.js";
export { integrate, weakForm } from "./library/forms.js";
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
export { CaseError } from "./model/errors.js";

// A run is a loop over a model. `cutfem/toolkit` has what new parts are written with.
export type { Domain } from "./model/geometry/domain.js";
export type { Equation } from "./model/equation.js";
export { type Loop, run, type State } from "./model/loop.js";
export type { Model } from "./model/model.js";
export type { Motion } from "./model/motion.js";
export type { Output } from "./model/solution.js";
export type { System } from "./model/system.js";
export { scheduleOf as timeLevels } from "./methods/schedule.js";

export { diffusion } from "./equations/diffusion.js";
export { elasticity } from "./equations/elasticity.js";
export { flow } from "./equations/flow/flow.js";

export { fixed } from "./motions/fixed.js";
export { freeBodies } from "./motions/free-bodies.js";
export { freeShape } from "./motions/free-shape.js";
export { carriedInterface } from "./motions/level-set/carried-interface.js";
export { type FrontOptions, movingFront } from "./motions/level-set/front.js";
export { implicitInterface } from "./motions/level-set/implicit-interface.js";
export { prescribed } from "./motions/prescribed.js";
export { rigidBody } from "./motions/rigid-body/rigid-body.js";

export { adapt } from "./loops/adapt/adapt.js";
export { continuation } from "./loops/continuation/continuation.js";
export { eigenvalues } from "./loops/eigenvalues.js";
export { misfit } from "./loops/optimize/misfit/misfit.js";
export { optimizeShape } from "./loops/optimize/misfit/identify.js";
export { steady } from "./loops/steady.js";
export { inTime } from "./loops/time/time.js";

export { bodyStates } from "./model/outputs/body-states.js";
export { errors, fieldNorms } from "./model/outputs/errors.js";
export { forces } from "./model/outputs/forces.js";
export { functionals } from "./model/outputs/functionals.js";

export { defineProblem } from "./case/problems/defined.js";

export { type Field, interpolate } from "./fem/field.js";
export { type WeakForm, weakForm } from "./fem/form.js";
export { integrate } from "./fem/integrate.js";
export { solve } from "./fem/solve.js";
export { lagrange, type Space } from "./fem/space.js";
export { boxMesh } from "./mesh/box.js";
export { cut } from "./geometry/cut-by-formula.js";

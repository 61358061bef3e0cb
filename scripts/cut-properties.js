// What must hold for the cut of any case from random-shapes.js.
import { randomNumbers } from "./random-shapes.js";

const modules = [
  "formula/scope",
  "geometry/cut-mesh",
  "geometry/level-sets/formula-shape",
  "geometry/measure",
  "geometry/level-sets/nodal-level-set",
  "mesh/box",
  "mesh/cell-map",
  "mesh/lattice",
  "mesh/mesh",
  "mesh/quadrature",
  "mesh/sets",
];

/** The library's functions, from the sources or from the build. */
export async function loadLibrary(load) {
  return Object.assign({}, ...(await Promise.all(modules.map(load))));
}

function formulaOf(node) {
  if (node.not) return `(-(${formulaOf(node.not)}))`;
  const members = (node.union ?? node.intersect)?.map(formulaOf);
  return members ? `${node.union ? "min" : "max"}(${members})` : (node.formula ?? "noise");
}

const recent = new Map();

function compiled(key, compile) {
  if (recent.size > 200) recent.clear();
  if (!recent.has(key)) recent.set(key, compile());
  return recent.get(key);
}

/** Evaluated by JavaScript itself, so that it owes nothing to the library. */
function functionOf(formula) {
  const names =
    "const { abs, min, max, hypot, sin, cos, atan2 } = Math, X = x[0], Y = x[1], Z = x[2]";
  return compiled(formula, () => new Function("x", `${names}; return ${formula};`));
}

function noiseOf({ noise, whole }) {
  return (x) => {
    const key = x.reduce((hash, each) => hash * 127 + Math.round(120 * each), noise);
    const value = randomNumbers(key)();
    return whole ? Math.floor(4 * value) - 1 : value - 0.4;
  };
}

function cutOf(lib, spec, scale, shift) {
  const { dim, cells } = spec;
  const unit = lib.boxMesh({ box: cells.map(() => [0, 1]), cells });
  const random = randomNumbers(spec.seed);
  const vertices = unit.vertices.map((x, i) => {
    const wobble = spec.distorted && x > 0 && x < 1 ? (0.3 * (random() - 0.5)) / cells[i % dim] : 0;
    return shift[i % dim] + scale * (x + wobble);
  });
  const mesh = lib.createMesh(dim, vertices, unit.cells, new Map());
  const fromText = (formula) => {
    const text = formula.replace(
      /[XYZ]/g,
      (axis) => `((${axis.toLowerCase()} - (${shift["XYZ".indexOf(axis)]}))/${scale})`,
    );
    return compiled(`${dim} ${text}`, () =>
      lib.formulaShape(new lib.Scope({ dim }).read(text), dim)(0),
    );
  };
  const interpolated = (node) => {
    const f = node.formula ? functionOf(node.formula) : noiseOf(node);
    const nodes = lib.latticePoints(dim, node.nodal);
    const values = [];
    for (let cell = 0; cell < mesh.cellCount; cell++) {
      for (let at = 0; at < nodes.length; at += dim) {
        const x = [];
        lib.toPhysical(node.formula ? mesh : unit, cell, nodes.subarray(at), x);
        values.push(f(node.formula ? x.map((each, i) => (each - shift[i]) / scale) : x));
      }
    }
    return {
      kind: "levelset",
      levelSet: lib.nodalLevelSet(mesh, node.nodal, Float64Array.from(values)),
    };
  };
  let names = 0;
  const shapeOf = (node) => {
    if (node.not) return { kind: "not", shape: shapeOf(node.not) };
    const members = node.union ?? node.intersect;
    if (members) return { kind: node.union ? "union" : "intersect", shapes: members.map(shapeOf) };
    return {
      ...(node.nodal ? interpolated(node) : fromText(node.formula)),
      name: `part${names++}`,
    };
  };
  return lib.cutMesh(
    mesh,
    spec.asFormula ? fromText(formulaOf(spec.tree)) : shapeOf(spec.tree),
    spec.options,
  );
}

/** Calls `visit(x, weight, normal, cell, otherCell)` at each quadrature point of a measure. */
function eachPoint(lib, { kind, mesh, whole, pieces }, visit) {
  const { dim, facetCells } = mesh;
  const x = new Array(dim).fill(0);
  const sidesOf = (facet) => facetCells.subarray(2 * facet, 2 * facet + 2);
  for (const entity of whole) {
    const [cell, other] = kind === "volume" ? [entity] : sidesOf(entity);
    const local = kind === "volume" ? -1 : lib.localFacet(mesh, cell, entity);
    const normal = [];
    const size =
      local < 0
        ? lib.cellVolume(mesh, cell) * (dim === 2 ? 2 : 6)
        : lib.facetNormal(mesh, cell, local, normal);
    const { points, weights } = local < 0 ? lib.simplexRule(dim, 6) : lib.facetRule(dim, local, 6);
    weights.forEach((weight, q) => {
      lib.toPhysical(mesh, cell, points.subarray(q * dim), x);
      visit(x, weight * size, normal, cell, other);
    });
  }
  const { entities, offsets, points, weights, normals } = pieces;
  const [xi, normal] = [[...x], [...x]];
  entities.forEach((entity, piece) => {
    const [cell, other] = kind === "facet" ? sidesOf(entity) : [entity];
    for (let q = offsets[piece]; q < offsets[piece + 1]; q++) {
      if (!(weights[q] > 0)) throw new Error(`A weight is ${weights[q]}.`);
      for (let i = 0; i < dim; i++) xi[i] = points[q * dim + i];
      for (let i = 0; i < dim && kind !== "volume"; i++) normal[i] = normals[q * dim + i];
      lib.toPhysical(mesh, cell, xi, x);
      visit(x, weights[q], normal, cell, other);
    }
  });
}

const slopes = [0.5, -0.3, 0.4];
const ramp = (x) =>
  0.6 + slopes[0] * x[0] + slopes[1] * x[1] + (x.length > 2 ? slopes[2] * x[2] : 0);

/** The divergence theorem for a cubic, in each cell on its own. */
function divergenceError(lib, cut) {
  const { mesh } = cut;
  const { dim } = mesh;
  const balance = new Float64Array(mesh.cellCount * dim);
  eachPoint(lib, cut.inside, (x, weight, _, cell) => {
    for (let i = 0; i < dim; i++) balance[cell * dim + i] += weight * 3 * ramp(x) ** 2 * slopes[i];
  });
  const all = lib.allCells(mesh);
  const sides = cut.onBoundaryFacets(lib.boundaryFacets(mesh));
  for (const measure of [cut.boundary, sides, cut.onInteriorFacets(lib.facetsBetween(all, all))]) {
    eachPoint(lib, measure, (x, weight, normal, cell, other) => {
      const flux = weight * ramp(x) * ramp(x) * ramp(x);
      for (let i = 0; i < dim; i++) {
        balance[cell * dim + i] -= flux * normal[i];
        if (other >= 0) balance[other * dim + i] += flux * normal[i];
      }
    });
  }
  return Math.max(...balance.map(Math.abs));
}

/** The weight of the points that the formula itself puts on the other side, or off the boundary. */
function misplacedWeight(lib, cut, f) {
  let total = 0;
  eachPoint(lib, cut.inside, (x, weight) => (total += f(x) > 1e-10 ? weight : 0));
  eachPoint(lib, cut.outside, (x, weight) => (total += f(x) < -1e-10 ? weight : 0));
  eachPoint(lib, cut.boundary, (x, weight, normal) => {
    const at = (step) => f(x.map((each, i) => each + step * normal[i]));
    if (![1e-7, 1e-10, 1e-12, 1e-14].some((step) => at(-step) < 0 && at(step) >= 0))
      total += weight;
  });
  return total;
}

/** Each property's error, as a share of the box, and the warnings of the cuts. */
export function cutErrors(lib, spec) {
  const { dim, scale } = spec;
  const cut = cutOf(lib, spec, 1, [0, 0, 0]);
  const [volume, surface] = [cut.inside, cut.boundary].map(lib.totalWeight);
  const parts = cut.partNames.reduce(
    (sum, name) => sum + lib.totalWeight(cut.boundaryPart(name)),
    0,
  );
  const errors = {
    partition: Math.abs(volume + lib.totalWeight(cut.outside) - 1),
    divergence: divergenceError(lib, cut),
    parts: spec.asFormula ? 0 : Math.abs(parts - surface),
  };
  const warnings = [...cut.warnings];
  // Whether two surfaces within round-off of each other are one is a matter of the last bit.
  if (spec.snap === "round-off") return { errors, warnings };
  const formula = formulaOf(spec.tree);
  if (spec.options.method === "curved" && !formula.includes("noise")) {
    errors.placement = misplacedWeight(lib, cut, functionOf(formula));
  }
  // An interpolant is ill-conditioned between values near zero, and at a flower's centre.
  const isSensitive = spec.snap === "near" || formula.includes("atan2");
  if (scale === 1 || (spec.options.method === "linear" && isSensitive)) return { errors, warnings };
  const moved = cutOf(lib, spec, scale, spec.shift);
  errors.units = Math.max(
    Math.abs(lib.totalWeight(moved.inside) / scale ** dim - volume),
    Math.abs(lib.totalWeight(moved.boundary) / scale ** (dim - 1) - surface),
  );
  return { errors, warnings: [...warnings, ...moved.warnings] };
}

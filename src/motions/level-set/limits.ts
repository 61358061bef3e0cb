// How long a step may be while the flow that moves an interface is explicit, and what else a run
// with a carried interface must watch.
import {
  axesOf,
  type Bindings,
  boundaryIn,
  boundaryOf,
  CaseError,
  cellSize,
  type Cut,
  type Domain,
  type Field,
  greatestMean,
  integrate,
  integrateEach,
  isZero,
  type Measure,
  type ModelData,
  shortestEdge,
  type Solution,
  type Tensor,
  totalWeight,
} from "../../toolkit.js";

/**
 * A ripple of wavenumber κ flattens at the rate σκ/(2(μ₁ + μ₂)). A level set of order k resolves
 * κ ≤ kπ/h, and extrapolated backward differences are stable up to rate·Δt = 4/3
 * (2 at first order). Runs fail at 2, so the bound is nearly sharp; rate·Δt = 1 leaves a margin.
 */
export function capillaryStep(
  { materials, jumps }: ModelData,
  { mesh, boundary, cutCells }: Cut,
  order: number,
  t: number,
): number {
  const [inside, outside] = materials.map(({ plain, equation }) =>
    plain(equation.flux?.coefficient ?? "1"),
  );
  const tension = jumps[0]?.tension.value ?? 0;
  const bindings = { ...materials[0].known(t), inside, outside, tension };
  const rate = greatestMean(boundary, "tension*pi/(2*h*(inside + outside))", bindings);
  const stretch = cutCells.indices.reduce(
    (most, cell) => Math.max(most, cellSize(mesh, cell) / shortestEdge(mesh, cell)),
    1,
  );
  return 1 / (order * stretch * rate);
}

/**
 * Where the lighter fluid lies above, a wave of wavenumber κ flattens at the rate Δf/(2κ(μ₁ + μ₂)), for
 * the jump Δf of the force. The longest has half its length in the interface's width, and a layer of
 * depth d keeps 1/κ below d. As above, rate·Δt = 1 leaves a margin.
 */
export function buoyantStep({ materials }: ModelData, { interfaces, regions, t }: Domain): number {
  const { boundary, mesh } = interfaces[0].cut;
  const [[inside, loadInside], [outside, loadOutside]] = materials.map(({ plain, equation }) =>
    [equation.flux?.coefficient ?? "1", equation.flux?.load ?? `0*[${axesOf(mesh.dim)}]`].map(
      (text) => plain(text),
    ),
  );
  if (loadInside === loadOutside || (isZero(loadInside) && isZero(loadOutside))) return Infinity;
  const bindings = { ...materials[0].known(t), inside, outside, loadInside, loadOutside };
  const text = "dot(loadOutside - loadInside, n)/(2*(inside + outside))";
  const perLength = greatestMean(boundary, text, bindings);
  if (perLength === 0) return Infinity;
  const size = totalWeight(boundary);
  const depth = Math.min(...regions.map(({ cut }) => totalWeight(cut.inside))) / size;
  const width = (size * (mesh.dim - 1)) ** (1 / (mesh.dim - 1));
  return 1 / (perLength * Math.min(width / Math.PI, depth));
}

/** Whether the interface turns back in a step, and goes farther than it came. Round-off does not count. */
export function swings({ boundary }: Cut, now: Field, before: Field, step: number): boolean {
  const text = "[dot(now, n)*dot(before, n), dot(before, n)^2, h^2]";
  const [product, squared, cells] = integrateEach(boundary, text, { now, before });
  return -product > squared && squared * step ** 2 > 1e-6 * cells;
}

/** The Reynolds numbers of a cell between which a boundary layer ceases to be resolved. */
const cellReynolds = { resolved: 5, unresolved: 20 };

/** From 0 to 1: how far a fluid's inertia outweighs its viscosity on the scale of the cut cells. */
export function unresolved(
  { equation: { flux }, read }: ModelData["materials"][number],
  { boundary }: Cut,
  bindings: Bindings,
): number {
  if (!flux?.capacity) return 0;
  const reynolds = read(`(${flux.capacity})*norm(${flux.field})*h/(${flux.coefficient})`);
  const greatest = greatestMean(boundary, "reynolds", { ...bindings, reynolds });
  const { resolved, unresolved } = cellReynolds;
  return Math.min(1, Math.max(0, (greatest - resolved) / (unresolved - resolved)));
}

/** The most cells that any part of the interface crosses in unit time. */
export const crossingRate = ({ boundary }: Cut, velocity: Field): number =>
  greatestMean(boundary, "abs(dot(velocity, n))/h", { velocity });

/** Whether a velocity has a normal component beyond round-off. */
function passes(measure: Measure, value: Tensor, known: Bindings): boolean {
  const text = "[abs(dot(value, n)), norm(value)]";
  const [across, all] = integrateEach(measure, text, { ...known, value });
  return across > 1e-9 * all;
}

/** The regions whose volumes cannot change: they have no source and no way in or out. */
export function sealedFluids({ materials }: ModelData, { regions, t }: Domain): number[] {
  const sealed = materials.filter(
    ({ supplement, boundary, index, known }) =>
      !supplement.dilates &&
      boundary.every(({ condition: { kind, value }, on }) => {
        const measure = on(regions[index].outline);
        return kind === "dirichlet"
          ? !passes(measure, value, known(t))
          : kind === "slip" || totalWeight(measure) === 0;
      }),
  );
  return sealed.map(({ index }) => index);
}

/** With two normal velocities, an interface would need a law that says how fast it moves. */
export function checkNoTransfer(
  { materials, jumps: [jumps] }: ModelData,
  { interfaces, t }: Domain,
): void {
  // Exact solutions differ off the exact interface, which the computed one only comes near.
  if (!jumps || jumps.value.isDerived || isZero(jumps.value.value)) return;
  if (!passes(interfaces[0].cut.boundary, jumps.value.value, materials[0].known(t))) return;
  throw new CaseError(
    jumps.value.path,
    "an interface that the flow carries needs the same normal velocity on both sides",
  );
}

/**
 * Whether the flow moves the interface along a boundary where fluid enters. Which fluid enters there
 * is then a boundary condition that no model gives. Speeds below `slow` do not count.
 */
export function slidesAlongInflow(
  solution: Solution,
  levelSet: Field,
  velocity: Field,
  slow: number,
): boolean {
  const { instant, materials } = solution;
  const { cutCells } = instant.interfaces[0].cut;
  const crosses = (w: string): string => `(abs(dot(${w}, grad(f))) > slow*norm(grad(f)))`;
  const text = `(-dot(u, n) > slow)*${crosses("u")}*${crosses("u - dot(u, n)*n")}`;
  return boundaryOf(solution, instant).some(({ condition, measure }) => {
    if (condition.kind === "slip") return false;
    // Beside a contact line, the computed velocity strays from the values that it is given.
    const u = condition.kind === "dirichlet" ? condition.value : velocity;
    const nearby = boundaryIn(measure, (cell) => cutCells.mask[cell] === 1);
    return integrate(nearby, text, { ...materials[0].known(instant.t), f: levelSet, u, slow }) > 0;
  });
}

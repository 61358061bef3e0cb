// What a run with a moving interface refuses, and what it warns of.
import { integrate, integrateEach } from "../../fem/integrate.js";
import { zero } from "../../formula/expression.js";
import type { Cut } from "../../geometry/cut.js";
import { diagnose } from "../../geometry/diagnosis/diagnose.js";
import { totalWeight } from "../../geometry/measure.js";
import { boundaryOn } from "../../geometry/restrict.js";
import { boundaryFacets, facetSetOf } from "../../mesh/sets.js";
import type { Level } from "../../methods/carried-interface.js";
import type { Datum } from "../equation.js";
import { CaseError } from "../errors.js";
import { sides } from "../phases.js";
import type { Context } from "../problem.js";
import { mentionsTime, partNamesOf } from "../shapes.js";
import { isZero, type TwoFluids } from "./physics.js";
import type { TwoFluidCase } from "./schema.js";

export function checkMovable(spec: TwoFluidCase): void {
  if (mentionsTime(spec.interface, spec.let)) {
    const reason = "the flow carries the interface, so this is only its start and must not use t";
    throw new CaseError(["interface"], reason);
  }
  if (spec.geometry.method === "isoparametric") {
    const reason = "isoparametric does not work on an interface that the flow carries";
    throw new CaseError(["geometry", "method"], `${reason}: use curved or linear`);
  }
  if (spec.stabilization.ghost.facets === "none") {
    const reason = "a moving interface needs a ghost penalty to extend the velocity";
    throw new CaseError(["stabilization", "ghost", "facets"], `${reason}: none does not work here`);
  }
  const parts = partNamesOf(spec.interface, ["interface"]);
  for (const [name, { over = "" }] of Object.entries(spec.measure)) {
    if (!parts.has(over)) continue;
    const reason = "an interface that the flow carries keeps no named parts: use interface";
    throw new CaseError(["measure", name, "over"], reason);
  }
}

/** Whether a velocity has a normal component beyond round-off. */
function passes({ measure, value }: Omit<Datum, "path">, t: number): boolean {
  const [across, all] = integrateEach(measure, "[abs(dot(value, n)), norm(value)]", { value, t });
  return across > 1e-9 * all;
}

/** Whether the volumes cannot change: one of the fluids has no source and no way in or out. */
export function volumesAreFixed(fluids: TwoFluids, cut: Cut, t: number): boolean {
  return sides.some(
    (side) =>
      fluids[side].dilation === zero &&
      fluids[side].boundary.every(({ condition, on }) =>
        condition.kind === "dirichlet"
          ? !passes({ measure: on(cut), value: condition.value }, t)
          : condition.kind === "slip" || totalWeight(on(cut)) === 0,
      ),
  );
}

/** With two normal velocities, an interface would need a law that says how fast it moves. */
export function checkNoTransfer({ velocityJump }: TwoFluids, cut: Cut, t: number): void {
  // Exact solutions differ off the exact interface, which the computed one only comes near.
  if (velocityJump.path[0] === "exact" || isZero(velocityJump.value)) return;
  if (!passes({ ...velocityJump, measure: cut.boundary }, t)) return;
  const reason = "an interface that the flow carries needs the same normal velocity on both sides";
  throw new CaseError(velocityJump.path, reason);
}

/**
 * Whether the flow moves the interface along the mesh's boundary where fluid enters. Which fluid
 * enters there is then a boundary condition that no case gives. Speeds below `slow` do not count.
 */
export function slidesAlongInflow(
  fluids: TwoFluids,
  { t, levelSet, velocity }: Level,
  cut: Cut,
  slow: number,
): boolean {
  const { mesh, cutCells } = cut;
  const nearby = boundaryFacets(mesh).indices.filter(
    (facet) => cutCells.mask[mesh.facetCells[2 * facet]],
  );
  if (nearby.length === 0) return false;
  const crosses = (w: string): string => `(abs(dot(${w}, grad(f))) > slow*norm(grad(f)))`;
  const text = `(-dot(u, n) > slow)*${crosses("u")}*${crosses("u - dot(u, n)*n")}`;
  return sides
    .flatMap((side) => fluids[side].boundary)
    .some(({ condition, on }) => {
      if (condition.kind === "slip") return false;
      // Beside a contact line, the computed velocity strays from the values that it is given.
      const u = condition.kind === "dirichlet" ? condition.value : velocity;
      const measure = boundaryOn(on(cut), facetSetOf(mesh, nearby));
      return integrate(measure, text, { f: levelSet, u, slow, t }) > 0;
    });
}

/** Gives each kind of warning once, for the first moment that has it. */
export class Watch {
  private readonly given = new Set<string>();

  constructor(private readonly context: Context) {}

  warn(kind: string, t: number, ...messages: string[]): void {
    if (messages.length === 0 || this.given.has(kind)) return;
    this.given.add(kind);
    for (const message of messages)
      this.context.warn(t > 0 ? `At t = ${Number(t.toPrecision(6))}: ${message}` : message);
  }

  resolution(cut: Cut, t: number): void {
    if (!this.given.has("resolution"))
      this.warn("resolution", t, ...cut.warnings, ...diagnose(cut));
  }
}

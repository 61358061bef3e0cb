import type { Term } from "../../fem/integrand.js";
import { integrateEach } from "../../fem/integrate.js";
import { isEmptyMeasure } from "../../geometry/measure.js";
import { addScaled, cross } from "../../geometry/simplex.js";
import type { ImpliedFlux } from "../conditions/flux.js";
import { rigidMotions } from "../conditions/rigid-motions.js";
import type { Geometry } from "../geometry/partition.js";
import { domainsNamed } from "../integration-domains.js";
import { axesOf, nameIn } from "../records.js";
import type { Metrics, Output, Solution } from "../solution.js";
import { checkLayers } from "./boundary-layer.js";
import { type Expansion, sumOf } from "./expansion.js";

/** Each load does work on one of `rigidMotions`, in this order. */
const loadsOn = (part: string, dim: number): string[] =>
  [
    ...axesOf(dim).map((axis) => `force.${axis}`),
    ...(dim === 2 ? ["torque"] : axesOf(dim).map((axis) => `torque.${axis}`)),
  ].map((load) => (part === "cut" ? load : `${part}.${load}`));

const centreNames = ["centreX_", "centreY_", "centreZ_"];

/** The work of a traction on the rigid motions about a centre: on all of them, or on one. */
function worksOf(
  { measure, text, bindings }: ImpliedFlux,
  centre: readonly number[],
  motion?: number,
): Term {
  const arms = axesOf(3).map((axis, i) => `(${axis} - ${centreNames[i]})`);
  const works = rigidMotions(measure.mesh.dim, arms).map((each) => `-dot(traction_, ${each})`);
  const numbers = Object.fromEntries(centreNames.map((name, i) => [name, centre[i]]));
  return {
    measure,
    text: motion === undefined ? `[${works}]` : works[motion],
    bindings: { ...bindings, ...numbers, traction_: text },
  };
}

/** The loads of one traction: about its own centre, and about the origin. */
function loadsOf(traction: ImpliedFlux): number[][] {
  const { centre = [0, 0, 0] } = traction;
  const { measure, text, bindings } = worksOf(traction, centre);
  const { dim, axisymmetric } = measure.mesh;
  const own = integrateEach(measure, text, bindings);
  // Round a solid of revolution all but the axial force cancels.
  if (axisymmetric) return [0, 1].map(() => [0, own[1], 0]);
  const force = [...own.slice(0, dim), 0].slice(0, 3);
  const torque = addScaled([0, 0, ...own.slice(dim)].slice(-3), cross([...centre], force), 1);
  return [own, [...own.slice(0, dim), ...torque.slice(dim === 2 ? 2 : 0)]];
}

/** Of overlapping meshes: each named side, and each region's holes, which count for that region and for the cut. */
function holesOf({ mesh, regions }: Geometry): string[][] {
  const own = regions.flatMap(({ name }) =>
    [name, "cut"].map((part) => [nameIn(name, "wall"), part]),
  );
  const sides = [...mesh.boundaries.keys()].filter((side) =>
    regions.every(({ name }) => name !== side),
  );
  return [
    ...own.filter(([wall]) => mesh.boundaries.has(wall)),
    ...sides.map((side) => [side, side]),
  ];
}

/**
 * What a vector field's flux exerts on the cut and on its named parts. The implied traction balances
 * the rest of the discrete residual, so this converges as fast as that residual does: faster than the
 * integral of the stress. A body's torque is about its position, and any other about the origin.
 */
export function forces(named: readonly string[] = []): Output {
  const parts = ["cut", ...named];
  const prepare: Output["prepare"] = ({ materials }) => {
    const [{ mesh, geometry }] = materials;
    // What is no name in a shape, with the parts that its load counts for.
    const pieces = [
      ...(geometry.pieces ?? []).map(({ name }) => [name, name]),
      ...(mesh.stack ? holesOf(geometry) : []),
    ].filter(([, part]) => parts.includes(part));
    const whole = new Set(named.filter((part) => !pieces.some(([, each]) => each === part))).add(
      "cut",
    );
    const bodies = new Set(geometry.bodies?.map(({ name }) => name));
    /** Each traction, with the parts that it acts on. */
    function tractionsOf(solution: Solution): [ImpliedFlux, string[]][] {
      const all = solution.fluxes();
      const tractions = all.filter(({ names }) => names.includes("cut"));
      checkLayers(tractions, solution);
      const owned = tractions.map((each): [ImpliedFlux, string[]] => [
        each,
        each.names.filter((name) => whole.has(name)),
      ]);
      for (const [name, part] of pieces) {
        for (const over of domainsNamed(materials, { value: name, path: [] }, false))
          for (const traction of over.fluxesAmong?.(all, solution.instant) ?? []) {
            if (mesh.boundaries.has(name)) checkLayers([traction], solution);
            owned.push([traction, [part]]);
          }
      }
      return owned.filter(([{ measure }]) => !isEmptyMeasure(measure));
    }
    function evaluate(solution: Solution): Metrics {
      const metrics: Metrics = Object.fromEntries(
        parts.flatMap((part) => loadsOn(part, mesh.dim).map((name) => [name, 0])),
      );
      for (const [traction, owners] of tractionsOf(solution)) {
        const [own, aboutOrigin] = loadsOf(traction);
        for (const part of owners)
          loadsOn(part, mesh.dim).forEach(
            (name, i) => (metrics[name] += (bodies.has(part) ? own : aboutOrigin)[i]),
          );
      }
      return metrics;
    }
    function expand(solution: Solution, name: string): Expansion {
      const part = parts.find((each) => loadsOn(each, mesh.dim).includes(name)) as string;
      const motion = loadsOn(part, mesh.dim).indexOf(name);
      const terms = tractionsOf(solution)
        .filter(([, owners]) => owners.includes(part) && (!mesh.axisymmetric || motion === 1))
        .map(([each]) => worksOf(each, (bodies.has(part) && each.centre) || [0, 0, 0], motion));
      return sumOf(name, terms);
    }
    return Object.assign(evaluate, { expand });
  };
  return { names: (dim) => parts.flatMap((part) => loadsOn(part, dim)), prepare };
}

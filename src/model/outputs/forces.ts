import { integrateEach } from "../../fem/integrate.js";
import { rigidMotions } from "../conditions/rigid-motions.js";
import { ModelError } from "../errors.js";
import { axesOf } from "../records.js";
import type { Metrics, Output } from "../solution.js";
import { componentsIn } from "../unknowns.js";
import { checkLayers } from "./boundary-layer.js";

/** Each load does work on one of `rigidMotions`, in this order. Torques are about the origin. */
const loadsIn = (dim: number): string[] => [
  ...axesOf(dim).map((axis) => `force.${axis}`),
  ...(dim === 2 ? ["torque"] : axesOf(dim).map((axis) => `torque.${axis}`)),
];

const metricName = (part: string, load: string): string =>
  part === "cut" ? load : `${part}.${load}`;

/**
 * What a vector field's flux exerts on the cut and on its named parts. The implied traction balances
 * the rest of the discrete residual, so this converges as fast as that residual does: faster than the
 * integral of the stress.
 */
export function forces(parts: readonly string[] = []): Output {
  const names = (dim: number): string[] =>
    ["cut", ...parts].flatMap((part) => loadsIn(dim).map((load) => metricName(part, load)));
  return {
    names,
    prepare:
      ({
        materials: [
          {
            mesh: { dim },
          },
        ],
      }) =>
      (solution) => {
        const tractions = solution.fluxes().filter((flux) => flux.names.includes("cut"));
        checkLayers(tractions, solution);
        const metrics: Metrics = {};
        const works = `[${rigidMotions(dim).map((motion) => `-dot(traction_, ${motion})`)}]`;
        for (const { names, measure, text, bindings } of tractions) {
          const values = integrateEach(measure, works, { ...bindings, traction_: text });
          loadsIn(dim).forEach((load, i) => {
            for (const name of names
              .filter((part) => part === "cut" || parts.includes(part))
              .map((part) => metricName(part, load)))
              metrics[name] = (metrics[name] ?? 0) + values[i];
          });
        }
        return metrics;
      },
  };
}

/** An estimate in the 2-norm, of the last Jacobian. */
export const conditioning: Output = {
  names: () => ["conditionNumber"],
  prepare({ materials: [{ unknowns }] }) {
    if (Object.values(unknowns).some(({ isGlobal }) => isGlobal))
      throw new ModelError(
        "conditionNumber",
        "conditionNumber is that of the sparse matrix, so it does not work with global unknowns",
      );
    return (solution) => ({ conditionNumber: solution.conditionNumber() });
  },
};

/** The values of global unknowns, by their names and numbers of components. */
export function globalValues(components: Readonly<Record<string, number | "dim">>): Output {
  const namesOf = (name: string, count: number): string[] =>
    count === 1 ? [name] : axesOf(count).map((axis) => `${name}.${axis}`);
  return {
    names: (dim) =>
      Object.entries(components).flatMap(([name, count]) =>
        namesOf(name, componentsIn(dim, count)),
      ),
    prepare:
      () =>
      ({ fields }) =>
        Object.fromEntries(
          Object.keys(components).flatMap((name) => {
            const { values } = fields[name];
            return namesOf(name, values.length).map((metric, i) => [metric, values[i]]);
          }),
        ),
  };
}

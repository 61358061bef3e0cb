import {
  baseState,
  checkMass,
  eigenvalueMetrics,
  eigenvalueNames,
  type EigenvalueOptions,
  frameOf,
  isReversed,
  Linearizer,
  listed,
  type Loop,
  type Mode,
  modesOf,
  pencilOf,
  sizeOf,
  type System,
} from "../toolkit.js";

export interface SpectrumOptions extends EigenvalueOptions {
  /** The first real eigenvalues, each as often as it occurs. They give the metric `error.eigenvalues`. */
  readonly exact?: readonly number[];
}

const counted = (options: EigenvalueOptions, exact?: readonly number[]): EigenvalueOptions =>
  exact ? { ...options, count: Math.max(options.count ?? 0, exact.length) } : options;

/** The greatest distance from an exact eigenvalue, over the greatest of those. */
function errorOf(modes: readonly Mode[], exact: readonly number[]): number {
  const distances = exact.map((value, i) => Math.hypot(modes[i].real - value, modes[i].imag));
  return Math.max(...distances) / (Math.max(...exact.map(Math.abs)) || 1);
}

/** Solves a model once, and finds eigenvalues of its equations linearized there. `cures` is as for `steady`. */
export const eigenvalues = (
  { exact, ...given }: SpectrumOptions = {},
  cures: (system: System) => readonly string[] = () => [],
): Loop => ({
  name: "eigenvalues",
  needs: ["a domain at rest"],
  metricNames: () => [
    ...eigenvalueNames(counted(given, exact)),
    ...(exact ? ["error.eigenvalues"] : []),
  ],
  *frames(system, _, near) {
    const options = counted(given, exact);
    const { timer } = system.setup;
    checkMass(system, options);
    const solution = baseState(system, system.domain(), cures(system), near);
    const metrics = system.metrics(solution);
    const linearizer = new Linearizer(timer);
    try {
      const instant = { ...solution.instant, mayFloat: true };
      const pencil = pencilOf(linearizer, system, instant, solution.vector, options);
      const modes = listed(
        timer("solve", () => modesOf(pencil, options)),
        options,
      );
      if (options.near === undefined && isReversed(pencil))
        system.setup.warn(
          "The terms have the sign of Δu, not that of −Δu, so the eigenvalues fall without bound. Those nearest to 0 are given.",
        );
      yield {
        step: 0,
        steps: 0,
        metrics: {
          ...eigenvalueMetrics(modes),
          ...(exact && { "error.eigenvalues": errorOf(modes, exact) }),
          ...metrics,
        },
        ...frameOf(system, solution, () => modes.map(({ shape }) => shape())),
        ...sizeOf(pencil),
        spectrum: { pencil, modes, options },
      };
    } finally {
      linearizer.dispose();
    }
  },
});

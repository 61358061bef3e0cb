import { readFileSync } from "node:fs";
import { parse } from "yaml";
import { shippedFiles } from "../../src/io/shipped.js";
import { runCase } from "../../src/study/run.js";

export const shipped = (name) => ({
  ...parse(readFileSync(shippedFiles().get(name), "utf8")),
  expect: {},
});

export const unitSquare = (cells) => ({
  box: [
    [0, 1],
    [0, 1],
  ],
  cells,
});
export const unitCube = (cells) => ({
  box: [
    [0, 1],
    [0, 1],
    [0, 1],
  ],
  cells,
});

export const metricsOf = async (spec) => (await runCase(spec)).metrics;

/** The observed order of each metric, between two cases that differ by the given factor. */
export async function orders(coarse, fine, factor = 2) {
  const [before, after] = [await metricsOf(coarse), await metricsOf(fine)];
  return Object.fromEntries(
    Object.keys(after).map((name) => [
      name,
      Math.log(before[name] / after[name]) / Math.log(factor),
    ]),
  );
}

export const withCells = (spec, cells) => ({ ...spec, mesh: { ...spec.mesh, cells } });

export const ordersInSpace = (spec, coarse, fine) =>
  orders(withCells(spec, coarse), withCells(spec, fine), fine / coarse);

/** The fault that a case is refused with, as "path: message". */
export async function refusal(spec) {
  const error = await runCase(spec).then(
    () => undefined,
    (error) => error,
  );
  if (error?.name !== "CaseError") throw error ?? new Error("The case was accepted.");
  return `${error.path.join(".")}: ${error.message}`;
}

/** Runs a case, and returns the checkpoint of one of its steps. */
export async function checkpointOf(spec, step) {
  let checkpoint;
  await runCase(spec, {
    onProgress: (progress, frame) => {
      if (frame.step === step) checkpoint = structuredClone({ progress, state: frame.save() });
    },
  });
  return checkpoint;
}

/** Runs a case that is written in YAML, with some of its top keys replaced. */
export const runYaml = (text, changes = {}, options = {}) =>
  runCase({ ...parse(text), ...changes }, options);

export const refusalOfYaml = (text, changes = {}) => refusal({ ...parse(text), ...changes });

/** The metrics of a case in YAML, which must run without a warning. */
export async function quietMetrics(text, changes = {}, options = {}) {
  const { metrics, warnings } = await runYaml(text, changes, options);
  if (warnings.length > 0) throw new Error(warnings.join("\n"));
  return metrics;
}

// The pictures of eigenvalues and of branches: modes, the spectrum, and bifurcation diagrams.
import { valueAt } from "../../case/data.js";
import type { RunResult } from "../../study/result.js";
import { chartPanel } from "../plots/chart.js";
import { fieldNames, vectorNames } from "../plots/field-values.js";
import { type FieldOptions, fieldPanels } from "../plots/field.js";
import { paletteOf } from "../plots/figure.js";
import { type Look, lookOf } from "../plots/palette.js";
import type { Panel } from "../plots/panel.js";
import type { Series } from "../plots/series.js";
import { typeset } from "../plots/text.js";
import type { StoredFrame } from "../vtk.js";
import { type Still, stillsOf } from "./fields.js";
import { attempt, type Picture, pictureOf, type Warn } from "./page.js";
import type { StoredHistory } from "./record.js";
import { labelOf } from "./wording.js";

const mostPanels = 12;

const colourOf = (variant: number): string => lookOf(variant, 0, 1, paletteOf({})).colour;
const dots = (colour: string, marker: Look["marker"]): Look => ({
  colour,
  width: 0,
  marker,
  fill: colour,
});

export const isMode = (field: string): boolean => /^mode\.\d+\./.test(field);

/** The values of `KIND.1.NAME`, `KIND.2.NAME`, … */
function numbered({ metrics }: RunResult, kind: string, ending: string): number[] {
  const values: number[] = [];
  const next = (): number | undefined => metrics[`${kind}.${values.length + 1}${ending}`];
  while (next() !== undefined) values.push(next() as number);
  return values;
}

const gallery = (name: string, caption: string, panels: readonly Panel[]): Picture[] =>
  panels.length > 0
    ? [{ ...pictureOf(name, panels, { columns: Math.min(3, panels.length) }), caption }]
    : [];

/** The real part of each mode's first field, and the eigenvalues in the plane if any is complex. */
export function modePictures(result: RunResult, last: Still, warn: Warn): Picture[] {
  const [real, imag] = ["", ".imag"].map((ending) => numbered(result, "eigenvalue", ending));
  const spectrum = (): Picture[] => {
    const series = [
      { label: "eigenvalues", x: real, y: imag, isSparse: true, look: dots(colourOf(1), "circle") },
    ];
    const margin = 0.05 * Math.max(...[...real, ...imag].map(Math.abs));
    const xRange: [number, number] = [Math.min(0, ...real) - margin, Math.max(0, ...real) + margin];
    const labels = {
      xLabel: "real part",
      yLabel: "imaginary part",
      rules: [{ at: 0, label: "stable →" }],
    };
    return [pictureOf("spectrum", [chartPanel({ series, ...labels, xRange })])];
  };
  const panelOf = (value: number, i: number): Panel[] => {
    const field = fieldNames(last.section).find((name) => name.startsWith(`mode.${i + 1}.`));
    if (!field || (imag[i] < 0 && imag[i] === -imag[i - 1])) return [];
    const turning = imag[i] ? ` ${imag[i] < 0 ? "−" : "+"} ${typeset(Math.abs(imag[i]), 5)}i` : "";
    const moment = {
      section: last.section,
      title: `mode ${i + 1}: ${typeset(value, 6)}${turning}`,
    };
    // The length of a vector would hide the sign, and so the wave.
    const shown = imag[i] && vectorNames(last.section).includes(field) ? `${field}.y` : field;
    const label = shown.replace(/^mode\.\d+\./, "");
    const isLength = vectorNames(last.section).includes(shown);
    return fieldPanels([moment], {
      field: shown,
      label: isLength ? `|${label}|` : label,
      extremes: false,
      streamlines: false,
    });
  };
  return [
    ...(imag.some(Boolean) ? attempt("spectrum", warn, spectrum) : []),
    ...attempt("modes", warn, () =>
      gallery("modes", "The modes", real.slice(0, mostPanels).flatMap(panelOf)),
    ),
  ];
}

/** A metric against the parameter. A stretch is stable if both of its ends are. */
function diagram(
  result: RunResult,
  { metrics }: StoredHistory,
  parameter: string,
  name: string,
): Panel {
  const column = (of: string): Float64Array => metrics.get(of) as Float64Array;
  const [x, y, index, branch] = [parameter, name, "index", "branch"].map(column);
  const line = (label: string, isStable: boolean, look: Look): Series => {
    const rows: number[] = [];
    for (let i = 1; i < x.length; i++) {
      if (branch[i] !== branch[i - 1] || (index[i] + index[i - 1] === 0) !== isStable) continue;
      rows.push(...(rows.at(-1) === i - 1 ? [i] : [-1, i - 1, i]));
    }
    const at = (values: Float64Array): number[] => rows.slice(1).map((row) => values[row] ?? NaN);
    return { label, look, x: at(x), y: at(y), isPath: true };
  };
  const marks = (kind: string, look: Look): Series => {
    const rows = numbered(result, kind, ".point");
    return {
      label: kind,
      look,
      isSparse: true,
      x: rows.map((row) => x[row]),
      y: rows.map((row) => y[row]),
    };
  };
  const series = [
    line("stable", true, { colour: colourOf(1), width: 2 }),
    line("unstable", false, { colour: colourOf(0), width: 1.4, dash: "5 4" }),
    marks("fold", dots(colourOf(2), "circle")),
    marks("bifurcation", dots(colourOf(3), "square")),
  ].filter((each) => each.x.length > 0);
  return chartPanel({ series, xLabel: labelOf(parameter), yLabel: labelOf(name) });
}

/** The diagram of each metric, and the solutions at the folds, the bifurcations and the ends. */
export function branchPictures(
  result: RunResult,
  history: StoredHistory,
  frames: readonly StoredFrame[],
  options: FieldOptions | undefined,
  warn: Warn,
): Picture[] {
  const parameter = String(valueAt(result.case, ["continuation", "parameter"]));
  const unshown = [parameter, "index", "branch", "iterations"];
  const names = [...history.metrics]
    .filter(
      ([name, values]) => !unshown.includes(name) && (name === "norm" || values.some(Boolean)),
    )
    .map(([name]) => name);
  const marks = ["fold", "bifurcation", "branch"]
    .flatMap((kind) =>
      numbered(result, kind, ".point").map((point, i) => ({
        point,
        title: `${kind === "branch" ? "end of branch" : kind} ${i + 1}`,
      })),
    )
    .sort((a, b) => a.point - b.point)
    .filter(({ point }, i, all) => point !== all[i - 1]?.point);
  const panels = (): Panel[] =>
    marks.slice(0, mostPanels).flatMap(({ point, title }) => {
      const stills = stillsOf(
        frames.filter(({ time }) => time === point),
        undefined,
      );
      const note = `${labelOf(parameter)} = ${typeset(history.metrics.get(parameter)?.[point] ?? NaN, 6)}`;
      return options && stills.length > 0
        ? fieldPanels([{ ...stills[0], title, note }], { ...options, extremes: false })
        : [];
    });
  const diagrams = names.flatMap((name) =>
    attempt(`branch-${name}`, warn, () => [
      pictureOf(`branch-${name}`, [diagram(result, history, parameter, name)]),
    ]),
  );
  const solutions = attempt("marked-points", warn, () =>
    gallery("marked-points", "The solution at the marked points", panels()),
  );
  return [...diagrams.slice(0, 1), ...solutions, ...diagrams.slice(1)];
}

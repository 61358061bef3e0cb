import { readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { inflateSync } from "node:zlib";
import { Matrix, SingularValueDecomposition, solve } from "ml-matrix";
import { describe, expect, it } from "vitest";
import { loadCase } from "../../src/io/library-files.js";
import { drawFigure, paletteOf } from "../../src/io/plots/figure.js";
import { metricsPanel } from "../../src/io/report/study-curves.js";
import { studyTable } from "../../src/io/report/study-tables.js";
import { runIntoFolder } from "../../src/io/stored-run.js";
import { storedFrames } from "../../src/io/vtk.js";
import { resolveCase } from "../../src/study/resolve.js";
import { runCase } from "../../src/study/run.js";
import { scratchFolder } from "./scratch.js";
import { columnsIn, heat, holed, runStudy, textsIn } from "./studies.js";

describe("a reference", () => {
  it("shows each variant's order in time against a reference of its own, and warns of a shared one", async () => {
    const dir = scratchFolder();
    const study = (per) => ({
      case: heat,
      set: { "time.step": 0.05 },
      vary: { "stabilization.ghost.weight": [0.1, 10] },
      converge: { levels: 2, in: "time" },
      reference: { set: { "time.step": 0.00625 }, of: ["mass", "u"], window: [0.5, 1], per },
    });
    const own = await runStudy(dir, study());
    expect(own.references.map(({ set }) => Object.values(set))).toEqual([[0.1], [10]]);
    for (const { rates, warnings } of own.runs.filter(({ set }) => set.level === 1)) {
      for (const name of ["mass", "mass.max", "u.reference.L2", "u.reference.H1"])
        expect(Math.abs(rates[`error.${name}`] - 2)).toBeLessThan(0.15);
      expect(Math.abs(rates["error.u.L2"])).toBeLessThan(0.1);
      expect(warnings).toEqual([]);
    }
    expect((await runStudy(dir, study(["stabilization.ghost.weight"]))).solved).toBe(0);

    const shared = await runStudy(dir, {
      ...study([]),
      set: { ...study().set, "stabilization.ghost.weight": 0.1 },
    });
    expect(shared.runs[3].rates["error.mass"]).toBeLessThan(0.5);
    expect(
      shared.runs.map(({ warnings }) => /differs in stabilization.ghost.weight/.test(warnings)),
    ).toEqual([false, false, true, true]);
  });

  it.each(["curved", "isoparametric"])(
    "takes a field's errors against another mesh and order, with %s geometry",
    async (method) => {
      const { runs } = await runStudy(scratchFolder(), {
        case: { ...holed, element: { order: method === "curved" ? 1 : 2 }, geometry: { method } },
        reference: {
          set: { "element.order": 2, "mesh.cells": 7, "geometry.method": "curved" },
          of: ["u"],
        },
      });
      for (const norm of ["L2", "H1"]) {
        const { metrics } = runs[0];
        expect(metrics[`error.u.reference.${norm}`] / metrics[`error.u.${norm}`]).toBeCloseTo(1, 2);
      }
    },
  );

  it("gives orders along both sides of a table of h against the step", () => {
    const runs = [0.2, 0.1].flatMap((h) =>
      [0.4, 0.1].map((step) => ({
        set: { "mesh.h": h, "time.step": step },
        status: "done",
        metrics: { h, error: h ** 3 * step ** 2 },
      })),
    );
    const spec = { columns: "error", across: "time.step", rates: ["h", "time.step"] };
    const { columns, rows } = studyTable({ axes: ["mesh.h", "time.step"], runs }, spec, "");
    expect(columns.slice(-2).map(({ heading }) => heading)).toEqual([
      "rate in $h$",
      "rate in $\\Delta t$",
    ]);
    expect(rows[1]).toEqual(["0.1", "1.60e-4", "3.00", "–", "1.00e-5", "3.00", "2.00"]);
  });
});

describe("a study's folder", () => {
  it("solves nothing for another filter, new peaks or a stored time, and goes on to a later end", async () => {
    const dir = scratchFolder();
    const filtered = (cutoff, more) => ({ ...heat, oscillation: { of: "mass", cutoff }, ...more });
    await runStudy(dir, { case: filtered(1, { statistics: { of: ["mass"] } }) });

    const changed = filtered(3, { peaks: ["mass"] });
    const field = (at) => [{ kind: "field", of: "u", at }];
    const again = await runStudy(dir, { case: changed, plots: field(1) });
    expect(again.solved).toBe(0);
    expect(again.runs[0].metrics).toEqual((await runCase(changed)).metrics);

    const longer = { ...changed, time: { ...heat.time, end: 2.5 } };
    const [{ folder, metrics }] = (await runStudy(dir, { case: longer })).runs;
    const resumedFrom = () =>
      JSON.parse(readFileSync(join(dir, "out", folder, "result.json"))).resumedFrom;
    expect(resumedFrom()).toBe(10);
    for (const [name, value] of Object.entries((await runCase(longer)).metrics))
      expect(metrics[name]).toBeCloseTo(value, 9);
    expect((await runStudy(dir, { case: changed })).solved).toBe(0);

    // Evenly spaced frames miss this step.
    expect((await runStudy(dir, { case: longer, plots: field(0.7) })).solved).toBe(1);
    expect(resumedFrom()).toBeUndefined();
    expect(storedFrames(join(dir, "out", folder)).map(({ step }) => step)).toContain(7);
    expect((await runStudy(dir, { case: longer, plots: field(0.7) })).solved).toBe(0);
  });

  const twoTriangles = `$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n4\n1 0 0 0\n2 1 0 0\n3 1 1 0\n4 0 1 0\n$EndNodes
$Elements\n2\n1 2 2 0 1 1 2 3\n2 2 2 0 1 1 3 4\n$EndElements\n`;

  it("leaves a folder that repeats the study and each run with no other file", async () => {
    const dir = scratchFolder({
      "cases/square.msh": twoTriangles,
      "cases/base.yaml": "problem: poisson\nmesh: { file: square.msh }\nexact: { u: sin(x + y) }",
      "theirs.csv": "k,e\n1,0.1\n2,0.01\n",
      "out/study.yaml": "my own",
    });
    const study = {
      case: "cases/base.yaml",
      vary: { "element.order": { from: 1, to: 2, count: 2 } },
      plots: [
        {
          kind: "metrics",
          x: "element.order",
          y: "error.u.L2",
          curves: [{ file: "theirs.csv", x: 1, y: "e" }],
        },
      ],
    };
    const first = await runStudy(dir, study, { set: ["mesh.refine=1"] });
    expect(first.provenance).toMatchObject({
      node: process.version,
      code: expect.stringMatching(/^[0-9a-f]{64}$/),
    });
    expect(readFileSync(join(dir, "out/study.yaml"), "utf8")).toBe("my own");
    for (const name of ["cases", "theirs.csv", "mine.json"])
      rmSync(join(dir, name), { recursive: true });
    renameSync(join(dir, "out"), join(dir, "sent"));

    const metricsOf = ({ runs }) => runs.map(({ metrics }) => metrics);
    const repeated = await runStudy(dir, join(dir, "sent"), { out: "again" });
    expect([repeated.solved, metricsOf(repeated)]).toEqual([2, metricsOf(first)]);
    expect((await runStudy(dir, join(dir, "sent/result.json"), { out: "sent" })).solved).toBe(0);
    expect(readdirSync(join(dir, "again/inputs"))).toHaveLength(2);

    const { data, files } = loadCase(join(dir, "sent", first.runs[1].folder, "result.json"));
    expect((await runCase(data, { files })).metrics).toEqual(first.runs[1].metrics);

    const edited = `${readFileSync(join(dir, "again/study.yaml"), "utf8")}# a note\n`;
    writeFileSync(join(dir, "again/study.yaml"), edited);
    await runStudy(dir, join(dir, "again"), { out: "again" });
    expect(readFileSync(join(dir, "again/study.yaml"), "utf8")).toBe(edited);
  });
});

describe("a study's plots", () => {
  async function plotted(study, files) {
    const dir = scratchFolder(files);
    const result = await runStudy(
      dir,
      { figure: { formats: ["svg"], width: "8cm" }, ...study },
      { plots: true },
    );
    expect(result.warnings).toEqual([]);
    const path = (name) => join(dir, "out/plots", name);
    return {
      result,
      path,
      data: (name) => columnsIn(path(`${name}.csv`)),
      svg: (name) => readFileSync(path(`${name}.svg`), "utf8"),
    };
  }

  const worst = (values, expected) =>
    Math.max(
      ...values.map((value, i) => (Number.isNaN(value) ? 0 : Math.abs(value - expected(i)))),
    );

  it("draws profiles, formulas and meshes from a run's own elements", async () => {
    const quadratic = { "element.order": 2 };
    const { data, svg, path } = await plotted({
      case: holed,
      vary: { "element.order": [1, 2] },
      plots: [
        {
          name: "line",
          kind: "profile",
          of: "u",
          line: [
            [-1, 0],
            [1, 0],
          ],
        },
        { name: "angle", kind: "profile", of: "dn(u)", along: "cut", x: "angle", where: quadratic },
        { name: "round", kind: "profile", of: "y", along: "cut", where: quadratic },
        { name: "side", kind: "profile", of: "u", along: "top", where: quadratic },
        {
          name: "slope",
          kind: "field",
          of: "grad(u).x",
          mesh: true,
          zoom: [
            [0, 1],
            [0, 0.1],
          ],
          where: quadratic,
        },
        { name: "both", kind: "field", of: "u", extremes: false },
        {
          name: "mesh",
          kind: "mesh",
          zoom: [
            [0, 1],
            [0, 0.5],
          ],
          where: quadratic,
        },
      ],
    });
    const line = data("line");
    expect(Object.keys(line)).toEqual(["arc_length", "order_1", "order_2"]);
    expect(worst(line.order_2, (i) => (line.arc_length[i] - 1) ** 2)).toBeLessThan(1e-7);
    expect(worst(line.order_1, (i) => line.order_2[i])).toBeGreaterThan(0.01);
    expect(line.order_2.map(Number.isNaN)).toEqual(
      line.arc_length.map((s) => Math.abs(s - 1.1) < 0.399),
    );

    const { angle_in_degrees: angles, dn_u: slopes } = data("angle");
    const outward = (a) => -2 * (0.1 + 0.4 * Math.cos(a)) * Math.cos(a) - 2 * Math.sin(a);
    expect(worst(slopes, (i) => outward((angles[i] * Math.PI) / 180))).toBeLessThan(1e-4);
    expect(angles).toEqual(angles.toSorted((a, b) => a - b));
    const round = data("round");
    expect(worst(round.y, (i) => 0.4 * Math.sin(round.arc_length[i] / 0.4))).toBeLessThan(1e-3);
    expect(round.arc_length.at(-1)).toBeCloseTo(0.8 * Math.PI, 1);
    const side = data("side");
    expect(worst(side.u, (i) => (1 - side.arc_length[i]) ** 2 + 2)).toBeLessThan(1e-7);

    const slope = data("slope");
    expect(worst(slope["grad_u_.x"], (i) => 2 * slope.x[i])).toBeLessThan(1e-5);
    expect(slope["grad_u_.x"].filter(Number.isFinite).length).toBeGreaterThan(1000);
    expect(textsIn(svg("slope"))).toEqual(expect.arrayContaining(["ghost facets", "cut cells"]));
    const texts = textsIn(svg("both"));
    expect(texts.filter((text) => /^(u$|\(.\)|min)/.test(text))).toEqual([
      "(a) order = 1",
      "(b) order = 2",
      "u",
    ]);
    expect(readdirSync(path("")).filter((name) => name.startsWith("both"))).toEqual([
      "both.a.csv",
      "both.b.csv",
      "both.svg",
    ]);
    const mesh = data("mesh");
    const radii = mesh.kind.flatMap((kind, i) =>
      kind === 2 ? Math.hypot(mesh.x[i] - 0.1, mesh.y[i]) : [],
    );
    // The boundary is straight on quarters of a cell.
    expect(worst(radii, () => 0.4)).toBeLessThan((Math.SQRT2 / 16) ** 2 / (8 * 0.4));
    expect(radii.length).toBeGreaterThan(10);
  });

  it("draws a history less its reference, a file's curve, an inset and panels, as a PDF of a column's width", async () => {
    const curves = [{ file: "other.csv", x: "t", y: "m", label: "Smith" }];
    const { data, svg, path, result } = await plotted(
      {
        case: heat,
        reference: { set: { "time.step": 0.05 }, of: ["mass"] },
        plots: [
          { name: "mass", kind: "history", of: "mass", curves, inset: { window: [0.42, 0.62] } },
          {
            name: "error",
            kind: "panels",
            columns: 1,
            figure: {
              width: "8.4cm",
              height: "4in",
              fontSize: 8,
              font: "serif",
              formats: ["pdf", "svg"],
            },
            panels: [
              {
                kind: "history",
                of: "error.mass",
                reference: true,
                yLabel: "$s_h^{\\mathrm{new}}$",
              },
              { kind: "history", of: "mass", reference: false, xRange: [0.5, 1], yRange: [-7, 7] },
            ],
          },
        ],
      },
      { "other.csv": "m;t\n1;0.1\n3;0.15\n2;0.9\n" },
    );
    const [mass, error] = [data("mass"), data("error.a")];
    expect([mass.Smith_t.slice(0, 3), mass.Smith.slice(0, 3)]).toEqual([
      [0.1, 0.15, 0.9],
      [1, 3, 2],
    ]);
    const differences = error.error_of_mass.slice(0, 10);
    expect(worst(differences, (i) => mass.mass[i] - mass.reference[2 * i + 1])).toBeLessThan(1e-14);
    expect(Math.max(...differences.map(Math.abs))).toBe(result.runs[0].metrics["error.mass.max"]);
    expect(error.reference).toEqual(mass.reference);
    expect(data("error.b")).toEqual({ t: mass.mass_t.slice(4, 10), mass: mass.mass.slice(4, 10) });
    // After the legend come the inset's ticks, which span only what its window holds.
    const [label, from, to, low] = textsIn(svg("mass")).slice(2);
    expect([label, from, to]).toEqual(["Smith", "0.5", "0.6"]);
    expect(Math.abs(low - mass.mass[5])).toBeLessThan(0.05);
    expect(textsIn(svg("error")).map((text) => text.trim())).toEqual(
      expect.arrayContaining(["(a)", "(b)", "−5", "reference (right)"]),
    );

    const pdf = readFileSync(path("error.pdf")).toString("latin1");
    const [width, height] = /MediaBox \[0 0 (\S+) (\S+)\]/.exec(pdf).slice(1).map(Number);
    expect([width.toFixed(2), height]).toEqual([((8.4 / 2.54) * 72).toFixed(2), 288]);
    expect(pdf.match(/\/BaseFont \/\w+\+[\w-]+/g).map((name) => name.split("+")[1])).toContain(
      "DejaVuSerif-Italic",
    );
    expect(pdf.match(/\/FontFile2 /g)).toHaveLength(pdf.match(/\/Type \/FontDescriptor/g).length);
    const streams = Array.from(pdf.matchAll(/stream\n(.*?)\nendstream/gs), ([, bytes]) =>
      inflateSync(Buffer.from(bytes, "latin1")).toString("latin1"),
    );
    const page = streams.find((stream) => / Tf/.test(stream));
    const scale = Number(/^(0\.\d+) 0 0 0\.\d+ \S+ \S+ cm/m.exec(page)[1]);
    expect(Math.max(...page.match(/[\d.]+(?= Tf)/g)) * scale).toBeCloseTo(8, 3);
  });

  it.each([
    [{ kind: "field", of: "div(w)" }, /plots.0.of: unknown name "w"/],
    [{ kind: "profile", of: "u", along: "wall" }, /plots.0.along: nothing is named "wall"/],
    [
      {
        kind: "profile",
        of: "u",
        line: [
          [0, 0, 0],
          [1, 1, 1],
        ],
      },
      /2 coordinates/,
    ],
    [
      { kind: "metrics", x: "h", y: "h", curves: [{ file: "a.csv", x: "t", y: "darg" }] },
      /did you mean "drag"/,
    ],
    [{ kind: "metrics", x: "h", y: "h", figure: { width: 8.4 } }, /with its unit/],
  ])("refuses %j before any run", async (plot, message) => {
    const dir = scratchFolder({ "a.csv": "t,drag\n0,1\n1,2\n" });
    await expect(runStudy(dir, { case: holed, plots: [plot] })).rejects.toThrow(message);
    expect(readdirSync(dir)).not.toContain("out");
  });

  describe("lines of variants", () => {
    const runs = ["band", "swept", "none"].flatMap((method, i) =>
      [0.2, 0.1].map((h) => ({
        set: { method, "mesh.h": h },
        status: "done",
        metrics: {
          h,
          error: h ** 2 * (i + 1),
          conditionNumber: i === 2 && h < 0.2 ? 7.7e33 : 100 / h ** 2,
        },
      })),
    );
    const study = { axes: ["method", "mesh.h"], runs };
    const panel = (spec, styles, figure = {}) =>
      metricsPanel(
        { study, styles, palette: paletteOf(figure) },
        { kind: "metrics", x: "h", y: "error", ...spec },
      );
    const looks = (...args) =>
      Object.fromEntries(panel(...args).legend.entries.map(({ label, look }) => [label, look]));

    it("keep their look whatever else is drawn", () => {
      const { swept, band } = looks({});
      expect(swept).not.toEqual(band);
      expect(looks({ where: { method: ["swept", "none"] } }).swept).toEqual(swept);
      const two = looks({ y: ["error", "h"] });
      expect(two["error, swept"]).toEqual(swept);
      expect(two["$h$, swept"]).toMatchObject({ colour: swept.colour, marker: swept.marker });
      expect(looks({ y: ["error", "h"], where: { method: "swept" } }).error).toEqual(swept);
    });

    it("take a user's style, and in greyscale each a dash of its own", () => {
      const styles = { swept: { colour: "#123456", dash: "solid", marker: "star", width: 2 } };
      expect(looks({}, styles, { fontSize: 6.5 }).swept).toEqual({
        colour: "#123456",
        marker: "star",
        width: 4,
      });
      const grey = Object.values(
        looks({ y: ["error", "h"] }, { swept: { colour: "red" } }, { greyscale: true }),
      );
      expect(new Set(grey.map(({ dash }) => dash)).size).toBe(6);
      expect(grey.every(({ colour }) => /^#(.)\1\1$/.test(colour))).toBe(true);
    });

    it("have a second axis, formulas, and a mark on a lower bound", () => {
      const both = panel({ y2: "conditionNumber*h^2", legend: "none" });
      const { y, y2 } = both.axes(both.natural);
      expect([y.domain[1] < 1, y2.domain[0] > 1, y2.domain[1] < 1e15]).toEqual([true, true, true]);
      const columns = Object.fromEntries(both.data.map(({ name, values }) => [name, values]));
      expect(columns["conditionNumber*h^2, band"].map(Math.round)).toEqual([100, 100]);
      expect(columns["conditionNumber*h^2, none is a bound"]).toEqual([0, 1]);
      expect(textsIn(drawFigure([both])).filter((text) => /bound|band/.test(text))).toEqual([
        "↑ a lower bound",
      ]);
    });

    it("leave the frame more height with a legend in a corner, and say when there is no room", () => {
      const frameHeight = (legend, height = "6cm") =>
        Number(
          /<svg width="[\d.]+" height="([\d.]+)"/.exec(
            drawFigure([panel({ legend })], { width: "8.4cm", height }),
          )[1],
        );
      expect(frameHeight("top-left")).toBe(frameHeight("none"));
      expect(frameHeight("top")).toBeLessThan(frameHeight("none"));
      expect(() => frameHeight("top", "2cm")).toThrow(/no room/);
    });
  });
});

describe("a stored matrix", () => {
  const run = (data, dir) => runIntoFolder({ spec: resolveCase(data).spec, files: new Map() }, dir);

  function stored(dir, step) {
    const lines = (name, ending, skipped) =>
      readFileSync(join(dir, "matrices", `${name}-00000${step}.${ending}`), "utf8")
        .trim()
        .split("\n")
        .slice(skipped);
    const [[size, , count], ...entries] = lines("matrix", "mtx", 2).map((line) =>
      line.split(" ").map(Number),
    );
    expect(entries).toHaveLength(count);
    const matrix = Matrix.zeros(size, size);
    for (const [row, column, value] of entries) matrix.set(row - 1, column - 1, value);
    const rhs = Matrix.columnVector(lines("rhs", "mtx", 3).map(Number));
    return { matrix, rhs, unknowns: lines("unknowns", "csv", 1).map((line) => line.split(",")) };
  }

  it("writes a system whose solution is the flow, and whose condition number is the reported one", async () => {
    const dir = scratchFolder();
    const { metrics } = await run(
      {
        problem: "stokes",
        mesh: {
          box: [
            [-1, 1],
            [-1, 1],
          ],
          cells: 3,
        },
        domain: "x + y - 0.9",
        exact: { u: ["y^2", "x"], p: "x - y" },
        report: ["conditionNumber"],
        output: { matrix: true },
      },
      dir,
    );
    const { matrix, rhs, unknowns } = stored(dir, 0);
    expect(new SingularValueDecomposition(matrix).condition / metrics.conditionNumber).toBeCloseTo(
      1,
      3,
    );
    const solution = solve(matrix, rhs).to1DArray();
    const errors = unknowns.map(
      ([, field, , x, y], row) => solution[row] - { "u.x": y * y, "u.y": x, p: x - y }[field],
    );
    const level = errors.at(-1);
    unknowns.forEach(([, field, value], row) => {
      expect(errors[row]).toBeCloseTo(field === "p" ? level : 0, 7);
      expect(solution[row]).toBeCloseTo(Number(value), 7);
    });
  });

  it("writes the listed steps, changes no result, and removes only its own earlier files", async () => {
    const dir = scratchFolder({ "matrices/matrix-000007.mtx": "mine" });
    const short = { ...heat, time: { step: 0.1, end: 0.3 } };
    const { metrics } = await run({ ...short, output: { matrix: [2] } }, dir);
    const { matrix, rhs, unknowns } = stored(dir, 2);
    solve(matrix, rhs)
      .to1DArray()
      .forEach((value, row) => expect(value).toBeCloseTo(Number(unknowns[row][2]), 8));
    expect((await run(short, dir)).metrics).toEqual(metrics);
    expect(readdirSync(join(dir, "matrices"))).toEqual(["matrix-000007.mtx"]);
  });

  it.each([
    [{ output: { matrix: [11] } }, /only 10 steps/],
    [{ output: { matrix: [1] }, time: null }, /no steps/],
    [{ output: { matrix: true }, time: { ...heat.time, scheme: "midpoint" } }, /explicit part/],
    [{ output: { matrix: true }, spaces: { c: { on: "global", test: "d" } } }, /global unknowns/],
  ])("refuses %j", (keys, message) => {
    expect(() => resolveCase({ ...heat, ...keys })).toThrow(message);
  });
});
